//! Numbers for people to read.

use crate::code::Fraction;

/// At most six decimals, or four digits and an exponent for a very small number.
pub(crate) fn decimal(value: f64) -> String {
    if value > 0.0 && value < 1e-4 {
        return format!("{value:.3e}");
    }
    let mut text = format!("{value:.6}");
    text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    text
}

/// The decimal, and the fraction too where that is short and says more.
pub(crate) fn decimal_and_fraction(value: &Fraction) -> String {
    const LONGEST_FRACTION: usize = 15;
    let (decimal, fraction) = (decimal(value.to_f64()), value.to_string());
    let is_exact = decimal.parse().is_ok_and(|shown: Fraction| shown == *value);
    if is_exact || fraction.len() > LONGEST_FRACTION { decimal } else { format!("{decimal} ({fraction})") }
}

/// The value with no rounding: as a decimal if a short one is exact, or else as a fraction.
pub(crate) fn exact(value: &Fraction) -> String {
    let decimal = value.to_f64().to_string();
    if decimal.parse().is_ok_and(|shown: Fraction| shown == *value) { decimal } else { value.to_string() }
}

pub(crate) fn percent(share: f64) -> String {
    format!("{:.2}%", share * 100.0)
}

/// `1 byte`, `2 bytes`.
pub(crate) fn bytes(count: u64) -> String {
    format!("{count} byte{}", if count == 1 { "" } else { "s" })
}
