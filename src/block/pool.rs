//! Scratch buffers, reused from block to block.

use std::ops::{Deref, DerefMut};

use crate::kernel::CHUNK;

/// A stack of buffers. None is much larger than a block, and the limits on depth bound their number.
#[derive(Default)]
pub(super) struct Pool(Vec<Buffer>);

/// Bytes left over from earlier work, aligned to a chunk.
#[derive(Default)]
pub(super) struct Buffer {
    memory: Box<[u8]>,
    start: usize,
}

impl Pool {
    /// A buffer of at least `len` bytes.
    pub(super) fn take(&mut self, len: usize) -> Buffer {
        let mut buffer = self.0.pop().unwrap_or_default();
        buffer.reserve(len);
        buffer
    }

    /// Takes back buffers, listed in the order that they were taken.
    pub(super) fn give_back<const N: usize>(&mut self, buffers: [Buffer; N]) {
        self.0.extend(buffers.into_iter().rev());
    }
}

impl Buffer {
    /// Grows to at least `len` bytes, without keeping its contents.
    pub(super) fn reserve(&mut self, len: usize) {
        if self.len() < len {
            self.memory = vec![0; len + CHUNK].into_boxed_slice();
            self.start = self.memory.as_ptr().addr().wrapping_neg() % CHUNK;
        }
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.memory[self.start..]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.memory[self.start..]
    }
}
