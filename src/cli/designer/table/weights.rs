//! From a table's entries to symbols and exact weights.

use anyhow::{Context, Result, anyhow, bail};

use super::entry::Entry;
use super::notes::Notes;
use super::number::{DecimalMark, is_number, plain};
use crate::cli::designer::names::{first_repeat, quoted};
use crate::code::{Fraction, Source};

pub(super) fn source(entries: &[Entry], mark: DecimalMark, notes: &mut Notes) -> Result<Source> {
    check_percent_signs(entries, mark, notes)?;
    Source::collect(entries.iter().map(|entry| weight(entry, mark)))
}

/// `None` if the table is weights alone.
pub(super) fn names(entries: Vec<Entry>) -> Result<Option<Vec<String>>> {
    if entries.iter().all(|entry| entry.symbol.is_none()) {
        return Ok(None);
    }
    let missing =
        |entry: &Entry| format!("line {}: the weight {} has no symbol", entry.line, quoted(&entry.weight));
    let symbols = entries.iter().map(|entry| entry.symbol.as_deref().with_context(|| missing(entry)));
    let symbols = symbols.collect::<Result<Vec<&str>>>()?;
    if let Some((first, second)) = first_repeat(&symbols) {
        let (line, earlier) = (entries[second].line, entries[first].line);
        bail!("line {line}: the symbol {} is repeated from line {earlier}", quoted(symbols[first]));
    }
    Ok(Some(symbols.into_iter().map(String::from).collect()))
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

/// Among percentages, a bare `30` is a hundred times `30%`, which is seldom meant.
fn check_percent_signs(entries: &[Entry], mark: DecimalMark, notes: &mut Notes) -> Result<()> {
    let is_percentage =
        |entry: &Entry| plain(&entry.weight, mark).is_some_and(|weight| weight.ends_with('%'));
    if !entries.iter().any(is_percentage) || entries.iter().all(is_percentage) {
        return Ok(());
    }
    let values = entries.iter().map(|entry| Ok(weight(entry, mark)?.to_f64())).collect::<Result<Vec<_>>>()?;
    let weights = entries.iter().zip(values);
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
