//! Floats that are an integer times or over a constant. A word of 4 or 8 bytes holds a float's bits.
//!
//! IEEE 754 fixes the result of each operation here, and none gives a NaN or a subnormal. So every CPU
//! gives the same.

use std::ops::RangeInclusive;

use super::Kernel;
use super::words::Word;

/// What an integer is worth as a float.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    /// It is divided by 10 to the power of this, in the float's own precision.
    Decimal(u8),
    /// It is multiplied by this in double precision, and then rounded to the float's.
    Times(f64),
    /// The same with a division.
    Over(f64),
}

/// The powers of ten that a double holds exactly.
const POWERS_OF_TEN: [f64; 23] = {
    let (mut powers, mut index) = ([1.0; 23], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10.0;
        index += 1;
    }
    powers
};

impl Unit {
    /// The constants of [`Unit::Times`] and [`Unit::Over`]: from 2⁻⁶⁴ to 2⁶⁴.
    pub(crate) const CONSTANTS: RangeInclusive<f64> = 1.0 / (1_u128 << 64) as f64..=(1_u128 << 64) as f64;

    /// The most decimal places for floats of `size` bytes, which hold that power of ten exactly.
    pub(crate) const fn max_places(size: usize) -> u8 {
        if size == 4 { 10 } else { 22 }
    }

    #[inline(always)]
    pub(crate) fn constant(self) -> f64 {
        match self {
            Self::Decimal(places) => POWERS_OF_TEN[usize::from(places)],
            Self::Times(constant) | Self::Over(constant) => constant,
        }
    }

    /// How many units make 1.
    #[inline(always)]
    pub(crate) fn per_one(self) -> f64 {
        if matches!(self, Self::Times(_)) { 1.0 / self.constant() } else { self.constant() }
    }

    /// The float that `integer` stands for.
    #[inline(always)]
    pub(crate) fn float<W: Word>(self, integer: W) -> W {
        let exact = if W::SIZE == 4 { f64::from(integer.get() as i32) } else { integer.get() as f64 };
        match self {
            Self::Decimal(_) if W::SIZE == 4 => single_decimal(integer, self.constant()),
            Self::Times(constant) => float_of(exact * constant),
            _ => float_of(exact / self.constant()),
        }
    }

    /// The integer that comes nearest to `float`, if that is in range.
    #[inline(always)]
    pub(crate) fn integer<W: Word>(self, float: W) -> W {
        nearest(value_of(float) * self.per_one())
    }
}

#[inline(always)]
pub(crate) fn value_of<W: Word>(float: W) -> f64 {
    if W::SIZE == 4 { f32::from_bits(float.get() as u32).into() } else { f64::from_bits(float.get() as u64) }
}

#[inline(always)]
pub(crate) fn float_of<W: Word>(value: f64) -> W {
    W::of(if W::SIZE == 4 { (value as f32).to_bits().into() } else { value.to_bits() as i64 })
}

#[inline(always)]
fn single_decimal<W: Word>(integer: W, power: f64) -> W {
    W::of((integer.get() as i32 as f32 / power as f32).to_bits().into())
}

#[inline(always)]
fn nearest<W: Word>(value: f64) -> W {
    // Adding this leaves the nearest integer in the low bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    // CPUs differ in which NaN they give, so it gives way to a number.
    let value = if value.abs() < ROUNDER / 3.0 { value } else { 0.0 };
    W::of((value + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64)
}

impl Kernel {
    /// [`Unit::float`] on each word.
    pub(crate) fn make_floats<W: Word>(self, unit: Unit, words: &mut [W]) {
        // A loop for each kind, which has no branch to keep it from being vectorised.
        match (unit, unit.constant()) {
            (Unit::Decimal(_), power) if W::SIZE == 4 => {
                self.update(words, move |integer| single_decimal(integer, power))
            }
            (Unit::Times(_), constant) => {
                self.update(words, move |integer| Unit::Times(constant).float(integer))
            }
            (_, constant) => self.update(words, move |integer| Unit::Over(constant).float(integer)),
        }
    }

    /// [`Unit::integer`] on each word.
    pub(crate) fn make_integers<W: Word>(self, unit: Unit, words: &mut [W]) {
        let per_one = unit.per_one();
        self.update(words, move |float| nearest(value_of(float) * per_one));
    }
}
