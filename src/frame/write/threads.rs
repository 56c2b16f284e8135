//! Compressing a stream, a file or a buffer on many threads.

use std::io::{Read, Write};
use std::marker::PhantomData;
use std::mem;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::cutter::SpanCutter;
use super::draft::{Draft, Drafter, Then};
use super::far;
use super::sealer::Sealer;
use crate::block::MAX_SIZE;
use crate::frame::base::Base;
use crate::frame::buffer::{Buffer, fallibly};
use crate::frame::error::{Error, Result};
use crate::frame::header::SIGNATURE;
use crate::frame::input::{File, Flush, Input, ReadAt, Stoppable, read_some};
use crate::frame::options::Options;
use crate::frame::pipeline::{self, JOB_SIZE, Left, Progress, STEP_SIZE, Stages, Taken};

/// A stream is first read into this much, so that a short one touches little memory.
const FIRST_READ: usize = 16 * 1024;

/// Compresses all of `input` to `output` on many threads, in bounded memory, and flushes `output`.
///
/// Each block is written as soon as it and those before it have been read and coded. A short input
/// starts no threads.
///
/// ```
/// let data = b"abracadabra".repeat(100_000);
/// let mut archive = Vec::new();
/// huff::compress_stream(&data[..], &mut archive, huff::Options::new())?;
/// assert_eq!(archive, huff::compress(&data));
/// # Ok::<(), huff::Error>(())
/// ```
pub fn compress_stream(
    mut input: impl Read + Send,
    mut output: impl Write + Send,
    options: Options,
) -> Result<()> {
    Base::default().compress_input(Input::Stream(&mut input), &mut output, options)
}

/// Compresses `data` to `output` on many threads, and flushes `output`. A slice is coded where it lies.
///
/// ```
/// let data = b"abracadabra".repeat(100_000);
/// let mut archive = Vec::new();
/// huff::compress_buffer(&data, &mut archive, huff::Options::new())?;
/// assert_eq!(archive, huff::compress(&data));
/// # Ok::<(), huff::Error>(())
/// ```
pub fn compress_buffer(
    data: &(impl ReadAt + Sync + ?Sized),
    mut output: impl Write + Send,
    options: Options,
) -> Result<()> {
    Base::default().compress_input(Input::File(&data), &mut output, options)
}

impl Base {
    /// As [`compress_stream`], against this base. It codes a span at a time.
    pub fn compress_stream(
        &self,
        mut input: impl Read + Send,
        mut output: impl Write + Send,
        options: Options,
    ) -> Result<()> {
        self.compress_input(Input::Stream(&mut input), &mut output, options)
    }

    /// As [`compress_buffer`], against this base.
    pub fn compress_buffer(
        &self,
        data: &(impl ReadAt + Sync + ?Sized),
        mut output: impl Write + Send,
        options: Options,
    ) -> Result<()> {
        self.compress_input(Input::File(&data), &mut output, options)
    }

    pub(crate) fn compress_input(
        &self,
        input: Input,
        output: &mut (dyn Write + Send),
        options: Options,
    ) -> Result<()> {
        match far::is_needed(&options, self) {
            true => far::compress_input(input, output, options, self),
            false => compress_in_strides(input, output, options),
        }
    }
}

fn compress_in_strides(input: Input, output: &mut (dyn Write + Send), options: Options) -> Result<()> {
    let stages =
        Compression { options, span_len: options.span_len(), file: input.file(), borrows: PhantomData };
    let sink = Sink { output, sealer: Sealer::new() };
    let source = Source { input, offset: 0, cutter: SpanCutter::new(&options), has_begun: false };
    pipeline::run(&stages, source, sink, options.threads)?;
    output.flush().map_err(Error::Write)
}

/// The input is cut into spans before anything is chosen, so the archive does not depend on threads or on
/// the size of reads.
struct Compression<'input, 'output> {
    options: Options,
    span_len: usize,
    file: Option<File<'input>>,
    borrows: PhantomData<&'output ()>,
}

struct Source<'a> {
    input: Input<'a>,
    offset: u64,
    cutter: SpanCutter,
    has_begun: bool,
}

struct Sink<'a> {
    output: &'a mut (dyn Write + Send),
    sealer: Sealer,
}

struct Worker {
    drafter: Drafter,
    span: Buffer,
}

/// Whole spans of a file, or one stride of a stream.
#[derive(Default)]
struct Piece {
    /// The part of the input that is still to be coded.
    range: Range<u64>,
    /// How many bytes of its span come before that.
    history: usize,
    /// What follows the piece. The last stride is the one that is not full, so it may be empty.
    then: Then,
    is_first: bool,
    /// Whether a stream asked for a flush after it.
    flushes: bool,
    /// How far into a file the worker's span has been copied.
    copied_to: u64,
    /// The bytes of a stream.
    stride: Buffer,
}

#[derive(Default)]
struct Coded {
    bytes: Vec<u8>,
    drafts: Vec<Draft>,
    flushes: usize,
}

impl Compression<'_, '_> {
    /// The history before the next stride of `piece`, and its `len` bytes. `span` keeps any copy.
    fn span<'a>(&'a self, span: &'a mut Buffer, piece: &'a mut Piece, len: usize) -> Result<&'a [u8]> {
        let (offset, history) = (piece.range.start, piece.history);
        let Some(file) = self.file else {
            let stride = &piece.stride.bytes()[..len];
            if history == 0 && matches!(piece.then, Then::NextSpan | Then::End) {
                return Ok(stride);
            }
            span.reserve(self.span_len)?;
            let span = span.first(history + len)?;
            span[history..].copy_from_slice(stride);
            return Ok(span);
        };
        let start = offset - history as u64;
        if let Some(lent) = file.lend(start..offset + len as u64) {
            return Ok(lent);
        }
        // A file may lend one stride and not the next.
        let held = if piece.copied_to == offset { history } else { 0 };
        piece.copied_to = offset + len as u64;
        span.reserve(file.len().min(self.span_len as u64) as usize)?;
        let span = span.first(history + len)?;
        file.read_exact_at(&mut span[held..], start + held as u64).map_err(Error::Read)?;
        Ok(span)
    }
}

impl<'input, 'output> Stages for Compression<'input, 'output> {
    type Source = Source<'input>;
    type Sink = Sink<'output>;
    type Worker = Worker;
    type Piece = Piece;
    type Output = Coded;

    fn worker(&self) -> Worker {
        Worker { drafter: Drafter::new(self.options.block_encoder()), span: Buffer::default() }
    }

    fn take(&self, source: &mut Source, piece: &mut Piece, stopped: &AtomicBool) -> Result<Option<Taken>> {
        let start = source.offset;
        (piece.history, piece.is_first) =
            (source.cutter.history(), !mem::replace(&mut source.has_begun, true));
        let (len, then, expected) = match &mut source.input {
            Input::Stream(stream) => {
                let stream = &mut Stoppable { stream, stopped };
                let (len, then) = read_stride(stream, &mut piece.stride, source.cutter.room())?;
                piece.flushes = then == Then::Flush;
                // A stream that has been long is taken to go on.
                (len as u64, source.cutter.advance(len, then), start)
            }
            Input::File(file) => {
                let (left, full) = (file.len() - start, JOB_SIZE.next_multiple_of(self.span_len) as u64);
                (
                    left.min(full),
                    if left < full { Then::End } else { Then::NextSpan },
                    left.saturating_sub(full),
                )
            }
        };
        source.offset += len;
        (piece.range, piece.then) = (start..source.offset, then);
        Ok(Some(Taken {
            continues: piece.history > 0,
            closes: source.cutter.history() == 0,
            left: if then == Then::End { Left::Nothing } else { Left::about(expected) },
        }))
    }

    fn process(&self, worker: &mut Worker, piece: &mut Piece, coded: &mut Coded) -> Result<Progress> {
        for _ in 0..STEP_SIZE / MAX_SIZE {
            let left = piece.range.end - piece.range.start;
            let len = left.min(MAX_SIZE as u64) as usize;
            let is_done =
                len as u64 == left && (self.file.is_none() || len < MAX_SIZE || piece.then != Then::End);
            let then = match piece.history + len == self.span_len {
                _ if is_done => piece.then,
                true => Then::NextSpan,
                false => Then::More,
            };
            if mem::take(&mut piece.is_first) {
                coded.bytes.extend_from_slice(&SIGNATURE);
            }
            // The encoder writes its trials side by side.
            fallibly(|| coded.bytes.try_reserve(3 * len))?;
            let span = self.span(&mut worker.span, piece, len)?;
            worker.drafter.feed(span, then, &mut coded.bytes, |draft, _| coded.drafts.push(draft));
            piece.history = if then == Then::NextSpan { 0 } else { piece.history + len };
            piece.range.start += len as u64;
            if is_done {
                coded.flushes += usize::from(piece.flushes);
                return Ok(Progress::Done);
            }
        }
        Ok(Progress::More)
    }

    fn deliver(&self, sink: &mut Sink, coded: &mut Coded) -> Result<()> {
        for draft in coded.drafts.drain(..) {
            sink.sealer.seal(draft, &mut coded.bytes);
        }
        sink.output.write_all(&coded.bytes).map_err(Error::Write)?;
        coded.bytes.clear();
        (0..mem::take(&mut coded.flushes)).try_for_each(|_| sink.output.flush()).map_err(Error::Write)
    }
}

/// Reads `wanted` bytes, or as many as come before a flush or the end of the stream.
fn read_stride(stream: &mut dyn Read, stride: &mut Buffer, wanted: usize) -> Result<(usize, Then)> {
    let mut len = 0;
    while len < wanted {
        let is_short = len < FIRST_READ && stride.bytes().len() <= FIRST_READ;
        let room = if is_short { wanted.min(FIRST_READ) } else { wanted };
        match read_some(stream, &mut stride.first(room)?[len..]) {
            Ok(0) => return Ok((len, Then::End)),
            Ok(more) => len += more,
            Err(Error::Read(error)) if Flush::is(&error) => return Ok((len, Then::Flush)),
            Err(error) => return Err(error),
        }
    }
    Ok((len, Then::More))
}
