//! Bytes to archives and back: frames of checksummed blocks, as `docs/format.md` lays them out.
//!
//! [`header`], [`preamble`], [`short`] and [`index`] are the layout, [`mod@write`] makes it and [`read`] checks
//! it. Both work from memory, behind `Write` or `Read`, and on the threads of a [`pipeline`]. Blocks may borrow
//! from a [`base`], and from the [`window`] of their frame's earlier bytes.

mod base;
mod buffer;
mod error;
mod header;
mod index;
mod input;
mod options;
mod pipeline;
mod preamble;
mod read;
#[cfg(feature = "cli")]
mod recover;
mod short;
mod window;
mod write;

pub use base::{Base, train};
pub use error::{Error, Result};
pub use input::{ReadAt, Shared};
pub use options::Options;
pub use read::{
    Decoder, Decompressor, SeekableDecoder, decompress, decompress_buffer, decompress_stream,
    decompress_with_limit, decompressed_len,
};
pub use write::{
    Compressor, Encoder, ParallelEncoder, compress, compress_buffer, compress_stream, max_compressed_len,
};

#[cfg(feature = "cli")]
pub(crate) use {
    buffer::allocation_may_fail,
    header::MAGIC,
    input::{Flush, Input, fill, read_some},
    pipeline::thread_count,
    read::{Block, EVERYTHING, Listing, format_of, frame_with_wrong_index},
    recover::Damage,
    write::far_memory,
};
