//! What the codings share while they write.

use super::bytes::Output;
use super::contexts::search::Pairs;
use super::pool::Pool;
use super::{MAX_DEPTH, huffman, kind};
use crate::kernel::Kernel;

/// Scratch memory that is kept from block to block, and the depth of the sequence being written.
pub(super) struct Writer {
    pub(super) kernel: Kernel,
    pub(super) pool: Pool,
    pub(super) codes: huffman::CodeBuilder,
    pub(super) pairs: Pairs,
    depth: usize,
}

impl Writer {
    pub(super) fn new(kernel: Kernel) -> Self {
        Self {
            kernel,
            pool: Pool::default(),
            codes: huffman::CodeBuilder::default(),
            pairs: Pairs::default(),
            depth: 1,
        }
    }

    pub(super) fn can_nest(&self) -> bool {
        self.depth < MAX_DEPTH
    }

    /// Runs `write`, which writes sequences inside the current one.
    pub(super) fn nested(&mut self, write: impl FnOnce(&mut Self)) {
        debug_assert!(self.can_nest());
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }
}

pub(super) fn store(bytes: &[u8], out: &mut Output) {
    out.put(&[kind::STORED]);
    out.put(bytes);
}

/// Stores `bytes` in place of their coding, which begins at `start`, if that is missing or no gain. Says
/// whether it did.
pub(super) fn store_unless_smaller(bytes: &[u8], start: usize, out: &mut Output) -> bool {
    let size = out.len() - start;
    let is_no_gain = size == 0 || (size > bytes.len() && out.since(start)[0] != kind::STORED);
    if is_no_gain {
        out.set_len(start);
        store(bytes, out);
    }
    is_no_gain
}
