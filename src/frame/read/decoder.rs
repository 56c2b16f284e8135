//! Decompressing behind [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use super::stream::StreamParser;
use super::unpack::Unpacker;
use crate::frame::base::Base;
use crate::frame::buffer::Buffer;
use crate::frame::error::{Error, Result};
use crate::frame::options::Options;

/// Decompresses what is read through it, on the caller's thread. It gives only verified bytes.
///
/// A fault in the archive is an [`io::Error`] that wraps an [`Error`], and after it every further
/// read fails. An error of the reader's, such as `WouldBlock`, loses nothing: the next read goes on.
///
/// ```
/// let archive = huff::compress(b"abracadabra");
/// let text = std::io::read_to_string(huff::Decoder::new(&archive[..]))?;
/// assert_eq!(text, "abracadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder<R> {
    input: R,
    parser: StreamParser,
    unpacker: Unpacker,
    coded: Buffer,
    span: Buffer,
    /// The part of `span` that the caller has yet to read.
    unread: Range<usize>,
    single_frame: bool,
    after_frame: bool,
    failed: bool,
}

impl<R: Read> Decoder<R> {
    /// A decoder of the archive in `input`, which it reads to the end.
    pub fn new(input: R) -> Self {
        Self::with_options(input, Options::new())
    }

    /// A decoder with the kernel and limits of `options`.
    pub fn with_options(input: R, options: Options) -> Self {
        Self::with_base(input, options, &Base::default())
    }

    /// The same, for an archive that may need `base`.
    pub fn with_base(input: R, options: Options, base: &Base) -> Self {
        Self {
            input,
            parser: StreamParser::new(options.limit),
            unpacker: Unpacker::new(options, base),
            coded: Buffer::default(),
            span: Buffer::default(),
            unread: 0..0,
            single_frame: false,
            after_frame: false,
            failed: false,
        }
    }

    /// Makes the decoder end with the first frame, and read no byte past it. All the frames of an
    /// rsyncable archive count as one.
    #[must_use]
    pub fn single_frame(self) -> Self {
        Self { single_frame: true, ..self }
    }

    /// The reader that the archive comes from.
    pub fn get_ref(&self) -> &R {
        &self.input
    }

    /// The reader that the archive comes from. What is read from it here is lost to the decoder.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.input
    }

    /// Gives the reader back.
    pub fn into_inner(self) -> R {
        self.input
    }

    /// Decodes blocks until there is something to read or the archive ends.
    fn refill(&mut self) -> Result<()> {
        while self.unread.is_empty()
            && !(self.single_frame && self.after_frame)
            && let Some(block) = self.parser.next(&mut self.input, &mut self.coded)?
        {
            let end = block.history + block.size();
            self.unpacker.decode(&block, block.coded_in(&mut self.coded)?, self.span.first(end)?)?;
            self.unread = block.history..end;
            self.after_frame = block.ends_frame() && !block.is_rsyncable();
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.failed {
            return Err(io::Error::other("the decoder cannot go on after an error"));
        }
        self.refill().inspect_err(|error| self.failed = !matches!(error, Error::Read(_)))?;
        Ok(&self.span.bytes()[self.unread.clone()])
    }

    fn consume(&mut self, len: usize) {
        self.unread.start += len.min(self.unread.len());
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R: fmt::Debug> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("input", &self.input).finish_non_exhaustive()
    }
}
