//! The limits that keep a table's memory bounded. `docs/codes.md` lists them.

pub(super) const MAX_BYTES: u64 = 256 << 20;
pub(super) const MAX_CELLS: usize = 1 << 24;
/// Rows in a table, and cells in a row. Either can be the number of symbols.
pub(super) const MAX_SIDE: usize = 1 << 22;
