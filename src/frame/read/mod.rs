//! Decompressing. The [`parser`] checks the framing and gives [`block`]s, from a [`stream`] or, a span at a
//! time ([`spans`]), from anywhere in a file that the [`directory`] leads to. [`unpack`] decodes them. The
//! other modules are the ways to drive those.

mod block;
mod cursor;
mod decoder;
mod directory;
#[cfg(feature = "cli")]
mod list;
mod memory;
mod parser;
mod rests;
mod seekable;
mod slice;
mod spans;
mod stream;
#[cfg(test)]
mod tests;
mod threads;
mod unpack;

pub use decoder::Decoder;
pub use memory::{Decompressor, decompress, decompress_with_limit};
pub use seekable::SeekableDecoder;
pub use slice::{decompress_buffer, decompressed_len};
pub use threads::decompress_stream;

#[cfg(all(test, feature = "cli"))]
pub(super) use parser::Parser;
#[cfg(feature = "cli")]
pub(crate) use {
    block::Block, directory::frame_with_wrong_index, list::Listing, parser::format_of, spans::EVERYTHING,
};
#[cfg(feature = "cli")]
pub(super) use {
    parser::{OpenSpan, version_of},
    unpack::Unpacker,
};
