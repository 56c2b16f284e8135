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
    let start = out.len();
    let mut unasked: Vec<(usize, &mut Box<dyn Coding>)> = codings.iter_mut().enumerate().collect();
    let mut offers: Vec<Offer> = Vec::new();
    let mut best: Option<(usize, Report)> = None;
    // The size that the block now seems to come to. At 0, only the codings that are not resting are asked.
    let mut outlook = 0;
    loop {
        let is_due = |(index, coding): &mut (usize, &mut Box<dyn Coding>)| {
            !coding.may_rest() || !memory.rests(*index, outlook)
        };
        let due: Vec<_> = unasked.extract_if(.., is_due).collect();
        let to_beat = best.map_or(usize::MAX, |_| out.len() - start);
        if due.is_empty() && outlook > 0 {
            let Some(Offer { coding, bid, expected, floor, plan }) = offers.pop() else { break };
            if best.is_none() || floor < to_beat - to_beat * least_gain / 1000 {
                let mut report = Report::default();
                let size = out.challenge(start, 0, |out| report = plan(writer, to_beat, out));
                memory.note(coding, if size == 0 { Outcome::NoBid } else { Outcome::Wrote { size, bid } });
                if (1..to_beat).contains(&size) {
                    best = Some((coding, report));
                }
                // A result below its own floor shows that the sample misled, and the other bids share it.
                if (1..floor).contains(&size) {
                    offers.iter_mut().for_each(|offer| {
                        offer.floor = (offer.floor as u64 * size as u64 / expected as u64) as usize
                    });
                }
            }
        }
        for (index, coding) in due {
            let offer = coding.bid(writer, block, memory.streak(index)).map(|bid| {
                let (expected, floor) = memory.correct(index, bid.size, bid.doubt);
                Offer { coding: index, bid: bid.size, expected, floor, plan: bid.plan }
            });
            memory.note(index, offer.as_ref().map_or(Outcome::NoBid, |offer| Outcome::Floor(offer.floor)));
            offers.extend(offer);
        }
        offers.sort_by_key(|offer| Reverse((offer.expected, offer.coding)));
        outlook = match best {
            Some(_) => out.len() - start,
            None => offers.last().map_or(usize::MAX, |lowest| lowest.expected.max(1)),
        };
    }
    let (winner, report) = best.expect("one coding always writes");
    memory.end(winner, out.len() - start);
    if store_unless_smaller(block.bytes, start, out) { Report::default() } else { report }
}
