//! A layout in plain words.

use std::fmt::{Display, Formatter, Result};

use super::{Format, Layout};

impl Display for Layout {
    fn fmt(&self, text: &mut Formatter) -> Result {
        let (count, first) = (self.fields.len(), self.fields[0].format);
        let taps = || self.fields.iter().flat_map(|field| &field.taps).flat_map(|taps| &taps.list);
        let is_like_first =
            |format: Format| format.size == first.size && format.places.is_some() == first.places.is_some();
        if !self.fields.iter().all(|field| is_like_first(field.format)) || (first.size == 1 && count > 4) {
            return write!(text, "records of {} bytes", self.width());
        }
        let order = if first.big_endian && first.size > 1 { " big-endian" } else { "" };
        let noun = if first.places.is_some() { "decimals" } else { "numbers" };
        let numbers = format!("{}-bit{order} {noun}", 8 * first.size);
        match (taps().any(|tap| tap.up > 0), count) {
            (true, 1) if first.size == 1 => write!(text, "rows of {} pixels", self.row),
            (true, _) if first.size == 1 => write!(text, "rows of {} pixels, {count} channels", self.row),
            (true, 1) => write!(text, "rows of {} values, {numbers}", self.row),
            (true, _) => write!(text, "rows of {} values, {count} channels of {numbers}", self.row),
            (false, 1) => write!(text, "{numbers}"),
            (false, _) => write!(text, "records of {} bytes, {count} channels of {numbers}", self.width()),
        }
    }
}
