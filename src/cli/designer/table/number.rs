//! Numbers as tables spell them: with either decimal mark, and with digits in groups.

use std::borrow::Cow;

use anyhow::{Result, bail};

use super::{Entry, quoted, separator};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

const GROUP_MARKS: [char; 9] = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_'];

/// Whether a cell is meant as a number. It may still be no valid weight.
pub(super) fn is_number(cell: &str) -> bool {
    let unsigned = cell.strip_prefix(['+', '-', '−']).unwrap_or(cell);
    let digits = unsigned.strip_suffix('%').map_or(unsigned, str::trim_end);
    let is_digit = |character: char| character.is_ascii_digit();
    digits.strip_prefix(['.', ',']).unwrap_or(digits).starts_with(is_digit)
        && digits.strip_suffix('.').unwrap_or(digits).ends_with(is_digit)
        && digits
            .chars()
            .all(|c| is_digit(c) || GROUP_MARKS.contains(&c) || matches!(c, 'e' | 'E' | '+' | '-' | '/'))
        && !digits.as_bytes().windows(2).any(|pair| matches!(pair, [b'0'..=b'9', b'-' | b'+']))
}

pub(super) fn is_whole(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_year(cell: &str) -> bool {
    is_whole(cell) && cell.parse().is_ok_and(|year| (1900..2100).contains(&year))
}

/// Whether a cell stands where a number should: `n/a`, `#DIV/0!`, `12 kg`, `about 5`.
pub(super) fn is_broken_number(cell: &str) -> bool {
    const MISSING: [&str; 12] =
        ["nan", "inf", "-inf", "infinity", "-infinity", "n/a", "na", "null", "none", "-", "–", "?"];

    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
        || (cell.starts_with('#') && (cell.ends_with(['!', '?']) || cell == "#N/A"))
        || cell.split([' ', '~', '<', '>', '$']).any(|word| is_number(word) && !is_year(word))
        || (cell.starts_with(char::is_numeric) && cell.chars().filter(|c| c.is_alphabetic()).count() < 3)
}

/// `cell` with a decimal point and no grouping, or `None` if its marks do not fit `mark`.
pub(super) fn plain(cell: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let decimal = if mark == DecimalMark::Point { '.' } else { ',' };
    let mut marks = cell.bytes().filter(|byte| !byte.is_ascii_alphanumeric() && *byte != b'-');
    if marks.next().is_none_or(|first| first == b'.' && decimal == '.') && marks.next().is_none() {
        return Some(cell.into());
    }
    if let Some((numerator, denominator)) = cell.split_once('/') {
        let sides = (ungrouped(numerator.trim(), decimal)?, ungrouped(denominator.trim(), decimal)?);
        return Some(format!("{}/{}", sides.0, sides.1).into());
    }
    Some(
        match cell.strip_suffix('%') {
            Some(percentage) => ungrouped(percentage.trim_end(), decimal)? + "%",
            None => ungrouped(cell, decimal)?,
        }
        .into(),
    )
}

fn ungrouped(number: &str, decimal: char) -> Option<String> {
    let (whole, decimals) = number.split_once(decimal).map_or((number, None), |(w, d)| (w, Some(d)));
    let groups: Vec<&str> = whole.split(GROUP_MARKS).collect();
    if let [first, middle @ .., last] = &groups[..] {
        let first = first.trim_start_matches(['+', '-', '−']);
        let mut marks = whole.matches(GROUP_MARKS);
        let first_mark = marks.next();
        let fits = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            // India groups the higher digits in twos.
            && middle.iter().all(|group| matches!(group.len(), 2 | 3))
            && last.len() == 3
            && is_whole(last)
            && marks.all(|mark| Some(mark) == first_mark);
        fits.then_some(())?;
    }
    match decimals {
        Some(decimals) if decimals.contains(GROUP_MARKS) => None,
        Some(decimals) => Some(format!("{}.{decimals}", groups.concat())),
        None => Some(groups.concat()),
    }
}

/// The decimal mark of these weights. One that fits only one mark settles it; `1.234` and `1,234`
/// fit both.
pub(super) fn decimal_mark(entries: &[Entry], separator: separator::Separator) -> Result<DecimalMark> {
    let is_marked = |entry: &&Entry| entry.weight.contains(['.', ',']);
    for entry in entries.iter().filter(is_marked).filter(|entry| is_number(&entry.weight)) {
        match (plain(&entry.weight, DecimalMark::Point), plain(&entry.weight, DecimalMark::Comma)) {
            (Some(_), None) => return Ok(DecimalMark::Point),
            (None, Some(_)) => return Ok(DecimalMark::Comma),
            _ => {}
        }
    }
    let usual = if separator == separator::SEMICOLON { DecimalMark::Comma } else { DecimalMark::Point };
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
        _ if separator == separator::COMMA => false,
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
