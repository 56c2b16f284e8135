//! What a tie rule does to the buffer in front of a channel of fixed rate.

use anyhow::Result;

use super::histogram::Histogram;
use crate::code::{Design, Designer, Source, Variance};

/// Each block has its own code, and starts with an empty buffer, which drains at that code's mean
/// length for each byte.
pub(super) struct Channel {
    rule: Variance,
    /// Sums over the blocks, each weighted by its size.
    pub bits: u64,
    pub variance_sum: f64,
    pub peak_buffer_bits: f64,
}

/// The Huffman code of a histogram that is not empty.
pub(super) fn design(histogram: &Histogram, rule: Variance) -> Result<Design> {
    Ok(Designer::new().variance(rule).design(&Source::new(histogram.present().map(|(_, count)| count))?)?)
}

impl Channel {
    pub(super) fn new(rule: Variance) -> Self {
        Self { rule, bits: 0, variance_sum: 0.0, peak_buffer_bits: 0.0 }
    }

    pub(super) fn send(&mut self, block: &[u8], histogram: &Histogram) -> Result<()> {
        let design = design(histogram, self.rule)?;
        let (mut lengths, mut bits) = ([0; 256], 0);
        for ((byte, count), &length) in histogram.present().zip(design.code().lengths()) {
            lengths[usize::from(byte)] = i64::from(length);
            bits += count * u64::from(length);
        }
        // In units of 1/size of a bit, the mean length is a whole number.
        let size = block.len() as i64;
        let gains = lengths.map(|length| length * size - bits as i64);
        let (mut level, mut lowest, mut peak) = (0, 0, 0);
        for &byte in block {
            level += gains[usize::from(byte)];
            lowest = level.min(lowest);
            peak = (level - lowest).max(peak);
        }
        self.bits += bits;
        self.variance_sum += design.variance().to_f64() * size as f64;
        self.peak_buffer_bits = self.peak_buffer_bits.max(peak as f64 / size as f64);
        Ok(())
    }
}
