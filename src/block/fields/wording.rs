//! A layout in plain words.

use std::fmt::{Display, Formatter, Result};

use super::{Format, Layout};

/// As much of a layout as people want to know.
#[derive(Clone, Copy)]
pub(in crate::block) struct Wording {
    width: usize,
    /// The length of a row, if the row above is of use.
    row: Option<usize>,
    /// The format of all the fields, if they are channels of one kind.
    channel: Option<Format>,
}

impl Wording {
    pub(in crate::block) fn of(layout: &Layout) -> Self {
        let (width, first) = (layout.width(), layout.fields[0].format);
        let is_like_first =
            |format: Format| format.size == first.size && format.places.is_some() == first.places.is_some();
        let are_channels =
            layout.fields.iter().all(|field| is_like_first(field.format)) && (first.size > 1 || width <= 4);
        Self { width, row: layout.is_grid().then_some(layout.row), channel: are_channels.then_some(first) }
    }
}

impl Display for Wording {
    fn fmt(&self, text: &mut Formatter) -> Result {
        let Self { width, row, channel } = *self;
        let Some(Format { size, big_endian, places }) = channel else {
            return write!(text, "records of {width} bytes");
        };
        let order = if big_endian && size > 1 { " big-endian" } else { "" };
        let numbers =
            format!("{}-bit{order} {}", 8 * size, if places.is_some() { "decimals" } else { "numbers" });
        match (row, width / size) {
            (Some(row), 1) if size == 1 => write!(text, "rows of {row} pixels"),
            (Some(row), count) if size == 1 => write!(text, "rows of {row} pixels, {count} channels"),
            (Some(row), 1) => write!(text, "rows of {row} values, {numbers}"),
            (Some(row), count) => write!(text, "rows of {row} values, {count} channels of {numbers}"),
            (None, 1) => write!(text, "{numbers}"),
            (None, count) => write!(text, "records of {width} bytes, {count} channels of {numbers}"),
        }
    }
}
