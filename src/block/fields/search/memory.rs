//! A search that fails is not repeated at once on blocks that look the same.

use super::Plan;
use super::width::Looks;

/// The most blocks that are passed over in a row.
const LONGEST_REST: u8 = 7;

/// What became of the last searches in this span.
#[derive(Default)]
pub(in crate::block) struct Memory {
    looks: Option<Looks>,
    /// The size that the last search promised, until the block's true size is known.
    promise: Option<usize>,
    /// How many blocks the next failure passes over. One failure may be a sample's bad luck.
    next_rest: u8,
    rests_left: u8,
    /// What matches made of the last block in thousandths, if they won it and it was not text.
    matches_share: Option<usize>,
    /// For how many blocks that has been so.
    matches_streak: u8,
    /// How many blocks in a row have been waves.
    waves: usize,
    was_sampled: bool,
    had_no_fields: bool,
}

impl Memory {
    /// Whether to pass over a block with these looks.
    pub(in crate::block) fn passes_over(&mut self, looks: Looks) -> bool {
        if !self.looks.is_some_and(|known| known.is_like(looks)) {
            (self.next_rest, self.rests_left, self.waves) = (0, 0, 0);
        }
        self.was_sampled = true;
        let passes = self.rests_left > 0;
        self.rests_left -= u8::from(passes);
        passes
    }

    pub(in crate::block) fn note(&mut self, looks: Looks, plan: Option<&Plan>) {
        (self.looks, self.promise) = (Some(looks), Some(plan.map_or(usize::MAX, |plan| plan.size)));
        self.waves = if plan.is_some_and(|plan| plan.is_wave) { self.waves + 1 } else { 0 };
    }

    /// Once two blocks have been waves, only every fourth is searched for rows.
    pub(in crate::block) fn seeks_rows(&self) -> bool {
        self.waves == 0 || self.waves % 4 == 1
    }

    /// Whether this block is not text, and is the first of its span, or follows one with fields. It may
    /// then hold the start or the end of an array, even if it makes no sense as a whole.
    pub(in crate::block) fn expects_arrays(&self) -> bool {
        self.was_sampled && !self.had_no_fields
    }

    /// Steps that take more than this many thousandths will lose to matches again. Now and then that is
    /// put to the test.
    pub(in crate::block) fn share_to_beat(&self) -> Option<usize> {
        self.matches_share.filter(|_| self.matches_streak <= LONGEST_REST)
    }

    /// Takes what became of the last block, which had `len` bytes.
    pub(in crate::block) fn settle(&mut self, winner: Winner, size: usize, len: usize) {
        match self.promise.take() {
            Some(promise) if winner != Winner::Fields && promise > size + size / 8 => {
                let is_sure = winner == Winner::Matches && promise < usize::MAX;
                self.rests_left = if is_sure { LONGEST_REST } else { self.next_rest };
                self.next_rest = (2 * self.next_rest + 1).min(LONGEST_REST);
            }
            Some(_) => self.next_rest = 0,
            None => {}
        }
        let is_binary = std::mem::take(&mut self.was_sampled);
        self.matches_share = (is_binary && winner == Winner::Matches).then_some(1000 * size / len);
        self.matches_streak = self.matches_share.map_or(0, |_| self.matches_streak % (LONGEST_REST + 1) + 1);
        self.had_no_fields = winner != Winner::Fields;
    }
}

/// The coding that a block got.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) enum Winner {
    Fields,
    Matches,
    Other,
}
