//! Lists of codewords and of lengths, as `huff kraft` and `huff code --words` take them.

#![no_main]

use std::collections::BTreeSet;

use huff::fuzzing::designer_command;
use libfuzzer_sys::fuzz_target;
use serde_json::Value;

const FORMATS: [&str; 6] = ["json", "table", "tree", "csv", "dot", "svg"];

fuzz_target!(|input: &[u8]| {
    let &[first, second, ref text @ ..] = input else { return };
    let text = String::from_utf8_lossy(text);
    let Some((message, list)) = text.split_once('\n') else { return };
    // An item must not be taken for an option, which could name a file.
    let list: Vec<&str> = list.lines().filter(|item| !item.starts_with("--")).collect();
    let (is_scored, are_lengths) = (first & 1 == 1, first & 2 == 2);
    let format = FORMATS[usize::from(first >> 2) % FORMATS.len()];

    let mut arguments = vec![String::from(if is_scored { "code" } else { "kraft" })];
    if is_scored {
        let count = list.iter().flat_map(|item| item.split(',')).count();
        let extension = if second & 32 == 32 && count.isqrt().pow(2) == count { 2 } else { 1 };
        let symbols = if extension == 2 { count.isqrt() } else { count };
        arguments.extend((1..=symbols).map(|weight| weight.to_string()));
        arguments.push(format!("--extension={extension}"));
    }
    arguments.push(format!("--format={format}"));
    arguments.push(format!("--radix={}", [2, 2, 3, 36][usize::from(second & 3)]));
    let action = [None, Some("encode"), Some("decode"), None][usize::from(second >> 2 & 3)];
    arguments.extend(action.map(|action| format!("--{action}={message}")));
    arguments
        .extend((!are_lengths).then_some("--words").or(is_scored.then_some("--lengths")).map(String::from));
    arguments.extend(list.into_iter().map(String::from));

    let (succeeds, output) = match designer_command(&arguments) {
        Ok(result) => result,
        Err(message) => return assert!(!message.contains(char::is_control), "{message:?}"),
    };
    let output = String::from_utf8(output).unwrap();
    // A decoded message is written as it is, and CSV can hold line ends and tabs.
    if action != Some("decode") || format == "json" {
        assert!(!output.contains(|c: char| c.is_control() && !"\n\r\t".contains(c)), "{output:?}");
    }
    if format == "json" {
        check_verdict(&serde_json::from_str(&output).unwrap(), succeeds);
    }
});

fn check_verdict(report: &Value, succeeds: bool) {
    let symbols = report["symbols"].as_array().unwrap();
    let words: Option<Vec<&str>> = symbols.iter().map(|symbol| symbol["codeword"].as_str()).collect();
    assert_eq!(succeeds, words.as_deref().is_some_and(is_uniquely_decodable));
    if let Some([one, other]) = report["ambiguity_witness"]["codewords"].as_array().map(Vec::as_slice) {
        let digits =
            |words: &Value| words.as_array().unwrap().iter().filter_map(Value::as_str).collect::<String>();
        assert_eq!(digits(one), digits(other));
    }
    if succeeds && let Some(best) = report["best_mean_length"].as_f64() {
        assert!(best <= report["mean_length"].as_f64().unwrap());
    }
}

/// Sardinas and Patterson's test, as the textbook has it.
fn is_uniquely_decodable(words: &[&str]) -> bool {
    let pairs = (0..words.len()).flat_map(|a| (0..words.len()).filter(move |&b| a != b).map(move |b| (a, b)));
    let mut pending: Vec<&str> = pairs.filter_map(|(a, b)| words[a].strip_prefix(words[b])).collect();
    let mut seen = BTreeSet::new();
    while let Some(suffix) = pending.pop() {
        if seen.insert(suffix) {
            pending.extend(
                words.iter().filter_map(|word| word.strip_prefix(suffix).or(suffix.strip_prefix(word))),
            );
        }
    }
    !seen.contains("")
}
