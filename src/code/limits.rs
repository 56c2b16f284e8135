//! The limits that keep time and memory bounded whatever the input. `docs/codes.md` lists them.

use super::Error;

/// Decimal digits in a weight, in its exponent's value, and in the weights' common denominator.
pub(super) const WEIGHT_DIGITS: usize = 1000;
/// Symbols in a source, and words in a code.
pub(super) const SYMBOLS: usize = 1 << 24;
/// Blocks in an extension.
pub(super) const BLOCKS: usize = 1 << 21;
/// Bits in all the weights together, once they are whole numbers.
const WEIGHT_BITS: usize = 1 << 31;
/// Digits in one codeword.
pub(super) const LENGTH: u32 = 1 << 16;
/// Digits in all the codewords together.
pub(super) const CODE_DIGITS: u64 = 1 << 28;
/// Additions of 64-bit words in package-merge.
pub(super) const PACKAGE_MERGE_STEPS: u64 = 1 << 28;
/// Digits and words that the Sardinas–Patterson search may look at.
pub(super) const SEARCH_STEPS: usize = 1 << 24;

pub(super) fn check_radix(radix: u32) -> Result<(), Error> {
    if (2..=36).contains(&radix) { Ok(()) } else { Err(Error::Radix { radix }) }
}

pub(super) fn check_count(count: usize) -> Result<(), Error> {
    match count {
        0 => Err(Error::NoSymbols),
        1..=SYMBOLS => Ok(()),
        _ => Err(Error::TooManySymbols),
    }
}

pub(super) fn check_length(length: u32) -> Result<(), Error> {
    if (1..=LENGTH).contains(&length) { Ok(()) } else { Err(Error::Length { length }) }
}

pub(super) fn check_weight_bits(count: usize, bits_each: usize) -> Result<(), Error> {
    if count.saturating_mul(bits_each) <= WEIGHT_BITS { Ok(()) } else { Err(Error::WeightsTooLarge) }
}
