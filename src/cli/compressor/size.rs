//! Arguments that are sizes, such as `4K`.

use std::ops::Range;

/// A part of the data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slice {
    /// Whether `start` counts back from the end.
    pub from_end: bool,
    start: u64,
    length: u64,
}

impl Slice {
    /// The offsets in data that ends at `end`, which only matters [`from_end`](Self::from_end). As with
    /// `tail -c`, counting back stops at the first byte.
    pub fn offsets(self, end: u64) -> Range<u64> {
        let start = if self.from_end { end.saturating_sub(self.start) } else { self.start };
        start..start.saturating_add(self.length)
    }
}

/// Reads `START:LENGTH`, or `START:` for all the rest. A `START` with a minus sign counts from the end.
pub(super) fn parse_slice(text: &str) -> Result<Slice, &'static str> {
    let (start, length) =
        text.split_once(':').ok_or("write START:LENGTH, such as 1000:200, 1G:4K or -4K:")?;
    let back = start.strip_prefix('-');
    let start = parse_size(back.unwrap_or(start))?;
    let length = if length.is_empty() { u64::MAX } else { parse_size(length)? };
    Ok(Slice { from_end: back.is_some(), start, length })
}

/// Reads a limit on memory. As for xz, `0` and `max` are no limit.
pub(super) fn parse_memory(text: &str) -> Result<u64, &'static str> {
    if matches!(text, "0" | "max") { Ok(u64::MAX) } else { parse_size(text) }
}

pub(super) fn parse_size(text: &str) -> Result<u64, &'static str> {
    const FORM: &str = "a size is a whole number of bytes, with an optional K, M, G or T (powers of 1024)";
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        _ if digits.is_empty() => return Err(FORM),
        "" => 0,
        "K" | "KI" | "KB" | "KIB" => 10,
        "M" | "MI" | "MB" | "MIB" => 20,
        "G" | "GI" | "GB" | "GIB" => 30,
        "T" | "TI" | "TB" | "TIB" => 40,
        _ => return Err(FORM),
    };
    digits.parse().ok().and_then(|count: u64| count.checked_mul(1 << shift)).ok_or("that size is too large")
}
