//! A fast compressor built on minimum-variance Huffman codes.

#![deny(unsafe_code)]
#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

mod block;
pub mod code;
mod frame;
mod kernel;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod os;

pub use block::Level;
pub use frame::{
    Compressor, Decoder, Decompressor, Encoder, Error, Options, Result, compress, compress_stream,
    decompress, decompress_stream, decompress_with_limit,
};
pub use kernel::{Kernel, KernelError};
