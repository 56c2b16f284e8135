//! Compressing behind [`Write`], on many threads.
//!
//! The pipeline pulls its input and a writer is pushed, so the pipeline runs on a thread of its own, with a
//! channel each way. Only the caller's thread touches the output, which so need not be `Send`.

mod background;
mod relay;

use std::fmt;
use std::io::{self, Write};

use super::encoder::Encoder;
use crate::frame::base::Base;
use crate::frame::options::Options;
use relay::Relay;

/// An [`Encoder`] that codes on many threads while the caller goes on, and writes the same bytes.
///
/// Call [`finish`](Self::finish) at the end: dropping it leaves a truncated archive. The output is written
/// only by the caller's thread, during its calls.
///
/// The threads start at the first flush or once the input proves long, and end with the encoder. A child
/// that is forked in between does not have them, and gets an error. With one thread none is started.
///
/// ```
/// use std::io::Write;
///
/// let data = b"abracadabra".repeat(100_000);
/// let mut encoder = huff::ParallelEncoder::new(Vec::new());
/// encoder.write_all(&data)?;
/// assert_eq!(encoder.finish()?, huff::compress(&data));
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use = "an archive is truncated until `finish` is called"]
pub struct ParallelEncoder<W>(Staff<W>);

enum Staff<W> {
    Caller(Box<Encoder<W>>),
    Threads(Box<Relay<W>>),
}

impl<W: Write> ParallelEncoder<W> {
    /// An encoder that writes to `output` at the default level, on all cores.
    pub fn new(output: W) -> Self {
        Self::with_options(output, Options::new())
    }

    /// An encoder with all of `options`.
    pub fn with_options(output: W, options: Options) -> Self {
        Self::with_base(output, options, &Base::default())
    }

    /// The same, against `base`.
    pub fn with_base(output: W, options: Options, base: &Base) -> Self {
        Self(match options.threads {
            1 => Staff::Caller(Box::new(Encoder::with_base(output, options, base))),
            _ => Staff::Threads(Box::new(Relay::new(output, options, base))),
        })
    }

    /// The writer that the archive goes to.
    pub fn get_ref(&self) -> &W {
        match &self.0 {
            Staff::Caller(encoder) => encoder.get_ref(),
            Staff::Threads(relay) => &relay.output,
        }
    }

    /// The writer that the archive goes to. Writing to it before the archive has ended damages that.
    pub fn get_mut(&mut self) -> &mut W {
        match &mut self.0 {
            Staff::Caller(encoder) => encoder.get_mut(),
            Staff::Threads(relay) => &mut relay.output,
        }
    }

    /// Ends the archive, flushes the writer and returns it. To outlive an error, call
    /// [`try_finish`](Self::try_finish) first.
    pub fn finish(self) -> io::Result<W> {
        match self.0 {
            Staff::Caller(encoder) => encoder.finish(),
            Staff::Threads(mut relay) => relay.try_finish().map(|()| relay.output),
        }
    }

    /// Ends the archive and flushes the writer. After an error of the writer's nothing is lost, and it can
    /// be called again. No more can be written.
    pub fn try_finish(&mut self) -> io::Result<()> {
        match &mut self.0 {
            Staff::Caller(encoder) => encoder.try_finish(),
            Staff::Threads(relay) => relay.try_finish(),
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.0 {
            Staff::Caller(encoder) => encoder,
            Staff::Threads(relay) => relay,
        }
    }
}

impl<W: Write> Write for ParallelEncoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.writer().write(data)
    }

    /// Waits until all so far has been coded and written, so that a reader can decode it.
    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl<W: Write + fmt::Debug> fmt::Debug for ParallelEncoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ParallelEncoder").field("output", self.get_ref()).finish_non_exhaustive()
    }
}
