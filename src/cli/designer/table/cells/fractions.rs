//! Numbers that hold spaces, in a table whose cells end at spaces: `1 / 2`, `1.2 × 10^-3`.

use std::borrow::Cow;

use anyhow::Result;

use super::grid::{Grid, Row};
use crate::cli::designer::table::number::is_number;

/// `grid` with each such number in one cell, unless that would spoil even columns: `/` is a symbol too.
pub(super) fn rejoin(grid: Grid) -> Result<Grid> {
    let rows = grid.rows();
    if !rows.iter().any(|row| (0..row.cells.len()).any(|at| number_at(&row.cells[at..]).is_some())) {
        return Ok(grid);
    }
    let mut joined = Grid::new(grid.separator);
    rows.iter().try_for_each(|row| joined.push(row.line, cells(row)))?;
    Ok(if is_even(&rows) && !is_even(&joined.rows()) { grid } else { joined })
}

fn cells<'a>(row: &Row<'_, 'a>) -> impl Iterator<Item = Cow<'a, str>> {
    let mut rest = row.cells;
    std::iter::from_fn(move || {
        let (cell, used) = number_at(rest).or_else(|| Some((rest.first()?.clone(), 1)))?;
        rest = &rest[used..];
        Some(cell)
    })
}

/// The number that the first few of `cells` spell together, and how many they are.
fn number_at(cells: &[Cow<str>]) -> Option<(Cow<'static, str>, usize)> {
    const SLASHES: [char; 4] = ['/', '⁄', '∕', '÷'];
    let is_sign = |cell: &str| cell.strip_prefix(SLASHES) == Some("") || ["×", "x", "*", "·"].contains(&cell);
    let used = match cells {
        [above, sign, _, ..] if is_sign(sign) && is_number(above) => 3,
        [above, below, ..] if above.strip_suffix(SLASHES).is_some_and(is_number) && is_number(below) => 2,
        [above, below, ..] if below.strip_prefix(SLASHES).is_some_and(is_number) && is_number(above) => 2,
        _ => return None,
    };
    let number = cells[..used].concat();
    is_number(&number).then(|| (number.into(), used))
}

fn is_even(rows: &[Row]) -> bool {
    let mut widths = rows.iter().filter(|row| row.has(is_number)).map(|row| row.cells.len());
    widths.next().is_none_or(|first| widths.all(|width| width == first))
}
