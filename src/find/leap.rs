//! A greedy search that leaps over each match.
//!
//! Its tables hold mostly places near the edges of matches, where the data took a turn before. So
//! asking who else had the bytes around the *end* of a match often finds a source that goes further.

use super::table::{Coverage, Table, hash, is_offset, mixer, thinned};
use super::{Search, Sink};
use crate::kernel::Text;

/// Both tables together fit in a second-level cache of 512 KiB.
const LONG_BITS: u32 = 16;

const LONG: u64 = mixer(8);

/// After each 2 to the power of this many literals, the search takes longer strides.
const PATIENCE: u32 = 8;

#[derive(Default)]
pub(crate) struct Leap {
    long: Table<1>,
    short: Table<1>,
    coverage: Coverage,
}

impl Leap {
    pub(crate) fn start_span(&mut self) {
        self.coverage = Coverage::default();
    }

    pub(crate) fn find<S: Sink>(&mut self, search: Search, sink: S) -> S {
        if let Some(bits) = self.coverage.outgrown(search.span.len(), LONG_BITS) {
            self.long.reset(bits);
            self.short.reset(bits - 1);
        }
        search.kernel.specialised(
            #[inline(always)]
            |kernel| self.run(Text::new(kernel, search.span), search, sink),
        )
    }

    #[inline(always)]
    fn run<S: Sink>(&mut self, text: Text, search: Search, mut sink: S) -> S {
        let (mut long, mut short, short_mixer) =
            (self.long.view(), self.short.view(), mixer(search.shortest));
        let places = search.places();
        thinned(self.coverage.advance(&places), |at| long.put(hash(text, at, LONG), at));
        let repeats = |at: usize, offset: u32| text.word(at) as u32 == text.word(at - offset as usize) as u32;

        let mut at = places.start;
        while at < places.end {
            let [long_offset] = long.swap(hash(text, at, LONG), at);
            let [short_offset] = short.swap(hash(text, at, short_mixer), at);
            let last_offset = sink.recent().0[0];
            let (mut start, mut offset, mut len);
            if repeats(at + 1, last_offset) {
                (start, offset) = (at + 1, last_offset as usize);
                len = text.whole_match(start, offset);
            } else {
                let is_long = is_offset(long_offset, at);
                if !is_long && !is_offset(short_offset, at) {
                    at += 1 + ((at - sink.end()) >> PATIENCE);
                    continue;
                }
                (start, offset) = (at, if is_long { long_offset } else { short_offset } as usize);
                len = text.whole_match(start, offset);
                let [next] = long.swap(hash(text, at + 1, LONG), at + 1);
                if is_offset(next, at) && next as usize != offset {
                    let next_len = text.whole_match(at + 1, next as usize);
                    if next_len > len {
                        (start, offset, len) = (at + 1, next as usize, next_len);
                    }
                }
                if len < 4 {
                    at += 1;
                    continue;
                }
                if is_long && start + len < places.end {
                    let edge = start + len - 2;
                    let [further] = long.get(hash(text, edge, LONG), edge);
                    if is_offset(further, at) {
                        let further_len = text.whole_match(at + 2, further as usize);
                        if further_len > len {
                            (start, offset, len) = (at + 2, further as usize, further_len);
                        }
                    }
                }
                let before = text.whole_match_before(start, offset, start - sink.end());
                (start, len) = (start - before, len + before);
            }
            sink.push(start, len, offset);

            let inside = at + 2;
            at = start + len;
            if at >= places.end {
                break;
            }
            long.put(hash(text, inside, LONG), inside);
            short.put(hash(text, inside, short_mixer), inside);
            long.put(hash(text, at - 2, LONG), at - 2);
            short.put(hash(text, at - 1, short_mixer), at - 1);
            // Records often take turns between two sources.
            while at < places.end && repeats(at, sink.recent().0[1]) {
                let offset = sink.recent().0[1] as usize;
                let len = text.whole_match(at, offset).max(4);
                long.put(hash(text, at, LONG), at);
                short.put(hash(text, at, short_mixer), at);
                sink.push(at, len, offset);
                at += len;
            }
        }
        sink
    }
}
