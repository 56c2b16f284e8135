//! Symbols that hold spaces, in a table whose cells end at spaces.

use std::borrow::Cow;

use anyhow::{Result, bail};

use super::grid::{Grid, Row};
use super::head::row_text;
use super::number::is_number;
use super::separator::SPACES;

/// The rows with the words of each symbol joined, or `None` if they are in columns as they are.
pub(super) fn rejoin<'a>(header: Option<Row>, body: &[Row<'_, 'a>]) -> Result<Option<Grid<'a>>> {
    let width = header.unwrap_or(body[0]).cells.len();
    let words = |row: &Row| row.cells.iter().filter(|cell| !is_number(cell)).count();
    let fits = |row: &Row| row.cells.len() == width && (header.is_some() || width <= 2 || words(row) <= 1);
    if body.iter().all(fits) {
        return Ok(None);
    }
    let rows: Vec<Vec<Cow<str>>> = body.iter().map(with_percent_signs_attached).collect();
    let numbers_from =
        |end: fn(&[Cow<str>]) -> usize| rows.iter().map(|row| end(row).min(row.len() - 1)).min();
    let trailing =
        numbers_from(|row| row.iter().rev().take_while(|cell| is_number(cell)).count()).unwrap_or(0);
    let leading = numbers_from(|row| row.iter().take_while(|cell| is_number(cell)).count()).unwrap_or(0);
    if leading + trailing == 0 {
        return Ok(None);
    }

    let mut grid = Grid::new(SPACES);
    let mut joined = Vec::new();
    for (row, mut cells) in body.iter().zip(rows) {
        let symbol = leading..cells.len().saturating_sub(trailing);
        if symbol.len() > 1 {
            let next_to_weight = if trailing > 0 { symbol.end - 1 } else { symbol.start };
            if is_number(&cells[next_to_weight]) {
                bail!(
                    "line {}: where does the symbol end and the weight start in {}? \
                     Put the one that holds a space in double quotes",
                    row.line,
                    row_text(row)
                );
            }
            let name = cells[symbol.clone()].join(" ");
            cells.splice(symbol, [name.into()]);
            joined.push(row);
        }
        grid.push(row.line, cells)?;
    }
    if let ([only], None) = (&joined[..], header)
        && only.line == body[0].line
        && body.len() > 2
    {
        bail!(
            "line {}: {} could be a title or a symbol with its weight; \
             start a title with '# ', or put the symbol in double quotes",
            only.line,
            row_text(only)
        );
    }
    Ok(Some(grid))
}

fn with_percent_signs_attached<'a>(row: &Row<'_, 'a>) -> Vec<Cow<'a, str>> {
    let mut cells: Vec<Cow<str>> = Vec::new();
    for cell in row.cells {
        match cells.last_mut() {
            Some(number)
                if cell == "%" && row.cells.len() > 2 && is_number(number) && !number.ends_with('%') =>
            {
                number.to_mut().push('%');
            }
            _ => cells.push(cell.clone()),
        }
    }
    cells
}
