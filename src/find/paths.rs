//! The optimal parse: the cheapest way through a block, given its candidates and the price of each choice.
//!
//! It is a forward shortest-path search over the positions. An exact one would keep an arrival for each state
//! of the repeat offsets; this keeps only the cheapest, as zstd and LZMA do.
//!
//! The thresholds were set by hand, and none is derived.

use std::ops::Range;

use super::found::Found;
use super::{Batch, Ladder, Recent, Search, Sink};
use crate::kernel::Text;

/// A match of this many bytes is taken whole or not at all, like one of zstd's `targetLength`.
pub(crate) const LONG_MATCH: usize = 192;

/// For how many positions after the start of a long match a better one is looked for.
pub(super) const LINGER: usize = 8;

/// How many lengths are tried at once.
pub(crate) const LANES: usize = 8;

const UNREACHED: i32 = i32::MAX / 2;

/// What the format charges, in any one unit.
pub(crate) trait Prices {
    fn literal(&self, byte: u8) -> i32;

    /// The price of the literal run of `gap` bytes before a match, without the literals themselves.
    fn gap(&self, gap: usize) -> i32;

    /// The price of each match length after such a run, by the `rank` of the offset among the repeat offsets.
    /// Length 0 is at index [`LANES`], and as many spare entries follow [`LONG_MATCH`], which stands for any
    /// longer length.
    fn lengths(&self, gap: usize, rank: usize) -> &[i32];

    /// The price of an offset that is not a repeat offset.
    fn offset(&self, offset: u32) -> i32;
}

/// After more literals than this, a match is charged for ending their run.
const SHORT_GAP: u32 = 16;

/// Every length of a match is tried up to this many bytes, and beyond that only those near its full length.
const EVERY_LEN: usize = 24;

/// The cheapest known arrival at each position. It is kept between blocks, because it is large.
#[derive(Default)]
pub(crate) struct Paths {
    groups: Vec<Group>,
    states: Vec<State>,
}

/// The cheapest matches that end at a few consecutive positions. Updates go to whole groups, so that a vector
/// load never straddles two earlier stores, which would defeat store forwarding.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Group {
    costs: [i32; LANES],
    lens: [i32; LANES],
    offsets: [i32; LANES],
}

#[derive(Clone, Copy)]
struct State {
    /// The repeat offsets. The first is that of the last match.
    recent: Recent,
    /// How many literals follow that.
    gap: u32,
}

impl Paths {
    /// Gives `sink` the cheapest matches among those that `ladder` has gathered for this search.
    pub(crate) fn find(&mut self, search: Search, ladder: &Ladder, prices: &impl Prices, sink: Sink) {
        let len = search.span.len() - search.start;
        self.groups.clear();
        self.groups.resize(len / LANES + 2, Group { costs: [UNREACHED; _], lens: [0; _], offsets: [0; _] });
        self.states.resize(len + 1, State { recent: Recent::FIRST, gap: 0 });
        search.kernel.specialised(
            #[inline(always)]
            |kernel| self.explore(Text::new(kernel, search.span), search, ladder, prices),
        );

        let (mut place, mut ends) = (len - self.states[len].gap as usize, Vec::new());
        while place > 0 {
            ends.push(place);
            place -= self.len_to(place);
            place -= self.states[place].gap as usize;
        }
        let mut batch = Batch::EMPTY;
        let mut found = Found::new(&mut batch, sink);
        for &end in ends.iter().rev() {
            let len = self.len_to(end);
            found.push(search.start + end - len, len, self.states[end].recent.0[0] as usize);
        }
        found.finish();
    }

    #[inline(always)]
    fn cost_to(&self, place: usize) -> i32 {
        self.groups[place / LANES].costs[place % LANES]
    }

    #[inline(always)]
    fn len_to(&self, place: usize) -> usize {
        self.groups[place / LANES].lens[place % LANES] as usize
    }

    #[inline(always)]
    fn explore(&mut self, text: Text, search: Search, ladder: &Ladder, prices: &impl Prices) {
        let (block, places) = (&search.span[search.start..], search.places());
        let (mut place, mut cost, mut state) = (0, 0, State { recent: Recent::FIRST, gap: 0 });
        // The furthest position that a match reaches, and the one from which to jump there if that match is
        // long.
        let (mut frontier, mut leap_from) = (0, usize::MAX);
        loop {
            // A long literal run has paid for its length already. A match would start a new run that may have
            // to pay again, so it is charged half of that.
            let sunk =
                if state.gap > SHORT_GAP { (prices.gap(state.gap as usize) - prices.gap(0)) / 2 } else { 0 };
            if self.cost_to(place) + sunk < cost {
                (cost, state) = (self.cost_to(place), self.states[place - self.len_to(place)]);
                state.recent.note(self.groups[place / LANES].offsets[place % LANES] as u32);
                state.gap = 0;
            }
            self.states[place] = state;
            let Some(&byte) = block.get(place) else { return };
            let (at, gap) = (search.start + place, state.gap as usize);

            // A position that costs more than one further on is seldom worth starting a match from.
            let is_overtaken = self.cost_to(frontier.max(place + 1)).min(self.cost_to(place + 1)) < cost;
            if places.contains(&at) && !is_overtaken {
                let (cost, mut longest) = (cost + prices.gap(0), 1);
                for rank in 0..Recent::NEW {
                    let offset = state.recent.at(rank);
                    if text.repeats(at, offset as usize, 2) {
                        let len = text.whole_match(at, offset as usize);
                        self.offer(place, 2..len + 1, offset, cost, prices.lengths(gap, rank));
                        longest = longest.max(len);
                    }
                }
                for candidate in ladder.at(place) {
                    let (mut len, offset) = (candidate.len(), candidate.offset());
                    if len == LONG_MATCH {
                        len = text.whole_match(at, offset as usize);
                    }
                    if len > longest {
                        let (cost, lengths) =
                            (cost + prices.offset(offset), prices.lengths(gap, Recent::NEW));
                        self.offer(place, longest.max(2) + 1..len + 1, offset, cost, lengths);
                        longest = len;
                    }
                }
                frontier = frontier.max(place + longest);
                if longest >= LONG_MATCH {
                    leap_from = leap_from.min(place + LINGER);
                }
            }
            cost += prices.literal(byte) + prices.gap(gap + 1) - prices.gap(gap);
            (place, state.gap) = (place + 1, state.gap + 1);
            if place == leap_from {
                (place, cost, leap_from) = (frontier, UNREACHED, usize::MAX);
            }
        }
    }

    /// Relaxes the arrivals of the matches of these `lens` from `place`.
    #[inline(always)]
    fn offer(&mut self, place: usize, lens: Range<usize>, offset: u32, cost: i32, lengths: &[i32]) {
        let (mut group, last) = ((place + lens.start) / LANES, (place + lens.end - 1) / LANES);
        let skip_from = (place + EVERY_LEN) / LANES;
        if lens.end > LONG_MATCH {
            group = last;
        }
        while group <= last {
            if group > skip_from {
                group = group.max(last - 1);
            }
            let first_len = (group * LANES) as i32 - place as i32;
            let prices = &lengths[(first_len.min(LONG_MATCH as i32) + LANES as i32) as usize..];
            let prices: [i32; LANES] = *prices.first_chunk().expect("there are prices to spare");
            let mut arrivals = self.groups[group];
            let (mut offered, mut wins) = (prices, [0; LANES]);
            for lane in 0..LANES {
                let len = first_len.wrapping_add(lane as i32);
                offered[lane] = cost.wrapping_add(prices[lane]);
                let is_outside =
                    (len.wrapping_sub(lens.start as i32) | (lens.end as i32 - 1).wrapping_sub(len)) >> 31;
                wins[lane] = (offered[lane].wrapping_sub(arrivals.costs[lane]) >> 31) & !is_outside;
            }
            // The compiler would turn the blends below into masked stores, which some CPUs take ages over.
            let wins = std::hint::black_box(wins);
            for lane in 0..LANES {
                let len = first_len.wrapping_add(lane as i32);
                arrivals.costs[lane] ^= (arrivals.costs[lane] ^ offered[lane]) & wins[lane];
                arrivals.lens[lane] ^= (arrivals.lens[lane] ^ len) & wins[lane];
                arrivals.offsets[lane] ^= (arrivals.offsets[lane] ^ offset as i32) & wins[lane];
            }
            self.groups[group] = arrivals;
            group += 1;
        }
    }
}
