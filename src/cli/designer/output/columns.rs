//! Text in aligned columns.

use std::io;

use unicode_width::UnicodeWidthStr;

use super::Out;

/// A longer cell overhangs its column, so that one cell cannot widen a million rows.
const MAX_WIDTH: usize = 72;
/// How much text is measured before any is written. Later rows can still widen a column.
const LOOKAHEAD_BYTES: usize = 1 << 20;
const GAP: usize = 2;

pub(crate) fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// Writes `rows`, whose cells must be safe for a terminal. Columns listed in `right` align right.
pub(crate) fn write(
    out: &mut Out,
    right: &[usize],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> io::Result<()> {
    let mut rows = rows.into_iter().fuse();
    let (mut widths, mut measured, mut bytes) = (Vec::new(), Vec::new(), 0);
    while bytes < LOOKAHEAD_BYTES
        && let Some(row) = rows.next()
    {
        widen(&mut widths, &row);
        bytes += row.iter().map(String::len).sum::<usize>();
        measured.push(row);
    }
    for row in measured.into_iter().chain(rows) {
        widen(&mut widths, &row);
        let mut owed = 0;
        for (column, cell) in row.iter().enumerate() {
            let padding = widths[column].saturating_sub(width(cell));
            let before = if right.contains(&column) { padding } else { 0 };
            owed += before;
            if !cell.is_empty() {
                write_spaces(out, std::mem::take(&mut owed))?;
                out.write_all(cell.as_bytes())?;
            }
            owed += padding - before + GAP;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// Writes one `name  value` line for each fact.
pub(crate) fn write_facts<'a>(
    out: &mut Out,
    facts: impl IntoIterator<Item = (&'a str, String)>,
) -> io::Result<()> {
    write(out, &[], facts.into_iter().map(|(name, value)| vec![name.to_owned(), value]))
}

pub(crate) fn row<'a>(cells: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    cells.into_iter().map(String::from).collect()
}

fn widen(widths: &mut Vec<usize>, row: &[String]) {
    widths.resize(widths.len().max(row.len()), 0);
    for (known, cell) in widths.iter_mut().zip(row) {
        *known = width(cell).min(MAX_WIDTH).max(*known);
    }
}

fn write_spaces(out: &mut Out, count: usize) -> io::Result<()> {
    const SPACES: &[u8] = &[b' '; MAX_WIDTH];
    (0..count).step_by(MAX_WIDTH).try_for_each(|done| out.write_all(&SPACES[..MAX_WIDTH.min(count - done)]))
}
