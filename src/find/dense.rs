//! A search of every place, for data whose matches are short.
//!
//! A search that leaps waits for two cache misses and a mispredicted branch at each match. This one
//! takes a tile of places through each step in a loop of its own, in which nothing waits for anything.
//! That is more work, and takes less time where a match comes every dozen bytes.

use super::table::{Coverage, Table, hash, mixer, thinned};
use super::{Search, Sink};
use crate::kernel::{Kernel, STRETCH, Text};

const BITS: u32 = 17;

const TILE: usize = 1024;

#[derive(Default)]
pub(crate) struct Dense {
    table: Table<1>,
    coverage: Coverage,
}

impl Dense {
    pub(crate) fn start_span(&mut self) {
        self.coverage = Coverage::default();
    }

    pub(crate) fn find<S: Sink>(&mut self, search: Search, sink: S) -> S {
        if let Some(bits) = self.coverage.outgrown(search.span.len(), BITS) {
            self.table.reset(bits);
        }
        search.kernel.specialised(
            #[inline(always)]
            |kernel| self.run(kernel, search, sink),
        )
    }

    #[inline(always)]
    fn run<S: Sink>(&mut self, kernel: Kernel, search: Search, mut sink: S) -> S {
        let (text, places) = (Text::new(kernel, search.span), search.places());
        let (mut table, mixer) = (self.table.view(), mixer(search.shortest));
        thinned(self.coverage.advance(&places), |at| _ = table.push(hash(text, at, mixer), at as u32));

        let (mut offsets, mut lens, mut taken) = ([0_u32; TILE], [0_u8; TILE + 2], [0_u8; TILE + STRETCH]);
        let mut first = places.start;
        while first < places.end {
            let count = TILE.min(places.end - first);
            for (at, offset) in (first..).zip(&mut offsets[..count]) {
                *offset = at as u32 - table.push(hash(text, at, mixer), at as u32);
            }
            for ((at, &offset), len) in (first..).zip(&offsets[..count]).zip(&mut lens) {
                *len = text.short_match(at, offset as usize) as u8;
            }
            lens[count..].fill(0);
            // A match is passed over if a better one starts just after it.
            for place in 0..TILE {
                let rival = lens[place + 1].max(lens[place + 2].saturating_sub(1)).max(search.shortest as u8);
                taken[place] = if lens[place] >= rival { lens[place] } else { 0 };
            }

            let mut place = 0;
            while place < count {
                let ahead = taken[place..].first_chunk().expect("a stretch of zeros follows the tile");
                let skipped = kernel.common_prefix(ahead, &[0; STRETCH]);
                place += skipped;
                if skipped == STRETCH {
                    place = place.min(count);
                    continue;
                }
                let (at, offset) = (first + place, offsets[place] as usize);
                let mut len = usize::from(taken[place]);
                if len == STRETCH {
                    len += text.whole_match(at + STRETCH, offset);
                }
                let before = text.short_match_before(at, offset, at - sink.end());
                sink.push(at - before, before + len, offset);
                place += len;
            }
            first += place;
        }
        sink
    }
}
