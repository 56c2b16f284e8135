//! The two kinds of input: streams, which threads take turns to read, and files, which they read at once.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::buffer::Buffer;
use super::error::{Error, Result};

/// Bytes of a known length that can be read at any offset: a buffer, or a file in a [`Shared`].
///
/// They are read a block at a time, so an error from [`read_exact_at`](Self::read_exact_at) soon stops
/// long work, and comes back as [`Error::Read`].
#[expect(clippy::len_without_is_empty, reason = "no caller asks")]
pub trait ReadAt {
    /// How many bytes there are. It must not change.
    fn len(&self) -> u64;

    /// Copies the bytes at `offset`, which lie within the length. The copy is private, so the original
    /// may change meanwhile.
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;

    /// The bytes in `range`, if they are in memory and will not change. That saves the copy.
    fn lend(&self, range: Range<u64>) -> Option<&[u8]> {
        let _ = range;
        None
    }
}

impl ReadAt for [u8] {
    fn len(&self) -> u64 {
        self.len() as u64
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.lend(offset..ReadAt::len(self)).unwrap_or_default().read_exact(buffer)
    }

    fn lend(&self, range: Range<u64>) -> Option<&[u8]> {
        self.get(range.start.try_into().ok()?..range.end.try_into().ok()?)
    }
}

impl ReadAt for Vec<u8> {
    fn len(&self) -> u64 {
        self.len() as u64
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self[..].read_exact_at(buffer, offset)
    }

    fn lend(&self, range: Range<u64>) -> Option<&[u8]> {
        self[..].lend(range)
    }
}

impl<T: ReadAt + ?Sized> ReadAt for &T {
    fn len(&self) -> u64 {
        T::len(self)
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        T::read_exact_at(self, buffer, offset)
    }

    fn lend(&self, range: Range<u64>) -> Option<&[u8]> {
        T::lend(self, range)
    }
}

/// Any `Read + Seek`, such as a file, as a [`ReadAt`]. Threads take turns to read it.
#[derive(Debug)]
pub struct Shared<R> {
    reader: Mutex<R>,
    len: u64,
}

impl<R: Read + Seek> Shared<R> {
    /// All of `reader`, from its start to where it ends now.
    pub fn new(mut reader: R) -> io::Result<Self> {
        Ok(Self { len: reader.seek(SeekFrom::End(0))?, reader: Mutex::new(reader) })
    }

    /// Gives the reader back, at no position in particular.
    pub fn into_inner(self) -> R {
        self.reader.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<R: Read + Seek> ReadAt for Shared<R> {
    fn len(&self) -> u64 {
        self.len
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        reader.seek(SeekFrom::Start(offset))?;
        reader.read_exact(buffer)
    }
}

/// The `len` bytes at `offset` in `file`: lent, or else copied to `buffer`.
pub(super) fn fetch<'a>(
    file: &'a dyn ReadAt,
    offset: u64,
    len: usize,
    buffer: &'a mut Buffer,
) -> Result<&'a [u8]> {
    if let Some(bytes) = file.lend(offset..offset + len as u64) {
        return Ok(bytes);
    }
    let bytes = buffer.at(offset, len)?;
    file.read_exact_at(bytes, offset).map_err(Error::Read)?;
    Ok(bytes)
}

/// A file that many threads read at once.
pub(super) type File<'a> = &'a (dyn ReadAt + Sync);

pub(crate) enum Input<'a> {
    Stream(&'a mut (dyn Read + Send)),
    File(File<'a>),
}

impl<'a> Input<'a> {
    pub(super) fn file(&self) -> Option<File<'a>> {
        match self {
            Self::Stream(_) => None,
            Self::File(file) => Some(*file),
        }
    }
}

/// What a stream that is being compressed gives as its error to have all that it has given so far coded and
/// written. The output is then flushed, once for each of these, and reading goes on.
#[derive(Debug, thiserror::Error)]
#[error("a flush is due")]
pub(crate) struct Flush;

impl Flush {
    pub(super) fn is(error: &io::Error) -> bool {
        error.get_ref().is_some_and(|inner| inner.is::<Self>())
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
#[cfg(feature = "cli")]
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
