//! The Huffman coding: code lengths, then the codewords' bits, tree node by tree node.
//!
//! An inner node holds one bit for each symbol that passes through it, so the encoder splits an
//! array at each node and the decoder merges two. A group holds a field of a few bits for each of
//! its symbols. The bytes of either may be *extended*: coded again, as a sequence of their own.

mod bits;
mod decode;
mod encode;
mod header;
mod lengths;
mod shape;

pub(super) use decode::decode;
pub(super) use encode::{Node, encode};
pub(super) use lengths::CodeBuilder;

use crate::kernel::{LEAD, padded};

/// The longest codeword. It is no cap: a depth of 25 needs 196,418 symbols, more than a block has.
const MAX_LENGTH: usize = 24;

/// In place of the number of the next extended node: there is none. A tree has at most 255 nodes.
const NO_EXTENSION: u8 = 255;

/// The size of each of the two buffers that a walk over `len` symbols works in. A node's children
/// lie side by side in one of them and use the other for their own, so each level adds its padding.
const fn walk_buffer_size(len: usize) -> usize {
    LEAD + padded(len) + MAX_LENGTH * padded(1)
}
