//! The mean and the variance of a codeword's length.

use dashu_int::UBig;

use super::{Fraction, Source};

/// Sums over all symbols of weight × length^n, for n from 0 to 2. No code need have these lengths.
#[derive(Clone, Debug)]
pub(crate) struct Moments([UBig; 3]);

impl Moments {
    /// `lengths` has one for each symbol, and has passed the limits on a codeword.
    pub(crate) fn new(source: &Source, lengths: &[u32]) -> Self {
        let longest = lengths.iter().copied().max().unwrap_or(0);
        let mut weight_by_length = vec![UBig::ZERO; longest as usize + 1];
        for (weight, &length) in source.weights.iter().zip(lengths) {
            weight_by_length[length as usize] += weight;
        }
        let terms = || weight_by_length.iter().zip(0u64..);
        Self([0, 1, 2].map(|power| terms().map(|(weight, length)| weight * length.pow(power)).sum()))
    }

    /// For each of the `extension` symbols that a word stands for.
    pub(crate) fn mean(&self, extension: u32) -> Fraction {
        let [total, first, _] = &self.0;
        Fraction::ratio(first.clone(), total * extension)
    }

    pub(crate) fn variance(&self) -> Fraction {
        let [total, first, second] = &self.0;
        Fraction::ratio(second * total - first.sqr(), total.sqr())
    }
}
