//! Reading any part of an archive.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Mutex;

use super::cursor::Cursor;
use super::directory::Directory;
use super::parser::Parser;
use super::slice;
use super::spans::Runs;
use super::unpack::Unpacker;
use crate::block::MAX_SIZE;
use crate::frame::base::Base;
use crate::frame::error::{Error, Result};
use crate::frame::input::{ReadAt, Shared};
use crate::frame::options::Options;
use crate::frame::pipeline::lock;

/// Reads the data in an archive at any offset, and decodes only the blocks that a read needs.
///
/// It finds them by the archive's index, or by the blocks' headers where there is none. Joined archives
/// read as one. Damage fails only the reads that meet it, so a cut archive gives all before the cut.
///
/// In an archive with a [`reach`](Options::reach), a read needs all the blocks before it. Reads in rising
/// order decode each only once.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let mut reader = huff::SeekableDecoder::new(Cursor::new(huff::compress(b"abracadabra")))?;
/// assert_eq!(reader.len()?, 11);
/// reader.seek(SeekFrom::Start(4))?;
/// assert_eq!(std::io::read_to_string(&mut reader)?, "cadabra");
///
/// let mut start = [0; 4];
/// reader.read_at(&mut start, 0)?;
/// assert_eq!(&start, b"abra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct SeekableDecoder<A> {
    archive: A,
    options: Options,
    base: Base,
    directory: Mutex<Directory>,
    /// One for each thread that has read at the same time, with the last used last.
    cursors: Mutex<Vec<Cursor>>,
    position: u64,
}

impl<R: Read + Seek> SeekableDecoder<Shared<R>> {
    /// Opens the archive that is all of `reader`.
    pub fn new(reader: R) -> Result<Self> {
        Self::with_options(Shared::new(reader).map_err(Error::Read)?, Options::new())
    }
}

#[expect(clippy::len_without_is_empty, reason = "it could fail, and would save nothing")]
impl<A: ReadAt> SeekableDecoder<A> {
    /// Opens `archive` with the kernel, threads and limit of `options`. It checks the first header only.
    pub fn with_options(archive: A, options: Options) -> Result<Self> {
        Self::with_base(archive, options, &Base::default())
    }

    /// The same, for an archive that may need `base`.
    pub fn with_base(archive: A, options: Options, base: &Base) -> Result<Self> {
        Parser::new(options.limit).next_at(&archive)?;
        let directory = Mutex::new(Directory::new(options.limit));
        Ok(Self { archive, options, base: base.clone(), directory, cursors: Mutex::default(), position: 0 })
    }

    /// How many bytes the archive holds. The first call has to find its end.
    pub fn len(&self) -> Result<u64> {
        lock(&self.directory).len(&self.archive)
    }

    /// Gives the archive back.
    pub fn into_inner(self) -> A {
        self.archive
    }

    /// Fills `buffer` with the data at `offset`, and says how much that was: less only where the data ends.
    ///
    /// Many threads may call it at once. A long read runs on many threads itself, straight into `buffer`,
    /// which after an error may hold bytes that failed their checks.
    pub fn read_at(&self, buffer: &mut [u8], offset: u64) -> Result<usize>
    where
        A: Sync,
    {
        let end = offset.saturating_add(buffer.len() as u64);
        self.with_cursor(offset, |cursor| {
            let (mut filled, mut may_leap) = (0, true);
            while filled < buffer.len() {
                let (rest, position) = (&mut buffer[filled..], offset + filled as u64);
                // The spans at the two ends go through the cursor, which keeps them for the next read.
                if may_leap
                    && rest.len() >= 2 * MAX_SIZE
                    && let Some(spans) = cursor.independent_from(&self.archive, &self.directory, position)?
                {
                    may_leap = false;
                    filled += slice::fill(
                        &self.archive,
                        Runs::new(spans, position..end),
                        rest,
                        self.options,
                        &self.base,
                    )?;
                    continue;
                }
                match self.copy(cursor, rest, position)? {
                    0 => break,
                    len => filled += len,
                }
            }
            Ok(filled)
        })
    }

    /// Copies from one block.
    fn copy(&self, cursor: &mut Cursor, buffer: &mut [u8], position: u64) -> Result<usize> {
        let bytes = cursor.bytes_at(&self.archive, &self.directory, position)?;
        let len = bytes.len().min(buffer.len());
        buffer[..len].copy_from_slice(&bytes[..len]);
        Ok(len)
    }

    fn with_cursor<T>(&self, position: u64, read: impl FnOnce(&mut Cursor) -> T) -> T {
        let mut cursors = lock(&self.cursors);
        let near = cursors.iter().rposition(|cursor| cursor.is_near(position));
        let idle = (!cursors.is_empty()).then(|| cursors.remove(near.unwrap_or(0)));
        drop(cursors);
        let mut cursor = idle.unwrap_or_else(|| Cursor::new(Unpacker::new(self.options, &self.base)));
        let result = read(&mut cursor);
        lock(&self.cursors).push(cursor);
        result
    }
}

/// On the caller's thread, a block at a time. A fault is an [`io::Error`] that wraps an [`Error`].
impl<A: ReadAt> Read for SeekableDecoder<A> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let len = self.with_cursor(self.position, |cursor| self.copy(cursor, buffer, self.position))?;
        self.position += len as u64;
        Ok(len)
    }
}

/// As in a file, a seek past the end is allowed, and a read there gives nothing.
impl<A: ReadAt> Seek for SeekableDecoder<A> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.len()?.checked_add_signed(distance),
        };
        let invalid =
            || io::Error::new(io::ErrorKind::InvalidInput, "a seek to before the start, or too far");
        self.position = position.ok_or_else(invalid)?;
        Ok(self.position)
    }
}

impl<A> fmt::Debug for SeekableDecoder<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeekableDecoder").field("position", &self.position).finish_non_exhaustive()
    }
}
