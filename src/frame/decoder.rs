//! Decompressing behind [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use super::buffer::Buffer;
use super::error::Result;
use super::options::Options;
use super::parser::Parser;
use crate::block::BlockDecoder;

/// Decompresses what is read through it, on the caller's thread. It gives only verified bytes.
///
/// A fault in the archive is an [`io::Error`] that wraps an [`Error`](crate::Error). After any error,
/// every further read fails.
///
/// ```
/// let archive = huff::compress(b"abracadabra");
/// let text = std::io::read_to_string(huff::Decoder::new(&archive[..]))?;
/// assert_eq!(text, "abracadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder<R> {
    input: R,
    parser: Parser,
    decoder: BlockDecoder,
    coded: Buffer,
    decoded: Buffer,
    /// The part of `decoded` that the caller has yet to read.
    unread: Range<usize>,
    failed: bool,
}

impl<R: Read> Decoder<R> {
    /// A decoder of the archive in `input`, which it reads to the end.
    pub fn new(input: R) -> Self {
        Self::with_options(input, Options::new())
    }

    /// A decoder with the kernel and limit of `options`.
    pub fn with_options(input: R, options: Options) -> Self {
        Self {
            input,
            parser: Parser::new(options.limit),
            decoder: options.block_decoder(),
            coded: Buffer::default(),
            decoded: Buffer::default(),
            unread: 0..0,
            failed: false,
        }
    }

    /// The reader that the archive comes from.
    pub fn get_ref(&self) -> &R {
        &self.input
    }

    /// Gives the reader back.
    pub fn into_inner(self) -> R {
        self.input
    }

    /// Decodes blocks until there is something to read or the archive ends.
    fn refill(&mut self) -> Result<()> {
        while self.unread.is_empty()
            && let Some(block) = self.parser.next_from(&mut self.input, &mut self.coded)?
        {
            let coded = block.coded(&mut self.coded, None)?;
            block.decode(&mut self.decoder, coded, self.decoded.first(block.size()))?;
            self.unread = 0..block.size();
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.failed {
            return Err(io::Error::other("the decoder cannot go on after an error"));
        }
        self.refill().inspect_err(|_| self.failed = true)?;
        Ok(&self.decoded.first(self.unread.end)[self.unread.clone()])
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
