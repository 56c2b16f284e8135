//! The fields coding: records cut into numbers, each predicted from those that came before.
//!
//! A field's values go through these steps, and the decoder undoes them in reverse:
//!
//! 1. `records` takes them out of the records, and `decimals` makes integers of floats.
//! 2. Differences, taken up to three times, make them *steps*.
//! 3. `taps` takes from each step a weighted sum of others: those before it, those in the rows above,
//!    and those of earlier fields. That leaves *residuals*.
//! 4. `numbers` cuts residuals into strings of bytes, and `classes` may sort those by how large
//!    their neighbours are.
//!
//! So one coding serves photos, sound, grids and tables.

mod classes;
mod decimals;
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
pub(super) use decode::decode;
pub(super) use encode::{Choices, encode};
pub(super) use layout::{Field, Format, Layout, Tap, Taps};
pub(super) use numbers::{Scale, Strand};
pub(super) use table::Table;
pub(super) use wording::Wording;

/// The widest record, in bytes.
pub(super) const MAX_WIDTH: usize = 256;

/// A lane is this much shorter than a row. Each lane then starts that far behind the one above it,
/// and all can be decoded side by side.
pub(super) const SLANT: usize = 2;

/// The shortest row.
pub(super) const MIN_ROW: usize = crate::kernel::TILE + SLANT;
