//! "Conversions", in both directions.

use fastrand::Rng;

use super::super::bits::Reader;
use super::super::write::size;
use super::super::{Result, require};
use super::read::Decoder;
use super::write::Encoder;
use super::*;

#[derive(Clone, Copy)]
pub struct Conversion {
    pub meaning: Meaning,
    /// The multiplier and the base.
    pub factor: Option<(i64, i64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Decimal(u8),
    Integer,
    Times(f64),
    Over(f64),
    Index,
}

impl Conversion {
    pub fn decimal(places: u8) -> Self {
        Self { meaning: Meaning::Decimal(places), factor: None }
    }

    pub(super) fn read(input: &mut Reader, size: usize) -> Result<Self> {
        let way = input.byte()?;
        if way < 128 {
            require(
                matches!((size, way), (4, ..=10) | (8, ..=22)),
                "a decimal has a float's size and places",
            )?;
            return Ok(Self::decimal(way));
        }
        require(way <= 135, "a way is at most 135")?;
        require(matches!((size, way % 4), (4 | 8, _) | (2, 0)), "the size suits the way")?;
        let mut unit = || {
            let unit = f64::from_le_bytes(input.bytes(8)?.try_into().unwrap());
            let most = (1_u128 << 64) as f64;
            require(unit >= 1.0 / most && unit <= most, "a unit is from 2^-64 to 2^64").map(|()| unit)
        };
        let meaning = match way % 4 {
            0 => Meaning::Integer,
            1 => Meaning::Times(unit()?),
            2 => Meaning::Over(unit()?),
            _ => Meaning::Index,
        };
        Ok(Self { meaning, factor: if way >= 132 { Some((input.signed()?, input.signed()?)) } else { None } })
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (way, unit) = match self.meaning {
            Meaning::Decimal(places) => (places, None),
            Meaning::Integer => (128, None),
            Meaning::Times(unit) => (129, Some(unit)),
            Meaning::Over(unit) => (130, Some(unit)),
            Meaning::Index => (131, None),
        };
        let unit = unit.into_iter().flat_map(f64::to_le_bytes);
        let factor =
            self.factor.into_iter().flat_map(|(multiplier, base)| [multiplier, base]).flat_map(signed);
        [way + 4 * u8::from(self.factor.is_some())].into_iter().chain(unit).chain(factor).collect()
    }

    /// One for a field of 2, 4 or 8 bytes.
    pub(super) fn arbitrary(size: usize, rng: &mut Rng) -> Self {
        let unit =
            [0.01, 255.0, f64::from_bits(rng.u64((1023 - 64) << 52..=(1023 + 64) << 52))][rng.usize(..3)];
        let meaning = match if size == 2 { 0 } else { rng.u8(..5) } {
            0 => Meaning::Integer,
            1 => Meaning::Times(unit),
            2 => Meaning::Over(unit),
            3 => Meaning::Index,
            _ => return Self::decimal(rng.u8(..=if size == 4 { 10 } else { 22 })),
        };
        let mut any = || rng.i64(..) >> rng.u8(..64);
        Self { meaning, factor: Some((any(), any())).filter(|_| rng.bool()) }
    }
}

impl Meaning {
    /// The bits of the float of `w` bits that `integer` stands for, or `integer` itself if there is no unit.
    fn float(self, w: u32, integer: i64) -> i64 {
        let double = match self {
            Self::Decimal(places) if w == 32 => (integer as f32 / 10_u64.pow(places.into()) as f32).into(),
            Self::Decimal(places) => integer as f64 / 10_u128.pow(places.into()) as f64,
            Self::Times(unit) => integer as f64 * unit,
            Self::Over(unit) => integer as f64 / unit,
            Self::Integer | Self::Index => return integer,
        };
        if w == 32 { (double as f32).to_bits() as i32 as i64 } else { double.to_bits() as i64 }
    }

    /// An integer that comes near `value`.
    fn integer(self, w: u32, value: i64) -> i64 {
        let number = if w == 32 { f32::from_bits(value as u32).into() } else { f64::from_bits(value as u64) };
        let scaled = match self {
            Self::Decimal(places) => number * 10_u128.pow(places.into()) as f64,
            Self::Times(unit) => number / unit,
            Self::Over(unit) => number * unit,
            Self::Integer | Self::Index => return value,
        };
        wrapped(scaled.round() as i64, w)
    }

    fn has_unit(self) -> bool {
        matches!(self, Self::Times(_) | Self::Over(_))
    }
}

impl Decoder<'_, '_> {
    pub(super) fn convert(&mut self, conversion: Conversion, w: u32, values: &mut [i64]) -> Result<()> {
        let r = values.len();
        if let Some((multiplier, base)) = conversion.factor {
            values
                .iter_mut()
                .for_each(|value| *value = wrapped(value.wrapping_mul(multiplier).wrapping_add(base), w));
            self.addends(w, values)?;
        }
        values.iter_mut().for_each(|value| *value = conversion.meaning.float(w, *value));
        if conversion.meaning.has_unit() {
            self.addends(w, values)?;
        }
        if conversion.meaning == Meaning::Index {
            let count = self.input.size()?;
            require(count <= r, "a palette has at most r entries")?;
            let mut entries = self.numbers(count, w, 1, false)?;
            for i in (1..count).chain(1..count) {
                entries[i] = entries[i].wrapping_add(entries[i - 1]);
            }
            require(
                values.iter().all(|value| (0..count as i64).contains(value)),
                "an index is in the palette",
            )?;
            values.iter_mut().for_each(|value| *value = entries[*value as usize]);
        }

        let count = self.input.size()?;
        require(count <= r, "there are at most r exceptions")?;
        if count > 0 {
            let (gaps, exceptions) = (self.numbers(count, 32, 1, false)?, self.numbers(count, w, 1, false)?);
            let mut next = 0;
            for (gap, exception) in gaps.into_iter().zip(exceptions) {
                require(gap >= 0 && next + gap < r as i64, "an exception is among the records")?;
                values[(next + gap) as usize] = exception;
                next += gap + 1;
            }
        }
        Ok(())
    }

    fn addends(&mut self, w: u32, values: &mut [i64]) -> Result<()> {
        let flag = self.input.byte()?;
        require(flag <= 1, "addends start with 0 or 1")?;
        if flag == 1 {
            let addends = self.numbers(values.len(), w, 1, false)?;
            values
                .iter_mut()
                .zip(addends)
                .for_each(|(value, addend)| *value = wrapped(value.wrapping_add(addend), w));
        }
        Ok(())
    }
}

impl Conversion {
    /// The integers that stand for `values`, and the palette if there is one.
    pub(super) fn integers(self, w: u32, values: &[i64]) -> (Vec<i64>, Vec<i64>) {
        let mut palette = values[..values.len().min(50)].to_vec();
        palette.dedup();
        let integer = |value: &i64| match self.meaning {
            Meaning::Index => palette.iter().position(|entry| entry == value).unwrap_or(0) as i64,
            meaning => meaning.integer(w, *value),
        };
        (values.iter().map(integer).collect(), palette)
    }

    /// What the factor has to multiply, to come near `integer`.
    pub(super) fn quotient(self, w: u32, integer: i64) -> i64 {
        let quotient = |(multiplier, base)| integer.wrapping_sub(base).checked_div(multiplier).unwrap_or(0);
        wrapped(self.factor.map_or(integer, quotient), w)
    }
}

impl Encoder<'_> {
    /// Writes the lists that turn the quotients into `wanted`.
    pub(super) fn convert(&mut self, conversion: Conversion, w: u32, wanted: &[i64]) {
        let (integers, mut palette) = conversion.integers(w, wanted);
        let mut values = Vec::from_iter(integers.iter().map(|&integer| conversion.quotient(w, integer)));
        if let Some((multiplier, base)) = conversion.factor {
            values
                .iter_mut()
                .for_each(|value| *value = wrapped(value.wrapping_mul(multiplier).wrapping_add(base), w));
            self.addends(w, &mut values, &integers, conversion.meaning == Meaning::Index);
        }
        values.iter_mut().for_each(|value| *value = conversion.meaning.float(w, *value));
        if conversion.meaning.has_unit() {
            self.addends(w, &mut values, wanted, false);
        }
        if conversion.meaning == Meaning::Index {
            values.iter_mut().for_each(|value| *value = palette[*value as usize]);
            for i in (1..palette.len()).rev().chain((1..palette.len()).rev()) {
                palette[i] = palette[i].wrapping_sub(palette[i - 1]);
            }
            self.coded.extend(size(palette.len()));
            self.numbers(&palette, w, 1, false);
        }

        let (mut gaps, mut exceptions, mut next) = (Vec::new(), Vec::new(), 0);
        for i in (0..wanted.len()).filter(|&i| values[i] != wanted[i]) {
            gaps.push((i - next) as i64);
            exceptions.push(wanted[i]);
            next = i + 1;
        }
        self.coded.extend(size(gaps.len()));
        if !gaps.is_empty() {
            self.numbers(&gaps, 32, 1, false);
            self.numbers(&exceptions, w, 1, false);
        }
    }

    fn addends(&mut self, w: u32, values: &mut [i64], wanted: &[i64], are_needed: bool) {
        let are_there = are_needed || self.rng.bool();
        self.coded.push(are_there.into());
        if are_there {
            let addends = Vec::from_iter(
                wanted.iter().zip(&*values).map(|(wanted, &value)| wanted.wrapping_sub(value)),
            );
            self.numbers(&addends, w, 1, false);
            values.copy_from_slice(wanted);
        }
    }
}
