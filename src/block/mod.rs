//! One block to bytes and back.

use crate::kernel::Kernel;

/// The most bytes that a block decodes to.
pub(crate) const MAX_SIZE: usize = 128 * 1024;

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

/// Codes blocks, and keeps its scratch memory from one to the next.
pub(crate) struct BlockEncoder;

impl BlockEncoder {
    pub(crate) fn new(_kernel: Kernel, _level: Level) -> Self {
        Self
    }

    /// Appends the coded form of `block`, which holds 1 to [`MAX_SIZE`] bytes.
    pub(crate) fn encode(&mut self, block: &[u8], out: &mut Vec<u8>) {
        out.push(0);
        out.extend_from_slice(block);
    }
}

/// Decodes blocks, and keeps its scratch memory from one to the next.
pub(crate) struct BlockDecoder;

impl BlockDecoder {
    pub(crate) fn new(_kernel: Kernel) -> Self {
        Self
    }

    /// Fills `block`, of 1 to [`MAX_SIZE`] bytes, from all of `coded`.
    pub(crate) fn decode(&mut self, coded: &[u8], block: &mut [u8]) -> Result<(), Fault> {
        match coded {
            [0, bytes @ ..] if bytes.len() == block.len() => block.copy_from_slice(bytes),
            [0, ..] | [] => return Err(Fault::Malformed("wrong size")),
            [kind, ..] => return Err(Fault::UnknownCoding(*kind)),
        }
        Ok(())
    }

    /// Names the codings of a block of `size` bytes, in one line for people to read.
    pub(crate) fn describe(&mut self, coded: &[u8], size: usize) -> Result<String, Fault> {
        self.decode(coded, &mut vec![0; size]).map(|()| "stored".to_owned())
    }
}
