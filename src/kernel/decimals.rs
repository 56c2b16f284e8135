//! Floats that are an integer over a power of ten. A word of 4 or 8 bytes holds a float's bits.
//!
//! IEEE 754 fixes the result of each operation here, so every CPU gives the same.

use super::words::Word;

/// A power of ten that a float holds exactly.
#[derive(Clone, Copy)]
pub(crate) struct Divisor(f64);

impl Divisor {
    /// The greatest exponent for floats of `size` bytes.
    pub(crate) const fn max_exponent(size: usize) -> u8 {
        if size == 4 { 10 } else { 22 }
    }

    pub(crate) fn new(exponent: u8) -> Self {
        Self((0..exponent).fold(1.0, |power, _| power * 10.0))
    }

    /// The next power.
    pub(crate) fn next(self) -> Self {
        Self(self.0 * 10.0)
    }

    #[inline(always)]
    pub(crate) fn scaled(self, value: f64) -> f64 {
        value * self.0
    }

    /// The float that `integer` stands for.
    #[inline(always)]
    pub(crate) fn float<W: Word>(self, integer: W) -> W {
        W::of(match W::SIZE {
            4 => (integer.get() as i32 as f32 / self.0 as f32).to_bits().into(),
            _ => (integer.get() as f64 / self.0).to_bits() as i64,
        })
    }

    /// The integer that stands for `float`, if any does.
    #[inline(always)]
    pub(crate) fn integer<W: Word>(self, float: W) -> W {
        // Adding this leaves the nearest integer in the low bits.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        let value = match W::SIZE {
            4 => f32::from_bits(float.get() as u32).into(),
            _ => f64::from_bits(float.get() as u64),
        };
        // CPUs differ in which NaN they give, so it gives way to a number.
        let scaled = self.scaled(value);
        let scaled = if scaled.abs() < ROUNDER / 3.0 { scaled } else { 0.0 };
        W::of((scaled + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64)
    }
}
