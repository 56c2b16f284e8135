//! What a small sample says of a block.

use super::cost;
use crate::kernel::Kernel;

const RUNS: usize = 32;
const RUN: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Glance {
    /// About what the block takes with one code.
    pub(super) size: usize,
    /// Whether it lacks the small values that binary numbers are full of. Zeros may be padding.
    pub(super) is_text: bool,
    /// Whether it has spaces, commas or line ends. A bright picture has as many of the values beside them.
    pub(super) has_words: bool,
    /// Whether nearly all of it is below 128.
    pub(super) is_ascii: bool,
}

impl Glance {
    pub(super) fn at(kernel: Kernel, block: &[u8]) -> Self {
        let mut runs = [[0; RUN]; RUNS];
        let sample = if block.len() <= RUNS * RUN {
            block
        } else {
            let step = block.len() / RUNS;
            for (index, run) in runs.iter_mut().enumerate() {
                // Uneven steps keep the sample from meeting records at the same place each time.
                let start = index * step + (step - RUN) * (index * 157 % 256) / 256;
                run.copy_from_slice(&block[start..][..RUN]);
            }
            runs.as_flattened()
        };
        let counts = kernel.count(sample);
        let cost = u64::from(cost::of_sample(kernel, &counts));
        let controls: u32 = counts[1..9].iter().chain(&counts[14..27]).sum();
        let printable: u32 = counts[32..127].iter().chain(&counts[9..14]).sum();
        let total = |values: &[u8]| values.iter().map(|&value| counts[usize::from(value)]).sum::<u32>();
        Self {
            has_words: total(b" ,\n") > 3 * total(b"!+"),
            size: (cost * block.len() as u64 / (u64::from(cost::BYTE) * sample.len() as u64)) as usize,
            is_ascii: 8 * counts[128..].iter().sum::<u32>() as usize <= sample.len(),
            is_text: 256 * controls as usize <= sample.len() && 64 * printable as usize > sample.len(),
        }
    }
}
