//! Choosing a list's shift, the counterpart of a Rice parameter, from a histogram of bit lengths.
//!
//! Too large a shift stores skewed bits as if they were uniform. Too small a one makes a large alphabet, and
//! many escapes. The constants are rough estimates, set by hand.

use super::bits;
use crate::kernel::{BIT, log2};

/// About what each distinct symbol adds to the header of a Huffman code, in bits.
const SYMBOL_BITS: u64 = 5;

/// About what the header of a list of escapes takes, in bits: a fixed part, and so much for each escape up to
/// a limit.
const LIST_BITS: u64 = 64;
const ESCAPE_BITS: u64 = 4;
const MOST_ESCAPE_BITS: u64 = 256;

/// An escape costs time more than size. It is charged this, in units of [`BIT`].
const ESCAPE_TOLL: u64 = BIT as u64 / 4;

/// What is lost on the low bits of a number that is one bit longer than the shift, in units of [`BIT`]. Each
/// further bit divides it by four.
const LOW_BITS_LOSS: u32 = BIT / 8;

/// No shift is tried that leaves only the sign of more than this many percent of the numbers.
const MOST_SMALL_PERCENT: u32 = 75;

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
                // The extra bit for each bin makes up for the bias of a sample's entropy (Miller and Madow).
                small.ideal += i64::from(count * shift.saturating_sub(1) as u32 * BIT + BIT)
                    - i64::from(count * log2(count));
                small.count += count;
            }
            if 100 * small.count > MOST_SMALL_PERCENT * self.sampled && shift > 0 {
                break;
            }
            best = best.min((self.waste(shift, &small), shift));
        }
        best.1
    }

    /// What the list loses by `shift`, in units of [`BIT`].
    fn waste(&self, shift: usize, small: &Small) -> u64 {
        let scaled = |amount: u64| (amount * self.scale) >> 8;
        // Low bits are stored as if they were uniform, which those of small numbers are far from.
        let spent = i64::from(small.count * shift as u32 * BIT) - i64::from(small.count * log2(small.count));
        let mut lost = (spent - small.ideal).max(0) as u64;
        let (mut escapes, mut symbols) = (u64::from(self.sampled - small.count), 0);
        for (above, &count) in self.counts[shift + 1..][..8].iter().enumerate() {
            // The low bits of larger numbers still lean a little toward zero.
            lost += u64::from(count * LOW_BITS_LOSS) >> (2 * above);
            symbols += scaled(count.into()).min(1 << above);
            escapes -= u64::from(count);
        }
        let headers = SYMBOL_BITS * symbols
            + if escapes > 0 { LIST_BITS + (ESCAPE_BITS * scaled(escapes)).min(MOST_ESCAPE_BITS) } else { 0 };
        scaled(lost + escapes * ESCAPE_TOLL) + headers * u64::from(BIT)
    }
}
