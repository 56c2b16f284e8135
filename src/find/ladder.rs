//! Gathering the matches at every place of a block: for each length, the nearest source that has it.
//!
//! A binary tree would find them exactly, by a chain of cache misses. Here each rung of a ladder hashes
//! more bytes than the one below, so that all the look-ups for a place can be fetched ahead of time.

use super::Search;
use super::paths::{LINGER, LONG_MATCH};
use super::table::{Coverage, PLACE_BITS, Table, View, hash, is_offset, mixer};
use crate::kernel::{STRETCH, Text};

const WAYS: usize = 4;

/// How many bytes each rung hashes, and the most buckets that it gets, as a power of two.
const RUNGS: [(usize, u32); 7] = [(3, 13), (4, 16), (6, 19), (8, 19), (12, 19), (18, 19), (32, 19)];

const MOST_SOURCES: usize = (RUNGS.len() * WAYS).next_power_of_two();

/// How many places ahead the buckets are fetched.
const AHEAD: usize = 8;

/// A match: its length, up to [`LONG_MATCH`], above its offset.
#[derive(Clone, Copy)]
pub(super) struct Candidate(u32);

impl Candidate {
    #[inline(always)]
    fn new(len: usize, offset: usize) -> Self {
        Self((len.min(LONG_MATCH) << PLACE_BITS | offset) as u32)
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        (self.0 >> PLACE_BITS) as usize
    }

    #[inline(always)]
    pub(super) fn offset(self) -> u32 {
        self.0 % (1 << PLACE_BITS)
    }
}

#[derive(Default)]
pub(crate) struct Ladder {
    rungs: [Table<WAYS>; RUNGS.len()],
    coverage: Coverage,
    candidates: Vec<Candidate>,
    /// Where the candidates of each place of the block start.
    starts: Vec<u32>,
}

impl Ladder {
    pub(crate) fn start_span(&mut self) {
        self.coverage = Coverage::default();
    }

    /// The matches at this place of the block that was gathered last, shortest and nearest first.
    #[inline(always)]
    pub(super) fn at(&self, place: usize) -> &[Candidate] {
        &self.candidates[self.starts[place] as usize..self.starts[place + 1] as usize]
    }

    pub(crate) fn gather(&mut self, search: Search) {
        if let Some(bits) = self.coverage.outgrown(search.span.len(), 20) {
            for (table, (_, most)) in self.rungs.iter_mut().zip(RUNGS) {
                table.reset((bits - 1).min(most));
            }
        }
        search.kernel.specialised(
            #[inline(always)]
            |kernel| self.run(Text::new(kernel, search.span), search),
        );
    }

    #[inline(always)]
    fn run(&mut self, text: Text, search: Search) {
        let (places, mut rungs) = (search.places(), self.rungs.each_mut().map(Table::view));
        let mut offsets = [0; _];
        for at in self.coverage.advance(&places) {
            swap(&mut rungs, text, at, &mut offsets);
        }

        self.candidates.clear();
        self.starts.clear();
        self.starts.resize(places.start - search.start, 0);
        // Deep inside a long match there is no need to look for others.
        let (mut settled, mut long) = (0..0, (0, 0));
        for at in places {
            self.starts.push(self.candidates.len() as u32);
            let count = swap(&mut rungs, text, at, &mut offsets);
            if settled.contains(&at) {
                self.candidates.push(Candidate::new(long.0 - at, long.1));
                continue;
            }
            let mut longest = 2;
            for &offset in &offsets[..count] {
                let offset = offset as usize;
                let mut len = text.short_match(at, offset);
                if len == STRETCH && text.bytes().get(at + longest) == text.bytes().get(at + longest - offset)
                {
                    len += text.whole_match(at + STRETCH, offset);
                }
                if len > longest {
                    longest = len;
                    self.candidates.push(Candidate::new(len, offset));
                    if len >= LONG_MATCH && at + len > long.0 {
                        let start = if at < settled.start { settled.start } else { at + LINGER };
                        (settled, long) = (start..at + len - LINGER, (at + len, offset));
                    }
                }
            }
        }
        self.starts.resize(search.span.len() - search.start + 1, self.candidates.len() as u32);
    }
}

/// Adds the place `at` to each rung, and fills the front of `offsets` with what was there. Returns how many.
#[inline(always)]
fn swap(
    rungs: &mut [View<WAYS>; RUNGS.len()],
    text: Text,
    at: usize,
    offsets: &mut [u32; MOST_SOURCES],
) -> usize {
    let mut count = 0;
    for (table, (len, _)) in rungs.iter_mut().zip(RUNGS) {
        table.prefetch(rung_hash(text, at + AHEAD, len));
        for offset in table.swap(rung_hash(text, at, len), at) {
            offsets[count % MOST_SOURCES] = offset;
            count += usize::from(is_offset(offset, at));
        }
    }
    count
}

/// The hash of the `len` bytes at `at`, or of as many as the text has.
#[inline(always)]
fn rung_hash(text: Text, at: usize, len: usize) -> u64 {
    let last = text.bytes().len() - 8;
    let mut sum = hash(text, at.min(last), mixer(len.min(8)));
    let mut done = 8;
    while done < len {
        let word = text.word((at + done.min(len - 8)).min(last));
        sum = (sum.rotate_left(29) ^ word).wrapping_mul(mixer(8));
        done += 8;
    }
    sum
}
