//! Tables of weights, read as people save them.
//!
//! The way through: `encoding` makes text of the bytes. `json`, `uniq`, or `cells` and `layout` find
//! the entry of each symbol in it. `strays` takes out the entries that are no symbols, and `weights`
//! checks and parses the rest. Wherever a file can be read in two ways, they fail with the line, or
//! say in a note which way they took and how to choose the other.

mod cells;
mod choice;
mod decimal;
mod encoding;
mod entry;
mod hints;
mod json;
mod layout;
mod limits;
mod notes;
mod number;
mod spelling;
mod strays;
mod uniq;
mod vocabulary;
mod weights;

use std::io::Read;

use anyhow::{Result, anyhow, ensure};

pub(super) use hints::Hints;
#[cfg(feature = "fuzzing")]
pub(super) use number::DecimalMark;
pub(super) use spelling::respelt;

use crate::code::Source;
use cells::{COMMA, SPACES, Separator};
use entry::Entry;
use limits::MAX_BYTES;
use notes::Notes;

pub(super) struct Table {
    /// `None` if the table is weights alone.
    pub names: Option<Vec<String>>,
    pub source: Source,
    pub notes: Vec<String>,
}

pub(super) fn read(input: impl Read, hints: &Hints) -> Result<Table> {
    let mut bytes = Vec::new();
    input.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_BYTES, "the table is past the limit of {} MiB", MAX_BYTES >> 20);
    let mut notes = Notes::default();
    let text = encoding::decode(&bytes, &mut notes)?;

    let (mut entries, separator) = entries(&text, hints, &mut notes)?;
    let mark = hints.decimal.map_or_else(|| decimal::mark(&entries, separator), Ok)?;
    strays::remove(&mut entries, mark, hints, &mut notes)?;
    let source = weights::source(&entries, mark, &mut notes)?;
    Ok(Table { names: weights::names(entries)?, source, notes: notes.into_lines() })
}

fn entries<'a>(text: &'a str, hints: &Hints, notes: &mut Notes) -> Result<(Vec<Entry<'a>>, Separator)> {
    const IF_DECIMAL: &str = "if the commas are decimal marks, use --decimal comma";

    if json::is_json(text) {
        return Ok((json::entries(text, hints, notes)?, COMMA));
    }
    if hints.symbols.is_none()
        && let Some(entries) = uniq::entries(text, notes)
    {
        choice::refuse_column(hints.column.as_deref())?;
        return Ok((entries, SPACES));
    }
    let grid = cells::split(text, hints.decimal, notes)?;
    let separator = grid.separator;
    let mut entries = layout::entries(grid, hints, notes);
    if separator == COMMA && hints.decimal.is_none() && cells::commas_may_be_decimal(text) {
        notes.add(format_args!("cells are taken to end at the commas; {IF_DECIMAL}"));
        entries = entries.map_err(|error| anyhow!("{error:#}; {IF_DECIMAL}"));
    }
    Ok((entries?, separator))
}
