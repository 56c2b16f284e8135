//! A code together with the source that it was made for.

use super::{Code, Error, Fraction, Merge, Source, history::History, moments::Moments};

/// A code made by a [`Designer`](super::Designer), with its statistics.
///
/// The code has one word for each block of [`extension`](Self::extension) symbols, in dictionary
/// order. Without an extension, a block is a symbol.
///
/// ```
/// use huff::code::{Designer, Source};
///
/// let design = Designer::new().extension(2).design(&Source::parse(["0.9", "0.1"])?)?;
/// assert_eq!(design.block(2).collect::<Vec<_>>(), [1, 0]);
/// assert_eq!(design.blocks().probability(2).to_string(), "9/100");
/// assert_eq!(design.mean_length().to_f64(), 0.645);
/// assert_eq!(design.encode(&[0, 0, 1, 0])?, "0110");
/// # Ok::<(), huff::code::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Design {
    code: Code,
    blocks: Source,
    symbol_count: usize,
    extension: u32,
    entropy: f64,
    moments: Moments,
    history: Option<History>,
}

impl Design {
    pub(super) fn new(
        source: &Source,
        extension: u32,
        blocks: Source,
        code: Code,
        history: Option<History>,
    ) -> Self {
        let moments = Moments::new(&blocks, code.lengths());
        let (symbol_count, entropy) = (source.symbol_count(), source.entropy(code.radix()));
        Self { code, blocks, symbol_count, extension, entropy, moments, history }
    }

    /// The canonical codewords, one for each block.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The source whose symbols are the blocks.
    pub fn blocks(&self) -> &Source {
        &self.blocks
    }

    /// The number of symbols in a block.
    pub fn extension(&self) -> u32 {
        self.extension
    }

    /// The symbols of the block with this index.
    ///
    /// # Panics
    ///
    /// If there is no such block.
    pub fn block(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        assert!(index < self.blocks.symbol_count(), "there is no block {index}");
        let base = self.symbol_count;
        (0..self.extension).rev().map(move |place| index / base.pow(place) % base)
    }

    /// The mean length, in code digits per source symbol.
    pub fn mean_length(&self) -> Fraction {
        self.moments.mean(self.extension)
    }

    /// The variance of a codeword's length.
    pub fn variance(&self) -> Fraction {
        self.moments.variance()
    }

    /// The source's entropy, in code digits per source symbol.
    pub fn entropy(&self) -> f64 {
        self.entropy
    }

    /// The entropy over the mean length: 1 for a code that wastes nothing.
    pub fn efficiency(&self) -> f64 {
        (self.entropy / self.mean_length().to_f64()).min(1.0)
    }

    /// The number of branches in the code's tree that lead to no codeword.
    pub fn unused_leaves(&self) -> usize {
        let radix = self.code.radix() as usize;
        let (mut subtrees, mut unused) = (0, 0);
        for &words in self.code.counts.0[1..].iter().rev() {
            let nodes = subtrees + words as usize;
            subtrees = nodes.div_ceil(radix);
            unused += subtrees * radix - nodes;
        }
        unused
    }

    /// The merges of Huffman's method, in order. `None` if merging did not make this code: it is
    /// Fano's or Shannon's, or a length cap changed it.
    pub fn merges(&self) -> Option<Vec<Merge>> {
        match &self.history {
            Some(History::Merges(merges)) => Some(merges.list(&self.blocks.total)),
            _ => None,
        }
    }

    /// The digits for a message of source symbols, which must fill whole blocks.
    pub fn encode(&self, symbols: &[usize]) -> Result<String, Error> {
        if let Some(index) = symbols.iter().position(|&symbol| symbol >= self.symbol_count) {
            return Err(Error::UnknownSymbol { index });
        }
        let blocks = symbols.chunks_exact(self.extension as usize);
        let found = blocks.remainder().len();
        if found > 0 {
            return Err(Error::IncompleteBlock {
                index: symbols.len() - found,
                found,
                extension: self.extension,
            });
        }
        let index_of =
            |block: &[usize]| block.iter().fold(0, |index, symbol| index * self.symbol_count + symbol);
        self.code.encode(&blocks.map(index_of).collect::<Vec<_>>())
    }

    /// The source symbols that these digits stand for.
    pub fn decode(&self, digits: &str) -> Result<Vec<usize>, Error> {
        Ok(self.code.decode(digits)?.into_iter().flat_map(|index| self.block(index)).collect())
    }
}

/// What only the command asks.
#[cfg(feature = "cli")]
impl Design {
    pub(crate) fn moments(&self) -> &Moments {
        &self.moments
    }

    /// The same source with another code, which has a word for each block.
    pub(crate) fn with_code(&self, code: Code) -> Self {
        let moments = Moments::new(&self.blocks, code.lengths());
        Self { code, moments, blocks: self.blocks.clone(), history: None, ..*self }
    }

    /// The same lengths, with the words read off the tree that the merges or the splits built.
    pub(crate) fn as_built(&self) -> Option<Self> {
        let words = self.history.as_ref()?.words(&self.blocks);
        let code =
            Code::from_words(words, self.code.radix()).expect("canonical words of these lengths exist");
        Some(Self { code, ..self.clone() })
    }

    /// The two sides of each split of Fano's method, in order. `None` for the other methods.
    pub(crate) fn splits(&self) -> Option<Vec<[super::Side<'_>; 2]>> {
        match &self.history {
            Some(History::Splits(splits)) => Some(splits.sides(&self.blocks)),
            _ => None,
        }
    }
}
