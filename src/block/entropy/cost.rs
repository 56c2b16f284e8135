//! What a histogram is likely to cost, without building its code.

use crate::kernel::{BIT, Counts, Entropy, Kernel, log2};

/// One byte, in the units of these estimates.
pub(in crate::block) const BYTE: u32 = 8 * BIT;

/// The cost of a sequence with these counts, with its header and the padding of its nodes.
pub(in crate::block) fn of_sequence(kernel: Kernel, counts: &Counts) -> u32 {
    let Entropy { information, distinct, .. } = kernel.entropy(counts);
    information + overhead(distinct)
}

fn overhead(distinct: u32) -> u32 {
    8 * BYTE + 3 * BIT * distinct + 4 * BIT * distinct.min(64)
}

/// The part of a sequence's cost, and of a `toll` on it, that falls to a sample of `part` in `whole`.
pub(in crate::block) fn of_share(
    kernel: Kernel,
    counts: &Counts,
    toll: u32,
    (part, whole): (usize, usize),
) -> u32 {
    let Entropy { information, distinct, .. } = kernel.entropy(counts);
    let (sampled, unseen) = (part as u64, (whole - part) as u64);
    let shared = u64::from(overhead(distinct) + toll) * sampled + u64::from(BIT * distinct) * unseen;
    information + (shared / whole as u64) as u32
}

/// The cost of a sample's bytes under the code of the much longer sequence that it came from.
///
/// A sample's entropy falls short of its source's by about 0.72 bits for each distinct value (Miller
/// and Madow), and by more where it has few bytes for each. One bit is a fair mean at our sizes.
pub(in crate::block) fn of_sample(kernel: Kernel, counts: &Counts) -> u32 {
    let Entropy { information, distinct, total } = kernel.entropy(counts);
    (information + BIT * distinct).min(BYTE * total)
}

pub(in crate::block) fn add(sum: &mut Counts, counts: &Counts) {
    sum.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
}

/// What each byte value costs under a code for these counts, in units of [`BIT`]. One that was not seen is
/// priced as if it had been a quarter of a time.
pub(in crate::block) fn of_each(kernel: Kernel, counts: &Counts) -> [u16; 256] {
    let whole = log2(4 * counts.iter().sum::<u32>() + 1);
    kernel.vectorised(
        #[inline(always)]
        || counts.map(|count| whole.saturating_sub(log2(4 * count + 1)) as u16),
    )
}
