//! Entries that are no symbols: totals, statistics, captions and page numbers.
//!
//! Any label can be a symbol's, so no word decides alone. An entry is left out on two signs, such as a
//! word for a total and the right sum, or a shape and a scale that differ from its neighbours'. On
//! one sign it stays. Either way a note names it, and the option that says otherwise.

mod kin;
mod margins;
mod sieve;
mod totals;

use anyhow::{Result, ensure};

use super::entry::Entry;
use super::hints::Hints;
use super::notes::Notes;
use super::number::DecimalMark;
use crate::cli::designer::names::quoted;
use sieve::Sieve;

pub(super) fn remove(
    entries: &mut Vec<Entry>,
    mark: DecimalMark,
    hints: &Hints,
    notes: &mut Notes,
) -> Result<()> {
    for (option, symbols) in [("--drop", &hints.drop), ("--keep", &hints.keep)] {
        for symbol in symbols {
            let is_there = entries.iter().any(|entry| entry.symbol.as_deref() == Some(symbol));
            ensure!(is_there, "{option} {}: the table has no such symbol", quoted(symbol));
        }
    }
    entries.retain(|entry| !entry.symbol.as_deref().is_some_and(|symbol| hints.drops(symbol)));

    let mut sieve = Sieve::new(entries, mark, hints, notes);
    if entries.iter().any(|entry| entry.symbol.is_some()) {
        margins::sift_known(&mut sieve);
        totals::sift(&mut sieve)?;
    } else {
        totals::doubt_last_weight(&mut sieve);
    }
    margins::sift_unknown(&mut sieve);
    let mut stays = sieve.into_verdicts().into_iter();
    entries.retain(|_| stays.next() == Some(true));
    Ok(())
}
