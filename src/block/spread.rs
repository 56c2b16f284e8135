//! Where a sample is taken: stratified sampling, with one position in each of some equal strata.

use std::ops::Range;

/// Where in its stratum position `index` lies, in 256ths. Equal steps would meet a table or an image
/// in the same column each time. 157/256 is near the golden ratio's 0.618, whose multiples spread best.
fn jitter(index: usize) -> usize {
    index * 157 % 256
}

/// `count` positions in `range`, in ascending order.
pub(super) fn spread(range: Range<usize>, count: usize) -> impl Iterator<Item = usize> + Clone {
    // In fixed point, with 16 bits of fraction.
    let stratum = ((range.len() as u64) << 16) / count.max(1) as u64;
    (0..count)
        .map(move |index| range.start + (((index << 8 | jitter(index)) as u64 * stratum) >> 24) as usize)
}

/// The starts of at most `count` runs of `len` items among `total`, which is at least `len`. No two overlap.
pub(super) fn spread_runs(total: usize, len: usize, count: usize) -> impl Iterator<Item = usize> + Clone {
    let count = count.min(total / len);
    let stratum = total / count;
    (0..count).map(move |index| index * stratum + (stratum - len) * jitter(index) / 256)
}
