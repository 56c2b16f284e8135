//! Finding what separates a table's cells.

use std::cmp::Reverse;

use anyhow::Result;

use super::Notes;
use super::grid::{Grid, Row};
use super::number::{DecimalMark, is_number, plain};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Separator(u8);

pub(super) const COMMA: Separator = Separator(b',');
pub(super) const SEMICOLON: Separator = Separator(b';');
/// Any run of spaces and tabs.
pub(super) const SPACES: Separator = Separator(b' ');
/// Each line is one cell, since no table holds a NUL.
const NONE: Separator = Separator(0);

/// Of two that fit a table equally well, the earlier is the likelier.
const CANDIDATES: [Separator; 8] =
    [Separator(b'\t'), SEMICOLON, Separator(b'|'), COMMA, Separator(b'='), Separator(b':'), SPACES, NONE];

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
    let mut fits = Vec::new();
    for separator in CANDIDATES {
        fits.push((fit(&Grid::parse(sample, separator)?), separator));
    }
    fits.sort_by_key(|&(fit, _)| Reverse(fit));
    let (best_fit, mut best) = fits[0];
    // `a 0,5` has a comma in every row too, but only ever between digits.
    if best == COMMA && best_fit.0 > 0 && fits.contains(&(best_fit, SPACES)) && commas_are_in_numbers(sample)
    {
        notes.add("cells are taken to end at spaces, and the commas to be part of the numbers");
        best = SPACES;
    }
    Grid::parse(text, best)
}

/// How many rows hold a weight, and how many are cut at all, a header included.
fn fit(grid: &Grid) -> (usize, usize) {
    let is_weight = |cell: &str| {
        is_number(cell)
            && [DecimalMark::Point, DecimalMark::Comma].iter().any(|&mark| plain(cell, mark).is_some())
    };
    let is_cut = |row: &&Row| row.cells.len() > 1;
    let rows = grid.rows();
    let weighted = rows.iter().filter(|row| (is_cut(row) || grid.separator == NONE) && row.has(is_weight));
    (weighted.count(), rows.iter().filter(is_cut).count())
}

fn commas_are_in_numbers(text: &str) -> bool {
    text.split_whitespace().filter(|word| word.contains(',') && *word != ",").all(is_number)
}
