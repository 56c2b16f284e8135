//! Lists that take a few values again and again, spread too widely for one symbol.
//!
//! A shift would store their low bits as if they were noise. With none, the 255 values around the centre get a
//! symbol each, and the list of escapes does the same around another centre. The thresholds were set by hand.

use crate::kernel::{BIT, log2};

/// A sample is looked at if this many percent of it repeat an earlier value.
const LEAST_REPEATS_PERCENT: usize = 50;

/// The symbols have to hold this many percent of it.
const LEAST_HELD_PERCENT: usize = 25;

/// Escapes are slow, so they have to save this much on each number, in units of [`BIT`].
const LEAST_GAIN: u32 = BIT;

/// The centre for no shift, if that beats the `shifted_cost` of each number.
pub(super) fn centre(sample: &[i64], shifted_cost: impl FnOnce() -> u32) -> Option<i64> {
    let mut table = [i16::MIN; 512];
    let is_repeat = |value: &&i64| {
        let hash = (**value as u64).wrapping_mul(0x9e37_79b1_85eb_ca87);
        std::mem::replace(&mut table[(hash >> 55) as usize], **value as i16) == **value as i16
    };
    if 100 * sample.iter().filter(is_repeat).count() < LEAST_REPEATS_PERCENT * sample.len() {
        return None;
    }
    let mut sorted = sample.to_vec();
    sorted.sort_unstable();
    // Each value is priced by the others, so one that is seen once costs what it did before.
    let (len, shifted) = (sorted.len() as u32, shifted_cost());
    let price = |count: u32| if count == 1 { shifted + BIT } else { log2(len) - log2(count - 1) };
    let cost =
        sorted.chunk_by(i64::eq).map(|run| run.len() as u32 * price(run.len() as u32)).sum::<u32>() / len;
    if cost + LEAST_GAIN > shifted {
        return None;
    }
    let held = |first: usize| sorted[first..].partition_point(|value| value.abs_diff(sorted[first]) < 255);
    let first = (0..sorted.len()).max_by_key(|&first| held(first))?;
    (100 * held(first) >= LEAST_HELD_PERCENT * sorted.len())
        .then(|| sorted[first].midpoint(sorted[first + held(first) - 1]))
}
