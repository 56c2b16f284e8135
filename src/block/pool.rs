//! Scratch buffers, reused from block to block.

use std::collections::TryReserveError;
use std::ops::{Deref, DerefMut};

use crate::kernel::CHUNK;

/// A stack of buffers. None is much larger than a block, and the limits on depth bound their number.
#[derive(Default)]
pub(super) struct Pool(Vec<Buffer>);

/// Bytes left over from earlier work, aligned to a chunk, which is a cache line.
#[derive(Default)]
pub(crate) struct Buffer {
    memory: Vec<u8>,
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
            self.memory = vec![0; len + CHUNK];
            self.start = self.aligned_start();
        }
    }

    /// Makes room for `len` bytes without touching it, and keeps its contents.
    pub(crate) fn try_reserve(&mut self, len: usize) -> Result<(), TryReserveError> {
        if !self.has_room(len) {
            let used = self.len();
            self.memory.try_reserve_exact(len + CHUNK - self.memory.len())?;
            let start = self.aligned_start();
            if start != self.start {
                self.memory.resize(start.max(self.start) + used, 0);
                self.memory.copy_within(self.start..self.start + used, start);
                self.memory.truncate(start + used);
                self.start = start;
            }
        }
        Ok(())
    }

    pub(crate) fn has_room(&self, len: usize) -> bool {
        self.memory.capacity() >= len + CHUNK
    }

    /// Adds zeros up to `len` bytes, for which there must be room.
    pub(crate) fn extend_to(&mut self, len: usize) {
        self.memory.resize(self.start + len, 0);
    }

    fn aligned_start(&self) -> usize {
        self.memory.as_ptr().addr().wrapping_neg() % CHUNK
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
