//! Which nodes are worth coding again. An extension takes time on both sides, so it has to save a
//! margin of bytes, and is tried only where it is likely to.

use super::cost;
use crate::block::effort::Care;
use crate::kernel::{BIT, Kernel, log2};

/// How many of a node's bytes a quick search looks at for patterns.
const SAMPLE: usize = 512;

/// The margin for the node with these `bytes`, if it is worth a trial. `skew_saving` is what the
/// counts of its bits promise; runs and patterns show only in the counts of its bytes.
pub(in crate::block) fn margin(
    kernel: Kernel,
    care: Care,
    bytes: &[u8],
    skew_saving: usize,
    sequence_len: usize,
) -> Option<usize> {
    let size = bytes.len();
    match care {
        Care::Plain => None,
        Care::Quick => {
            let margin = 64 + size / 16 + sequence_len / 512;
            let is_large = size >= (2 * SAMPLE).max(sequence_len / 10);
            let sample_cost = || cost::of_sample(kernel, &kernel.count(&bytes[size / 2..][..SAMPLE]));
            (skew_saving > margin || (is_large && sample_cost() < SAMPLE as u32 * 6 * BIT)).then_some(margin)
        }
        Care::Thorough => {
            let margin = 16 + size / 64;
            let estimate = || (cost::of_sequence(kernel, &kernel.count(bytes)) / cost::BYTE) as usize;
            (skew_saving > margin || (size >= SAMPLE && estimate() + margin < size)).then_some(margin)
        }
    }
}

/// How many bytes less than a bit each these independent bits are worth.
pub(in crate::block) fn skew_saving(zeros: usize, ones: usize) -> usize {
    let weighted = |count: usize| count as u64 * u64::from(log2(count as u32));
    let information = weighted(zeros + ones).saturating_sub(weighted(zeros) + weighted(ones));
    (zeros + ones).saturating_sub((information / u64::from(BIT)) as usize) / 8
}
