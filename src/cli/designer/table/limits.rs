//! The limits that keep a table's memory bounded. `docs/codes.md` lists them.

pub(super) const MAX_BYTES: u64 = 256 << 20;
/// Rows in a table, and cells in a row: the most symbols that a code can have, and room for headings and totals.
pub(super) const MAX_SIDE: usize = (1 << 24) + 1024;
/// A name and a weight for each.
pub(super) const MAX_CELLS: usize = 2 * MAX_SIDE;
