//! `huff code --table`.

mod forms;
mod limits;
mod numbers;
mod panels;
mod refused;
mod strays;

use super::{huff, pipe};

/// Expects the code for `arguments` from `table`, and returns the notes.
#[track_caller]
fn same(table: impl AsRef<[u8]>, options: &str, arguments: &str) -> String {
    let run = pipe(&format!("code --table - --format csv {options}"), &table);
    let expected = huff(&format!("code --format csv {arguments}")).text();
    assert_eq!(run.stdout, expected, "{:?}: {}", String::from_utf8_lossy(table.as_ref()), run.stderr);
    run.stderr
}

/// Expects the code for `arguments`, and a note that holds `note`.
#[track_caller]
fn noted(table: &str, arguments: &str, note: &str) {
    let notes = same(table, "", arguments);
    assert!(notes.contains(note), "{table:?}: expected {note:?} in {notes:?}");
}

/// Expects the code for `arguments`, and not a word.
#[track_caller]
fn clean(table: &str, arguments: &str) {
    assert_eq!(same(table, "", arguments), "", "{table:?}");
}
