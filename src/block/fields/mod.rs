//! The fields coding: records cut into numbers, each predicted from those that came before.
//!
//! A field's values go through these stages, and the decoder undoes them in reverse:
//!
//! 1. `records` takes them out of the records, and `conversion` makes small integers of floats and of multiples.
//! 2. Delta coding, of order 0 to 3, makes them *steps*.
//! 3. `taps` is linear prediction (LPC): it takes from each step a weighted sum of those before it, those in
//!    the rows above, and those of earlier fields. That leaves *residuals*.
//! 4. `numbers` cuts residuals into strings of bytes, and `classes` may sort those by context: how large the
//!    neighbouring residuals are.
//!
//! So one coding serves photos, sound, grids and tables.

mod classes;
mod conversion;
mod decode;
mod encode;
mod layout;
mod numbers;
mod records;
pub(super) mod search;
mod table;
mod taps;
mod wording;

pub(super) use classes::{Classes, Symbols};
pub(super) use conversion::{Conversion, Extras, Factor, MAX_ENTRIES, Meaning};
pub(super) use decode::decode;
pub(super) use encode::{Choices, encode};
pub(super) use layout::{Field, Format, Layout, Tap, Taps};
pub(super) use numbers::{Scale, Strand};
pub(super) use table::Table;
pub(super) use wording::Wording;

/// The widest record, in bytes.
pub(super) const MAX_WIDTH: usize = 256;

/// Undoing a prediction is serial, so a field is cut into *lanes*, which are decoded side by side in a
/// vector. A lane is this many records shorter than a row, so that each runs behind the one above, as a
/// wavefront.
pub(super) const SLANT: usize = 2;

/// The shortest row.
pub(super) const MIN_ROW: usize = crate::kernel::TILE + SLANT;
