//! Numbers as tables spell them: with either decimal mark, and with digits in groups.

use std::borrow::Cow;

use super::spelling::respelt;
use crate::code::Fraction;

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
    is_in_digits(cell) || is_typeset(cell)
}

/// Whether a cell is a number such as `½` or `2^-3`, which could as well be a symbol.
pub(super) fn is_typeset(cell: &str) -> bool {
    respelt(cell).is_some_and(|number| is_in_digits(&number))
}

fn is_in_digits(cell: &str) -> bool {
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
    match respelt(cell) {
        Some(number) => Some(unmarked(&number, mark)?.into_owned().into()),
        None => unmarked(cell, mark),
    }
}

fn unmarked(cell: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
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

/// Roughly what a cell is worth, or NaN.
pub(super) fn value(cell: &str, mark: DecimalMark) -> f64 {
    let Some(plain) = plain(cell, mark) else { return f64::NAN };
    let exactly = || plain.parse().map_or(f64::NAN, |fraction: Fraction| fraction.to_f64());
    plain.parse().ok().filter(|value: &f64| value.is_finite()).unwrap_or_else(exactly)
}

/// Whether shares with this sum leave nothing over, but for rounding: it is 1, or 100.
pub(super) fn is_everything(sum: f64) -> bool {
    (sum - 1.0).abs() < 0.011 || (sum - 100.0).abs() < 0.6
}

/// Whether the cells are probabilities, or percentages with decimals. Counts can sum to 100 by chance.
pub(super) fn are_shares<'c>(cells: impl Iterator<Item = &'c str> + Clone) -> bool {
    let fits = |mark| {
        let values = cells.clone().map(|cell| value(cell, mark));
        is_everything(values.clone().sum())
            && values.clone().all(|value| value >= 0.0)
            && values.clone().any(|value| value.fract() != 0.0)
    };
    fits(DecimalMark::Point) || fits(DecimalMark::Comma)
}
