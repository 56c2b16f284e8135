//! Memory to read into and write from.

use std::cell::Cell;
use std::collections::TryReserveError;
use std::io;

use super::error::{Error, Result};
use crate::block;

const LINE: usize = 64;

thread_local! {
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// Every allocation that may fail goes through here.
pub(super) fn fallibly(reserve: impl FnOnce() -> Result<(), TryReserveError>) -> Result<()> {
    MAY_FAIL.set(true);
    let reserved = reserve();
    MAY_FAIL.set(false);
    reserved.map_err(|_| Error::Write(io::ErrorKind::OutOfMemory.into()))
}

/// For the command's allocator: whether this thread can go on if its present request is refused.
#[cfg(feature = "cli")]
pub(crate) fn allocation_may_fail() -> bool {
    MAY_FAIL.get()
}

/// Bytes that start on a cache line. They grow and are kept, so each is zeroed once, just before its
/// first use, and a short input touches little memory.
#[derive(Default)]
pub(super) struct Buffer(block::Buffer);

impl Buffer {
    /// Makes room for `len` bytes without touching it.
    pub fn reserve(&mut self, len: usize) -> Result<()> {
        fallibly(|| self.0.try_reserve(len))
    }

    /// The first `len` bytes, as they were last left.
    pub fn first(&mut self, len: usize) -> Result<&mut [u8]> {
        if self.0.len() < len {
            if !self.0.has_room(len) {
                self.reserve(len.next_power_of_two())?;
            }
            self.0.extend_to(len);
        }
        Ok(&mut self.0[..len])
    }

    /// Room for `len` bytes that lie at `offset` in a file. It is as far into a cache line as they are,
    /// which makes the system's copy a fifth faster.
    pub fn at(&mut self, offset: u64, len: usize) -> Result<&mut [u8]> {
        let skew = (offset % LINE as u64) as usize;
        Ok(&mut self.first(skew + len)?[skew..])
    }

    /// Gives its memory back if that is more than `len` bytes at any offset need.
    pub fn shed_above(&mut self, len: usize) {
        if self.bytes().len() > len + LINE {
            *self = Self::default();
        }
    }

    /// All the bytes that have been asked for.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growing_keeps_the_bytes_and_their_alignment() {
        let (mut buffer, mut neighbours) = (Buffer::default(), Vec::new());
        for len in 1..3000 {
            buffer.first(len).unwrap()[len - 1] = len as u8;
            buffer.reserve(len + 70).unwrap();
            neighbours.push(vec![0_u8; len + 150]);
            assert_eq!(buffer.bytes().as_ptr().addr() % LINE, 0);
        }
        assert!(buffer.bytes().iter().copied().eq((1..3000).map(|len| len as u8)));
    }

    #[test]
    fn too_much_is_an_error() {
        assert!(matches!(Buffer::default().reserve(usize::MAX / 2), Err(Error::Write(_))));
    }
}
