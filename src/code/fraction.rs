//! Exact non-negative numbers, and how they are written.

use std::{fmt, str::FromStr};

use dashu_int::{
    UBig,
    ops::{BitTest, UnsignedAbs},
};
use dashu_ratio::Relaxed;

use super::{Error, limits};

/// An exact, non-negative rational number of any size.
///
/// It parses from a whole number, a decimal with or without an exponent, a ratio or a percentage,
/// and displays in lowest terms.
///
/// ```
/// use huff::code::Fraction;
///
/// let quarter: Fraction = "25%".parse()?;
/// assert_eq!(quarter, "2.5e-1".parse()?);
/// assert_eq!(quarter, Fraction::new(2, 8)?);
/// assert_eq!((quarter.to_string().as_str(), quarter.to_f64()), ("1/4", 0.25));
/// # Ok::<(), huff::code::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fraction(Relaxed);

impl Fraction {
    /// `numerator / denominator`. Fails if the denominator is zero.
    pub fn new(numerator: u64, denominator: u64) -> Result<Self, Error> {
        Self::from(numerator).divided_by(denominator.into())
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        let exact = |whole: u64| (whole < 1 << f64::MANTISSA_DIGITS).then_some(whole as f64);
        let numerator = u64::try_from(self.0.numerator()).ok().and_then(exact);
        match (numerator, u64::try_from(self.denominator()).ok().and_then(exact)) {
            (Some(numerator), Some(denominator)) => numerator / denominator,
            _ => self.0.to_f64().value(),
        }
    }

    /// How far apart the two are.
    #[cfg(feature = "cli")]
    pub(crate) fn distance_to(&self, other: &Self) -> Self {
        Self(&self.max(other).0 - &self.min(other).0)
    }

    pub(super) fn ratio(numerator: UBig, denominator: UBig) -> Self {
        Self(Relaxed::from_parts(numerator.into(), denominator))
    }

    /// Not always the least one: reducing a million weights would cost more than coding them.
    pub(super) fn denominator(&self) -> &UBig {
        self.0.denominator()
    }

    pub(super) fn bit_len(&self) -> usize {
        self.0.numerator().bit_len().max(self.denominator().bit_len())
    }

    pub(super) fn into_parts(self) -> (UBig, UBig) {
        let (numerator, denominator) = self.0.into_parts();
        (numerator.unsigned_abs(), denominator)
    }

    fn divided_by(self, divisor: Self) -> Result<Self, Error> {
        if divisor.0.is_zero() {
            return Err(Error::ZeroDenominator);
        }
        Ok(Self((self.0 / divisor.0).canonicalize().relax()))
    }
}

impl From<u64> for Fraction {
    fn from(whole: u64) -> Self {
        Self(whole.into())
    }
}

impl FromStr for Fraction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        if let Some(percentage) = text.strip_suffix('%') {
            parse_decimal(percentage.trim_end())?.divided_by(100.into())
        } else if let Some((numerator, denominator)) = split_at_byte(text, |byte| byte == b'/') {
            parse_decimal(numerator.trim_end())?.divided_by(parse_decimal(denominator.trim_start())?)
        } else {
            parse_decimal(text)
        }
    }
}

fn split_at_byte(text: &str, is_mark: impl Fn(u8) -> bool) -> Option<(&str, &str)> {
    text.bytes().position(is_mark).map(|at| (&text[..at], &text[at + 1..]))
}

fn parse_decimal(text: &str) -> Result<Fraction, Error> {
    let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
    let (mantissa, exponent) =
        split_at_byte(unsigned, |byte| matches!(byte, b'e' | b'E')).unwrap_or((unsigned, "0"));
    let (whole, decimals) = split_at_byte(mantissa, |byte| byte == b'.').unwrap_or((mantissa, ""));
    let digits = || whole.bytes().chain(decimals.bytes());
    let exponent_digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let digit_count = whole.len() + decimals.len();
    if digit_count == 0
        || exponent_digits.is_empty()
        || !digits().chain(exponent_digits.bytes()).all(|byte| byte.is_ascii_digit())
    {
        return Err(Error::NotANumber);
    }
    if text.starts_with(['-', '−']) && digits().any(|digit| digit != b'0') {
        return Err(Error::Negative);
    }
    let exponent: isize = exponent.parse().map_err(|_| Error::NumberTooLarge)?;
    if digit_count.max(exponent.unsigned_abs()) > limits::WEIGHT_DIGITS {
        return Err(Error::NumberTooLarge);
    }

    let value = if digit_count <= u64::MAX.ilog10() as usize {
        digits().fold(0, |value, digit| value * 10 + u64::from(digit - b'0')).into()
    } else {
        digits().fold(UBig::ZERO, |value, digit| value * 10u8 + (digit - b'0'))
    };
    let shift = exponent - decimals.len() as isize;
    let scale = power_of_ten(shift.unsigned_abs());
    Ok(if shift < 0 { Fraction::ratio(value, scale) } else { Fraction::ratio(value * scale, UBig::ONE) })
}

pub(super) fn power_of_ten(exponent: usize) -> UBig {
    10u64.checked_pow(exponent as u32).map_or_else(|| UBig::from(10u8).pow(exponent), UBig::from)
}

impl fmt::Display for Fraction {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (numerator, denominator) = self.0.clone().canonicalize().into_parts();
        match (u128::try_from(&numerator), u128::try_from(&denominator)) {
            (_, Ok(1)) => write!(formatter, "{numerator}"),
            // Machine integers print several times as fast.
            (Ok(numerator), Ok(denominator)) => write!(formatter, "{numerator}/{denominator}"),
            _ => write!(formatter, "{numerator}/{denominator}"),
        }
    }
}

impl fmt::Debug for Fraction {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
