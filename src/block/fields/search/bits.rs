//! What numbers are likely to cost, from a sample of them.

use crate::block::entropy::cost;
use crate::block::fields::Extras;
use crate::block::spread::spread;
use crate::kernel::{BIT, Kernel};

/// About how many bits `value` has, with its sign.
pub(super) fn size(value: i64) -> usize {
    // From the exponent of a float, since some CPUs convert faster than they count leading zeros.
    let exponent = ((value as f32 + 0.5).to_bits() >> 23) as u8;
    usize::from(exponent.saturating_sub(125 + u8::from(value == 0))).min(64)
}

fn few(values: &[i64]) -> [i64; 15] {
    let mut few = std::array::from_fn(|index| values[index * (values.len() - 1) / 14]);
    few.sort_unstable();
    few
}

/// The median of a few of the values.
pub(super) fn median(values: &[i64]) -> i64 {
    few(values)[7]
}

/// [`median`], or 0 if that is about as good a centre.
pub(super) fn centre(values: &[i64]) -> i64 {
    let few = few(values);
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

/// About how many bytes the lists of a conversion take, in a field of `size` bytes.
pub(super) fn size_of_extras(kernel: Kernel, extras: &Extras, size: usize) -> usize {
    const SAMPLE: usize = 512;
    let lists = [&extras.remainders, &extras.corrections, &extras.palette]
        .into_iter()
        .filter(|list| !list.is_empty());
    let list_size = |list: &Vec<i64>| {
        let sample: Vec<i64> =
            spread(0..list.len(), SAMPLE.min(list.len())).map(|index| list[index]).collect();
        list.len() * of_integers(kernel, &sample) as usize / cost::BYTE as usize
    };
    // An exception takes half a byte for its gap, and its full size unless it is the same as the last.
    let changes = extras.exceptions.windows(2).filter(|pair| pair[0] != pair[1]).count();
    lists.map(list_size).sum::<usize>() + extras.exceptions.len() / 2 + changes * size
}
