//! Long-distance matching: where the input repeats a base file, or its own bytes from beyond the span.
//!
//! Both are indexed at sparse [`anchors`], in [`Places`]. [`copies`] grows the hits into pieces, and
//! [`numbers`] looks in what is left for arrays that are only near those of the base.

mod anchors;
mod compare;
mod copies;
mod numbers;
mod places;

use std::ops::Range;

pub(crate) use anchors::{ANCHOR_LEN, ANCHOR_SPACING, Anchor, find_anchors};
pub(crate) use compare::Comparer;
pub(crate) use copies::find_copies;
pub(crate) use numbers::{SIGN_RUN_LEN, SIGN_SPACING, find_differences, sign_anchors};
pub(crate) use places::Places;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// The base file. An address is an offset in it.
    Base,
    /// The input itself. An address counts from the start of the bytes at hand, so it may be negative.
    Window,
}

/// Where bytes come from: the one at `at` has the address `at + shift`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) source: Source,
    pub(crate) shift: i64,
}

/// Bytes that are borrowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    pub(crate) start: usize,
    pub(crate) len: usize,
    pub(crate) origin: Origin,
    /// 0 for an exact copy. Otherwise it is numbers of this many bytes, whose differences are kept.
    pub(crate) width: usize,
}

impl Piece {
    pub(crate) fn end(&self) -> usize {
        self.start + self.len
    }

    pub(crate) fn is_copy(&self) -> bool {
        self.width == 0
    }
}

/// The bytes that may be borrowed.
pub(crate) trait Sources {
    /// The addresses that `source` has.
    fn extent(&self, source: Source) -> Range<i64>;

    /// The bytes at these addresses, which lie in the extent.
    fn view(&mut self, source: Source, addresses: Range<i64>) -> &[u8];
}
