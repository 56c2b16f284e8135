//! Compressing behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::options::Options;
use super::writer::Writer;
use crate::block::MAX_SIZE;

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
    writer: Writer,
    /// The start of the next block.
    pending: Vec<u8>,
    /// Coded bytes, of which `output` has taken the first `sent`. The rest outlive a failed write.
    coded: Vec<u8>,
    sent: usize,
}

impl<W: Write> Encoder<W> {
    /// An encoder that writes to `output` at the default level.
    pub fn new(output: W) -> Self {
        Self::with_options(output, Options::new())
    }

    /// An encoder with the level and kernel of `options`.
    pub fn with_options(output: W, options: Options) -> Self {
        let writer = Writer::new(options.block_encoder());
        Self { output, writer, pending: Vec::new(), coded: Vec::new(), sent: 0 }
    }

    /// The writer that the archive goes to.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// Ends the archive, flushes the writer and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.code_pending(true);
        self.flush()?;
        Ok(self.output)
    }

    fn code_pending(&mut self, last: bool) {
        self.writer.append(&self.pending, last, &mut self.coded);
        self.pending.clear();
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
        // An error must mean that none of `data` was taken, so a block goes out on the call after.
        self.send()?;
        let taken = &data[..data.len().min(MAX_SIZE - self.pending.len())];
        if taken.len() == MAX_SIZE {
            self.writer.append(taken, false, &mut self.coded);
        } else {
            self.pending.extend_from_slice(taken);
            if self.pending.len() == MAX_SIZE {
                self.code_pending(false);
            }
        }
        Ok(taken.len())
    }

    /// Ends the block early, so that a reader can decode all that was written so far.
    fn flush(&mut self) -> io::Result<()> {
        if !self.pending.is_empty() {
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
