//! `huff kraft`.

use serde_json::{Value, json};

use super::{each, huff};

#[test]
fn lengths_get_canonical_words_with_ties_in_input_order() {
    let report = huff("kraft 3 1 x=3 --format json").json();
    assert_eq!(each(&report["symbols"], "symbol"), json!(["a", "b", "x"]));
    assert_eq!(each(&report["symbols"], "codeword"), json!(["100", "0", "101"]));
    assert_eq!(
        json!([report["kraft_sum"], report["kraft_sum_exact"], report["complete"]]),
        json!([0.75, "3/4", false])
    );
    assert_eq!(huff("kraft 1 1 2 2 2 --radix 3 --format json").json()["complete"], true);
}

#[test]
fn a_sum_just_above_1_is_exit_1_in_every_format() {
    for format in ["table", "tree", "json", "csv", "dot", "svg"] {
        let run = huff(&format!("kraft 1 1 100 --format {format}"));
        assert_eq!(run.status, 1);
        assert!((run.stdout + &run.stderr).contains(&format!("{}/{}", (1u128 << 100) + 1, 1u128 << 100)));
    }
}

#[test]
fn bad_lengths_and_words_are_refused() {
    huff("kraft 1000000000").fails(1, "limit of 65536");
    huff("kraft 1 0").fails(1, "length of 0");
    huff("kraft 1 -1").fails(1, "'-1' is not a whole number");
    huff("kraft 1.5").fails(1, "'1.5' is not a whole number");
    huff("kraft --words 0 12").fails(1, "codeword 2 holds '2'");
    huff("kraft").fails(2, "required");
}

#[test]
fn words_are_judged_with_a_witness() {
    let judge = |words: &str| {
        let run = huff(&format!("kraft --words {words} --format json"));
        let report: Value = serde_json::from_str(&run.stdout).unwrap();
        json!([
            run.status,
            report["prefix_witness"],
            report["ambiguity_witness"]["codewords"],
            report["complete"]
        ])
    };
    assert_eq!(judge("0 10 11"), json!([0, null, null, true]));
    assert_eq!(judge("0 01 11"), json!([0, ["0", "01"], null, true]));
    assert_eq!(judge("0 01 10"), json!([1, ["0", "01"], [["01", "0"], ["0", "10"]], false]));
    assert_eq!(judge("1 1"), json!([1, ["1", "1"], [["1"], ["1"]], false]));
}

#[test]
fn only_a_prefix_code_carries_messages() {
    assert_eq!(huff("kraft --words x=1 y=01 z=00 --encode zyx").text(), "00011\n");
    assert_eq!(huff("kraft 1 2 2 --decode 11010").text(), "cab\n");
    huff("kraft --words 0 01 11 --decode 01").fails(1, "not a prefix code");
    huff("kraft 1 1 1 --encode a").fails(1, "no prefix code has these lengths");
}
