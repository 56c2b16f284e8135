//! Values that stand for smaller integers: whole seconds in nanoseconds, prices in hundredths, bytes over 255.
//!
//! From its integer, a value is rebuilt in up to three stages, like pcodec's modes:
//!
//! 1. A [`Factor`] multiplies it, and a remainder may be added.
//! 2. It becomes a float by a [`Unit`], and a correction of a few ULPs may be added; or it is looked up in a
//!    palette of the values that occur.
//! 3. The values that fit none of this, such as NaNs, are *exceptions*, and are put in from a list.
//!
//! The encoder checks each value against the decoder's arithmetic, so every bit pattern comes back.

mod decode;
mod encode;
mod palette;

pub(super) use decode::to_values;
pub(in crate::block) use encode::Extras;
pub(super) use encode::to_integers;
pub(in crate::block) use palette::MAX_ENTRIES;

use crate::block::Fault;
use crate::block::bytes::{Input, Output};
use crate::kernel::Unit;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) struct Conversion {
    pub(in crate::block) factor: Option<Factor>,
    pub(in crate::block) meaning: Meaning,
}

/// An integer *k* stands for `base` + *k* × `multiplier`.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) struct Factor {
    pub(in crate::block) multiplier: i64,
    pub(in crate::block) base: i64,
}

/// What the integer is, after any factor.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) enum Meaning {
    Integer,
    Float(Unit),
    /// The index of the value in a palette.
    Index,
}

impl Conversion {
    /// A lower first byte is the number of places of a decimal, which has no factor.
    const GENERAL: u8 = 0x80;
    const HAS_FACTOR: u8 = 4;

    pub(super) fn write(self, out: &mut Output) {
        let (code, constant) = match self.meaning {
            Meaning::Float(Unit::Decimal(places)) => {
                debug_assert!(self.factor.is_none());
                return out.put(&[places]);
            }
            Meaning::Integer => (0, None),
            Meaning::Float(Unit::Times(constant)) => (1, Some(constant)),
            Meaning::Float(Unit::Over(constant)) => (2, Some(constant)),
            Meaning::Index => (3, None),
        };
        out.put(&[Self::GENERAL | code | if self.factor.is_some() { Self::HAS_FACTOR } else { 0 }]);
        if let Some(constant) = constant {
            out.put(&constant.to_le_bytes());
        }
        if let Some(Factor { multiplier, base }) = self.factor {
            out.put_signed(multiplier);
            out.put_signed(base);
        }
    }

    /// Reads the conversion of a field of `size` bytes.
    pub(super) fn read(input: &mut Input, size: usize) -> Result<Self, Fault> {
        let (first, has_size_of_float) = (input.byte()?, size == 4 || size == 8);
        if first < Self::GENERAL {
            Fault::unless(has_size_of_float, "a decimal is not the size of a float")?;
            Fault::unless(first <= Unit::max_places(size), "a decimal has too many places")?;
            return Ok(Self { factor: None, meaning: Meaning::Float(Unit::Decimal(first)) });
        }
        let mut constant = || {
            let mut bytes = [0; 8];
            input.fill(&mut bytes)?;
            let constant = f64::from_le_bytes(bytes);
            Fault::unless(Unit::CONSTANTS.contains(&constant), "a unit is out of range").map(|()| constant)
        };
        let meaning = match first & !(Self::GENERAL | Self::HAS_FACTOR) {
            0 => Meaning::Integer,
            1 => Meaning::Float(Unit::Times(constant()?)),
            2 => Meaning::Float(Unit::Over(constant()?)),
            3 => Meaning::Index,
            _ => return Err(Fault::Malformed("a conversion is unknown")),
        };
        let fits = has_size_of_float || (size == 2 && meaning == Meaning::Integer);
        Fault::unless(fits, "a conversion does not suit its field's size")?;
        let factor = match first & Self::HAS_FACTOR {
            0 => None,
            _ => Some(Factor { multiplier: input.signed()?, base: input.signed()? }),
        };
        Ok(Self { factor, meaning })
    }
}

impl Meaning {
    fn allows_corrections(self) -> bool {
        matches!(self, Self::Float(Unit::Times(_) | Unit::Over(_)))
    }
}
