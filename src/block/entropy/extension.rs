//! Which nodes of a Huffman tree to *extend*: to code their bits again, eight to a symbol. That beats the
//! floor of one bit a symbol, as a code over blocks of symbols does.
//!
//! An extension takes time on both sides, so it has to save a margin of bytes, and is tried only where it is
//! likely to. The thresholds were set by hand, and none is derived.

use super::cost;
use crate::block::effort::Care;
use crate::kernel::{BIT, Kernel, log2};

/// How many of a node's bytes a quick search looks at for patterns.
const SAMPLE: usize = 512;

/// What an extension has to save: so many bytes, and one part in so many of its node.
const QUICK_MARGIN: (usize, usize) = (64, 16);
const THOROUGH_MARGIN: (usize, usize) = (16, 64);

/// A quick search also wants one part in this many of the whole sequence.
const SEQUENCE_MARGIN_PARTS: usize = 512;

/// It samples a node that has at least one byte for this many of the sequence,
const LARGE_NODE_PARTS: usize = 10;

/// and tries it if a byte of the sample costs less than this, in units of [`BIT`].
const PATTERNED_COST: u32 = 6 * BIT;

/// The margin for the node with these `bytes`, if it is worth a trial. `skew_saving` is what the counts of
/// its bits promise; runs and patterns show only in the histogram of its bytes.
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
            let margin = QUICK_MARGIN.0 + size / QUICK_MARGIN.1 + sequence_len / SEQUENCE_MARGIN_PARTS;
            let is_large = size >= (2 * SAMPLE).max(sequence_len / LARGE_NODE_PARTS);
            let sample_cost = || cost::of_sample(kernel, &kernel.count(&bytes[size / 2..][..SAMPLE]));
            (skew_saving > margin || (is_large && sample_cost() < SAMPLE as u32 * PATTERNED_COST))
                .then_some(margin)
        }
        Care::Thorough => {
            let margin = THOROUGH_MARGIN.0 + size / THOROUGH_MARGIN.1;
            let estimate = || (cost::of_sequence(kernel, &kernel.count(bytes)) / cost::BYTE) as usize;
            (skew_saving > margin || (size >= SAMPLE && estimate() + margin < size)).then_some(margin)
        }
    }
}

/// How many bytes the entropy of these independent bits is below one bit each.
pub(in crate::block) fn skew_saving(zeros: usize, ones: usize) -> usize {
    let weighted = |count: usize| count as u64 * u64::from(log2(count as u32));
    let information = weighted(zeros + ones).saturating_sub(weighted(zeros) + weighted(ones));
    (zeros + ones).saturating_sub((information / u64::from(BIT)) as usize) / 8
}
