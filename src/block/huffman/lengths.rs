//! The lengths of a complete code, built from counts or checked once as they are read.

use super::MAX_LENGTH;
use crate::block::Fault;
use crate::code::tree::{Tree, Variance};
use crate::kernel::Counts;

/// The codeword lengths of two or more symbols. Their Kraft sum is exactly 1.
pub(super) struct Lengths {
    count: usize,
    symbols: [u8; 256],
    lengths: [u8; 256],
}

impl Lengths {
    /// Checks the lengths of the first `count` of `symbols`, which ascend.
    #[inline(always)]
    pub(super) fn checked(count: usize, symbols: [u8; 256], lengths: [u8; 256]) -> Result<Self, Fault> {
        let used = &lengths[..count];
        let in_range = used.iter().fold(true, |all, length| all & (1..=MAX_LENGTH as u8).contains(length));
        // Each of at most 256 symbols adds at most a half, so the sum cannot overflow once the lengths are in
        // range.
        let share = |&length: &u8| (1_u32 << MAX_LENGTH) >> (length % 32);
        let kraft_sum = used.iter().map(share).fold(0, u32::wrapping_add);
        Fault::unless(in_range, "a code length is out of range")?;
        Fault::unless(kraft_sum == 1 << MAX_LENGTH, "the code lengths do not make a complete code")?;
        Ok(Self { count, symbols, lengths })
    }

    /// The symbols that have a codeword, in ascending order.
    pub(super) fn symbols(&self) -> &[u8] {
        &self.symbols[..self.count]
    }

    /// The length for each of [`Lengths::symbols`].
    pub(super) fn lengths(&self) -> &[u8] {
        &self.lengths[..self.count]
    }

    /// How many bits the codewords of bytes with these counts take.
    pub(super) fn total_bits(&self, counts: &Counts) -> usize {
        let bits =
            |(&symbol, &length): (&u8, &u8)| counts[usize::from(symbol)] as usize * usize::from(length);
        self.symbols().iter().zip(self.lengths()).map(bits).sum()
    }
}

/// Builds codes, and keeps its scratch memory from one to the next.
#[derive(Default)]
pub(in crate::block) struct CodeBuilder(Tree<u32>);

impl CodeBuilder {
    /// The minimum-variance Huffman code for at most a block of bytes, of two or more values.
    pub(super) fn build(&mut self, counts: &Counts) -> Lengths {
        // A sort key has the count in its high bits and the symbol's index in its low ones, so ties go by
        // symbol order.
        let (mut keys, mut symbols, mut count) = ([0_u32; 256], [0_u8; 256], 0);
        let eights = (0_u32..).step_by(8).zip(counts.as_chunks::<8>().0);
        for (first, counts) in eights.filter(|(_, counts)| **counts != [0; 8]) {
            for (symbol, &occurrences) in (first..).zip(counts) {
                keys[count % 256] = occurrences << 8 | count as u32;
                symbols[count % 256] = symbol as u8;
                count += usize::from(occurrences != 0);
            }
        }
        keys[..count].sort_unstable();

        let mut weights = [0; 256];
        weights.iter_mut().zip(&keys[..count]).for_each(|(weight, key)| *weight = key >> 8);
        let mut lengths = [0; 256];
        for (&key, &depth) in keys.iter().zip(self.0.build(&weights[..count], 2, Variance::Min)) {
            lengths[usize::from(key as u8)] = depth as u8;
        }
        Lengths { count, symbols, lengths }
    }
}
