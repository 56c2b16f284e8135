//! What became of the last bids, kept to spare searches and trials on the next blocks.
//!
//! It is all that the arbiter carries from block to block, and none of it outlives the data that it was about. It is
//! dropped when the sample changes or a span starts, and each part of it expires. A coding may keep state of its
//! own, and is told by its streak when that still holds.

use crate::block::bid::Block;
use crate::block::effort::Care;
use crate::block::sample::Sample;

/// A coding that lost is not asked for one block for each this many percent by which it lost.
const LOSS_PERCENT_PER_REST: u64 = 4;

/// Unless it lost by this many percent, it rests no longer than the data has looked the same: the first block of
/// a kind is often unlike the rest.
const CLEAR_LOSS_PERCENT: u64 = 50;

/// The longest rest, in blocks. A search takes up to half as long as coding a block, so the failed ones then
/// cost a few percent.
const LONGEST_REST: u64 = 15;

/// It is asked sooner if the winner's size grows by this many percent: the data may have changed in a way
/// that the sample does not show. By trial, steady data stays within it.
const SURPRISE_PERCENT: usize = 25;

/// For this many blocks, a coding's bids are corrected by how the last one that was written turned out.
/// A trial takes up to twice as long as the winner did, so this has to be longer than a rest.
const CORRECTION_BLOCKS: usize = 32;

/// In a quick search, a corrected bid keeps this many percent of its doubt, and of the share by which the last one was wrong.
const CORRECTED_DOUBT_PERCENT: u64 = 25;

/// Sizes are kept as if each block had this many bytes, so that blocks of any length compare.
const WHOLE: u64 = 1 << 20;

#[derive(Default)]
pub(super) struct Memory {
    /// The sample of the first block that all the rest is about.
    key: Option<Sample>,
    /// How many blocks have come since, and how long the present one is.
    blocks: usize,
    len: usize,
    /// How much of its doubt a corrected bid keeps.
    doubt_percent: u64,
    records: Vec<Record>,
    /// The last winner, and how many blocks in a row it has won.
    streak: Option<(usize, usize)>,
}

/// What is known of one coding.
#[derive(Clone, Copy, Default)]
struct Record {
    /// The number of the block at which it was last asked.
    asked_at: usize,
    /// For how many blocks after that it is not asked.
    rest: usize,
    /// It is woken if the others take this share of [`WHOLE`]: what it could have done itself, or a surprise.
    wake_share: u64,
    correction: Option<Correction>,
}

/// A bid that was written.
#[derive(Clone, Copy)]
struct Correction {
    block: usize,
    bid: u64,
    size: u64,
}

/// How far a coding got with the present block.
pub(super) enum Outcome {
    NoBid,
    /// It bid, and is unlikely to take fewer bytes than this.
    Floor(usize),
    Wrote {
        size: usize,
        bid: usize,
    },
}

impl Memory {
    /// Turns to the next block, and forgets everything if that looks different.
    pub(super) fn begin(&mut self, block: &Block, codings: usize) {
        if block.start() == 0 || !self.key.as_ref().is_some_and(|key| key.is_like(&block.sample)) {
            (self.key, self.blocks, self.streak) = (Some(block.sample.clone()), 0, None);
            self.records.clear();
            self.records.resize(codings, Record::default());
        }
        (self.blocks, self.len) = (self.blocks + 1, block.bytes.len());
        self.doubt_percent = if block.care == Care::Thorough { 100 } else { CORRECTED_DOUBT_PERCENT };
    }

    /// Whether `coding` need not be asked, if the others make `size` bytes of the present block.
    pub(super) fn rests(&self, coding: usize, size: usize) -> bool {
        let Record { asked_at, rest, wake_share, .. } = self.records[coding];
        self.blocks <= asked_at + rest && self.share(size) < wake_share
    }

    /// How many of the last blocks `coding` has won.
    pub(super) fn streak(&self, coding: usize) -> usize {
        self.streak.filter(|&(winner, _)| winner == coding).map_or(0, |(_, blocks)| blocks)
    }

    /// The expected size and the floor that a bid of `coding` stands for, going by its last one.
    pub(super) fn correct(&self, coding: usize, size: usize, doubt: usize) -> (usize, usize) {
        let is_fresh = |last: &Correction| self.blocks < last.block + CORRECTION_BLOCKS;
        let Some(last) = self.records[coding].correction.filter(is_fresh) else {
            return (size, size.saturating_sub(doubt));
        };
        let scaled = |bytes: usize| bytes as u64 * last.size / last.bid.max(1);
        let error = scaled(size) * last.bid.abs_diff(last.size) / last.bid.max(last.size);
        let floor = scaled(size).saturating_sub((scaled(doubt) + error) * self.doubt_percent / 100);
        // One wild bid does not unseat the winner: it may well do again what it has just done.
        let repeat = if self.streak(coding) > 0 { last.size } else { u64::MAX };
        [scaled(size), floor.min(repeat)].map(|size| size.min(WHOLE) as usize).into()
    }

    pub(super) fn note(&mut self, coding: usize, outcome: Outcome) {
        let wake_share = match outcome {
            Outcome::NoBid => u64::MAX,
            Outcome::Floor(size) | Outcome::Wrote { size, .. } => self.share(size),
        };
        let record = &mut self.records[coding];
        (record.asked_at, record.wake_share) = (self.blocks, wake_share);
        if let Outcome::Wrote { size, bid } = outcome {
            record.correction = Some(Correction { block: self.blocks, bid: bid as u64, size: size as u64 });
        }
    }

    /// Takes the result for the present block.
    pub(super) fn end(&mut self, winner: usize, size: usize) {
        let (share, surprise) = (self.share(size), self.share(size + size * SURPRISE_PERCENT / 100 + 1));
        for record in self.records.iter_mut().filter(|record| record.asked_at == self.blocks) {
            let loss_percent = record.wake_share.saturating_sub(share).saturating_mul(100) / share.max(1);
            let longest = if loss_percent < CLEAR_LOSS_PERCENT { self.blocks as u64 - 1 } else { u64::MAX };
            record.rest = (loss_percent / LOSS_PERCENT_PER_REST).min(longest).min(LONGEST_REST) as usize;
            record.wake_share = record.wake_share.min(surprise);
        }
        self.records[winner].wake_share = 0;
        self.streak = Some((winner, self.streak(winner) + 1));
    }

    fn share(&self, size: usize) -> u64 {
        (size as u64).saturating_mul(WHOLE) / self.len as u64
    }
}
