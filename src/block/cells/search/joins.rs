//! Joining neighbours that have few values, such as flags and categories, into one column.
//!
//! Time goes by cells, not bytes, and a joined column also codes what its parts say about each other.

use super::picks::{self, Picks};
use crate::block::cells::cut::{Table, Text};
use crate::kernel::Kernel;

/// A column may be joined if a sample has at most this many values of it. One with more may be better as numbers.
const MOST_ALONE: usize = 16;

/// A joined column may have this many values in the sample, and one for each so many rows. A whole block has
/// several times as many, and they should all get symbols.
const MOST_JOINED: usize = 48;
const ROWS_PER_VALUE: usize = 5;

/// What the time of a cell is worth: one byte in this many rows.
const ROWS_PER_TOLL: usize = 48;

/// Some columns together.
struct Group {
    picks: Vec<u32>,
    entries: usize,
    size: usize,
}

impl Group {
    fn new(kernel: Kernel, picks: Vec<u32>, entries: usize) -> Self {
        Self { size: Picks::plan(kernel, picks.clone(), entries, &[], 0).size, picks, entries }
    }

    fn with(&self, kernel: Kernel, next: &Self) -> Option<Self> {
        let (mut numbers, mut entries) = (vec![u32::MAX; self.entries * next.entries], 0);
        let picks = self.picks.iter().zip(&next.picks).map(|(&own, &other)| {
            let number = &mut numbers[own as usize * next.entries + other as usize];
            if *number == u32::MAX {
                (*number, entries) = (entries, entries + 1);
            }
            *number
        });
        let (picks, rows): (Vec<u32>, _) = (picks.collect(), self.picks.len());
        let joined = (entries as usize <= MOST_JOINED.min(rows / ROWS_PER_VALUE))
            .then(|| Self::new(kernel, picks, entries as usize))?;
        (joined.size <= self.size + next.size + rows / ROWS_PER_TOLL).then_some(joined)
    }
}

/// For each of the `width` cells of a row, whether to join it to the next. `table` is a sample without joins.
pub(super) fn find(kernel: Kernel, text: Text, table: &Table, width: usize) -> Vec<bool> {
    // With rows of several widths, there is no telling which columns are whose.
    if table.columns.len() != 1 + width {
        return Vec::new();
    }
    let (mut joins, mut group) = (vec![false; width], None::<Group>);
    for cell in 0..width {
        let values = table.column(1 + cell);
        // The first few values turn most columns away.
        let has_few = |len: usize| {
            Some(picks::number(kernel, text, &values[..len.min(values.len())]))
                .filter(|(entries, _)| entries.len() <= MOST_ALONE)
        };
        let own = has_few(2 * MOST_ALONE)
            .and_then(|_| has_few(usize::MAX))
            .map(|(entries, picks)| Group::new(kernel, picks, entries.len()));
        let joined = group.zip(own.as_ref()).and_then(|(group, own)| group.with(kernel, own));
        if joined.is_some() {
            joins[cell - 1] = true;
        }
        group = joined.or(own);
    }
    joins
}
