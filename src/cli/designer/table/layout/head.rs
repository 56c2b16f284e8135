//! Telling a table's titles and header from its body.

use anyhow::{Result, bail};

use crate::cli::designer::names::is_one_character;
use crate::cli::designer::table::cells::Row;
use crate::cli::designer::table::hints::Hints;
use crate::cli::designer::table::notes::Notes;
use crate::cli::designer::table::number::{are_shares, is_broken_number, is_number, is_whole, is_year};
use crate::cli::designer::table::vocabulary::{
    is_known, may_label_weights, may_name_weights, names_symbols, names_weights,
};

/// How far down a header may stand below titles that hold numbers.
const MAX_TITLES: usize = 10;

/// Indices of rows.
pub(super) struct Head {
    pub header: Option<usize>,
    pub body: usize,
}

/// `spaced` says that cells end at spaces, so that a title has many cells too.
pub(super) fn find(rows: &[Row], spaced: bool, hints: &Hints, notes: &mut Notes) -> Result<Head> {
    let holds_weight = |row: &Row| match row.cells {
        [.., number, last] if spaced && last == "%" => is_number(number),
        [first, .., last] if spaced => is_number(first) || is_number(last),
        _ => row.has(is_number),
    };
    let Some(first_weight) = rows.iter().position(holds_weight) else {
        match rows.get(1).or(rows.first()) {
            Some(row) => bail!("line {}: no weight in {}, nor in any other row", row.line, row.text()),
            None => bail!("the table is empty"),
        }
    };
    let width = rows[first_weight].cells.len();
    let is_wide_enough = |row: &Row| row.cells.len() >= width.min(2);
    // Above a list of single characters, `e,many` is a row gone wrong, but `x,p` is a header.
    let is_spoilt = |row: &Row| {
        let first = &rows[first_weight].cells[0];
        row.has(is_broken_number)
            || matches!(row.cells, [symbol, weight]
        if is_one_character(symbol) && is_one_character(first) && !is_number(first) && !may_name_weights(weight) && !symbol.eq_ignore_ascii_case("x"))
    };
    let could_be_header = |row: &Row| is_wide_enough(row) && !row.has(is_number) && !is_spoilt(row);

    let known = rows.iter().enumerate().take(first_weight.max(MAX_TITLES)).position(|(index, row)| {
        could_be_header(row)
            && if index < first_weight { row.has(is_known) } else { row.has(names_weights) }
            && !(spaced && index < first_weight && is_above_better_header(&rows[index..first_weight], width))
    });
    if known.is_none() && lists_values(&rows[first_weight..], hints) {
        let values = rows[first_weight];
        notes.add(format_args!(
            "line {}, {}, is taken as the symbols; if they run down a column, name it with --symbols",
            values.line,
            values.text()
        ));
        return Ok(Head { header: Some(first_weight), body: first_weight + 1 });
    }
    let header =
        known.or_else(|| is_numbered_header(&rows[first_weight..]).then_some(first_weight)).or_else(|| {
            let above = &rows[..first_weight];
            match spaced {
                true => above.iter().rposition(|row| could_be_header(row) && row.cells.len() == width),
                false => above.iter().position(could_be_header),
            }
        });

    let head = match header {
        Some(header) => below_header(rows, header, spaced),
        None => {
            let is_broken_row = |row: &Row| match row.cells {
                [cell] => is_one_character(cell) || is_broken_number(cell),
                cells => (!spaced || cells.len() == width) && is_spoilt(row),
            };
            Head { header, body: rows[..first_weight].iter().position(is_broken_row).unwrap_or(first_weight) }
        }
    };
    if head.body == rows.len() {
        bail!("line {}: no weights follow this header", rows[head.body - 1].line);
    }
    // Words above several numbers can hardly be a row gone wrong.
    let is_plain = first_weight == 1 && header == Some(0) && rows[1].numbers() > 1;
    if head.body > 0 && !is_plain && known.is_none_or(|known| known > first_weight) {
        let last = rows[head.body - 1];
        notes.add(format_args!("the weights are taken to start below line {}, {}", last.line, last.text()));
    }
    Ok(head)
}

/// Whether the first of `above` is a title such as `English letter counts`, with a header below it.
fn is_above_better_header(above: &[Row], width: usize) -> bool {
    above.len() > 1 && (above[0].cells.len() != width || above[1].has(is_known))
}

/// Whether the first row is a header although it holds numbers: `letter,2019,2020` or `a,b,0,1`.
fn is_numbered_header(rows: &[Row]) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let (Some(second), [label, others @ ..]) = (rest.first(), first.cells) else { return false };

    let words_over_numbers = (first.cells.iter().zip(second.cells))
        .filter(|(above, below)| !is_number(above) && !is_broken_number(above) && is_number(below));
    match others {
        [] => false,
        [other] => {
            names_symbols(label) && is_whole(other) && rest.iter().all(|row| is_one_character(&row.cells[0]))
        }
        _ if second.cells.len() != first.cells.len() => false,
        _ => {
            names_symbols(label) && others.iter().all(|cell| is_whole(cell) || !is_number(cell))
                || label.is_empty() && !second.cells[0].is_empty()
                || others.iter().all(|cell| is_year(cell))
                    && !second.cells[1..].iter().all(|cell| is_year(cell))
                || words_over_numbers.count() > 1
        }
    }
}

/// Whether the first row is the values of a random variable, above their weights: `x,0,1` and `p,.9,.1`.
fn lists_values(rows: &[Row], hints: &Hints) -> bool {
    let [values, rest @ ..] = rows else { return false };
    let Some(second) = rest.first() else { return false };
    let start = usize::from(!is_number(&second.cells[0]));
    let holds_shares = |row: &Row| are_shares(row.cells[start..].iter().map(|cell| &**cell));
    let is_picked = |name: &String| rest.iter().any(|row| row.cells[0].eq_ignore_ascii_case(name));
    let is_labelled = start == 1 && rest.len() == 1 && may_label_weights(&second.cells[0]);

    values.cells.len() >= start + 2
        && (start == 0) == is_number(&values.cells[0])
        && rest.iter().all(|row| row.cells.len() == values.cells.len())
        && hints.symbols.is_none()
        && hints.column.as_ref().is_none_or(|name| start == 1 && is_picked(name))
        && !holds_shares(values)
        && (is_labelled && !may_label_weights(&values.cells[0]) || rest.iter().all(holds_shares))
}

/// Passes over a second header row and a row of units.
fn below_header(rows: &[Row], mut header: usize, spaced: bool) -> Head {
    let is_bracketed =
        |cell: &str| cell.len() > 2 && cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    let is_only_units =
        |row: &Row| row.cells.iter().all(|cell| is_bracketed(cell) || cell == "-" && row.cells.len() > 1);
    let mut body = header + 1;
    while let Some(row) = rows.get(body).filter(|row| !row.has(is_number)) {
        let is_units =
            row.has(is_bracketed) && !spaced || row.cells[0].is_empty() && !rows[header].cells[0].is_empty();
        if row.has(names_weights) || row.cells.len() > 2 && row.has(names_symbols) {
            header = body;
        } else if !is_units && !is_only_units(row) {
            break;
        }
        body += 1;
    }
    Head { header: Some(header), body }
}
