//! What numbers are likely to cost, from a sample of them.

use crate::block::entropy::cost;
use crate::kernel::{BIT, Kernel};

/// About how many bits `value` has, with its sign.
pub(super) fn size(value: i64) -> usize {
    // From the exponent of a float, since some CPUs convert faster than they count leading zeros.
    let exponent = ((value as f32 + 0.5).to_bits() >> 23) as u8;
    usize::from(exponent.saturating_sub(125 + u8::from(value == 0))).min(64)
}

/// The median of a few of the values, or 0 if that is about as good a centre.
pub(super) fn centre(values: &[i64]) -> i64 {
    let mut few: [i64; 15] = std::array::from_fn(|index| values[index * (values.len() - 1) / 14]);
    few.sort_unstable();
    let middle = few[few.len() / 2];
    let total = |centre: i64| few.iter().map(|value| size(value.wrapping_sub(centre))).sum::<usize>();
    if middle != 0 && total(middle) + few.len() < total(0) { middle } else { 0 }
}

/// The mean cost of integers like these, in units of [`BIT`].
pub(super) fn of_integers(kernel: Kernel, values: &[i64]) -> u32 {
    let centre = centre(values);
    of_errors(kernel, &values.iter().map(|value| value.wrapping_sub(centre) as f32).collect::<Vec<f32>>())
}

/// The same for prediction errors, which are around 0 and yet to be rounded. Small ones get a bin each in the
/// histogram, so that it shows when they are all multiples of something.
pub(super) fn of_errors(kernel: Kernel, values: &[f32]) -> u32 {
    let mut bins = vec![0; values.len()];
    let low_bits = kernel.bin(values, &mut bins);
    (cost::of_sample(kernel, &kernel.count(&bins)) + low_bits * BIT) / values.len() as u32
}
