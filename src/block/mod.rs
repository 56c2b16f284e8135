//! One block to bytes and back.
//!
//! A block is a *sequence*: a kind byte, then one of the codings below. Most codings turn their
//! bytes into smaller sequences. Each knows how to write and read itself, and `choose` alone knows
//! which to try at each level.

mod bid;
mod bytes;
mod calls;
mod cells;
mod choose;
mod columns;
mod contexts;
mod decoder;
mod document;
mod effort;
mod entropy;
mod fields;
mod huffman;
mod level;
mod matches;
mod pieces;
mod pool;
mod sample;
mod split;
mod spread;
mod writer;

#[cfg(feature = "cli")]
pub(crate) use cells::search::describe as table;
#[cfg(feature = "fuzzing")]
pub use cells::search::forced::round_trip as cut_round_trip;
#[cfg(feature = "regret")]
pub use choose::regret::regret;
pub(crate) use choose::{BlockEncoder, Coded};
pub(crate) use decoder::BlockDecoder;
pub(crate) use document::DocumentEncoder;
pub use level::Level;
pub(crate) use pieces::{MAX_PIECES, PiecesEncoder, Rest, add_differences, has_pieces, take_differences};
pub(crate) use pool::Buffer;

/// The most bytes that an ordinary block decodes to, and the most that get one Huffman code.
pub(crate) const MAX_SIZE: usize = 128 * 1024;

/// The most bytes that a long block decodes to.
pub(crate) const MAX_LONG_SIZE: usize = 1024 * 1024;

/// A long block's coded bytes are padded with zeros to a multiple of this, as its header counts in these.
pub(crate) const LONG_ALIGNMENT: usize = 16;

/// The most bytes in a span: a run of blocks that may copy from each other.
pub(crate) const MAX_SPAN: usize = 8 * 1024 * 1024;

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
    pub(super) const MATCHES: u8 = 6;
    pub(super) const FIELDS: u8 = 7;
    pub(super) const CELLS: u8 = 8;
    pub(super) const CALLS: u8 = 9;
    pub(super) const PIECES: u8 = 10;
}

/// The most bytes that a block of `size` bytes is coded in.
pub(crate) const fn max_coded_size(size: usize) -> usize {
    size + 1
}

/// Appends the sequence that stores `bytes` as they are.
pub(crate) fn store(bytes: &[u8], out: &mut Vec<u8>) {
    writer::store(bytes, &mut bytes::Output::new(out));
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
