//! From text to rows of cells.

mod fractions;
mod grid;
mod guess;
mod separator;

pub(super) use grid::{Grid, Row};
pub(super) use guess::{commas_may_be_decimal, split};
pub(super) use separator::{COMMA, SEMICOLON, SPACES, Separator};
