//! A layout says how records are cut into fields, and how each is predicted. This is its header.

use super::{Conversion, MAX_WIDTH, MIN_ROW, SLANT};
use crate::block::Fault;
use crate::block::bytes::{Input, Output};

const MAX_TAPS: usize = 32;
const MAX_UP: u8 = 4;
const MAX_LEFT: i8 = 32;
const MAX_RIGHT: i8 = 8;

#[derive(Clone)]
pub(in crate::block) struct Layout {
    /// How many bytes come before the first record.
    pub(in crate::block) phase: usize,
    /// How many records make a row, or 0 if no field has taps.
    pub(in crate::block) row: usize,
    pub(in crate::block) fields: Vec<Field>,
}

#[derive(Clone)]
pub(in crate::block) struct Field {
    pub(in crate::block) format: Format,
    /// The order of its delta coding.
    pub(in crate::block) order: u8,
    pub(in crate::block) taps: Option<Taps>,
}

/// How a field's bytes make a number.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) struct Format {
    pub(in crate::block) size: usize,
    pub(in crate::block) big_endian: bool,
    pub(in crate::block) conversion: Option<Conversion>,
}

/// A linear predictor.
#[derive(Clone)]
pub(in crate::block) struct Taps {
    pub(in crate::block) list: Vec<Tap>,
    /// The weights are in fixed point, with this many bits of fraction.
    pub(in crate::block) precision: u32,
    /// A set with a weight for each tap, for each of the first lanes. The last set serves the rest too.
    pub(in crate::block) weights: Vec<i16>,
}

/// An input of a predictor: the neighbour so many fields back, rows up, and records to the left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::block) struct Tap {
    pub(in crate::block) back: u8,
    pub(in crate::block) up: u8,
    pub(in crate::block) left: i8,
}

impl Layout {
    pub(in crate::block) fn width(&self) -> usize {
        self.fields.iter().map(|field| field.format.size).sum()
    }

    /// Whether any field is predicted from the rows above.
    pub(in crate::block) fn is_grid(&self) -> bool {
        self.fields.iter().flat_map(|field| &field.taps).flat_map(|taps| &taps.list).any(|tap| tap.up > 0)
    }

    pub(super) fn write(&self, out: &mut Output) {
        out.put(&[(self.fields.len() - 1) as u8, self.phase as u8]);
        out.put_size(self.row);
        self.fields.iter().for_each(|field| field.write(out));
    }

    /// Reads the layout of `len` bytes.
    pub(super) fn read(input: &mut Input, len: usize) -> Result<Self, Fault> {
        let (count, phase) = (usize::from(input.byte()?) + 1, usize::from(input.byte()?));
        let mut layout = Self { phase, row: input.size(len)?, fields: Vec::with_capacity(count) };
        for _ in 0..count {
            let field = Field::read(input, &layout.fields, len)?;
            layout.fields.push(field);
        }
        let width = layout.width();
        Fault::unless(width <= MAX_WIDTH, "a record's width is out of range")?;
        Fault::unless(phase + width <= len, "there is no whole record")?;
        let records = (len - phase) / width;
        let has_rows = layout.row != 0;
        Fault::unless(
            !has_rows || (MIN_ROW..=records).contains(&layout.row),
            "a row's length is out of range",
        )?;
        for taps in layout.fields.iter().filter_map(|field| field.taps.as_ref()) {
            Fault::unless(has_rows, "a tap needs rows")?;
            let lanes = records.div_ceil(layout.row - SLANT);
            Fault::unless(
                taps.weights.len() <= lanes * taps.list.len(),
                "there are more sets of weights than lanes",
            )?;
        }
        Ok(layout)
    }
}

impl Field {
    const BIG_ENDIAN: u8 = 1 << 3;
    const CONVERTED: u8 = 1 << 6;
    const HAS_TAPS: u8 = 1 << 7;

    fn write(&self, out: &mut Output) {
        let Format { size, big_endian, conversion } = self.format;
        let flag = |flag: u8, is_set: bool| if is_set { flag } else { 0 };
        let flags = flag(Self::BIG_ENDIAN, big_endian)
            | flag(Self::CONVERTED, conversion.is_some())
            | flag(Self::HAS_TAPS, self.taps.is_some());
        out.put(&[(size - 1) as u8 | self.order << 4 | flags]);
        if let Some(conversion) = conversion {
            conversion.write(out);
        }
        if let Some(taps) = &self.taps {
            out.put(&[taps.list.len() as u8, taps.precision as u8]);
            taps.list.iter().for_each(|tap| tap.write(out));
            out.put_size(taps.weights.len() / taps.list.len());
            taps.weights.iter().for_each(|&weight| out.put_signed(weight.into()));
        }
    }

    fn read(input: &mut Input, earlier: &[Self], len: usize) -> Result<Self, Fault> {
        let shape = input.byte()?;
        let size = usize::from(shape & 7) + 1;
        let conversion = (shape & Self::CONVERTED != 0).then(|| Conversion::read(input, size)).transpose()?;
        let format = Format { size, big_endian: shape & Self::BIG_ENDIAN != 0, conversion };
        let taps =
            (shape & Self::HAS_TAPS != 0).then(|| Taps::read(input, format, earlier, len)).transpose()?;
        Ok(Self { format, order: shape >> 4 & 3, taps })
    }
}

impl Format {
    /// The size of the integers that its arithmetic is done in.
    pub(in crate::block) fn word_size(self) -> usize {
        self.size.next_power_of_two()
    }

    /// The most bits of fraction that a weight may have.
    pub(in crate::block) fn max_precision(self) -> u32 {
        if self.size == 1 { 8 } else { 15 }
    }
}

impl Taps {
    fn read(input: &mut Input, format: Format, earlier: &[Field], len: usize) -> Result<Self, Fault> {
        let (count, precision) = (usize::from(input.byte()?), u32::from(input.byte()?));
        Fault::unless((1..=MAX_TAPS).contains(&count), "the number of taps is out of range")?;
        Fault::unless(precision <= format.max_precision(), "the weights' precision is out of range")?;
        let list =
            (0..count).map(|_| Tap::read(input, earlier.len())).collect::<Result<Vec<Tap>, Fault>>()?;
        for tap in &list {
            let source =
                earlier.get(earlier.len() - usize::from(tap.back)).map_or(format, |field| field.format);
            Fault::unless(source.word_size() == format.word_size(), "a tap reads a field of another size")?;
            Fault::unless(tap.back > 0 || tap.wait() > 0, "a tap reads what is not decoded yet")?;
        }
        let sets = input.size(len)?;
        Fault::unless(sets > 0, "the taps have no weights")?;
        let weight = |_| i16::try_from(input.signed()?).or(Err(Fault::Malformed("a weight is out of range")));
        Ok(Self { list, precision, weights: (0..sets * count).map(weight).collect::<Result<_, _>>()? })
    }

    /// The weights of a lane.
    pub(super) fn of_lane(&self, lane: usize) -> &[i16] {
        let start = (lane * self.list.len()).min(self.weights.len() - self.list.len());
        &self.weights[start..][..self.list.len()]
    }
}

impl Tap {
    /// How many positions earlier the neighbour is in its lane, and so how much sooner it is decoded.
    pub(in crate::block) fn wait(self) -> isize {
        isize::from(self.up) * SLANT as isize + isize::from(self.left)
    }

    /// How many records earlier the neighbour is.
    pub(in crate::block) fn distance(self, row: usize) -> isize {
        isize::from(self.up) * row as isize + isize::from(self.left)
    }

    pub(super) fn write(self, out: &mut Output) {
        out.put(&[self.back, self.up, self.left as u8]);
    }

    /// Reads a tap of the field with this `index`.
    pub(super) fn read(input: &mut Input, index: usize) -> Result<Self, Fault> {
        let tap = Self { back: input.byte()?, up: input.byte()?, left: input.byte()? as i8 };
        Fault::unless(usize::from(tap.back) <= index, "a tap reads before the first field")?;
        let is_near = tap.up <= MAX_UP && (-MAX_RIGHT..=MAX_LEFT).contains(&tap.left);
        Fault::unless(is_near, "a tap reaches too far").map(|()| tap)
    }
}
