//! Bytes to archives and back: frames of checksummed blocks, as `docs/format.md` lays them out.
//!
//! [`header`] is the layout, [`writer`] makes it and [`parser`] checks it. The other modules drive
//! those from memory, through `Read` and `Write`, or on many threads.

mod buffer;
mod compress;
mod decoder;
mod decompress;
mod encoder;
mod error;
mod header;
mod input;
#[cfg(feature = "cli")]
mod list;
mod memory;
mod options;
mod parser;
mod pipeline;
#[cfg(feature = "cli")]
mod recover;
mod writer;

pub use compress::compress_stream;
pub use decoder::Decoder;
pub use decompress::decompress_stream;
pub use encoder::Encoder;
pub use error::{Error, Result};
pub use memory::{Compressor, Decompressor, compress, decompress, decompress_with_limit};
pub use options::Options;

#[cfg(feature = "cli")]
pub(crate) use {
    compress::compress_input,
    decompress::{EVERYTHING, decompress_input},
    header::MAGIC,
    input::{Input, ReadAt, fill, read_some},
    list::Listing,
    parser::Block,
    pipeline::thread_count,
    recover::{Damage, recover},
};
