//! Finding the symbols and the weights in a grid: down its columns, or along its rows.

mod along;
mod captions;
mod columns;
mod down;
mod head;
mod labels;
mod panels;
mod spaced;

use anyhow::{Result, ensure};

use super::cells::{Grid, Row, SPACES};
use super::entry::Entry;
use super::hints::Hints;
use super::notes::Notes;
use super::number::is_number;
use columns::Columns;

pub(super) fn entries<'a>(grid: Grid<'a>, hints: &Hints, notes: &mut Notes) -> Result<Vec<Entry<'a>>> {
    let is_spaced = grid.separator == SPACES;
    let mut rows = grid.rows();
    trim_margin(&mut rows);
    captions::remove(&mut rows, is_spaced, notes);
    let head = head::find(&rows, is_spaced, hints, notes)?;
    let header = head.header.map(|index| rows[index]);
    rows.drain(..head.body);
    captions::remove_repeats_of(header, &mut rows, notes);
    let foot = pop_lone_number(&mut rows);

    let mut entries = if let Some(panels) = panels::unfold(header, &rows, is_spaced, hints, notes) {
        read(panels.header, &panels.body, hints, notes)?
    } else if is_spaced && let Some(rejoined) = spaced::rejoin(header, &rows, hints, notes)? {
        let body = rejoined.rows();
        read(header.filter(|header| header.cells.len() == body[0].cells.len()), &body, hints, notes)?
    } else {
        read(header, &rows, hints, notes)?
    };
    if let Some(foot) = foot {
        let is_named = entries.iter().any(|entry| entry.symbol.is_some());
        ensure!(is_named, "line {}: {} stands alone, unlike the numbers above it", foot.line, foot.text());
        entries.push(Entry { line: foot.line, symbol: None, weight: foot.cell(0) });
    }
    Ok(entries)
}

fn read<'a>(
    header: Option<Row<'_, 'a>>,
    body: &[Row<'_, 'a>],
    hints: &Hints,
    notes: &mut Notes,
) -> Result<Vec<Entry<'a>>> {
    let mut columns = Columns::new(header, body)?;
    columns.set_labels(labels::find(&columns, hints, notes)?);
    if hints.symbols.is_none() && along::is_wide(&columns, hints.column.as_deref()) {
        along::entries(&columns, hints.column.as_deref(), notes)
    } else {
        down::entries(&columns, hints, notes)
    }
}

/// Takes off the empty first column of a Markdown table, or of a sheet that starts in column B.
fn trim_margin(rows: &mut [Row]) {
    if rows.iter().all(|row| row.cells.len() == 1 || row.cells[0].is_empty()) {
        rows.iter_mut().filter(|row| row.cells.len() > 1).for_each(|row| row.cells = &row.cells[1..]);
    }
}

/// A number alone below labelled rows fits no column. It may be their total, or the page's number.
fn pop_lone_number<'g, 'a>(rows: &mut Vec<Row<'g, 'a>>) -> Option<Row<'g, 'a>> {
    let [.., above, last] = rows[..] else { return None };
    let is_labelled = above.cells.len() > 1 && above.has(|cell| !cell.is_empty() && !is_number(cell));
    rows.pop_if(|_| is_labelled && matches!(last.cells, [cell] if is_number(cell)))
}
