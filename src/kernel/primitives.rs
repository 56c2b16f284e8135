//! What an instruction set has to supply.

use super::lanes::{self, Turn};
use super::{Chunk, ChunkBits, Counts, count, loops, words};

/// Operations on whole chunks.
///
/// An array that is consumed or filled at a rate that depends on the bits is a plain slice, and
/// needs a chunk of room past its last symbol. Too little is a panic, never a stray access.
///
/// # Safety
///
/// The one condition on every method is that the CPU has the implementation's instructions.
pub(super) trait Primitives: Sync {
    /// Counts each byte value.
    unsafe fn count(&self, bytes: &[u8]) -> Counts {
        count::one_by_one(bytes)
    }

    /// Counts the set bits in `chunks` and among the first `last_len` of `last`.
    unsafe fn count_ones(&self, chunks: &[Chunk], last: &Chunk, last_len: usize) -> usize {
        loops::count_ones(chunks, last, last_len)
    }

    /// Replaces each byte by its entry in `table`, which has 128 or 256. A byte with no entry gives 0.
    unsafe fn map(&self, table: &[u8], bytes: &[Chunk], out: &mut [Chunk]);

    /// Sets the bit of each rank that is at least `pivot`, and copies the ranks, in order, to
    /// `zeros` or `ones` by that bit.
    unsafe fn split(
        &self,
        ranks: &[Chunk],
        pivot: u8,
        bits: &mut [ChunkBits],
        zeros: &mut [u8],
        ones: &mut [u8],
    );

    /// `split`, where nobody needs the zeros.
    unsafe fn split_leaf(&self, ranks: &[Chunk], pivot: u8, bits: &mut [ChunkBits], ones: &mut [u8]);

    /// Writes the low `width` bits of each rank less `first`. `fields` needs a chunk of room more.
    unsafe fn pack(&self, ranks: &[Chunk], first: u8, width: usize, fields: &mut [u8]);

    /// Takes the next of `zeros` or `ones` for each bit, from after their [`super::LEAD`]. Returns how
    /// many ones it took.
    unsafe fn merge(&self, bits: &[ChunkBits], zeros: &[u8], ones: &[u8], out: &mut [Chunk]) -> usize;

    /// `merge`, where every zero is `leaf`.
    unsafe fn merge_leaf(&self, bits: &[ChunkBits], leaf: u8, ones: &[u8], out: &mut [Chunk]) -> usize;

    /// Replaces each field of `width` bits by its entry in `symbols`. A whole chunk of `fields` must
    /// be readable from the start of each chunk's fields.
    unsafe fn unpack(&self, fields: &[u8], width: usize, symbols: &[u8; 128], out: &mut [Chunk]);

    /// Copies byte `j` of each record of `width` bytes to the plane that starts at `j * stride`.
    /// `width` is at least 2, and the number of records is a multiple of a chunk.
    unsafe fn to_planes(&self, records: &[u8], width: usize, planes: &mut [u8], stride: usize);

    /// The inverse of `to_planes`.
    unsafe fn to_records(&self, planes: &[u8], stride: usize, width: usize, records: &mut [u8]);

    /// Copies the rows of a matrix of words of `size` bytes to the columns of another.
    unsafe fn turn(&self, size: usize, turn: Turn, from: &[u8], to: &mut [u8]) {
        lanes::turn_one_by_one(size, turn, from, to);
    }

    /// `accumulate` for words of `size` bytes.
    unsafe fn accumulate_words(&self, size: usize, words: &mut [Chunk]) {
        words::accumulate_one_by_one(size, words);
    }

    /// Adds to each byte all those before it, modulo 256.
    unsafe fn accumulate(&self, bytes: &mut [Chunk]);
}
