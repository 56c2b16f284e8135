//! `huff code`: its options, its messages, and what it refuses.

use serde_json::json;

use super::{command, each, huff, pipe};

#[test]
fn json_holds_the_code_and_its_statistics() {
    let report = huff("code .4 .2 .2 .1 .1 --variance max --format json").json();
    assert_eq!(each(&report["symbols"], "symbol"), json!(["a", "b", "c", "d", "e"]));
    assert_eq!(each(&report["symbols"], "probability"), json!([0.4, 0.2, 0.2, 0.1, 0.1]));
    assert_eq!(each(&report["symbols"], "length"), json!([1, 2, 3, 4, 4]));
    assert_eq!(each(&report["symbols"], "codeword"), json!(["0", "10", "110", "1110", "1111"]));
    let fields =
        ["radix", "extension", "mean_length", "variance", "variance_exact", "kraft_sum", "unused_leaves"];
    assert_eq!(json!(fields.map(|field| &report[field])), json!([2, 1, 2.2, 1.36, "34/25", 1.0, 0]));
    assert!((report["entropy"].as_f64().unwrap() - 2.121928).abs() < 1e-6);
}

#[test]
fn options_combine() {
    let lengths =
        |options: &str| each(&huff(&format!("code {options} --format json")).json()["symbols"], "length");
    assert_eq!(lengths("1 1 2 4 8 --max-length 3"), json!([3, 3, 3, 3, 1]));
    assert_eq!(lengths("15 7 6 6 5 --method fano"), json!([2, 2, 2, 3, 3]));
    assert_eq!(lengths("15 7 6 6 5 --method shannon --radix 3"), json!([1, 2, 2, 2, 2]));
    assert_eq!(
        lengths("9 1 --extension 3 --radix 3 --max-length 2 --variance max"),
        json!([2, 2, 2, 2, 2, 2, 2, 2])
    );
}

#[test]
fn undefined_combinations_say_why() {
    for (options, reason) in [
        ("--method fano --radix 3", "radix 2 only"),
        ("--method shannon --max-length 4", "takes no length cap"),
        ("--method fano --variance max", "no tie rule"),
        ("--method shannon --steps", "no steps to show"),
        ("--method shannon --tree merged", "no steps to show"),
        ("--compare --tree merged", "needs just one"),
        ("--words 0 1 --steps", "none to design"),
        ("--lengths 1 1 --method fano", "scored against the best"),
        ("--drop a", "cannot be used with"),
        ("--compare --method fano", "shows every method"),
        ("--compare --encode a", "need just one"),
        ("--compare --format svg", "a tree only one"),
        ("--steps --format csv", "no place for --steps"),
        ("--steps --encode a", "use --format json"),
        ("--encode a --format dot", "print a message"),
        ("--radix 37", "2..=36"),
        ("--column 1", "cannot be used with"),
    ] {
        huff(&format!("code 1 2 {options}")).fails(2, reason);
    }
    huff("code").fails(2, "required");
    huff("code 1 1 2 4 8 --max-length 3 --steps").fails(1, "package-merge made it");
    huff("code 1 1 2 4 8 --max-length 2").fails(1, "the least that works is 3");
}

#[test]
fn bad_weights_are_refused() {
    huff("code 1 -2").fails(1, "'-2': a weight cannot be negative");
    huff("code 1 x=NaN").fails(1, "'x=NaN': not a number");
    huff("code 1 1e999999999").fails(1, "past the limit");
    huff("code 0 0").fails(1, "every weight is zero");
    huff("code x=1 y=2 x=3").fails(1, "'x' is repeated: arguments 1 and 3");
    huff("code 1 1 --extension 22").fails(1, "between 1 and 21");
    huff("code 1 --extension 4000000000 --compare").fails(1, "between 1 and 21");
    huff("code --table no-such.csv").fails(1, "huff: no-such.csv: ");
    huff("code --count -").fails(1, "standard input: it is empty");
}

#[test]
fn the_summary_notes_the_sum_and_a_bound_that_fails() {
    assert!(huff("code .3334 .3334 .3335").text().contains("note: the weights sum to 1.0003"));
    assert!(huff("code 1000 1 1 1 --max-length 2").text().contains("does not hold for a length cap"));
    assert!(huff("code 1 0 1").text().contains("note: b has weight 0"));
}

#[test]
fn compare_has_a_row_for_each_code_that_is_defined() {
    let report = huff("code .8 .1 .1 --extension 2 --compare --format json").json();
    assert_eq!(each(&report["codes"], "mean_length"), json!([1.2, 1.2, 1.2, 1.6, 0.96, 0.96, 0.96, 1.1]));

    let report = huff("code 4 2 1 1 --extension 2 --radix 3 --max-length 2 --compare --format json").json();
    assert_eq!(each(&report["codes"], "extension"), json!([1, 1, 1, 1, 1, 2, 2, 2]));
    assert_eq!(report["notes"].as_array().unwrap().len(), 3);
}

#[test]
fn an_extension_is_measured_per_symbol_and_per_block() {
    let text = huff("code Y=.9 N=.1 --extension 2").text();
    for part in ["0.645 bits per symbol, 1.29 bits per block of 2", "0.937991 bits per block", "0.4059 bits²"]
    {
        assert!(text.contains(part), "{part} is not in:\n{text}");
    }
    let report = huff("code .9 .1 --extension 3 --format json").json();
    assert_eq!(json!([report["mean_length_exact"], report["block_mean_length"]]), json!(["799/1500", 1.598]));
    let report = huff("code .9 .1 --extension 2 --compare --format json").json();
    assert_eq!(report["codes"][4]["block_mean_length"], 1.29);
}

#[test]
fn steps_name_what_they_merge() {
    let steps = &huff("code 4 3 2 1 --radix 3 --steps --format json").json()["steps"];
    assert_eq!(each(steps, "symbols"), json!([["d", "c"], ["b", "a"]]));
    assert_eq!(each(steps, "steps"), json!([[], [1]]));
    assert_eq!(each(steps, "unused_leaves"), json!([1, 0]));
}

#[test]
fn messages_come_back() {
    for (code, message) in [
        ("a=5 b=2 ' =2'", "ab ba"),
        ("sun=5 rain=2 'light snow=1' --radix 3 --extension 2", "sun \"light snow\" rain sun"),
        ("é=1 西=2 ==3 --radix 36 --extension 3", "西=éé=西"),
    ] {
        let digits = huff(&format!("code {code} --encode '{message}'")).text();
        assert_eq!(huff(&format!("code {code} --decode {digits}")).text(), format!("{message}\n"));
    }
    assert_eq!(huff("code 2 1 1 --encode 'a c b' --format json").json()["encoded"], "01110");
}

#[test]
fn faults_in_a_message_give_their_position() {
    huff("code 2 1 1 --encode abxa").fails(1, "unknown symbol 'x' at position 3");
    huff("code up=2 down=1 --encode 'up left'").fails(1, "unknown symbol 'left' at position 2");
    huff("code 2 1 --extension 2 --encode aba").fails(1, "incomplete block at position 3");
    huff("code 2 1 1 --decode 0101").fails(1, "unfinished codeword at position 4");
    huff("code 2 1 --radix 3 --decode 012").fails(1, "no codeword matches the digits at position 3");
}

#[test]
fn a_files_bytes_are_symbols() {
    let text = "née\n\n";
    let report = pipe("code --count - --format json", text).json();
    assert_eq!(each(&report["symbols"], "symbol"), json!(["\n", "e", "n", "\\xa9", "\\xc3"]));
    assert_eq!(report["symbols"][0]["probability_exact"], "1/3");
    let digits = pipe("code --count - --encode éne", text).text();
    assert_eq!(command(&format!("code --count - --decode {digits}"), text).stdout, "éne\n".as_bytes());
}
