//! Tables of weights.

#![no_main]

use std::collections::HashSet;

use huff::code::Fraction;
use huff::fuzzing::table;
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    let [options, text @ ..] = input else { return };
    let pick = |shift: u8| usize::from(options >> shift & 3);
    let column = [None, Some("1"), Some("2"), Some("p")][pick(0)];
    let comma = [None, Some(true), Some(false), None][pick(2)];
    let symbols = [None, None, Some("1"), Some("2")][pick(4)];
    let messages = match table(text, column, symbols, comma) {
        Ok((names, source, notes)) => {
            if let Some(names) = names {
                assert_eq!(names.iter().collect::<HashSet<_>>().len(), source.symbol_count());
            }
            notes
        }
        Err(message) => vec![message],
    };
    assert!(!messages.concat().contains(char::is_control), "{messages:?}");
    check_clean_table(text, [",", "\t", " ", ";"][pick(6)]);
});

/// Whatever its counts are, a table of letters loses no row.
fn check_clean_table(counts: &[u8], separator: &str) {
    let rows: Vec<(char, u64)> =
        ('a'..='h').zip(counts.iter().map(|&count| u64::from(count % 32) + 1)).collect();
    if rows.is_empty() {
        return;
    }
    let text: String = rows.iter().map(|(letter, count)| format!("{letter}{separator}{count}\n")).collect();
    let (names, source, _) = table(text.as_bytes(), None, None, None).unwrap();
    assert_eq!(names.unwrap(), rows.iter().map(|row| row.0.to_string()).collect::<Vec<_>>());
    let sum = rows.iter().map(|row| row.1).sum();
    for (symbol, &(_, count)) in rows.iter().enumerate() {
        assert_eq!(source.probability(symbol), Fraction::new(count, sum).unwrap());
    }
}
