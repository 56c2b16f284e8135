//! The two kinds of input: streams, which threads take turns to read, and files, which they read at once.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};

use super::error::{Error, Result};
use super::pipeline::Left;
use crate::block::MAX_SIZE;

/// How many plain bytes of a file a thread takes at a time.
pub(super) const BATCH_SIZE: usize = 4 * MAX_SIZE;

/// Bytes of a known length that many threads can read at once.
pub(crate) trait ReadAt: Sync {
    fn len(&self) -> u64;

    /// Copies bytes that lie within the length. The copy is private, so it cannot change under the coder.
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;
}

pub(crate) enum Input<'a> {
    Stream(&'a mut (dyn Read + Send)),
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command opens files"))]
    File(&'a dyn ReadAt),
}

impl<'a> Input<'a> {
    pub(super) fn file(&self) -> Option<&'a dyn ReadAt> {
        match self {
            Self::Stream(_) => None,
            Self::File(file) => Some(*file),
        }
    }

    /// What is left after `offset` bytes. A stream that has been long is taken to go on.
    pub(super) fn left_after(&self, offset: u64) -> Left {
        let estimate = self.file().map_or(offset, |file| file.len() - offset);
        if estimate < BATCH_SIZE as u64 { Left::Little } else { Left::Plenty }
    }
}

/// A stream that ends at its next interruption once `stopped` is set, so that a thread which waits for
/// a stalled producer does not hold back another thread's error.
pub(super) struct Stoppable<'a> {
    pub stream: &'a mut dyn Read,
    pub stopped: &'a AtomicBool,
}

impl Read for Stoppable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.stopped.load(Ordering::Relaxed) { Ok(0) } else { self.stream.read(buffer) }
    }
}

/// Reads once, or again if interrupted. It gives 0 only at the end.
pub(crate) fn read_some(stream: &mut dyn Read, buffer: &mut [u8]) -> Result<usize> {
    loop {
        match stream.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.map_err(Error::Read),
        }
    }
}

/// Reads until `buffer` is full or the stream ends, and says how much that was.
pub(crate) fn fill(stream: &mut dyn Read, buffer: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match read_some(stream, &mut buffer[filled..])? {
            0 => break,
            len => filled += len,
        }
    }
    Ok(filled)
}
