//! A list of codewords, and coding with it.

use std::ops::Range;

use super::{
    Codeword, Error, Fraction, canonical,
    codeword::Words,
    kraft::LengthCounts,
    limits::{self, CODE_DIGITS},
};

/// One codeword for each symbol. A symbol is known by its index.
///
/// ```
/// use huff::code::Code;
///
/// let code = Code::from_lengths(&[2, 1, 2], 2)?;
/// assert_eq!(code, Code::from_words(["10", "0", "11"], 2)?);
/// assert_eq!(code.encode(&[1, 2, 0])?, "01110");
/// assert_eq!(code.decode("01110")?, [1, 2, 0]);
/// # Ok::<(), huff::code::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    radix: u32,
    words: Words,
    lengths: Vec<u32>,
    pub(super) counts: LengthCounts,
    /// The symbols in dictionary order of their words. The words below one node of the code's tree
    /// are a range of it, so it stands in for that tree.
    pub(crate) sorted: Vec<usize>,
    prefix_pair: Option<(usize, usize)>,
}

impl Code {
    /// The canonical prefix code with these lengths. Equal lengths go in input order.
    pub fn from_lengths(lengths: &[u32], radix: u32) -> Result<Self, Error> {
        limits::check_radix(radix)?;
        let counts = LengthCounts::new(lengths)?;
        if counts.kraft_sum(radix) > Fraction::from(1) {
            return Err(Error::KraftSumAboveOne);
        }
        if lengths.iter().copied().map(u64::from).sum::<u64>() > CODE_DIGITS {
            return Err(Error::CodeTooLarge);
        }
        let words = canonical::words(lengths, &counts, radix);
        let mut sorted: Vec<usize> = (0..lengths.len()).collect();
        sorted.sort_by_key(|&symbol| lengths[symbol]);
        Ok(Self { radix, words, lengths: lengths.to_vec(), counts, sorted, prefix_pair: None })
    }

    /// The code with these words, which need not be prefix-free or even different.
    pub fn from_words(texts: impl IntoIterator<Item = impl AsRef<str>>, radix: u32) -> Result<Self, Error> {
        limits::check_radix(radix)?;
        let (mut words, mut lengths, mut digit_count) = (Words::new(radix), Vec::new(), 0);
        for (index, text) in texts.into_iter().take(limits::SYMBOLS + 1).enumerate() {
            let digit =
                |found: char| digit_value(found, radix).ok_or(Error::WordDigit { index, found, radix });
            let digits = text.as_ref().chars().map(digit).collect::<Result<Vec<u8>, _>>()?;
            digit_count += digits.len() as u64;
            if digit_count > CODE_DIGITS {
                return Err(Error::CodeTooLarge);
            }
            words.push(&digits);
            lengths.push(digits.len() as u32);
        }
        let counts = LengthCounts::new(&lengths)?;
        let mut sorted: Vec<usize> = (0..lengths.len()).collect();
        sorted.sort_by(|&a, &b| words.get(a).digits().cmp(words.get(b).digits()));
        let prefix_pair = (sorted.windows(2).map(|pair| (pair[0], pair[1])))
            .find(|&(prefix, word)| words.get(word).starts_with(words.get(prefix)));
        Ok(Self { radix, words, lengths, counts, sorted, prefix_pair })
    }

    /// The number of different digits.
    pub fn radix(&self) -> u32 {
        self.radix
    }

    /// The length of each symbol's word.
    pub fn lengths(&self) -> &[u32] {
        &self.lengths
    }

    /// A symbol's word.
    ///
    /// # Panics
    ///
    /// If there is no such symbol.
    pub fn word(&self, symbol: usize) -> Codeword<'_> {
        self.words.get(symbol)
    }

    /// Each symbol's word.
    pub fn words(&self) -> impl ExactSizeIterator<Item = Codeword<'_>> {
        (0..self.lengths.len()).map(|symbol| self.word(symbol))
    }

    /// The [Kraft sum](super::kraft_sum) of the lengths.
    pub fn kraft_sum(&self) -> Fraction {
        self.counts.kraft_sum(self.radix)
    }

    /// Two symbols such that the first one's word is the start of the second one's, or `None` if
    /// this is a prefix code.
    pub fn prefix_pair(&self) -> Option<(usize, usize)> {
        self.prefix_pair
    }

    /// The digits for a message. Fails unless this is a prefix code.
    pub fn encode(&self, symbols: &[usize]) -> Result<String, Error> {
        self.require_prefix_free()?;
        match symbols.iter().position(|&symbol| symbol >= self.lengths.len()) {
            Some(index) => Err(Error::UnknownSymbol { index }),
            None => Ok(symbols.iter().flat_map(|&symbol| self.word(symbol).characters()).collect()),
        }
    }

    /// The message that these digits stand for. Fails unless this is a prefix code. White space is
    /// skipped, and letters may be of either case. An error's index counts characters.
    pub fn decode(&self, digits: &str) -> Result<Vec<usize>, Error> {
        self.require_prefix_free()?;
        let (root, radix) = (0..self.sorted.len(), self.radix);
        let (mut node, mut depth, mut word_start) = (root.clone(), 0, 0);
        let mut symbols = Vec::new();
        for (index, found) in digits.chars().enumerate().filter(|(_, found)| !found.is_whitespace()) {
            let digit = digit_value(found, radix).ok_or(Error::Digit { index, found, radix })?;
            if depth == 0 {
                word_start = index;
            }
            node = self.child(node, depth, digit);
            depth += 1;
            let &symbol =
                self.sorted[node.clone()].first().ok_or(Error::UnknownCodeword { index: word_start })?;
            if self.lengths[symbol] as usize == depth {
                symbols.push(symbol);
                (node, depth) = (root.clone(), 0);
            }
        }
        if depth == 0 { Ok(symbols) } else { Err(Error::UnfinishedCodeword { index: word_start }) }
    }

    /// Of the sorted words in `node`, which share `depth` digits, those that go on with `digit`.
    pub(crate) fn child(&self, node: Range<usize>, depth: usize, digit: u8) -> Range<usize> {
        let next =
            |symbol: usize| (self.lengths[symbol] as usize > depth).then(|| self.word(symbol).digit(depth));
        let symbols = &self.sorted[node.clone()];
        let start = symbols.partition_point(|&symbol| next(symbol) < Some(digit));
        let end = symbols.partition_point(|&symbol| next(symbol) <= Some(digit));
        node.start + start..node.start + end
    }

    fn require_prefix_free(&self) -> Result<(), Error> {
        self.prefix_pair.map_or(Ok(()), |(prefix, word)| Err(Error::NotPrefixFree { prefix, word }))
    }
}

fn digit_value(character: char, radix: u32) -> Option<u8> {
    character.to_digit(radix).map(|digit| digit as u8)
}
