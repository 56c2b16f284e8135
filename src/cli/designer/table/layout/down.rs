//! Tables with a row for each symbol.

use anyhow::{Result, bail};

use super::columns::Columns;
use crate::cli::designer::names::is_one_character;
use crate::cli::designer::table::cells::Row;
use crate::cli::designer::table::choice::choose;
use crate::cli::designer::table::entry::Entry;
use crate::cli::designer::table::hints::Hints;
use crate::cli::designer::table::notes::Notes;
use crate::cli::designer::table::vocabulary::{Role, role};

pub(super) fn entries<'a>(
    table: &Columns<'_, 'a>,
    hints: &Hints,
    notes: &mut Notes,
) -> Result<Vec<Entry<'a>>> {
    let weights = table.numbers[choose(&table.number_names(), "columns", hints.column.as_deref(), notes)?];
    let labels = match table.numbers[..] {
        [a, b] if table.labels.is_none() && table.header.is_none() => Some(a + b - weights),
        _ => table.labels,
    };
    let entry = |row: &Row<'_, 'a>| Entry {
        line: row.line,
        symbol: labels.map(|column| row.cell(column)).filter(|symbol| !symbol.is_empty()),
        weight: row.cell(weights),
    };
    let entries: Vec<Entry> = table.body.iter().map(entry).collect();
    let is_explained = |symbol: &str| hints.settles(symbol) || role(symbol) != Role::Plain;
    if table.header.is_none()
        && stands_apart(&entries)
        && !entries[0].symbol.as_deref().is_some_and(is_explained)
    {
        bail!(
            "line {}: {} could be a title or a symbol with its weight; \
             start a title with '# ', or remove the empty line below a symbol",
            table.body[0].line,
            table.body[0].text()
        );
    }
    Ok(entries)
}

/// Whether the first entry is a word, above an empty line and a list of single characters.
fn stands_apart(entries: &[Entry]) -> bool {
    let is_short = |entry: &Entry| entry.symbol.as_deref().is_none_or(is_one_character);
    matches!(entries, [first, rest @ ..]
        if rest.len() > 1 && rest[0].line > first.line + 1 && !is_short(first) && rest.iter().all(is_short))
}
