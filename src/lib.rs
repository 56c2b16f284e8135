//! A fast general compressor that is at its best on tables, logs and numbers.
//!
//! It finds the layout of tables, logs, model weights, sound, images and sensor arrays from the bytes
//! alone, and is far smaller than zstd on those. On other data it is as small.
//! Its only entropy coder is the minimum-variance Huffman code.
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
//! | trade speed for size | [`Options::level`], [`Level`] |
//! | decode data that you do not trust | [`decompress_with_limit`], [`Options::limit`] |
//! | code many buffers, reusing memory | [`Compressor`], [`Decompressor`] |
//! | wrap a writer or a reader | [`Encoder`], [`Decoder`] |
//! | code a stream on all cores | [`compress_stream`], [`decompress_stream`], [`ParallelEncoder`] |
//! | code a buffer on all cores | [`compress_buffer`], [`decompress_buffer`] |
//! | read any part of an archive | [`SeekableDecoder`] |
//! | store only what differs from another file | [`Base`] |
//! | code small documents that are alike | [`train`], [`Base`] |
//! | find repeats at any distance, or suit rsync | [`Options::reach`], [`Options::rsyncable`] |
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
#[cfg(feature = "regret")]
#[doc(hidden)]
pub use block::regret;
pub use frame::{
    Base, Compressor, Decoder, Decompressor, Encoder, Error, Options, ParallelEncoder, ReadAt, Result,
    SeekableDecoder, Shared, compress, compress_buffer, compress_stream, decompress, decompress_buffer,
    decompress_stream, decompress_with_limit, decompressed_len, max_compressed_len, train,
};
pub use kernel::{Kernel, KernelError};
