//! Finding what separates a table's cells.

use anyhow::Result;

use super::Notes;
use super::grid::{Grid, Row};
use super::number::{DecimalMark, is_broken_number, is_number, plain};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Separator(u8);

pub(super) const COMMA: Separator = Separator(b',');
pub(super) const SEMICOLON: Separator = Separator(b';');
/// Any run of spaces and tabs.
pub(super) const SPACES: Separator = Separator(b' ');
/// Each line is one cell, since no table holds a NUL.
const NONE: Separator = Separator(0);

/// Separators that are there on purpose. Of two that fit equally well, the earlier is the likelier.
const MARKS: [Separator; 6] = [Separator(b'\t'), SEMICOLON, Separator(b'|'), COMMA, EQUALS, COLON];
const EQUALS: Separator = Separator(b'=');
const COLON: Separator = Separator(b':');

const SAMPLE_LINES: usize = 1000;

impl Separator {
    pub(super) fn character(self) -> char {
        self.0.into()
    }

    /// The separator that Excel's `sep=;` line names.
    pub(super) fn declared_by(line: &str) -> Option<Self> {
        match line.strip_prefix("sep=")?.as_bytes() {
            &[byte] if byte.is_ascii_punctuation() || byte == b'\t' => Some(Self(byte)),
            [] => Some(Self(b'\t')),
            _ => None,
        }
    }
}

/// Cuts `text` at the separator that makes the most of its rows a symbol and a weight.
pub(super) fn split<'a>(text: &'a str, notes: &mut Notes) -> Result<Grid<'a>> {
    if let Some(declared) = text.lines().next().and_then(Separator::declared_by) {
        return Grid::parse(text, declared);
    }
    let sample = &text[..text.match_indices('\n').nth(SAMPLE_LINES).map_or(text.len(), |(end, _)| end)];
    let best_of = |separators: &[Separator]| -> Result<(Fit, Separator)> {
        let fits =
            separators.iter().rev().map(|&separator| Ok((fit(&Grid::parse(sample, separator)?), separator)));
        Ok(fits
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .max_by_key(|&(fit, _)| fit)
            .expect("there are candidates"))
    };
    let ((mark_fit, mark), (blank_fit, blank)) = (best_of(&MARKS)?, best_of(&[SPACES, NONE])?);

    // `a 0,5` has a comma in every row too, but only ever between digits.
    let separator = if mark == COMMA && blank_fit >= mark_fit && commas_are_in_numbers(sample) {
        if blank_fit == mark_fit && mark_fit.weighted > 0 {
            notes.add("cells are taken to end at spaces, and the commas to be part of the numbers");
        }
        blank
    } else if mark_fit.weighted * 3 >= blank_fit.weighted * 2 {
        // Spaces cut titles too, and what stands around a mark, so they must do clearly better.
        mark
    } else {
        blank
    };
    Grid::parse(text, separator)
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
        EQUALS | COLON => matches!(row.cells, [_, weight] if is_weight(weight) && !weight.contains(' ')),
        _ => is_cut(row) && (row.has(is_weight) || row.has(is_broken_number)),
    };
    let rows = grid.rows();
    Fit { weighted: rows.iter().filter(holds_weight).count(), cut: rows.iter().filter(is_cut).count() }
}

fn commas_are_in_numbers(text: &str) -> bool {
    text.split_whitespace().filter(|word| word.contains(',') && *word != ",").all(is_number)
}
