//! Finding what separates a table's cells.

use anyhow::Result;

use super::fractions;
use super::grid::{Grid, Row};
use super::separator::{COLON, COMMA, EQUALS, MARKS, NONE, SPACES, Separator};
use crate::cli::designer::table::notes::Notes;
use crate::cli::designer::table::number::{DecimalMark, is_broken_number, is_number, is_whole, plain};

const SAMPLE_LINES: usize = 1000;

/// Cuts `text` at the separator that makes the most of its rows a symbol and a weight.
pub(crate) fn split<'a>(text: &'a str, decimal: Option<DecimalMark>, notes: &mut Notes) -> Result<Grid<'a>> {
    if let Some(declared) = text.lines().next().and_then(Separator::declared_by) {
        return Grid::parse(text, declared);
    }
    let sample = sample(text);
    let best_of = |separators: &[Separator]| -> Result<(Fit, Separator)> {
        let fits =
            separators.iter().rev().map(|&separator| Ok((fit(&Grid::parse(sample, separator)?), separator)));
        Ok(fits
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .max_by_key(|&(fit, _)| fit)
            .expect("there are candidates"))
    };
    let commas_are_decimal = decimal == Some(DecimalMark::Comma) && commas_may_be_decimal(sample);
    let marks: Vec<Separator> =
        MARKS.into_iter().filter(|&mark| mark != COMMA || !commas_are_decimal).collect();
    let ((mark_fit, mark), (blank_fit, blank)) = (best_of(&marks)?, best_of(&[SPACES, NONE])?);

    // `a 0,5` has a comma in every row too, but only ever between digits.
    let separator = if mark == COMMA && blank_fit >= mark_fit && commas_are_in_numbers(sample) {
        if blank_fit == mark_fit && mark_fit.weighted > 0 {
            notes.add("cells are taken to end at spaces, and the commas to be part of the numbers");
        }
        blank
    } else if blank == SPACES && mark != COMMA && is_gutter(&Grid::parse(sample, mark)?) {
        blank
    } else if mark_fit.weighted * 3 >= blank_fit.weighted * 2 {
        // Spaces cut titles too, and what stands around a mark, so they must do clearly better.
        mark
    } else {
        blank
    };
    let grid = Grid::parse(text, separator)?;
    let is_ratio = |line: &str| {
        line.split(' ')
            .skip(1)
            .any(|word| word.split_once(':').is_some_and(|(a, b)| is_whole(a) && is_whole(b)))
    };
    if separator == COLON && sample.lines().any(is_ratio) {
        notes.add("cells are taken to end at the colons; if 1:2 is a ratio, write it as 1/2");
    }
    if separator == SPACES { fractions::rejoin(grid) } else { Ok(grid) }
}

/// Whether the separator only parts lists that stand side by side: `A 8.2 | N 6.7`.
fn is_gutter(grid: &Grid) -> bool {
    let is_pair = |cell: &str| cell.rsplit_once(' ').is_some_and(|(_, weight)| is_number(weight));
    let rows = grid.rows();
    matches!(grid.separator.character(), '|' | '\t')
        && !rows.iter().any(|row| row.has(is_number))
        && rows.iter().any(|row| row.cells.iter().filter(|cell| is_pair(cell)).count() > 1)
}

/// How many rows hold a weight, and how many are cut at all, a header included.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    weighted: usize,
    cut: usize,
}

fn fit(grid: &Grid) -> Fit {
    let is_weight = |cell: &str| {
        is_number(cell)
            && [DecimalMark::Point, DecimalMark::Comma].iter().any(|&mark| plain(cell, mark).is_some())
    };
    let is_cut = |row: &&Row| row.cells.len() > 1;
    let holds_weight = |row: &&Row| match grid.separator {
        NONE => row.has(is_weight),
        // These two are common inside symbols: `12:30 500`.
        EQUALS | COLON => matches!(row.cells, [_, weight] if is_weight(weight) && !has_spaced_digits(weight)),
        _ => is_cut(row) && (row.has(is_weight) || row.has(is_broken_number)),
    };
    let rows = grid.rows();
    Fit { weighted: rows.iter().filter(holds_weight).count(), cut: rows.iter().filter(is_cut).count() }
}

fn has_spaced_digits(number: &str) -> bool {
    number.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b' ', b'0'..=b'9']))
}

fn commas_are_in_numbers(text: &str) -> bool {
    text.split_whitespace().filter(|word| word.contains(',') && *word != ",").all(is_number)
}

/// Whether every comma, and there is one, could be the decimal mark of a number.
pub(crate) fn commas_may_be_decimal(text: &str) -> bool {
    let mut words = sample(text).split_whitespace().filter(|word| word.contains(',')).peekable();
    words.peek().is_some() && words.all(|word| is_number(word) && plain(word, DecimalMark::Comma).is_some())
}

fn sample(text: &str) -> &str {
    &text[..text.match_indices('\n').nth(SAMPLE_LINES).map_or(text.len(), |(end, _)| end)]
}
