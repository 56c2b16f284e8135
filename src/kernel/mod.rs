//! Array primitives, one implementation for each instruction set.
//!
//! The layers above call only the safe methods of [`Kernel`]. They are of three sorts:
//!
//! - `ops` and `planes` cut their arrays into whole chunks for an implementation of [`Primitives`],
//!   which supplies the work on one chunk and takes its loops from `loops`.
//! - `steps` are a few instructions each, for the loops of `text` and `offsets`.
//! - The rest is plain Rust, compiled once for each instruction set: `statistics` for the choice of
//!   coding, `copy` for matches, `calls` for machine code, and `words`, `lanes`, `fitting`, `likeness`
//!   and `units` for fields.
//!
//! `checksum` stands apart: it is `crc32fast`, but for one case in which that can be beaten.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod calls;
mod cells;
mod checksum;
mod copy;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only x86-64 counts by slots"))]
mod count;
mod fitting;
mod lanes;
mod likeness;
mod loops;
#[cfg(target_arch = "aarch64")]
mod neon;
mod offsets;
mod ops;
mod planes;
mod portable;
mod primitives;
mod select;
mod self_test;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[cfg_attr(target_arch = "aarch64", allow(dead_code, reason = "NEON merges forwards only"))]
mod shuffles;
mod statistics;
mod steps;
#[cfg(all(test, unix))]
mod tests;
mod text;
mod units;
mod window;
mod words;

pub(crate) use calls::{Addresses, Machine, PAGE};
pub(crate) use cells::{Graph, Piece, State};
pub(crate) use copy::{CopyFault, Matches, literal_room};
pub(crate) use fitting::{RUN, Run};
pub(crate) use lanes::{TILE, Term, Turn};
pub(crate) use likeness::{MAX_LAG, STRIP};
pub(crate) use offsets::{OFFSET_RUN, Recent};
pub(crate) use ops::Branch;
pub(crate) use planes::{Coupling, Predictor};
use primitives::Primitives;
pub use select::{Kernel, KernelError};
pub(crate) use statistics::{BIT, Entropy, log2};
pub(crate) use steps::ANCHOR_WINDOW;
pub(crate) use text::{Buckets, STRETCH, Text};
pub(crate) use units::{Unit, float_of, value_of};
pub(crate) use words::{Word, as_bytes, as_bytes_mut, as_words, as_words_mut, with_word};

/// How many symbols the primitives take in one step.
pub(crate) const CHUNK: usize = 64;

/// The widest field that can be packed, in bits.
pub(crate) const MAX_FIELD_WIDTH: usize = 7;

/// The widest record that can be transposed, in bytes.
pub(crate) const MAX_RECORD_WIDTH: usize = 8;

/// How often each byte value occurs.
pub(crate) type Counts = [u32; 256];

type Chunk = [u8; CHUNK];

/// The bits that go with one chunk, least significant first.
type ChunkBits = [u8; CHUNK / 8];

/// The chunk before a merge's next symbol, and the chunk that starts with it.
type Around = [u8; 2 * CHUNK];

/// A merge reads around its place in a source, so a source has this many spare bytes in front.
pub(crate) const LEAD: usize = CHUNK;

/// The size of a buffer that holds `len` symbols and lets the kernels run past their end.
pub(crate) const fn padded(len: usize) -> usize {
    len.next_multiple_of(CHUNK) + CHUNK
}
