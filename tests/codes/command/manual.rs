//! The examples in `docs/codes.md`, and the picture, are what the command prints.

use super::huff;

const MANUAL: &str = include_str!("../../../docs/codes.md");

/// A line of an example that ends in `…` is checked only up to there.
fn matches(shown: &str, printed: &str) -> bool {
    let same = |(shown, printed): (&str, &str)| match shown.strip_suffix('…') {
        Some(start) => printed.starts_with(start),
        None => shown == printed,
    };
    shown.lines().count() == printed.lines().count() && shown.lines().zip(printed.lines()).all(same)
}

#[test]
fn every_example_prints_what_the_manual_shows() {
    let manual = MANUAL.replace("\r\n", "\n");
    let sessions = manual.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
    let examples: Vec<&str> = sessions.flat_map(|session| session.split("\n$ huff ").skip(1)).collect();
    assert!(examples.len() > 10);
    for example in examples {
        let (line, shown) = example.split_once('\n').unwrap();
        let run = huff(line);
        let printed = run.stderr + &run.stdout;
        assert!(matches(shown, &printed), "huff {line} printed:\n{printed}");
    }
}

#[test]
fn the_picture_is_what_its_command_draws() {
    let line =
        MANUAL.lines().find_map(|line| line.strip_prefix("huff ")?.strip_suffix(" > docs/tree.svg")).unwrap();
    assert!(huff(line).text().lines().eq(include_str!("../../../docs/tree.svg").lines()));
}
