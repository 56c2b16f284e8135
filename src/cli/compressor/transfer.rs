//! The bytes of one input, through the library, to a writer.

use std::io::{self, Read, Write};
use std::ops::Range;

use super::action::Action;
use super::advice::unpacker;
use super::live::Live;
use super::plan::Plan;
use super::progress::Progress;
use super::recovery::{self, Loss};
use super::size::Slice;
use super::source::Source;
use crate::cli::input_name::shown;
use crate::frame::{self, EVERYTHING, Input, MAGIC};
use crate::{Error, Options, Result, SeekableDecoder};

/// How many bytes it takes to tell any of the formats that the library can name. xz's magic is the longest.
const LONGEST_MAGIC: usize = 6;
const COPY_SIZE: usize = 128 * 1024;

pub(super) struct Transfer<'a> {
    pub source: &'a Source<'a>,
    pub plan: &'a Plan,
    pub threads: usize,
    pub progress: &'a Progress,
}

pub(super) struct Outcome {
    pub written: u64,
    /// The damage that recovery went past.
    pub loss: Option<Loss>,
}

impl Transfer<'_> {
    pub fn run(&self, output: &mut (dyn Write + Send)) -> Result<Outcome> {
        let limit = self.plan.max_size;
        let mut output = Bounded { output, written: 0, limit, is_exceeded: false };
        match self.act(&mut output) {
            Err(_) if output.is_exceeded => Err(Error::TooLarge { limit }),
            result => result.map(|loss| Outcome { written: output.written, loss }),
        }
    }

    fn act(&self, output: &mut Bounded) -> Result<Option<Loss>> {
        let Self { source, plan, .. } = *self;
        match plan.action {
            Action::Compress(_) => self.compress(output)?,
            action if action.recovers() => return recovery::recover(source, output, plan, self.progress),
            Action::Slice(slice) => self.slice(slice, output)?,
            Action::Decompress
                if plan.passes_through(source.path)
                    && !source.is_file_starting_with(MAGIC).map_err(Error::Read)? =>
            {
                self.decompress_or_copy(output)?;
            }
            _ => _ = source.with_input(self.threads, |input| self.decompress(input, output, EVERYTHING))?,
        }
        Ok(None)
    }

    fn options(&self) -> Options {
        self.plan.options.threads(self.threads)
    }

    fn compress(&self, output: &mut Bounded) -> Result<()> {
        let mut compress = |input: Input| self.plan.base().compress_input(input, output, self.options());
        match self.plan.flush_timeout.filter(|_| !self.source.is_regular) {
            Some(timeout) => compress(Input::Stream(&mut Live::new(self.source, timeout))),
            None => self.source.with_input(self.threads, compress),
        }
    }

    /// Says how far into the data it got.
    fn decompress(&self, input: Input, output: &mut Bounded, wanted: Range<u64>) -> Result<u64> {
        self.plan.base().decompress_input(input, output, wanted, self.options())
    }

    fn slice(&self, slice: Slice, output: &mut Bounded) -> Result<()> {
        let refuse = |cause: String| Err(Error::Read(io::Error::other(cause)));
        if !slice.from_end {
            let wanted = slice.offsets(u64::MAX);
            let size = self
                .source
                .with_input(self.threads, |input| self.decompress(input, output, wanted.clone()))?;
            if size < wanted.start {
                return refuse(format!("the range starts past the end of the data, which has {size} bytes"));
            }
            Ok(())
        } else if self.source.is_regular {
            self.source.with_file(self.threads, |file| {
                let size = SeekableDecoder::with_options(file, self.options())?.len()?;
                self.decompress(Input::File(file), output, slice.offsets(size)).map(drop)
            })
        } else {
            refuse("a range that counts from the end needs a file, since a stream's end is not known in time; use 'huff -d | tail -c'".to_owned())
        }
    }

    /// Passes on what is not an archive as it is.
    fn decompress_or_copy(&self, output: &mut Bounded) -> Result<()> {
        let (mut source, mut buffer) = (self.source, vec![0; COPY_SIZE]);
        let mut len = frame::fill(&mut source, &mut buffer[..LONGEST_MAGIC])?;
        let start = &buffer[..len];
        if start.starts_with(&MAGIC) {
            return self.decompress(Input::Stream(&mut start.chain(source)), output, EVERYTHING).map(drop);
        }
        if let Err(Error::OtherFormat { format }) = crate::decompressed_len(start, self.options()) {
            let (name, unpacker) = (shown(source.path), unpacker(format));
            self.progress
                .warn(format_args!("{name}: this is {format} data, passed on as it is; try {unpacker}"));
        }
        while len > 0 {
            output.write_all(&buffer[..len]).map_err(Error::Write)?;
            len = frame::read_some(&mut source, &mut buffer)?;
        }
        Ok(())
    }
}

/// Holds all that is written to `--max-size`, be it decoded, passed on, or zeros for what was lost.
struct Bounded<'a> {
    output: &'a mut (dyn Write + Send),
    written: u64,
    limit: u64,
    is_exceeded: bool,
}

impl Write for Bounded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.len() as u64 > self.limit - self.written {
            self.is_exceeded = true;
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.output.write(bytes).inspect(|&len| self.written += len as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
