//! Estimates that guide the encoder. They use integers, so every CPU makes the same choices.

use super::{CHUNK, Chunk, Counts, Kernel};

/// One bit, in the fixed point of these estimates.
pub(crate) const BIT: u32 = 1 << 10;

/// What a histogram says of the cost of its bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entropy {
    /// The information in all of them, in units of [`BIT`].
    pub(crate) information: u32,
    /// How many different values there are.
    pub(crate) distinct: u32,
    /// How many bytes there are.
    pub(crate) total: u32,
}

/// The binary logarithm in units of [`BIT`], to within 2. `value` is below 2²⁴; 0 gives 0.
#[inline(always)]
pub(crate) fn log2(value: u32) -> u32 {
    // The conversion is exact, and is the one way to find the top bit that every vector unit has.
    let float = ((value as i32).max(1) as f32).to_bits();
    let fraction = (float >> 7) as u16;
    let high = |a: u16, b: u16| ((u32::from(a) * u32::from(b)) >> 16) as u16;
    // log2(1 + x) is close to x + x(1 - x)(0.4228 - 0.1592x).
    let bend = high(high(fraction, !fraction), 27_709 - high(fraction, 10_433));
    ((float >> 7).wrapping_sub(127 << 16).wrapping_add(u32::from(bend) + 32)) >> 6
}

impl Kernel {
    /// The entropy of a histogram of at most 2¹⁷ bytes.
    pub(crate) fn entropy(self, counts: &Counts) -> Entropy {
        self.vectorised(
            #[inline(always)]
            || {
                let (mut total, mut distinct, mut sum): (u32, u32, u32) = (0, 0, 0);
                for &count in counts {
                    total = total.wrapping_add(count);
                    distinct = distinct.wrapping_add(u32::from(count != 0));
                    sum = sum.wrapping_add(count.wrapping_mul(log2(count)));
                }
                Entropy { information: (total * log2(total)).saturating_sub(sum), distinct, total }
            },
        )
    }

    /// How far apart the bytes of some pairs of chunks are, place by place. Two bytes count up to 16,
    /// and their top bits are ignored, since that is the sign of a float. At most 4,000 pairs.
    pub(crate) fn distance<'a>(self, pairs: impl Iterator<Item = (&'a Chunk, &'a Chunk)>) -> u32 {
        self.vectorised(
            #[inline(always)]
            || {
                let mut sums = [0_u16; CHUNK];
                for (a, b) in pairs {
                    // Copies cannot overlap the sums, which can then stay in registers.
                    let (a, b) = (*a, *b);
                    for lane in 0..CHUNK {
                        let ahead = a[lane].wrapping_sub(b[lane]) & 127;
                        sums[lane] = sums[lane].wrapping_add(ahead.min(128 - ahead).min(16).into());
                    }
                }
                sums.into_iter().map(u32::from).sum()
            },
        )
    }
}
