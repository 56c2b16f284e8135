//! Lines that a page puts around and between a table's rows, and that have not the shape of a row.
//!
//! One that does have that shape, such as `Page 7`, becomes an entry, and `strays` judges it.

use std::collections::BTreeMap;

use crate::cli::designer::table::cells::Row;
use crate::cli::designer::table::notes::Notes;
use crate::cli::designer::table::number::{is_number, is_whole};
use crate::cli::designer::table::vocabulary::{Role, role};

/// How many numbers a row holds, and whether it ends in one.
type Shape = (usize, bool);

const SAMPLE_ROWS: usize = 100;
const SENTENCE_WORDS: usize = 5;

pub(super) fn remove(rows: &mut Vec<Row>, is_spaced: bool, notes: &mut Notes) {
    let Some(usual) = usual_shape(rows) else { return };
    let is_unusual = |row: &Row| match row.cells {
        [_, reference, ..] if is_spaced && is_closed_reference(reference) => true,
        _ if is_spaced => shape(row) != usual,
        cells => cells.len() == 1 && shape(row).0 == 0,
    };
    let is_above_header = |index: usize| {
        index == 0 && is_spaced && rows[0].cells[0].starts_with(char::is_uppercase) && !rows[1].has(is_number)
    };
    // The last row of lists that stand side by side may be short, and start with any word.
    let may_be_short =
        |row: &Row| usual.0 > 1 && shape(row).1 && row.cells[0].starts_with(char::is_lowercase);
    let is_foot = |row: &&Row| is_unusual(row) && !may_be_short(row) && (is_remark(row) || is_caption(row));
    let remarks = rows.iter().rev().take_while(is_foot).count();
    let is_caption_at = |index: usize| {
        let row = &rows[index];
        is_caption(row) && (is_unusual(row) && !may_be_short(row) || is_above_header(index))
    };
    let strays: Vec<bool> =
        (0..rows.len()).map(|index| index >= rows.len() - remarks || is_caption_at(index)).collect();

    let mut strays = strays.into_iter();
    rows.retain(|row| {
        let is_stray = strays.next() == Some(true);
        if is_stray {
            notes.add(format_args!(
                "line {}: {} is not like the table's rows, and is left out",
                row.line,
                row.text()
            ));
        }
        !is_stray
    });
}

/// A table that runs over several pages has its header on each.
pub(super) fn remove_repeats_of(header: Option<Row>, body: &mut Vec<Row>, notes: &mut Notes) {
    let Some(header) = header.filter(|header| !header.has(is_number)) else { return };
    if body[0].cells != header.cells
        && let Some(repeat) = body.iter().find(|row| row.cells == header.cells)
    {
        notes.add(format_args!("line {}: the header is repeated, and is left out", repeat.line));
        body.retain(|row| row.cells != header.cells);
    }
}

fn shape(row: &Row) -> Shape {
    let last = row.cells.iter().rfind(|cell| *cell != "%");
    (row.numbers(), last.is_some_and(|cell| is_number(cell)))
}

fn usual_shape(rows: &[Row]) -> Option<Shape> {
    let mut counts = BTreeMap::new();
    for row in rows.iter().filter(|row| row.has(is_number) && !is_caption(row)).take(SAMPLE_ROWS) {
        *counts.entry(shape(row)).or_insert(0) += 1;
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(shape, _)| shape).filter(|_| rows.len() > 2)
}

fn words<'r>(row: &'r Row) -> impl Iterator<Item = &'r str> {
    row.cells.iter().flat_map(|cell| cell.split_whitespace())
}

/// `Table 2.4: Letters`, `Page 7 of 12`, `- 7 -`.
fn is_caption(row: &Row) -> bool {
    let mut words = words(row);
    match [words.next(), words.next(), words.next(), words.next()] {
        [Some(before @ ("-" | "–" | "—")), Some(page), Some(after), None] => {
            before == after && is_whole(page)
        }
        [Some(kind), Some(number), ..] => {
            kind.starts_with(char::is_alphabetic)
                && (number.contains(char::is_numeric)
                    || number.trim_end_matches([':', '.']).chars().all(|c| "IVX".contains(c)))
                && role(kind) == Role::Caption
        }
        _ => false,
    }
}

/// The `2.4:` of a caption, which no weight ends like.
fn is_closed_reference(cell: &str) -> bool {
    cell.strip_suffix(':').is_some_and(is_number)
}

/// `Source: a survey`, `H = 1.5 bits`, `(3 rows)`, or a sentence.
fn is_remark(row: &Row) -> bool {
    let words: Vec<&str> = words(row).take(SENTENCE_WORDS).collect();
    match words[..] {
        [] | [_] => false,
        [first, .., last] if first.starts_with('(') && last.ends_with(')') => true,
        [_, "=" | "≈", value, ..] if is_number(value) => true,
        [first, ..] => role(first) != Role::Plain || words.len() == SENTENCE_WORDS && !row.has(is_number),
    }
}
