//! The cheapest way through a block, given its matches and what each choice costs.
//!
//! It is a shortest path over the places, in order. Each place keeps only its cheapest arrival, and
//! the recent offsets that come with it.

use super::{Ladder, Search, Sink};
use crate::kernel::{Recent, Text};

/// A match this long is taken whole or not at all.
pub(crate) const LONG_MATCH: usize = 192;

/// How many places after the start of a long match may offer a better one.
pub(super) const LINGER: usize = 8;

/// How many lengths are tried at once.
const LANES: usize = 8;

const UNREACHED: i32 = i32::MAX / 2;

/// What the format charges, in any one unit.
pub(crate) trait Prices {
    fn literal(&self, byte: u8) -> i32;

    /// For a match that follows `gap` literals, whatever else it is.
    fn gap(&self, gap: usize) -> i32;

    /// The rest for each length of such a match, by the rank of its offset. It has at least eight
    /// entries past [`LONG_MATCH`], whose own stands for any longer.
    fn lengths(&self, gap: usize, rank: usize) -> &[i32];

    /// For an offset that is not recent.
    fn offset(&self, offset: u32) -> i32;
}

/// The cheapest known arrival at each place. It is kept between blocks, because it is large.
#[derive(Default)]
pub(crate) struct Paths {
    costs: Vec<i32>,
    /// The length of the match that arrives, or 0 for a literal.
    lens: Vec<u32>,
    offsets: Vec<u32>,
    states: Vec<State>,
}

#[derive(Clone, Copy)]
struct State {
    recent: Recent,
    gap: u32,
}

impl Paths {
    /// Gives `sink` the cheapest matches among those that `ladder` has gathered for this search.
    pub(crate) fn find<S: Sink>(
        &mut self,
        search: Search,
        ladder: &Ladder,
        prices: &impl Prices,
        mut sink: S,
    ) -> S {
        let len = search.span.len() - search.start;
        self.costs.clear();
        self.costs.resize(len + 1 + LANES, UNREACHED);
        self.lens.resize(len + 1 + LANES, 0);
        self.offsets.resize(len + 1 + LANES, 0);
        self.states.resize(len + 1, State { recent: Recent::FIRST, gap: 0 });
        (self.costs[0], self.states[0]) = (0, State { recent: Recent::FIRST, gap: 0 });
        search.kernel.specialised(
            #[inline(always)]
            |kernel| self.explore(Text::new(kernel, search.span), search, ladder, prices),
        );

        let (mut place, mut ends) = (len, Vec::new());
        while place > 0 {
            if self.lens[place] > 0 {
                ends.push(place);
            }
            place -= self.lens[place].max(1) as usize;
        }
        for &end in ends.iter().rev() {
            let len = self.lens[end] as usize;
            sink.push(search.start + end - len, len, self.offsets[end] as usize);
        }
        sink
    }

    #[inline(always)]
    fn explore(&mut self, text: Text, search: Search, ladder: &Ladder, prices: &impl Prices) {
        let (block, places) = (&search.span[search.start..], search.places());
        // Soon after a long match starts, the search goes on from its end.
        let (mut place, mut leap_from, mut leap_to) = (0, usize::MAX, 0);
        while place < block.len() {
            let (at, State { recent, gap }) = (search.start + place, self.arrive(place));
            let gap = gap as usize;
            let cost = self.costs[place];
            let by_literal = cost + prices.literal(block[place]) + prices.gap(gap + 1) - prices.gap(gap);
            if by_literal <= self.costs[place + 1] {
                (self.costs[place + 1], self.lens[place + 1]) = (by_literal, 0);
            }

            if places.contains(&at) {
                let cost = cost + prices.gap(0);
                let mut longest = 1;
                for (rank, offset) in recent.0.into_iter().enumerate() {
                    if (text.word(at) ^ text.word(at - offset as usize)) as u16 == 0 {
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
                if longest >= LONG_MATCH {
                    (leap_from, leap_to) = (leap_from.min(place + LINGER), leap_to.max(place + longest));
                }
            }
            place += 1;
            if place == leap_from {
                (place, leap_from) = (leap_to, usize::MAX);
            }
        }
    }

    /// Settles the state at `place`, to which no cheaper way can still be found.
    #[inline(always)]
    fn arrive(&mut self, place: usize) -> State {
        if place > 0 {
            let len = self.lens[place] as usize;
            let mut state = self.states[place - len.max(1)];
            state.gap += 1;
            if len > 0 {
                state.recent.note(self.offsets[place]);
                state.gap = 0;
            }
            self.states[place] = state;
        }
        self.states[place]
    }

    /// Offers a match of each of these `lens` from `place`, or of the last alone if it is long.
    #[inline(always)]
    fn offer(&mut self, place: usize, lens: std::ops::Range<usize>, offset: u32, cost: i32, lengths: &[i32]) {
        fn lanes<T>(items: &mut [T], start: usize) -> &mut [T; LANES] {
            items[start..].first_chunk_mut().expect("there is room after the block")
        }
        if lens.end > LONG_MATCH {
            let (len, cost) = (lens.end - 1, cost + lengths[LONG_MATCH]);
            if cost < self.costs[place + len] {
                (self.costs[place + len], self.lens[place + len], self.offsets[place + len]) =
                    (cost, len as u32, offset);
            }
            return;
        }
        let mut first = lens.start;
        while first < lens.end {
            let prices: [i32; LANES] = *lengths[first..].first_chunk().expect("there are prices to spare");
            let mut costs = *lanes(&mut self.costs, place + first);
            let mut arrivals = *lanes(&mut self.lens, place + first);
            let mut offsets = *lanes(&mut self.offsets, place + first);
            for lane in 0..LANES {
                let len = first as i32 + lane as i32;
                let offered = cost.wrapping_add(prices[lane]);
                let wins = -i32::from((len < lens.end as i32) & (offered < costs[lane]));
                costs[lane] ^= (costs[lane] ^ offered) & wins;
                arrivals[lane] ^= (arrivals[lane] ^ len as u32) & wins as u32;
                offsets[lane] ^= (offsets[lane] ^ offset) & wins as u32;
            }
            *lanes(&mut self.costs, place + first) = costs;
            *lanes(&mut self.lens, place + first) = arrivals;
            *lanes(&mut self.offsets, place + first) = offsets;
            first += LANES;
        }
    }
}
