//! Compressing behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::sealer::Sealer;
use crate::block::{BlockEncoder, MAX_SIZE};
use crate::frame::buffer::fallibly;
use crate::frame::header::MAX_SPAN_BLOCKS;
use crate::frame::options::Options;

/// Compresses what is written to it, on the caller's thread.
///
/// Call [`finish`](Self::finish) at the end: dropping an encoder leaves a truncated archive. Unless
/// it is flushed, it writes the same bytes as [`compress`](crate::compress), however they are fed.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = huff::Encoder::new(Vec::new());
/// encoder.write_all(b"abra")?;
/// encoder.write_all(b"cadabra")?;
/// assert_eq!(encoder.finish()?, huff::compress(b"abracadabra"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use = "an archive is truncated until `finish` is called"]
pub struct Encoder<W> {
    output: W,
    encoder: BlockEncoder,
    sealer: Sealer,
    span_len: usize,
    most_blocks: usize,
    /// The span so far: `blocks` blocks of `history` bytes in all, then the start of the next.
    span: Vec<u8>,
    history: usize,
    blocks: usize,
    /// Coded bytes, of which `output` has taken the first `sent`. The rest outlive a failed write.
    coded: Vec<u8>,
    sent: usize,
    finished: bool,
}

impl<W: Write> Encoder<W> {
    /// An encoder that writes to `output` at the default level.
    pub fn new(output: W) -> Self {
        Self::with_options(output, Options::new())
    }

    /// An encoder with the level, window and kernel of `options`.
    pub fn with_options(output: W, options: Options) -> Self {
        Self {
            output,
            encoder: options.block_encoder(),
            sealer: Sealer::new(),
            span_len: options.span_len(),
            most_blocks: if options.level.finds_repeats() { MAX_SPAN_BLOCKS } else { 1 },
            span: Vec::new(),
            history: 0,
            blocks: 0,
            coded: Vec::new(),
            sent: 0,
            finished: false,
        }
    }

    /// The writer that the archive goes to.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// The writer that the archive goes to. Writing to it before the archive has ended damages that.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// Ends the archive, flushes the writer and returns it. To outlive an error, call
    /// [`try_finish`](Self::try_finish) first.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.output)
    }

    /// Ends the archive and flushes the writer. After an error nothing is lost, and it can be called
    /// again. No more can be written.
    pub fn try_finish(&mut self) -> io::Result<()> {
        if !self.finished {
            self.code_pending(true);
            self.finished = true;
        }
        self.flush()
    }

    /// What it found in the last block that was coded.
    #[cfg(feature = "cli")]
    pub(crate) fn block_encoder(&self) -> &BlockEncoder {
        &self.encoder
    }

    fn code_pending(&mut self, last: bool) {
        self.sealer.append(&mut self.encoder, &self.span, self.history, last, &mut self.coded);
        self.blocks += 1;
        if self.span.len() == self.span_len || self.blocks == self.most_blocks {
            self.span.clear();
            self.blocks = 0;
        }
        self.history = self.span.len();
    }

    fn send(&mut self) -> io::Result<()> {
        while self.sent < self.coded.len() {
            match self.output.write(&self.coded[self.sent..]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(len) => self.sent += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.coded.clear();
        self.sent = 0;
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        if self.finished {
            return Err(io::Error::other("the archive has been finished"));
        }
        // An error must mean that none of `data` was taken, so a block goes out on the call after.
        self.send()?;
        let block_end = self.span_len.min(self.history + MAX_SIZE);
        let taken = &data[..data.len().min(block_end - self.span.len())];
        if taken.len() == self.span_len {
            self.sealer.append(&mut self.encoder, taken, 0, false, &mut self.coded);
        } else {
            fallibly(|| self.span.try_reserve(taken.len()))?;
            self.span.extend_from_slice(taken);
            if self.span.len() == block_end {
                self.code_pending(false);
            }
        }
        Ok(taken.len())
    }

    /// Ends the block early, so that a reader can decode all that was written so far. What follows can
    /// still copy from it.
    fn flush(&mut self) -> io::Result<()> {
        if self.span.len() > self.history {
            self.code_pending(false);
        }
        self.send()?;
        self.output.flush()
    }
}

impl<W: fmt::Debug> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("output", &self.output).finish_non_exhaustive()
    }
}
