//! A fast compressor built on minimum-variance Huffman codes.

#![deny(unsafe_code)]
#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

mod block;
pub mod code;
mod kernel;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use block::Level;
pub use kernel::{Kernel, KernelError};
