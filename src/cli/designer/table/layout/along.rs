//! Wide tables, which have the symbols across the top and a set of weights in each row.

use anyhow::{Result, ensure};

use super::columns::{Columns, Tally};
use crate::cli::designer::names::{is_one_character, quoted};
use crate::cli::designer::table::cells::Row;
use crate::cli::designer::table::choice::{choose, named};
use crate::cli::designer::table::entry::Entry;
use crate::cli::designer::table::notes::Notes;
use crate::cli::designer::table::number::is_number;
use crate::cli::designer::table::vocabulary::{is_known, may_label_weights, names_symbols, names_weights};

/// A name that is only a row's, or only a column's, settles it.
pub(super) fn is_wide(table: &Columns, wanted: Option<&str>) -> bool {
    let columns = table.numbers.len();
    if columns < 2 {
        return false;
    }
    if let Some(wanted) = wanted {
        let names_column = !named(&table.number_names(), wanted).is_empty();
        let names_row = !is_number(wanted) && !named(&row_names(table), wanted).is_empty();
        if names_row != names_column {
            return names_row;
        }
    }
    let headings = || table.numbers.iter().map(|&column| table.heading(column));
    let is_distribution = table.body.len() == 1 || may_label_weights(&table.body[0].cell(0));
    if wanted.is_none() && is_distribution && headings().any(|heading| is_number(&heading)) {
        return true;
    }
    let short_headings = headings().all(|heading| is_one_character(&heading));
    let short_labels = table.labels.map(|at| table.body.iter().all(|row| is_one_character(&row.cell(at))));
    match (short_headings, short_labels) {
        (true, Some(false)) if columns > 2 => true,
        (false, Some(true)) => false,
        _ => {
            columns > table.body.len() && (columns > 4 || !headings().any(|heading| names_weights(&heading)))
        }
    }
}

pub(super) fn entries<'a>(
    table: &Columns<'_, 'a>,
    wanted: Option<&str>,
    notes: &mut Notes,
) -> Result<Vec<Entry<'a>>> {
    let row = table.body[choose(&row_names(table), "rows", wanted, notes)?];
    let mut entries = Vec::new();
    for column in table.all() {
        let (heading, weight) = (table.heading(column), row.cell(column));
        if is_beside_weights(table, column) {
            let is_explained = is_known(&heading) || is_known(&weight) || may_label_weights(&weight);
            if table.body.len() == 1 && !weight.is_empty() && !is_explained {
                notes.add(format_args!("line {}: {} is taken as the row's name", row.line, quoted(&weight)));
            }
            continue;
        }
        let is_named = table.header.is_none() || !heading.is_empty();
        ensure!(is_named, "line {}: the weight {} has no symbol above it", row.line, quoted(&weight));
        entries.push(Entry { line: row.line, symbol: table.header.map(|_| heading), weight });
    }
    Ok(entries)
}

fn row_names(table: &Columns) -> Vec<String> {
    let name =
        |row: &Row| table.labels.map_or_else(|| format!("line {}", row.line), |at| row.cell(at).into());
    table.body.iter().map(name).collect()
}

/// Whether a column is a margin, labels or remarks, rather than spoilt weights.
fn is_beside_weights(table: &Columns, column: usize) -> bool {
    let (heading, Tally { numbers, broken_numbers, words }) = (table.heading(column), table.tallies[column]);
    let is_label = Some(column) == table.labels;
    let is_last = column + 1 == table.tallies.len();
    match (numbers + broken_numbers, words) {
        _ if is_label && names_symbols(&heading) => true,
        (0, 0) => names_symbols(&heading) || heading.is_empty() && (table.header.is_some() || column == 0),
        (_, 1..) if column == 0 => is_label || numbers == 0,
        (0, 1..) => !is_one_character(&heading) && (is_last || table.body.len() > 1),
        _ => is_label && column == 0 && numbers > 0,
    }
}
