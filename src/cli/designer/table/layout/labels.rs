//! Finding the column that says what each row is.

use anyhow::{Result, bail};

use super::columns::{Columns, Tally};
use crate::cli::designer::names::quoted;
use crate::cli::designer::table::choice::{listed, named};
use crate::cli::designer::table::hints::Hints;
use crate::cli::designer::table::notes::Notes;
use crate::cli::designer::table::number::{are_shares, is_typeset};
use crate::cli::designer::table::vocabulary::{may_name_weights, names_symbols};

pub(super) fn find(columns: &Columns, hints: &Hints, notes: &mut Notes) -> Result<Option<usize>> {
    if let Some(wanted) = &hints.symbols {
        return picked(columns, wanted).map(Some);
    }
    let Columns { numbers, tallies, .. } = columns;
    let is_filled = |tally: Tally| tally.numbers + tally.broken_numbers + tally.words > 0;
    let texts: Vec<usize> = columns
        .all()
        .filter(|column| numbers.binary_search(column).is_err() && is_filled(tallies[*column]))
        .collect();
    let mut candidates = texts.iter().chain(numbers.iter().filter(|_| numbers.len() > 1));
    if let Some(&column) = candidates.find(|&&column| names_symbols(&columns.heading(column))) {
        return Ok(Some(column));
    }
    let guess = match texts[..] {
        [only] => return Ok(Some(only)),
        [first, ..] => Some(texts.iter().copied().find(|&column| tallies[column].words > 0).unwrap_or(first)),
        [] => among_numbers(columns, hints),
    };
    if let Some(column) = guess {
        notes.add(format_args!(
            "the symbols are taken from column {}, {}; --symbols picks another",
            column + 1,
            quoted(&columns.name(column))
        ));
    }
    Ok(guess)
}

fn picked(columns: &Columns, wanted: &str) -> Result<usize> {
    let names: Vec<String> = columns.all().map(|column| columns.name(column)).collect();
    let numbered = wanted.parse().ok().filter(|number| (1..=names.len()).contains(number));
    let column = match (&named(&names, wanted)[..], numbered) {
        (&[column], _) => column,
        (_, Some(number)) => number - 1,
        _ => bail!("--symbols {} is not one of the columns: {}", quoted(wanted), listed(&names)),
    };
    if columns.numbers == [column] {
        bail!("--symbols {} is the only column that holds weights", quoted(wanted));
    }
    Ok(column)
}

/// Where every column holds numbers, the one that is least like weights.
fn among_numbers(columns: &Columns, hints: &Hints) -> Option<usize> {
    let Columns { numbers, body, .. } = columns;
    if numbers.len() < 2 || body.len() < 2 {
        return None;
    }
    let only = |test: &dyn Fn(usize) -> bool| {
        let mut passing = numbers.iter().copied().filter(|&column| test(column));
        passing.next().filter(|_| passing.next().is_none())
    };
    let is_pair = numbers.len() == 2;
    let counts_from = |starts: &dyn Fn(i64) -> bool| {
        only(&|column| column == numbers[0] && first_of_count(columns, column).is_some_and(starts))
    };
    // These are weaker signs, which must not change what the number in `--column` counts.
    let by_values = || {
        only(&|column| columns.cells(column).any(|cell| cell.starts_with(['-', '−'])))
            .or_else(|| only(&|column| is_pair && !are_shares(columns.cells(column))))
            .or_else(|| counts_from(&|_| is_pair))
    };
    only(&|column| is_pair && !may_name_weights(&columns.heading(column)))
        .or_else(|| counts_from(&|first| first == 0 || first == 1))
        .or_else(|| only(&|column| columns.tallies[column].words > 0))
        .or_else(|| hints.column.is_none().then(by_values).flatten())
        .or_else(|| only(&|column| columns.cells(column).any(is_typeset)))
}

/// Where a column starts, if it counts up in ones and no heading calls it weights.
fn first_of_count(columns: &Columns, column: usize) -> Option<i64> {
    let first: i32 = columns.cells(column).next()?.parse().ok()?;
    let counts = columns.cells(column).zip(i64::from(first)..).all(|(cell, count)| cell.parse() == Ok(count));
    (counts && columns.body.len() > 2 && !may_name_weights(&columns.heading(column))).then_some(first.into())
}
