//! Picking a block's coding from the bids.
//!
//! The ideal is to write the block in every coding and keep the smallest, which takes several times too
//! long. So the lowest bid is written first, and another only if its doubt leaves it a chance to be smaller.

use std::cmp::Reverse;

use super::memory::{Memory, Outcome};
use crate::block::bid::{Block, Coding, Plan, Report};
use crate::block::bytes::Output;
use crate::block::writer::{Writer, store_unless_smaller};

/// A bid, after the memory's correction.
struct Offer<'a> {
    coding: usize,
    /// The size that the coding named.
    bid: usize,
    expected: usize,
    /// The least that it is likely to come to.
    floor: usize,
    plan: Plan<'a>,
}

/// Appends the smallest sequence for `block` that it finds among the `codings`, one of which must always bid
/// and write. A second coding is tried only if it may save `least_gain` thousandths.
pub(super) fn write_best(
    codings: &mut [Box<dyn Coding>],
    memory: &mut Memory,
    least_gain: usize,
    writer: &mut Writer,
    block: &Block,
    out: &mut Output,
) -> Report {
    memory.begin(block, codings.len());
    let (start, mut unasked) = (out.len(), Vec::from_iter(codings.iter_mut().enumerate()));
    let (mut offers, mut best): (Vec<Offer>, Option<(usize, Report)>) = (Vec::new(), None);
    // First ask the codings that are not resting.
    let mut due = Vec::from_iter(
        unasked.extract_if(.., |(index, coding)| !coding.may_rest() || !memory.rests(*index, 0)),
    );
    loop {
        for (index, coding) in due {
            let Some(bid) = coding.bid(writer, block, memory.streak(index)) else {
                memory.note(index, Outcome::NoBid);
                continue;
            };
            let (expected, floor) = memory.correct(index, bid.size, bid.doubt);
            offers.push(Offer { coding: index, bid: bid.size, expected, floor, plan: bid.plan });
        }
        offers.sort_by_key(|offer| Reverse((offer.expected, offer.coding)));

        // Wake any that rests if the block now looks worse than the one that it lost on.
        let to_beat = best.map_or(usize::MAX, |_| out.len() - start);
        let outlook = offers.last().filter(|_| best.is_none()).map_or(to_beat, |lowest| lowest.expected);
        due = Vec::from_iter(unasked.extract_if(.., |(index, _)| !memory.rests(*index, outlook)));
        if !due.is_empty() {
            continue;
        }

        // Write the lowest offer that is left, if it has a chance.
        let Some(Offer { coding, bid, expected, floor, plan }) = offers.pop() else { break };
        let (mut report, mut size) = (Report::default(), 0);
        if best.is_none() || floor < to_beat - to_beat * least_gain / 1000 {
            size = out.challenge(start, 0, |out| report = plan(writer, to_beat, out));
        }
        if size == 0 {
            // It was passed over, or has withdrawn.
            memory.note(coding, Outcome::Floor(floor.max(to_beat)));
            continue;
        }
        memory.note(coding, Outcome::Wrote { size, bid });
        if size < to_beat {
            best = Some((coding, report));
        }
        // A result below its own floor shows that the sample misled, and the other bids share that sample.
        for offer in offers.iter_mut().filter(|_| size < floor) {
            offer.floor = (offer.floor as u64 * size as u64 / expected as u64) as usize;
        }
    }
    let (winner, report) = best.expect("one coding always writes");
    memory.end(winner, out.len() - start);
    if store_unless_smaller(block.bytes, start, out) { Report::default() } else { report }
}
