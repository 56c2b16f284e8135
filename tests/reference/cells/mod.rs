//! "Cells": what reading and writing share.

mod arbitrary;
mod read;
mod write;

pub use arbitrary::arbitrary;
pub(super) use read::read;
pub use write::Parts;

use super::fields::signed;

pub const MAX_STATES: usize = 8192;
pub const MAX_CELLS: usize = 524_288;
pub const MAX_EDGES: usize = 65_536;
pub const MAX_VALUE: usize = 1023;
/// The length from which a list has its body in `bulk`.
pub const LONG_LIST: usize = 512;

pub const TEXT: u8 = 0;
pub const DICTIONARY: u8 = 1;
pub const NUMBERS: u8 = 2;

// The symbols of picks.
pub const PREDICTED: u8 = 0;
pub const NEXT: u8 = 1;
pub const DISTANT: u8 = 2;
pub const FREQUENT: u8 = 3;

// The flags of integers, above the precision.
pub const DIFFERENCES: u8 = 8;
pub const KEYED: u8 = 16;
pub const BASED: u8 = 32;
pub const CENTRED: u8 = 64;
pub const DIVIDED: u8 = 128;

const ESCAPE: u8 = 255;

#[derive(Clone)]
pub struct Pattern {
    pub first_width: u8,
    pub later: Vec<Run>,
    pub kept: u8,
}

#[derive(Clone, Copy)]
pub struct Run {
    pub separator: u8,
    pub width: u8,
    /// 0 stands for 10^`width`.
    pub radix: i64,
}

impl Run {
    fn radix(&self) -> u64 {
        if self.radix == 0 { 10_u64.pow(self.width.into()) } else { self.radix as u64 }
    }

    fn is_decimal(&self) -> bool {
        self.radix() == 10_u64.pow(self.width.into())
    }
}

impl Pattern {
    fn text(&self, integer: i64) -> Vec<u8> {
        let digits = |run: u64, width: u8| format!("{run:0width$}", width = width.into()).into_bytes();
        let (mut left, mut runs) = (integer.unsigned_abs(), Vec::new());
        for run in self.later.iter().rev() {
            let mut digits = digits(left % run.radix(), run.width);
            let is_trimmed = runs.is_empty() && self.kept < run.width;
            while is_trimmed && digits.len() > self.kept.into() && digits.ends_with(b"0") {
                digits.pop();
            }
            runs.insert(0, if digits.is_empty() { digits } else { [vec![run.separator], digits].concat() });
            left /= run.radix();
        }
        [if integer < 0 { vec![b'-'] } else { vec![] }, digits(left, self.first_width), runs.concat()]
            .concat()
    }
}

/// The last row before each that has the same key or, if there is none, the row before.
fn predecessors(keys: impl IntoIterator<Item = usize>) -> impl Iterator<Item = Option<usize>> {
    let mut last = std::collections::HashMap::new();
    keys.into_iter().enumerate().map(move |(row, key)| last.insert(key, row).or(row.checked_sub(1)))
}

/// The *k* of a symbol other than 255: how many bits its field has.
fn field_bits(symbol: u8, precision: u8) -> u8 {
    (symbol >> 1 >> precision).saturating_sub(1)
}
