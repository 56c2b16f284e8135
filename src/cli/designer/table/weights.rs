//! From a table's entries to symbols and exact weights.

use anyhow::{Context, Result, anyhow, bail};

use super::heading::names_total;
use super::number::{DecimalMark, is_number, plain};
use super::{Entry, Notes, Table, quoted};
use crate::cli::designer::codebook::first_repeat;
use crate::code::{Fraction, Source};

pub(super) fn table(mut entries: Vec<Entry>, mark: DecimalMark, mut notes: Notes) -> Result<Table> {
    drop_total(&mut entries, mark, &mut notes)?;
    check_percent_signs(&entries, mark, &mut notes)?;
    let source = Source::collect(entries.iter().map(|entry| weight(entry, mark)))?;
    let symbols: Option<Vec<&str>> = entries.iter().map(|entry| entry.symbol.as_deref()).collect();
    if let Some(symbols) = &symbols
        && let Some((first, second)) = first_repeat(symbols)
    {
        let (line, earlier) = (entries[second].line, entries[first].line);
        bail!("line {line}: the symbol {} is repeated from line {earlier}", quoted(symbols[first]));
    }
    let names = symbols.map(|symbols| symbols.into_iter().map(String::from).collect());
    Ok(Table { names, source, notes })
}

fn weight(entry: &Entry, mark: DecimalMark) -> Result<Fraction> {
    let owner =
        || entry.symbol.as_deref().map(|symbol| format!(" of {}", quoted(symbol))).unwrap_or_default();
    if entry.weight.trim().is_empty() {
        bail!("line {}: the weight{} is missing", entry.line, owner());
    }
    let parsed = match plain(&entry.weight, mark) {
        Some(plain) => plain.parse().map_err(anyhow::Error::new),
        None if !is_number(&entry.weight) => Err(crate::code::Error::NotANumber.into()),
        None if mark == DecimalMark::Point => Err(anyhow!("not a number in a table with decimal points")),
        None => Err(anyhow!("not a number in a table with decimal commas")),
    };
    parsed.with_context(|| format!("line {}: the weight {}{}", entry.line, quoted(&entry.weight), owner()))
}

fn approximate_weights(entries: &[Entry], mark: DecimalMark) -> Result<Vec<f64>> {
    entries.iter().map(|entry| Ok(weight(entry, mark)?.to_f64())).collect()
}

/// Leaves out a first or last row that sums the others. In a list of words, `total` is just a word.
fn drop_total(entries: &mut Vec<Entry>, mark: DecimalMark, notes: &mut Notes) -> Result<()> {
    let is_total = |&index: &usize| entries[index].symbol.as_deref().is_some_and(names_total);
    let Some(index) =
        (entries.len() > 2).then(|| [entries.len() - 1, 0].into_iter().find(is_total)).flatten()
    else {
        return Ok(());
    };
    let mut others = approximate_weights(entries, mark)?;
    let total = others.remove(index);
    let (line, label) = (entries[index].line, quoted(entries[index].symbol.as_deref().unwrap_or_default()));
    // The other weights may have been rounded.
    if (total / others.iter().sum::<f64>() - 1.0).abs() < 0.01 {
        notes.add(format_args!("line {line}: {label} is the sum of the other weights, and is left out"));
        entries.remove(index);
    } else if index > 0 && others.iter().all(|&other| other < total) {
        bail!(
            "line {line}: {label} looks like a total, but is not the sum of the other weights; \
             remove it, or move it up if it is a symbol"
        );
    } else {
        notes
            .add(format_args!("line {line}: {label} is not the sum of the other weights, so it is a symbol"));
    }
    Ok(())
}

/// Among percentages, a bare `30` is a hundred times `30%`, which is seldom meant.
fn check_percent_signs(entries: &[Entry], mark: DecimalMark, notes: &mut Notes) -> Result<()> {
    let is_percentage = |entry: &Entry| entry.weight.ends_with('%');
    if !entries.iter().any(is_percentage) || entries.iter().all(is_percentage) {
        return Ok(());
    }
    let weights = entries.iter().zip(approximate_weights(entries, mark)?);
    let Some((bare, _)) = weights.clone().find(|&(entry, weight)| !is_percentage(entry) && weight > 0.0)
    else {
        return Ok(());
    };
    let as_percentages =
        weights.map(|(entry, weight)| if is_percentage(entry) { weight * 100.0 } else { weight });
    let message =
        format!("line {}: {} has no percent sign, but other weights do", bare.line, quoted(&bare.weight));
    if (as_percentages.sum::<f64>() - 100.0).abs() < 1.0 {
        bail!("{message}; give it to all of them or to none");
    }
    notes.add(format_args!("{message}; it is not read as a percentage"));
    Ok(())
}
