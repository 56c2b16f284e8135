//! A lazy parse, with several candidates for each match.
//!
//! Textbook lazy matching searches again at each next byte. But any better match has to cover the byte at
//! which this one ended, so this parse looks up the bytes that end there, and extends each candidate
//! backwards. One look-up stands for all the later starts, and skips every candidate that is shorter.
//!
//! The thresholds were set by hand, and none is derived.

use super::found::Found;
use super::leads::Leads;
use super::table::{Coverage, Table, View, hash, is_offset, mixer, thinned};
use super::{Batch, Recent, Search, Sink};
use crate::kernel::{BIT, Text};

/// A table has at most 2 to the power of this many buckets.
const BITS: u32 = 16;

/// How many positions at each end of a long match are inserted into the tables.
const EDGE: usize = 12;

/// How often a match may be replaced by one that goes further.
const ROUNDS: usize = 4;

/// How many bytes later a replacement may start, which become literals.
const MOST_DELAY: usize = 3;

/// The least that a literal is taken to cost, in bits. Those that matches leave cost more than the mean.
const MIN_LITERAL_BITS: i32 = 5;

/// From here on, the bytes are all but random.
const DEAR_LITERAL_BITS: i32 = 7;

/// About what a match costs in bits: with a repeat offset, and with a new one besides the offset's own bits.
const RECENT_BITS: i32 = 12;
const NEW_BITS: i32 = 14;

/// Incompressible data is skipped ever faster: the stride grows by one for each 2 to the power of this many
/// literals.
const SKIP_BITS: u32 = 8;

/// Keeps the last `WAYS` positions for each long hash, and the last one for each short hash.
#[derive(Default)]
pub(crate) struct Lazy<const WAYS: usize> {
    long: Table<WAYS>,
    short: Table<1>,
    coverage: Coverage,
}

#[derive(Clone, Copy)]
struct Match {
    start: usize,
    end: usize,
    offset: usize,
    /// About how many bits it saves.
    gain: i32,
}

impl<const WAYS: usize> Lazy<WAYS> {
    pub(crate) fn start_span(&mut self) {
        self.coverage = Coverage::default();
    }

    pub(crate) fn find(&mut self, search: Search, sink: Sink) {
        if let Some(bits) = self.coverage.outgrown(search.span.len(), BITS) {
            self.long.reset(bits);
            self.short.reset(bits);
        }
        search.kernel.specialised(
            #[inline(always)]
            |kernel| self.run(Text::new(kernel, search.span), search, sink),
        )
    }

    #[inline(always)]
    fn run(&mut self, text: Text, search: Search, sink: Sink) {
        let mut batch = Batch::EMPTY;
        let (mut found, mut end) = (Found::new(&mut batch, sink), search.start);
        let literal_bits = MIN_LITERAL_BITS.max((search.mean_price / BIT) as i32);
        // The dearer the literals, the shorter a match may be and still deserve several candidates.
        let (short_len, long_len) = match search.shortest {
            6.. => (5, 8),
            shortest if literal_bits >= DEAR_LITERAL_BITS => (4, shortest),
            shortest => (4, shortest + 2),
        };
        let (long, short) = (self.long.view(), self.short.view());
        let mut index =
            Index { text, long, short, long_mixer: mixer(long_len), short_mixer: mixer(short_len) };
        let places = search.places();
        thinned(self.coverage.advance(&places), WAYS << BITS, |at| index.insert(at));

        let (mut at, mut recent, mut leads) = (places.start, Recent::FIRST, Leads::new(search.leads));
        if let Some(hint) = search.hint {
            recent.note(hint);
        }
        while at < places.end {
            let judge = Judge { text, earliest: end, recent, literal_bits };
            let best = index.best_at(at, judge);
            index.insert(at);
            let Some(mut best) = best else {
                let next = at + 1 + ((at - end) >> SKIP_BITS);
                at = leads.within(at, next).map_or(next, |lead| {
                    recent.note(lead.offset as u32);
                    lead.at
                });
                continue;
            };
            for _ in 0..ROUNDS {
                let edge = (best.end + 1).saturating_sub(long_len).max(at + 1);
                if best.end >= places.end || !index.improve(&mut best, edge, judge) {
                    break;
                }
            }
            found.push(best.start, best.end - best.start, best.offset);
            recent.note(best.offset as u32);
            end = best.end;

            let mut inside = at + 1..best.end.min(places.end);
            if inside.len() > 2 * EDGE {
                for at in inside.start..inside.start + EDGE {
                    index.insert(at);
                }
                inside.start = inside.end - EDGE;
            }
            for at in inside {
                index.insert(at);
            }
            at = best.end;
        }
        found.finish();
    }
}

struct Index<'a, const WAYS: usize> {
    text: Text<'a>,
    long: View<'a, WAYS>,
    short: View<'a, 1>,
    long_mixer: u64,
    short_mixer: u64,
}

impl<const WAYS: usize> Index<'_, WAYS> {
    #[inline(always)]
    fn insert(&mut self, at: usize) {
        self.long.put(hash(self.text, at, self.long_mixer), at);
        self.short.put(hash(self.text, at, self.short_mixer), at);
    }

    /// The best match that covers `at` or the byte after it.
    #[inline(always)]
    fn best_at(&self, at: usize, judge: Judge) -> Option<Match> {
        let (text, mut best) = (self.text, Match { start: at, end: at, offset: 0, gain: 0 });
        for offset in judge.recent.0 {
            if text.repeats(at, offset as usize, 3) {
                judge.offer(&mut best, at, offset);
            }
        }
        let [offset] = self.short.get(hash(text, at, self.short_mixer), at);
        if is_offset(offset, at) && offset as usize != best.offset {
            judge.offer(&mut best, at, offset);
        }
        self.improve(&mut best, at, judge);
        if best.offset == 0 {
            return None;
        }
        let last = judge.recent.0[0];
        if last as usize != best.offset && text.repeats(at + 1, last as usize, 4) {
            judge.offer(&mut best, at + 1, last);
        }
        Some(best)
    }

    /// Tries the candidates for the bytes at `at` that reach past `best`. Says whether one was taken.
    #[inline(always)]
    fn improve(&self, best: &mut Match, at: usize, judge: Judge) -> bool {
        let (bytes, before) = (self.text.bytes(), best.offset);
        let offsets = self.long.get(hash(self.text, at, self.long_mixer), at);
        let mut real = 0_u32;
        for (way, &offset) in offsets.iter().enumerate() {
            real |= u32::from(is_offset(offset, at)) << way;
        }
        while real != 0 {
            let offset = offsets[real.trailing_zeros() as usize % WAYS];
            real &= real - 1;
            let end = best.end.max(at);
            if bytes.get(end) == bytes.get(end - offset as usize) {
                judge.offer(best, at, offset);
            }
        }
        best.offset != before
    }
}

/// What it takes to price a match.
#[derive(Clone, Copy)]
struct Judge<'a> {
    text: Text<'a>,
    /// Where the last match ended.
    earliest: usize,
    recent: Recent,
    literal_bits: i32,
}

impl Judge<'_> {
    /// Replaces `best` by the match around `at` with this `offset`, if that is better.
    #[inline(always)]
    fn offer(self, best: &mut Match, at: usize, offset: u32) {
        let [first, second, third] = self.recent.0;
        let is_recent = (offset == first) | (offset == second) | (offset == third);
        let price = if is_recent { RECENT_BITS } else { NEW_BITS + (offset | 1).ilog2() as i32 };
        let offset = offset as usize;
        let start = at - self.text.whole_match_before(at, offset, at - self.earliest);
        let end = at + self.text.whole_match(at, offset);
        let gain = (end - start) as i32 * self.literal_bits - price;
        if gain > best.gain + i32::from(start > best.start)
            && start <= best.start + MOST_DELAY
            && end > at + 1
        {
            *best = Match { start, end, offset, gain };
        }
    }
}
