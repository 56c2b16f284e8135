//! The record of Fano's splits, for showing how a code came about.
#![cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command shows splits"))]

use super::{Fraction, Source};

/// Symbols in ascending order of weight, and where each split of them starts, cuts and ends.
#[derive(Clone, Debug)]
pub(super) struct Splits {
    pub(super) cuts: Vec<[usize; 3]>,
    pub(super) symbols: Vec<u32>,
}

/// The symbols on one side of a split.
pub(crate) struct Side<'a> {
    lightest_first: &'a [u32],
    pub(crate) probability: Fraction,
}

impl Side<'_> {
    /// Heaviest first.
    pub(crate) fn symbols(&self) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator {
        self.lightest_first.iter().rev().map(|&symbol| symbol as usize)
    }
}

impl Splits {
    /// The side with the heavier symbols comes first.
    pub(super) fn sides(&self, source: &Source) -> Vec<[Side<'_>; 2]> {
        let side = |start: usize, end: usize| {
            let lightest_first = &self.symbols[start..end];
            let weight = lightest_first.iter().map(|&symbol| &source.weights[symbol as usize]).sum();
            Side { lightest_first, probability: Fraction::ratio(weight, source.total.clone()) }
        };
        self.cuts.iter().map(|&[start, cut, end]| [side(cut, end), side(start, cut)]).collect()
    }
}
