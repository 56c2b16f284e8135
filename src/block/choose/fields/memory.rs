//! A search that fails is not repeated at once on blocks that look the same.

use super::width::Looks;

/// How many blocks are passed over after one in which nothing was found, and after one whose layout lost.
const RESTS: [u8; 2] = [3, 7];

/// What became of the last search in this span.
#[derive(Default)]
pub(in crate::block::choose) struct Memory {
    looks: Option<Looks>,
    /// The size that its layout promised, until the block's true size is known.
    promise: Option<usize>,
    rests_left: u8,
}

impl Memory {
    /// Whether to pass over a block with these looks.
    pub(super) fn passes_over(&mut self, looks: Looks) -> bool {
        let passes = self.rests_left > 0 && self.looks.is_some_and(|known| known.is_like(looks));
        self.rests_left = if passes { self.rests_left - 1 } else { 0 };
        passes
    }

    pub(super) fn note(&mut self, looks: Looks, promise: Option<usize>) {
        *self =
            Self { looks: Some(looks), promise, rests_left: if promise.is_none() { RESTS[0] } else { 0 } };
    }

    /// Takes the size that the last block came to in some other coding.
    pub(in crate::block::choose) fn settle(&mut self, size: Option<usize>) {
        if self.promise.take().zip(size).is_some_and(|(promise, size)| promise > size + size / 8) {
            self.rests_left = RESTS[1];
        }
    }
}
