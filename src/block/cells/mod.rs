//! The cells coding, for tables, logs and JSON: text is cut into cells, which are sorted into columns.
//!
//! A *cell* is a *value* and the *tail* of fixed text that follows it. The text is a walk through a graph. Each
//! *state* takes the next value of its column, then one of its *edges*, which has a tail and leads to the next
//! state. So a CSV file is a ring of states, an optional JSON key is a *fork*, and a line that fits nothing is
//! part of a tail. The format knows nothing of any of them, and any bytes can be coded.
//!
//! A column is a *list*: of plain text, of `picks` from a dictionary, or of `integers` that a `pattern` prints.
//! All text goes into one pool for LZ77, and everything else ends in strings for the Huffman coder.
//!
//! `cut` finds the graph, `search` the coding of each column, and `encode` and `decode` hold the layout.

mod cut;
mod decode;
mod encode;
mod index;
mod integers;
mod pattern;
mod picks;
mod print;
pub(super) mod search;
mod streams;

pub(super) use decode::{Scratch, decode};

use crate::kernel::Piece;

/// The most states, and the most columns, that a block may have.
const MAX_STATES: usize = 8192;

/// The most cells and edges that a block may have. They bound a decoder's memory.
const MAX_CELLS: usize = 512 * 1024;
const MAX_EDGES: usize = 64 * 1024;

/// How many columns back a relation may reach.
const MAX_BACK: usize = 255;

/// The first byte of a list.
mod list {
    pub(super) const TEXT: u8 = 0;
    pub(super) const DICTIONARY: u8 = 1;
    pub(super) const NUMBERS: u8 = 2;
}

/// The text before a value's number and after it, or all its text if it has none.
#[derive(Clone, Copy)]
struct Form {
    before: Piece,
    after: Option<Piece>,
}

/// The most bytes that the pool of a block of `len` bytes may have. Each string adds an end mark to its text.
fn max_pool_size(len: usize) -> usize {
    len + len / 2 + 64
}

/// For each row, the last row before it with the same key, or else the row above. Row 0 has itself.
fn earlier_rows(keys: &[u32], key_count: usize) -> Vec<u32> {
    const UNSEEN: u32 = u32::MAX;
    let mut latest = vec![UNSEEN; key_count];
    let earlier = |(row, &key): (u32, &u32)| match std::mem::replace(&mut latest[key as usize], row) {
        UNSEEN => row.saturating_sub(1),
        earlier => earlier,
    };
    (0..).zip(keys).map(earlier).collect()
}
