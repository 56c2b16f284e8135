//! Telling a table's decimal mark from its thousands separator.

use anyhow::{Result, bail};

use super::cells::{COMMA, SEMICOLON, Separator};
use super::entry::Entry;
use super::number::{DecimalMark, is_number, plain};
use crate::cli::designer::names::quoted;

/// The decimal mark of these weights. One that fits only one mark settles it; `1.234` and `1,234`
/// fit both.
pub(super) fn mark(entries: &[Entry], separator: Separator) -> Result<DecimalMark> {
    let is_marked = |entry: &&Entry| entry.weight.contains(['.', ',']);
    for entry in entries.iter().filter(is_marked).filter(|entry| is_number(&entry.weight)) {
        match (plain(&entry.weight, DecimalMark::Point), plain(&entry.weight, DecimalMark::Comma)) {
            (Some(_), None) => return Ok(DecimalMark::Point),
            (None, Some(_)) => return Ok(DecimalMark::Comma),
            _ => {}
        }
    }
    let usual = if separator == SEMICOLON { DecimalMark::Comma } else { DecimalMark::Point };
    let Some(marked) = entries.iter().find(is_marked).filter(|entry| is_number(&entry.weight)) else {
        return Ok(usual);
    };
    // If every weight has the mark, both readings give the same probabilities.
    let longest_unmarked = entries
        .iter()
        .filter(|entry| !is_marked(entry))
        .map(|entry| entry.weight.bytes().take_while(u8::is_ascii_digit).count())
        .max();
    let is_ambiguous = match longest_unmarked {
        _ if separator == COMMA => false,
        Some(digits) => usual == DecimalMark::Comma || marked.weight.contains(',') || digits == 3,
        None => false,
    };
    if is_ambiguous {
        bail!(
            "line {}: the mark in {} could be a decimal mark or a thousands separator; \
             say which the decimal mark is, with --decimal point or --decimal comma",
            marked.line,
            quoted(&marked.weight)
        );
    }
    Ok(usual)
}
