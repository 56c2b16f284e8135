//! What can go wrong when designing, checking or using a code.

use super::{Method, limits};

/// Why a code cannot be designed, checked or used.
///
/// Fields named `index` count from 0. The messages give them as positions, which count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what it and its fields mean")]
pub enum Error {
    #[error("not a number such as 7, 0.25, 1e-3, 1/3 or 25%")]
    NotANumber,
    #[error("a weight cannot be negative")]
    Negative,
    #[error("the denominator is zero")]
    ZeroDenominator,
    #[error("past the limit of {0} digits and an exponent of ±{0}", limits::WEIGHT_DIGITS)]
    NumberTooLarge,
    #[error("the weights' common denominator is past the limit of 10^{}", limits::WEIGHT_DIGITS)]
    DenominatorTooLarge,
    #[error("the exact weights would take more than the limit of 256 MiB; give them fewer digits")]
    WeightsTooLarge,
    #[error("there are no symbols")]
    NoSymbols,
    #[error("there are more symbols than the limit of {}", limits::SYMBOLS)]
    TooManySymbols,
    #[error("every weight is zero")]
    AllZero,

    #[error("radix {radix} is not between 2 and 36")]
    Radix { radix: u32 },
    #[error(
        "extension {extension} is not between 1 and {most}, the most that the limit of {} words allows here",
        limits::BLOCKS
    )]
    Extension { extension: u32, most: u32 },
    #[error("{words} codewords do not fit in a length of {max_length}; the least that works is {least}")]
    MaxLengthTooSmall { max_length: u32, words: usize, least: u32 },
    #[error("a length cap of {max_length} on {words} words is past the limit on package-merge's work")]
    MaxLengthTooCostly { max_length: u32, words: usize },
    #[error("{method}'s method fixes every length by its own rule, so it takes no length cap")]
    MaxLengthUndefined { method: Method },
    #[error("{method}'s method merges nothing, so it has no tie rule for the variance")]
    VarianceUndefined { method: Method },
    #[error("Fano's method splits the symbols in two, so it is defined for radix 2 only")]
    FanoNotBinary,
    #[error("Shannon's length, log(1/p) rounded up, is infinite for a weight of zero")]
    ShannonZeroWeight,

    #[error("a codeword length of {length} is not between 1 and the limit of {}", limits::LENGTH)]
    Length { length: u32 },
    #[error("the codewords together would be longer than the limit of {} digits", limits::CODE_DIGITS)]
    CodeTooLarge,
    #[error("no prefix code has these lengths: their Kraft sum is above 1")]
    KraftSumAboveOne,
    #[error("codeword {} holds {found:?}, which is not a digit in radix {radix}", index + 1)]
    WordDigit { index: usize, found: char, radix: u32 },
    #[error("not a prefix code: codeword {} is the start of codeword {}", prefix + 1, word + 1)]
    NotPrefixFree { prefix: usize, word: usize },
    #[error("the test for unique decodability is past its limit of {} steps", limits::SEARCH_STEPS)]
    SearchTooCostly,

    #[error("unknown symbol at position {}", index + 1)]
    UnknownSymbol { index: usize },
    #[error("incomplete block at position {}: it has {found} of {extension} symbols", index + 1)]
    IncompleteBlock { index: usize, found: usize, extension: u32 },
    #[error("{found:?} at position {} is not a digit in radix {radix}", index + 1)]
    Digit { index: usize, found: char, radix: u32 },
    #[error("no codeword matches the digits at position {}", index + 1)]
    UnknownCodeword { index: usize },
    #[error("unfinished codeword at position {}", index + 1)]
    UnfinishedCodeword { index: usize },
}
