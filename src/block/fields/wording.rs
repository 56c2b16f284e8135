//! A layout in plain words.

use std::fmt::{Display, Formatter, Result};

use super::{Conversion, Format, Layout, Meaning};
use crate::kernel::Unit;

/// As much of a layout as people want to know.
#[derive(Clone, Copy)]
pub(in crate::block) struct Wording {
    width: usize,
    /// The length of a row, if the row above is of use.
    row: Option<usize>,
    /// The format of all the fields, if they are channels of one kind.
    channel: Option<Format>,
    /// The first conversion that there is more to say of than "decimals", and whether every field has one.
    conversion: Option<(Conversion, bool)>,
}

impl Wording {
    pub(in crate::block) fn of(layout: &Layout) -> Self {
        let (width, first) = (layout.width(), layout.fields[0].format);
        let formats = || layout.fields.iter().map(|field| field.format);
        let is_like_first = |format: Format| format.size == first.size && noun(format) == noun(first);
        let are_channels = formats().all(is_like_first) && (first.size > 1 || width <= 4);
        let conversions = || formats().map(|format| format.conversion.filter(|_| noun(format) != "decimals"));
        Self {
            width,
            row: layout.is_grid().then_some(layout.row),
            channel: are_channels.then_some(first),
            conversion: conversions()
                .flatten()
                .next()
                .map(|first| (first, conversions().all(|one| one.is_some()))),
        }
    }
}

fn noun(format: Format) -> &'static str {
    match format.conversion.map(|conversion| conversion.meaning) {
        None | Some(Meaning::Integer) => "numbers",
        Some(Meaning::Float(Unit::Decimal(_))) => "decimals",
        Some(_) => "floats",
    }
}

impl Display for Wording {
    fn fmt(&self, text: &mut Formatter) -> Result {
        let Self { width, row, channel, conversion } = *self;
        if let Some(format @ Format { size, big_endian, .. }) = channel {
            let order = if big_endian && size > 1 { " big-endian" } else { "" };
            let numbers = format!("{}-bit{order} {}", 8 * size, noun(format));
            match (row, width / size) {
                (Some(row), 1) if size == 1 => write!(text, "rows of {row} pixels"),
                (Some(row), count) if size == 1 => write!(text, "rows of {row} pixels, {count} channels"),
                (Some(row), 1) => write!(text, "rows of {row} values, {numbers}"),
                (Some(row), count) => write!(text, "rows of {row} values, {count} channels of {numbers}"),
                (None, 1) => write!(text, "{numbers}"),
                (None, count) => write!(text, "records of {width} bytes, {count} channels of {numbers}"),
            }?;
        } else {
            write!(text, "records of {width} bytes")?;
        }
        conversion.map_or(Ok(()), |(conversion, all)| {
            write!(text, ", {}{conversion}", if all { "" } else { "some " })
        })
    }
}

impl Display for Conversion {
    fn fmt(&self, text: &mut Formatter) -> Result {
        let integers =
            self.factor.map_or("integers".to_owned(), |factor| format!("multiples of {}", factor.multiplier));
        let unit = match self.meaning {
            Meaning::Integer => return write!(text, "{integers}"),
            Meaning::Index => return write!(text, "from a palette"),
            Meaning::Float(unit) => unit,
        };
        write!(text, "{integers} {} ", if matches!(unit, Unit::Times(_)) { "times" } else { "over" })?;
        // A constant that came from a single is shown as that, with far fewer digits.
        let (double, single) = (unit.constant(), unit.constant() as f32);
        if f64::from(single) == double && double.fract() != 0.0 {
            write!(text, "{single}")
        } else {
            write!(text, "{double}")
        }
    }
}
