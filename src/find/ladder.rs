//! The candidates for the optimal parse: at every position of a block, the nearest match of each length.
//!
//! A binary tree would find them exactly, but by a chain of dependent cache misses. Here a *ladder* of hash
//! tables approximates it: each *rung* hashes more bytes than the one below, and all the look-ups for a
//! position can be prefetched.
//!
//! The thresholds were set by hand, and none is derived.

use std::ops::Range;

use super::Search;
use super::paths::{LINGER, LONG_MATCH};
use super::table::{Coverage, PLACE_BITS, Table, hash, is_offset, mixer};
use crate::kernel::{STRETCH, Text};

/// How many candidates a bucket holds.
const WAYS: usize = 4;

/// How many bytes each rung hashes, and the most buckets that it gets, as a power of two.
const RUNGS: [(usize, u32); 5] = [(3, 14), (5, 18), (8, 20), (14, 19), (28, 19)];

/// How many positions are hashed and prefetched together.
const TILE: usize = 32;

/// How many positions ahead the candidates' bytes are prefetched.
const AHEAD: usize = 4;

/// Inside a match that has this many bytes to go, shorter ones are not looked for.
const INHERITED: usize = 24;

/// At least this many positions at the end of a long match are inserted into the tables.
const TAIL: usize = 48;

/// For each position of a tile, each rung's candidates as offsets.
type Tile = [[[u32; WAYS]; RUNGS.len()]; TILE];

/// A match, packed: its length, up to [`LONG_MATCH`], in the bits above its offset.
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
    /// For each position of the block, the index of its first candidate.
    starts: Vec<u32>,
}

impl Ladder {
    pub(crate) fn start_span(&mut self) {
        self.coverage = Coverage::default();
    }

    /// The matches at this position of the block that was gathered last, shortest and nearest first.
    #[inline(always)]
    pub(super) fn at(&self, place: usize) -> &[Candidate] {
        &self.candidates[self.starts[place] as usize..self.starts[place + 1] as usize]
    }

    pub(crate) fn gather(&mut self, search: Search) {
        if let Some(bits) = self.coverage.outgrown(search.span.len(), 21) {
            for (table, (_, most)) in self.rungs.iter_mut().zip(RUNGS) {
                table.reset((bits - 2).min(most));
            }
        }
        search.kernel.specialised(
            #[inline(always)]
            |kernel| self.run(Text::new(kernel, search.span), search),
        );
    }

    #[inline(always)]
    fn run(&mut self, text: Text, search: Search) {
        let (places, mut tile) = (search.places(), [[[0; WAYS]; RUNGS.len()]; TILE]);
        let missing = self.coverage.advance(&places);
        for first in missing.clone().step_by(TILE) {
            self.swap(text, first..missing.end.min(first + TILE), &mut tile);
        }

        self.candidates.clear();
        self.starts.clear();
        self.starts.resize(places.start - search.start, 0);
        // The end and the offset of the match that reaches furthest. `since` is where that run of matches
        // began, and `long_since` the last position that was not inside a long match.
        let (mut end, mut offset, mut since, mut long_since) = (0_usize, 0, 0, 0);
        for first in places.clone().step_by(TILE) {
            let tile_places = first..places.end.min(first + TILE);
            // The bytes deep inside a match are in the tables already, at their source.
            if end >= first + TILE + TAIL && first >= since + LINGER {
                for at in tile_places {
                    self.starts.push(self.candidates.len() as u32);
                    self.candidates.push(Candidate::new(end - at, offset));
                }
                continue;
            }
            self.swap(text, tile_places.clone(), &mut tile);
            for (index, at) in tile_places.enumerate() {
                self.starts.push(self.candidates.len() as u32);
                let left = end.saturating_sub(at);
                if left < INHERITED {
                    for &offset in tile[(index + AHEAD) % TILE][1..4].as_flattened() {
                        let offset = if is_offset(offset, at) { offset as usize } else { 0 };
                        text.prefetch(at + AHEAD - offset);
                    }
                }
                let mut longest = if left < INHERITED { 2 } else { left - 1 };
                if left < LONG_MATCH {
                    long_since = at;
                }
                if at < long_since + LINGER {
                    let farthest = if left < INHERITED { 0 } else { offset };
                    if let Some(better) = self.climb(text, at, &tile[index], &mut longest, (left, farthest)) {
                        if left < INHERITED {
                            since = at;
                        }
                        (end, offset) = (at + longest, better);
                    }
                }
                if left > longest {
                    self.candidates.push(Candidate::new(left, offset));
                }
            }
        }
        self.starts.resize(search.span.len() - search.start + 1, self.candidates.len() as u32);
    }

    /// Inserts up to a tile of positions into each rung, and leaves their candidates in `tile`.
    #[inline(always)]
    fn swap(&mut self, text: Text, places: Range<usize>, tile: &mut Tile) {
        let mut hashes = [[0; TILE]; RUNGS.len()];
        let mut rungs = self.rungs.each_mut().map(Table::view);
        for (index, at) in places.clone().enumerate() {
            for rung in 0..RUNGS.len() {
                hashes[rung][index % TILE] = rung_hash(text, at, RUNGS[rung].0);
                rungs[rung].prefetch(hashes[rung][index % TILE]);
            }
        }
        for (rung, (table, hashes)) in rungs.iter_mut().zip(&hashes).enumerate() {
            for (index, at) in places.clone().enumerate() {
                tile[index % TILE][rung] = table.swap(hashes[index % TILE], at);
            }
        }
    }

    /// Adds the matches at `at` that are longer than `longest`, nearest first. A match that is longer than a
    /// rung's hash is in that rung too, so lower rungs are skipped. Returns the offset of the longest, if
    /// that is at least as long as what is `inherited` from the match at the position before.
    #[inline(always)]
    fn climb(
        &mut self,
        text: Text,
        at: usize,
        sources: &[[u32; WAYS]; RUNGS.len()],
        longest: &mut usize,
        (inherited, inherited_offset): (usize, usize),
    ) -> Option<usize> {
        let (bytes, mut best, mut seen) = (text.bytes(), 0, 0);
        for (rung, offsets) in sources.iter().enumerate() {
            let next_len = RUNGS.get(rung + 1).map_or(usize::MAX, |next| next.0);
            for &offset in offsets {
                if *longest + 1 >= next_len {
                    break;
                }
                if !is_offset(offset, at) || offset <= seen {
                    continue;
                }
                seen = offset;
                let offset = offset as usize;
                if bytes.get(at + *longest) != bytes.get(at + *longest - offset) {
                    continue;
                }
                let mut len =
                    if offset == inherited_offset { inherited } else { text.short_match(at, offset) };
                if len == STRETCH && offset != inherited_offset {
                    len += text.whole_match(at + STRETCH, offset);
                }
                if len > *longest {
                    (*longest, best) = (len, offset);
                    self.candidates.push(Candidate::new(len, offset));
                }
            }
        }
        (best != 0 && *longest >= inherited).then_some(best)
    }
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
