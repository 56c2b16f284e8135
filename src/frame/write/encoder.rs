//! Compressing behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::cutter::SpanCutter;
use super::draft::{Drafter, Then};
use super::far::{self, FarEncoder};
use super::sealer::Sealer;
use crate::frame::base::Base;
use crate::frame::buffer::fallibly;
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
    drafter: Drafter,
    sealer: Sealer,
    cutter: SpanCutter,
    /// The span so far: what the drafter has been fed, then the start of the next stride.
    span: Vec<u8>,
    /// If present, it does the work of the four above.
    far: Option<Box<FarEncoder>>,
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

    /// An encoder with all of `options` but the threads.
    pub fn with_options(output: W, options: Options) -> Self {
        Self::with_base(output, options, &Base::default())
    }

    /// The same, against `base`. If that cannot be read, the encoder cannot go on.
    pub fn with_base(output: W, options: Options, base: &Base) -> Self {
        Self {
            output,
            drafter: Drafter::new(options.block_encoder()),
            sealer: Sealer::new(),
            cutter: SpanCutter::new(&options),
            span: Vec::new(),
            far: far::is_needed(&options, base).then(|| FarEncoder::new(options, base)),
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
            self.drain(Then::End)?;
            self.finished = true;
        }
        self.flush()
    }

    /// What it has found in each block since the last call. Until the first call, it keeps no record.
    #[cfg(feature = "cli")]
    pub(crate) fn take_findings(&mut self) -> Vec<super::draft::Finding> {
        self.drafter.findings.replace(Vec::new()).unwrap_or_default()
    }

    fn drain(&mut self, then: Then) -> io::Result<()> {
        match &mut self.far {
            Some(far) => far.drain(then, &mut self.coded)?,
            None if then == Then::Flush && self.span.is_empty() => {}
            None => self.code_pending(then),
        }
        Ok(())
    }

    fn code_pending(&mut self, then: Then) {
        let then = self.cutter.advance(self.span.len() - self.cutter.history(), then);
        self.sealer.append(&mut self.drafter, &self.span, then, &mut self.coded);
        self.span.truncate(self.cutter.history());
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
        if let Some(far) = &mut self.far {
            return Ok(far.write(data, &mut self.coded)?);
        }
        let stride_end = self.cutter.history() + self.cutter.room();
        let taken = &data[..data.len().min(stride_end - self.span.len())];
        let mut after = self.cutter;
        if taken.len() == stride_end && after.advance(taken.len(), Then::More) == Then::NextSpan {
            // A whole span needs no copy.
            self.sealer.append(&mut self.drafter, taken, Then::NextSpan, &mut self.coded);
        } else {
            fallibly(|| self.span.try_reserve(taken.len()))?;
            self.span.extend_from_slice(taken);
            if self.span.len() == stride_end {
                self.code_pending(Then::More);
            }
        }
        Ok(taken.len())
    }

    /// Ends the block early, so that a reader can decode all that was written so far. What follows can
    /// still copy from it.
    fn flush(&mut self) -> io::Result<()> {
        if !self.finished {
            self.drain(Then::Flush)?;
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
