//! A memoryless source, and its extensions.

use dashu_int::{
    UBig,
    ops::{BitTest, Gcd},
};

use super::{Error, Fraction, fraction::power_of_ten, limits};

/// Symbols with exact weights, which need not sum to 1. A symbol is known by its index.
///
/// ```
/// use huff::code::Source;
///
/// let source = Source::new([6, 1, 1])?;
/// assert_eq!(source.probability(0).to_string(), "3/4");
/// assert!((source.entropy(2) - 1.0613).abs() < 1e-4);
/// # Ok::<(), huff::code::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    /// The weights times `denominator`: whole numbers, so that ties are true ties.
    pub(super) weights: Vec<UBig>,
    pub(super) total: UBig,
    denominator: UBig,
}

impl Source {
    /// A source with these weights. Some may be zero, but not all.
    pub fn new(weights: impl IntoIterator<Item = impl Into<Fraction>>) -> Result<Self, Error> {
        Self::collect(weights.into_iter().map(|weight| Ok(weight.into())))
    }

    /// A source with weights written as [`Fraction`] parses them: `7`, `0.25`, `1/3`, `25%`.
    pub fn parse(weights: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Self::collect(weights.into_iter().map(|text| text.as_ref().parse()))
    }

    /// Takes weights as they are parsed, so that the limits hold before memory is spent.
    pub(crate) fn collect<E: From<Error>>(
        weights: impl Iterator<Item = Result<Fraction, E>>,
    ) -> Result<Self, E> {
        let (mut fractions, mut bits) = (Vec::new(), 0);
        for weight in weights {
            let fraction = weight?;
            bits = fraction.bit_len().max(bits);
            fractions.push(fraction);
            limits::check_count(fractions.len())?;
            limits::check_weight_bits(fractions.len(), bits)?;
        }
        Ok(Self::over_common_denominator(fractions)?)
    }

    fn over_common_denominator(fractions: Vec<Fraction>) -> Result<Self, Error> {
        limits::check_count(fractions.len())?;
        let denominator = common_denominator(&fractions)?;
        let count = fractions.len();
        let mut weights = Vec::with_capacity(count);
        for fraction in fractions {
            let (numerator, own_denominator) = fraction.into_parts();
            let weight = numerator * (&denominator / own_denominator);
            limits::check_weight_bits(count, weight.bit_len())?;
            weights.push(weight);
        }
        let total: UBig = weights.iter().sum();
        if total.is_zero() {
            return Err(Error::AllZero);
        }
        Ok(Self { weights, total, denominator })
    }

    /// How many symbols there are: at least one.
    pub fn symbol_count(&self) -> usize {
        self.weights.len()
    }

    /// The sum of the weights as they were given.
    pub fn sum(&self) -> Fraction {
        Fraction::ratio(self.total.clone(), self.denominator.clone())
    }

    /// A symbol's share of the sum.
    ///
    /// # Panics
    ///
    /// If there is no such symbol.
    pub fn probability(&self, symbol: usize) -> Fraction {
        Fraction::ratio(self.weights[symbol].clone(), self.total.clone())
    }

    /// The entropy, in digits of `radix` per symbol: bits, for radix 2.
    pub fn entropy(&self, radix: u32) -> f64 {
        let total = self.total.to_f64().value();
        let probabilities = self.weights.iter().enumerate().map(|(symbol, weight)| match total.is_finite() {
            true => weight.to_f64().value() / total,
            false => self.probability(symbol).to_f64(),
        });
        let bits = probabilities.filter(|&p| p > 0.0).fold(0.0, |bits, p| bits - p * p.log2());
        bits / f64::from(radix).log2()
    }

    /// The symbols whose weight is zero.
    pub fn impossible_symbols(&self) -> impl Iterator<Item = usize> {
        (0..self.symbol_count()).filter(|&symbol| self.weights[symbol].is_zero())
    }

    /// The source whose symbols are all the blocks of `extension` symbols, in dictionary order.
    pub(super) fn extended(&self, extension: u32) -> Result<Self, Error> {
        self.check_extension(extension)?;
        if extension == 1 {
            return Ok(self.clone());
        }
        let factors = self.reduced_weights();
        let total = factors.iter().sum::<UBig>().pow(extension as usize);
        limits::check_weight_bits(factors.len().pow(extension), total.bit_len())?;
        let mut weights = vec![UBig::ONE];
        for _ in 0..extension {
            weights = weights.iter().flat_map(|start| factors.iter().map(move |last| start * last)).collect();
        }
        Ok(Self { weights, denominator: total.clone(), total })
    }

    pub(crate) fn check_extension(&self, extension: u32) -> Result<(), Error> {
        let most = limits::BLOCKS.ilog(self.symbol_count().max(2)).max(1);
        if (1..=most).contains(&extension) { Ok(()) } else { Err(Error::Extension { extension, most }) }
    }

    fn reduced_weights(&self) -> Vec<UBig> {
        let divisor = self.weights.iter().fold(self.total.clone(), |divisor, weight| divisor.gcd(weight));
        self.weights.iter().map(|weight| weight / &divisor).collect()
    }
}

fn common_denominator(fractions: &[Fraction]) -> Result<UBig, Error> {
    let limit = power_of_ten(limits::WEIGHT_DIGITS);
    let mut common = UBig::ONE;
    for denominator in fractions.iter().map(Fraction::denominator) {
        if !(&common % denominator).is_zero() {
            common *= denominator / (&common).gcd(denominator);
            if common > limit {
                return Err(Error::DenominatorTooLarge);
            }
        }
    }
    Ok(common)
}
