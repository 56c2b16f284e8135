//! The choices that define a code, and the way from weights to lengths.

use std::fmt;

use dashu_int::UBig;

use super::{
    Code, Design, Error, Source, Variance, history::History, limits, merges::Merges, package_merge,
    shannon_fano, splits::Splits, tree::Tree,
};

/// A way to choose codeword lengths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Merge the lightest nodes, again and again. No prefix code has a smaller mean length.
    #[default]
    Huffman,
    /// Split the sorted symbols into two sides of nearly equal weight, again and again.
    Fano,
    /// Give each symbol the length log(1/p), rounded up.
    Shannon,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

/// Designs codes: by default, the binary Huffman code of least variance.
///
/// ```
/// use huff::code::{Designer, Source};
///
/// let source = Source::new([1, 1, 2, 4, 8])?;
/// assert_eq!(Designer::new().design(&source)?.code().lengths(), [4, 4, 3, 2, 1]);
/// assert_eq!(Designer::new().max_length(3).design(&source)?.code().lengths(), [3, 3, 3, 3, 1]);
/// assert_eq!(Designer::new().radix(3).design(&source)?.code().lengths(), [2, 2, 2, 1, 1]);
/// # Ok::<(), huff::code::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Designer {
    radix: u32,
    extension: u32,
    method: Method,
    variance: Option<Variance>,
    max_length: Option<u32>,
}

impl Default for Designer {
    fn default() -> Self {
        Self { radix: 2, extension: 1, method: Method::Huffman, variance: None, max_length: None }
    }
}

impl Designer {
    /// The default choices.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of code digits, from 2 to 36. They are written `0`–`9`, then `a`–`z`.
    pub fn radix(self, radix: u32) -> Self {
        Self { radix, ..self }
    }

    /// Gives a codeword to each block of this many symbols. There may be up to 2²¹ blocks.
    pub fn extension(self, extension: u32) -> Self {
        Self { extension, ..self }
    }

    /// How lengths are chosen. Fano's method needs radix 2, and Shannon's needs positive weights.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Which of the optimal codes to pick. For Huffman's method only.
    pub fn variance(self, variance: Variance) -> Self {
        Self { variance: Some(variance), ..self }
    }

    /// Asks for the best code with no word longer than this. For Huffman's method only.
    pub fn max_length(self, max_length: u32) -> Self {
        Self { max_length: Some(max_length), ..self }
    }

    /// Designs the code for `source`.
    ///
    /// Every symbol gets a codeword, even with a weight of zero, and a lone symbol gets `0`. Of two
    /// symbols of equal weight, Huffman's method never gives the earlier one the longer word.
    pub fn design(&self, source: &Source) -> Result<Design, Error> {
        self.check()?;
        let blocks = source.extended(self.extension)?;
        let (leaves, symbols) = lightest_first(&blocks.weights);
        let mut cuts = Vec::new();
        let (depths, tree) = match self.method {
            Method::Huffman => self.huffman_lengths(&leaves)?,
            Method::Fano => (shannon_fano::fano_lengths(&leaves, &mut cuts), None),
            Method::Shannon => (shannon_fano::shannon_lengths(&leaves, &blocks.total, self.radix)?, None),
        };
        drop(leaves);
        let mut lengths = vec![0; symbols.len()];
        for (&symbol, depth) in symbols.iter().zip(depths) {
            lengths[symbol as usize] = depth.max(1);
        }
        let code = Code::from_lengths(&lengths, self.radix)?;
        let history = match self.method {
            Method::Fano => Some(History::Splits(Splits { cuts, symbols })),
            _ => tree.map(|tree| History::Merges(Merges { tree, symbols })),
        };
        Ok(Design::new(source, self.extension, blocks, code, history))
    }

    /// Refuses the choices that are undefined for every source.
    pub(crate) fn check(&self) -> Result<(), Error> {
        limits::check_radix(self.radix)?;
        match self.method {
            Method::Huffman if self.max_length == Some(0) => Err(Error::Length { length: 0 }),
            Method::Huffman => Ok(()),
            method if self.max_length.is_some() => Err(Error::MaxLengthUndefined { method }),
            method if self.variance.is_some() => Err(Error::VarianceUndefined { method }),
            Method::Fano if self.radix != 2 => Err(Error::FanoNotBinary),
            Method::Fano | Method::Shannon => Ok(()),
        }
    }

    /// The lengths, and the tree unless it was too deep for the cap.
    fn huffman_lengths(&self, leaves: &[UBig]) -> Result<(Vec<u32>, Option<Tree<UBig>>), Error> {
        let (radix, variance) = (self.radix as usize, self.variance.unwrap_or_default());
        let mut tree = Tree::default();
        let depths = tree.build(leaves, radix, variance).to_vec();
        match self.max_length {
            Some(cap) if depths.iter().any(|&depth| depth > cap) => {
                Ok((package_merge::lengths(leaves, radix, cap, variance)?, None))
            }
            _ => Ok((depths, Some(tree))),
        }
    }
}

/// The weights in ascending order, and their symbols. Among equals the last symbol comes first,
/// which is where the longer codewords go.
fn lightest_first(weights: &[UBig]) -> (Vec<UBig>, Vec<u32>) {
    // Comparing words is several times as fast as comparing big numbers, and settles nearly every pair.
    let saturated = |weight| u128::try_from(weight).unwrap_or(u128::MAX);
    let mut order: Vec<(u128, u32)> = weights.iter().map(saturated).zip(0..).collect();
    order.sort_unstable_by(|&(a_key, a), &(b_key, b)| match (a_key, b_key) {
        (u128::MAX, u128::MAX) => (&weights[a as usize], b).cmp(&(&weights[b as usize], a)),
        _ => (a_key, b).cmp(&(b_key, a)),
    });
    order.into_iter().map(|(_, symbol)| (weights[symbol as usize].clone(), symbol)).unzip()
}
