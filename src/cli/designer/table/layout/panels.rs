//! Long lists that are printed in several parts, side by side: `A 8.2 N 6.7`.

use std::borrow::Cow;

use crate::cli::designer::names::{first_repeat, is_one_character};
use crate::cli::designer::table::cells::Row;
use crate::cli::designer::table::hints::Hints;
use crate::cli::designer::table::notes::Notes;
use crate::cli::designer::table::number::is_number;

const MAX_PANELS: usize = 64;
const MAX_PANEL_WIDTH: usize = 6;

/// The table as if it had been printed in one piece.
pub(super) struct Unfolded<'g, 'a> {
    pub header: Option<Row<'g, 'a>>,
    pub body: Vec<Row<'g, 'a>>,
}

pub(super) fn unfold<'g, 'a>(
    header: Option<Row<'g, 'a>>,
    body: &[Row<'g, 'a>],
    is_spaced: bool,
    hints: &Hints,
    notes: &mut Notes,
) -> Option<Unfolded<'g, 'a>> {
    let model = filled(&body[0]);
    let (width, parts) = (2..=MAX_PANEL_WIDTH)
        .filter(|width| model >= 2 * width && model <= MAX_PANELS * width)
        .find_map(|width| {
            let parts = cut(body, width)?;
            let is_declared =
                header.is_some_and(|header| repeats(&header, width, |heading| heading.to_owned()));
            let is_allowed = !hints.picks_a_column()
                && header.is_none_or(|header| filled(&header) != model || repeats(&header, width, letters));
            (is_declared || is_allowed && are_alike(&parts, header.is_none(), is_spaced))
                .then_some((width, parts))
        })?;

    let otherwise = if is_spaced {
        "put a symbol that holds spaces in double quotes"
    } else {
        "for one column of numbers alone, use --column"
    };
    let way_out = if header.is_none() { format!("; {otherwise}") } else { String::new() };
    notes.add(format_args!("the table is read as {} lists side by side{way_out}", model / width));
    let header =
        header.filter(|header| filled(header) == model).and_then(|header| panels(&header, width).next());
    Some(Unfolded { header, body: in_reading_order(parts) })
}

/// A row of one panel, and which panel that is.
type Part<'g, 'a> = (usize, Row<'g, 'a>);

fn is_gutter(cell: &str) -> bool {
    matches!(cell, "" | "|" | "│" | "||")
}

fn filled(row: &Row) -> usize {
    row.cells.iter().filter(|cell| !is_gutter(cell)).count()
}

fn panels<'g, 'a>(row: &Row<'g, 'a>, width: usize) -> impl Iterator<Item = Row<'g, 'a>> + use<'g, 'a> {
    let (line, mut rest) = (row.line, row.cells);
    std::iter::from_fn(move || {
        let start = rest.iter().position(|cell| !is_gutter(cell))?;
        let cells;
        (cells, rest) = rest[start..].split_at(width.min(rest.len() - start));
        Some(Row { line, cells })
    })
}

/// `None` unless every row is whole panels, and none has more than the first.
fn cut<'g, 'a>(body: &[Row<'g, 'a>], width: usize) -> Option<Vec<Part<'g, 'a>>> {
    let most = filled(&body[0]) / width;
    let parts = body.iter().flat_map(|row| panels(row, width).enumerate());
    parts
        .map(|(panel, part)| {
            (panel < most && part.cells.len() == width && part.has(is_number)).then_some((panel, part))
        })
        .collect()
}

/// A heading without the number that a program adds to a repeated one.
fn letters(heading: &str) -> String {
    heading.matches(char::is_alphabetic).collect()
}

fn repeats(header: &Row, width: usize, key: fn(&str) -> String) -> bool {
    let keys = |panel: Row| panel.cells.iter().map(|cell| key(cell)).collect::<Vec<_>>();
    let mut panels = panels(header, width).map(keys).peekable();
    let Some(first) = panels.next() else { return false };
    panels.peek().is_some() && first[0] != first[1] && panels.all(|panel| panel == first)
}

/// Whether the parts all have their symbol in the same place, and those are different symbols.
fn are_alike(parts: &[Part], is_bare: bool, is_spaced: bool) -> bool {
    let model = parts[0].1.cells;
    let Some(place) = model.iter().position(|cell| !is_number(cell)) else {
        return is_bare
            && model.len() == 2
            && parts.last().is_some_and(|last| last.1.line > parts[0].1.line)
            && count_up(parts);
    };
    let symbols: Vec<&Cow<str>> = parts.iter().map(|(_, part)| &part.cells[place]).collect();
    let are_characters = symbols.iter().all(|symbol| is_one_character(symbol));
    let is_sign = |at: usize, cell: &str| ["=", ":", "%"].contains(&cell) && cell == model[at];
    let fits_at = |(at, cell): (usize, &Cow<str>)| match at == place {
        true => are_characters || !is_number(cell),
        false => is_number(cell) || is_sign(at, cell),
    };
    let fits = |(_, part): &Part| part.cells.iter().enumerate().all(fits_at);
    let mostly_words = symbols.iter().filter(|symbol| !is_number(symbol)).count() * 2 > symbols.len();
    // A repeated letter is a slip that should be reported, not a sign of symbols such as `A 8.2 N`.
    let mut second_panel = parts.iter().filter(|(panel, _)| *panel == 1).map(|(_, part)| &part.cells[place]);
    let is_slip = is_spaced && are_characters && second_panel.next() != second_panel.next();
    parts.iter().all(fits) && mostly_words && (is_slip || first_repeat(&symbols).is_none())
}

/// Whether the first cells count up in ones, down each panel in turn.
fn count_up(parts: &[Part]) -> bool {
    let mut parts = parts.to_vec();
    parts.sort_by_key(|&(panel, _)| panel);
    let first = parts[0].1.cells[0].parse::<i32>().map(i64::from);
    first.is_ok_and(|first| {
        parts.iter().zip(first..).all(|((_, part), count)| part.cells[0].parse() == Ok(count))
    })
}

/// Down each panel in turn, unless the symbols are in order across the page.
fn in_reading_order<'g, 'a>(mut parts: Vec<Part<'g, 'a>>) -> Vec<Row<'g, 'a>> {
    if !parts.is_sorted_by_key(|(_, part)| &part.cells[0]) {
        parts.sort_by_key(|&(panel, _)| panel);
    }
    parts.into_iter().map(|(_, part)| part).collect()
}
