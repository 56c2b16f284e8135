//! The Kraft sum.

use dashu_int::UBig;

use super::{Error, Fraction, limits};

/// The sum of `radix^-length`. A prefix code with these lengths exists exactly when it is at most
/// 1, and is complete (no word can be added) exactly when it is 1.
///
/// ```
/// assert_eq!(huff::code::kraft_sum(&[1, 2, 3], 2)?.to_string(), "7/8");
/// # Ok::<(), huff::code::Error>(())
/// ```
pub fn kraft_sum(lengths: &[u32], radix: u32) -> Result<Fraction, Error> {
    limits::check_radix(radix)?;
    Ok(LengthCounts::new(lengths)?.kraft_sum(radix))
}

/// How many words there are of each length, from 0 to the longest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct LengthCounts(pub(super) Vec<u32>);

impl LengthCounts {
    pub(super) fn new(lengths: &[u32]) -> Result<Self, Error> {
        limits::check_count(lengths.len())?;
        let mut counts = Vec::new();
        for &length in lengths {
            limits::check_length(length)?;
            counts.resize(counts.len().max(length as usize + 1), 0);
            counts[length as usize] += 1;
        }
        Ok(Self(counts))
    }

    fn longest(&self) -> usize {
        self.0.len() - 1
    }

    pub(super) fn kraft_sum(&self, radix: u32) -> Fraction {
        let numerator = self.0.iter().fold(UBig::ZERO, |sum, &count| sum * radix + count);
        Fraction::ratio(numerator, UBig::from(radix).pow(self.longest()))
    }
}
