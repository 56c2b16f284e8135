//! The contexts coding: an order-1 model. Byte values are clustered into *classes*, as in Brotli's context
//! map, and the bytes that follow each class get a sequence of their own.
//!
//! Decoding byte after byte would be serial. So the bytes are seen as rows of [`COLUMNS`], and are sorted
//! into their classes' sequences column by column. The decoder then knows the classes of a whole column from
//! the one before it, and rebuilds it with the vector splits and merges of a Huffman tree.

mod decode;
mod encode;
pub(super) mod search;

pub(super) use decode::decode;
pub(super) use encode::encode;

use crate::kernel::padded;

/// The kernels transpose narrow records, so a row is taken apart in two steps of this width.
const STEP: usize = 4;

pub(super) const COLUMNS: usize = STEP * STEP;

pub(super) const MAX_CLASSES: usize = 32;

/// Two or more classes, and the class of each byte value.
pub(super) struct Classes {
    pub(super) of_byte: [u8; 256],
    pub(super) count: usize,
}

/// The size of a buffer for the columns of `rows` rows, each [`padded`].
const fn columns_size(rows: usize) -> usize {
    COLUMNS * padded(rows)
}
