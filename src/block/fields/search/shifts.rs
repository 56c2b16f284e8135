//! How many low bits of a list's numbers to set apart from their symbols.

use super::bits;
use crate::kernel::{BIT, log2};

/// How many of a sample's numbers have each number of bits.
pub(super) struct Sizes {
    counts: [u32; 65 + 8],
    sampled: u32,
    /// How many numbers of the list there are for each in the sample, in 256ths.
    scale: u64,
}

/// The numbers that a shift leaves nothing of but their sign.
#[derive(Default)]
struct Small {
    count: u32,
    /// What their bits cost at best, less `count` times its logarithm, in units of [`BIT`].
    ideal: i64,
}

impl Sizes {
    pub(super) fn of(sample: &[i64], len: usize) -> Self {
        let mut counts = [0; _];
        sample.iter().for_each(|&value| counts[bits::size(value)] += 1);
        Self { counts, sampled: sample.len() as u32, scale: 256 * len as u64 / sample.len() as u64 }
    }

    /// The shift, up to `most`, that wastes least.
    pub(super) fn best_shift(&self, most: usize) -> usize {
        let (mut small, mut best) = (Small::default(), (u64::MAX, 0));
        for (shift, &count) in self.counts.iter().enumerate().take(most + 1) {
            if count > 0 {
                // The last term makes up for the sample, which seems more uneven than the list is.
                small.ideal += i64::from(count * shift.saturating_sub(1) as u32 * BIT + BIT)
                    - i64::from(count * log2(count));
                small.count += count;
            }
            if 4 * small.count > 3 * self.sampled && shift > 0 {
                break;
            }
            best = best.min((self.waste(shift, &small), shift));
        }
        best.1
    }

    /// What the list loses by `shift`, in units of [`BIT`].
    fn waste(&self, shift: usize, small: &Small) -> u64 {
        let scaled = |amount: u64| (amount * self.scale) >> 8;
        // The bits that are set apart are taken to be even, which those of small numbers are far from.
        let spent = i64::from(small.count * shift as u32 * BIT) - i64::from(small.count * log2(small.count));
        let mut lost = (spent - small.ideal).max(0) as u64;
        let (mut escapes, mut symbols) = (u64::from(self.sampled - small.count), 0);
        for (above, &count) in self.counts[shift + 1..][..8].iter().enumerate() {
            // Those of larger numbers still lean a little toward zero.
            lost += u64::from(count * BIT / 8) >> (2 * above);
            symbols += scaled(count.into()).min(1 << above);
            escapes -= u64::from(count);
        }
        let headers = 5 * symbols + if escapes > 0 { 64 + (4 * scaled(escapes)).min(256) } else { 0 };
        // An escape costs little but time.
        scaled(lost + escapes * u64::from(BIT) / 4) + headers * u64::from(BIT)
    }
}
