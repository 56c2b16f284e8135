//! A search that fails is not repeated at once on blocks that look the same.

use super::width::Looks;

/// The most blocks that are passed over in a row.
const LONGEST_REST: u8 = 7;

/// What became of the last searches in this span.
#[derive(Default)]
pub(in crate::block::choose) struct Memory {
    looks: Option<Looks>,
    /// The size that the last search promised, until the block's true size is known.
    promise: Option<usize>,
    /// How many blocks the next failure passes over. One failure may be a sample's bad luck.
    next_rest: u8,
    rests_left: u8,
}

impl Memory {
    /// Whether to pass over a block with these looks.
    pub(super) fn passes_over(&mut self, looks: Looks) -> bool {
        if !self.looks.is_some_and(|known| known.is_like(looks)) {
            *self = Self::default();
        }
        let passes = self.rests_left > 0;
        self.rests_left -= u8::from(passes);
        passes
    }

    pub(super) fn note(&mut self, looks: Looks, promise: Option<usize>) {
        (self.looks, self.promise) = (Some(looks), Some(promise.unwrap_or(usize::MAX)));
    }

    /// Takes the size that the last block came to, and whether that was by matches.
    pub(in crate::block::choose) fn settle(&mut self, size: usize, is_matches: bool) {
        match self.promise.take() {
            Some(promise) if promise > size + size / 8 => {
                self.rests_left =
                    if is_matches && promise < usize::MAX { LONGEST_REST } else { self.next_rest };
                self.next_rest = (2 * self.next_rest + 1).min(LONGEST_REST);
            }
            Some(_) => self.next_rest = 0,
            None => {}
        }
    }
}
