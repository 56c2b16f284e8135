//! `huff code --words` and `--lengths`: the user's own code against the best.

use serde_json::{Value, json};

use super::{each, huff};

/// The exit status, and these fields.
fn scored(line: &str, fields: &str) -> Value {
    let run = huff(&format!("code {line} --format json"));
    let report: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    json!([run.status, fields.split(' ').map(|field| &report[field]).collect::<Vec<_>>()])
}

#[test]
fn a_code_is_measured_against_the_best() {
    let fields = "mean_length variance optimal excess_exact best_mean_length best_variance";
    for (code, expected) in [
        ("--words 00 01 10 110 111", json!([2.2, 0.16, true, "0", 2.2, 0.16])),
        ("--words 1 01 000 0010 0011", json!([2.2, 1.36, true, "0", 2.2, 0.16])),
        ("--lengths 3 3 3 3 3", json!([3.0, 0.0, false, "4/5", 2.2, 0.16])),
        ("--lengths 3,3,2,2,2", json!([2.6, 0.24, false, "2/5", 2.2, 0.16])),
    ] {
        assert_eq!(scored(&format!(".4 .2 .2 .1 .1 {code}"), fields), json!([0, expected]));
    }
    assert!(
        huff("code .4 .2 .2 .1 .1 --lengths 1 2 3 4 4").text().contains("yes, but not of least variance")
    );
    assert!(huff("code 1 1 2 4 8 --max-length 3 --lengths 4 4 3 2 1").text().contains("past the length cap"));
}

#[test]
fn a_code_that_does_not_decode_is_not_optimal_however_short() {
    let fields = "mean_length uniquely_decodable prefix_code_exists optimal efficiency";
    assert_eq!(scored("2 1 1 --words 0 01 10", fields), json!([1, [1.5, false, true, false, null]]));
    assert_eq!(scored("2 1 1 --lengths 1 1 2", fields), json!([1, [1.25, null, false, false, null]]));
    assert_eq!(scored("2 1 1 --words 0 01 11", fields), json!([0, [1.5, true, true, true, 1.0]]));
    assert!(huff("code 2 1 1 --words 0 01 10").stdout.contains("010 is both"));
    huff("code 2 1 1 --lengths 1 1 2 --format csv").fails(1, "is above 1");
}

#[test]
fn words_go_by_place_or_by_name() {
    for words in ["1 01 00", "z=00 x=1 y=01", "y=01,z=00,x=1", "1, 01, 00"] {
        let report = huff(&format!("code x=2 y=1 z=1 --format json --words {words}")).json();
        assert_eq!(each(&report["symbols"], "codeword"), json!(["1", "01", "00"]));
    }
    assert_eq!(huff("code x=2 y=1 z=1 --words 1 01 00 --encode zyx").text(), "00011\n");
    let blocks = "Y=.9 N=.1 --extension 2 --words NN=111 NY=110 YN=10 YY=0";
    assert_eq!(scored(blocks, "mean_length block_mean_length optimal"), json!([0, [0.645, 1.29, true]]));
    assert_eq!(scored("4 3 2 1 --radix 3 --words 0 1 20 21", "mean_length optimal"), json!([0, [1.3, true]]));
}

#[test]
fn a_list_that_does_not_fit_says_why() {
    for (list, reason) in [
        ("--words 0 1", "2 given, but the number of symbols is 3"),
        ("--words a=0 b=10 x=11", "'x' is none of the symbols"),
        ("--words a=0 b=10 a=11", "'a' is given twice"),
        ("--words a=0 10 11", "'10' has no NAME="),
        ("--words 0 10 12", "not a digit in radix 2"),
        ("--lengths 1 2 -2", "'-2' is not a whole number"),
        ("--lengths 1 2 4000000000", "between 1 and the limit"),
    ] {
        huff(&format!("code 2 1 1 {list}")).fails(1, reason);
    }
}
