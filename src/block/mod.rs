//! One block to bytes and back.
//!
//! A block is a *sequence*: a kind byte, then one of the codings below. Most codings turn their
//! bytes into smaller sequences, so `encoder` and `decoder` call themselves through them.

mod bytes;
mod columns;
mod contexts;
mod cost;
mod decoder;
mod encoder;
mod huffman;
mod pool;
mod split;

pub(crate) use decoder::BlockDecoder;
pub(crate) use encoder::BlockEncoder;

/// The most bytes that a block decodes to.
pub(crate) const MAX_SIZE: usize = 128 * 1024;

/// How deep sequences may nest. A block's own sequence is at depth 1.
const MAX_DEPTH: usize = 8;

/// The first byte of a sequence.
mod kind {
    pub(super) const STORED: u8 = 0;
    pub(super) const CONSTANT: u8 = 1;
    pub(super) const HUFFMAN: u8 = 2;
    pub(super) const SPLIT: u8 = 3;
    pub(super) const COLUMNS: u8 = 4;
    pub(super) const CONTEXTS: u8 = 5;
}

/// The most bytes that a block of `size` bytes is coded in.
pub(crate) const fn max_coded_size(size: usize) -> usize {
    size + 1
}

/// How hard the encoder looks for a smaller coding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Level {
    /// One code for each block: `huff -1` and `-2`.
    Fast,
    /// Adds splits, columns, and extensions of skewed nodes: `huff -3` to `-6`.
    #[default]
    Default,
    /// Searches harder and adds contexts: `huff -7` to `-9`.
    Best,
}

/// Why coded bytes are not a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// They break this rule of the format.
    Malformed(&'static str),
    /// They use a coding that this version does not know.
    UnknownCoding(u8),
}

impl Fault {
    const ENDS_EARLY: Self = Self::Malformed("its coded bytes end early");

    /// Fails with `rule` unless it `holds`.
    fn unless(holds: bool, rule: &'static str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::Malformed(rule)) }
    }
}
