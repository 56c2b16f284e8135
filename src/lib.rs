//! A fast compressor built on minimum-variance Huffman codes.
//!
//! It suits data with skewed values and few repeats, such as model weights, audio, raw images and
//! genomes. It finds no repeated strings, so on logs or source code zstd is far smaller.
//!
//! ```
//! let data = b"abracadabra".repeat(1000);
//! let archive = huff::compress(&data);
//! assert!(archive.len() < data.len() / 3);
//! assert_eq!(huff::decompress(&archive)?, data);
//! # Ok::<(), huff::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | code a buffer | [`compress`], [`decompress`] |
//! | decode data that you do not trust | [`decompress_with_limit`], [`Options::limit`] |
//! | code many buffers, reusing memory | [`Compressor`], [`Decompressor`] |
//! | wrap a writer or a reader | [`Encoder`], [`Decoder`] |
//! | code a stream on all cores | [`compress_stream`], [`decompress_stream`] |
//! | code a buffer on all cores | [`compress_buffer`], [`decompress_buffer`] |
//! | read any part of an archive | [`SeekableDecoder`] |
//! | design or check a prefix code | [`code`] |
//!
//! The default feature `cli` is the `huff` command. A program that needs only the library can turn it off.

#![deny(unsafe_code)]
#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

mod block;
pub mod code;
mod find;
mod frame;
mod kernel;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(feature = "cli")]
mod os;

pub use block::Level;
pub use frame::{
    Compressor, Decoder, Decompressor, Encoder, Error, Options, ReadAt, Result, SeekableDecoder, Shared,
    compress, compress_buffer, compress_stream, decompress, decompress_buffer, decompress_stream,
    decompress_with_limit, decompressed_len, max_compressed_len,
};
pub use kernel::{Kernel, KernelError};
