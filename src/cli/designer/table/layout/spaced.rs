//! Symbols that hold spaces, in a table whose cells end at spaces.

use std::borrow::Cow;

use anyhow::{Result, bail};

use crate::cli::designer::names::quoted;
use crate::cli::designer::table::cells::{Grid, Row, SPACES};
use crate::cli::designer::table::hints::Hints;
use crate::cli::designer::table::notes::Notes;
use crate::cli::designer::table::number::is_number;
use crate::cli::designer::table::vocabulary::{Role, role};

/// What stands inside a quantity that is no weight as we read them: `5 ± 1`, `1 in 4`.
const CONNECTORS: [&str; 16] =
    ["±", "+/-", "+-", "+", "-", "–", "×", "x", "*", ":", "in", "of", "out", "to", "over", "per"];

/// The rows with the words of each symbol joined, or `None` if they are in columns as they are.
pub(super) fn rejoin<'a>(
    header: Option<Row>,
    body: &[Row<'_, 'a>],
    hints: &Hints,
    notes: &mut Notes,
) -> Result<Option<Grid<'a>>> {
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
    let (mut joined, mut numbered, mut first_is_explained) = (Vec::new(), None, false);
    for (row, mut cells) in body.iter().zip(rows) {
        let symbol = leading..cells.len().saturating_sub(trailing);
        if symbol.len() > 1 {
            let next_to_weight = if trailing > 0 { symbol.end - 1 } else { symbol.start };
            let words = &cells[symbol.clone()];
            let last_number = words.iter().skip(1).rposition(|word| is_number(word)).filter(|_| trailing > 0);
            let runs_on = last_number
                .is_some_and(|at| words[at + 2..].iter().all(|word| CONNECTORS.contains(&&**word)));
            if runs_on || is_number(&cells[next_to_weight]) {
                bail!(
                    "line {}: where does the symbol end and the weight start in {}? \
                     Put the one that holds a space in double quotes",
                    row.line,
                    row.text()
                );
            }
            let name = words.join(" ");
            if words.iter().any(|word| is_number(word)) {
                numbered.get_or_insert_with(|| (row.line, quoted(&name)));
            }
            first_is_explained |= joined.is_empty() && (hints.settles(&name) || role(&name) != Role::Plain);
            joined.push(row);
            cells.splice(symbol, [name.into()]);
        }
        grid.push(row.line, cells)?;
    }
    if let ([only], None) = (&joined[..], header)
        && only.line == body[0].line
        && body.len() > 2
        && !first_is_explained
    {
        bail!(
            "line {}: {} could be a title or a symbol with its weight; \
             start a title with '# ', or put the symbol in double quotes",
            only.line,
            only.text()
        );
    }
    if let Some((line, name)) = numbered {
        notes.add(format_args!(
            "line {line}: {name} is taken as one symbol, number and all; if it is not, put commas between the cells"
        ));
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
