//! The sums that a least-squares fit needs.
//!
//! They are floats, but each is added up in an order that the code fixes, and Rust fuses no
//! operations. So every CPU gets the same bits.

use super::Kernel;
use super::words::Word;

/// A sample is made of runs of this many consecutive values.
pub(crate) const RUN: usize = 16;

pub(crate) type Run = [f32; RUN];

impl Kernel {
    /// Fills `runs` with the differences of the words at each start less `distance`, without their
    /// low `zeros`.
    pub(crate) fn gather_steps<W: Word>(
        self,
        (words, zeros): (&[W], u32),
        (starts, distance): (&[usize], isize),
        runs: &mut [Run],
    ) {
        self.vectorised(
            #[inline(always)]
            move || {
                for (run, &start) in runs.iter_mut().zip(starts) {
                    let words: [W; RUN + 1] = *words[start.wrapping_add_signed(-distance - 1)..]
                        .first_chunk()
                        .expect("runs leave room");
                    for lane in 0..RUN {
                        let step = words[lane + 1].minus(words[lane]).down(zeros).get();
                        run[lane] = if W::SIZE <= 4 { step as i32 as f32 } else { step as f32 };
                    }
                }
            },
        );
    }

    /// Rounds each value and gives it a bin: its own if it is small, and otherwise one for its top two
    /// bits. Returns how many lower bits that leaves out.
    pub(crate) fn bin(self, values: &[f32], bins: &mut [u8]) -> u32 {
        // Adding this leaves the nearest integer in the low bits.
        const ROUNDER: f32 = (3 << 22) as f32;
        self.vectorised(
            #[inline(always)]
            move || {
                let mut low_bits = 0_u32;
                for (bin, &value) in bins.iter_mut().zip(values) {
                    let folded = ((2.0 * (value + ROUNDER - ROUNDER) + 0.5).abs() - 0.5).abs();
                    let top = (folded.to_bits() >> 22).min(2 * (127 + 64));
                    let is_small = top < 2 * (127 + 7);
                    *bin =
                        if is_small { (folded + ROUNDER).to_bits() } else { top - 2 * (127 + 7) + 128 } as u8;
                    low_bits = low_bits.wrapping_add(if is_small { 0 } else { top / 2 - 128 });
                }
                low_bits
            },
        )
    }

    /// Fills `products`, which has a place for each of `columns`, with their dot products with `other`.
    pub(crate) fn dot_products(self, columns: &[Run], other: &[Run], products: &mut [f64]) {
        self.vectorised(
            #[inline(always)]
            move || {
                for (column, product) in columns.chunks_exact(other.len()).zip(products) {
                    let mut sums = [0.0; 2 * RUN];
                    let (a, b) = (
                        column.as_flattened().as_chunks::<{ 2 * RUN }>(),
                        other.as_flattened().as_chunks::<{ 2 * RUN }>(),
                    );
                    debug_assert!(a.1.is_empty(), "runs come in pairs");
                    for (a, b) in a.0.iter().zip(b.0) {
                        for lane in 0..2 * RUN {
                            sums[lane] += a[lane] * b[lane];
                        }
                    }
                    // Seeing how the sums are added up would keep the compiler from vectorising the loop.
                    let sums = std::hint::black_box(sums);
                    let mut eight = [0.0; 8];
                    for lane in 0..8 {
                        eight[lane] = (sums[lane] + sums[lane + 8]) + (sums[lane + 16] + sums[lane + 24]);
                    }
                    *product = eight.iter().sum::<f32>().into();
                }
            },
        );
    }
}
