//! Compressing a stream, a file or a buffer on many threads.

use std::io::{Read, Write};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::draft::Draft;
use super::sealer::Sealer;
use crate::block::{BlockEncoder, MAX_SIZE};
use crate::frame::buffer::{Buffer, fallibly};
use crate::frame::error::{Error, Result};
use crate::frame::header::SIGNATURE;
use crate::frame::input::{File, Input, ReadAt, Stoppable, fill};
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
    compress_input(Input::Stream(&mut input), &mut output, options)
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
    compress_input(Input::File(&data), &mut output, options)
}

pub(crate) fn compress_input(input: Input, output: &mut (dyn Write + Send), options: Options) -> Result<()> {
    let stages =
        Compression { options, span_len: options.span_len(), file: input.file(), borrows: PhantomData };
    let sink = Sink { output, sealer: Sealer::new() };
    pipeline::run(&stages, Source { input, offset: 0 }, sink, options.threads)?;
    output.flush().map_err(Error::Write)
}

/// The input is cut at multiples of `span_len` before anything is chosen, so the archive does not
/// depend on threads or on the size of reads.
struct Compression<'input, 'output> {
    options: Options,
    span_len: usize,
    file: Option<File<'input>>,
    borrows: PhantomData<&'output ()>,
}

struct Source<'a> {
    input: Input<'a>,
    offset: u64,
}

struct Sink<'a> {
    output: &'a mut (dyn Write + Send),
    sealer: Sealer,
}

struct Worker {
    encoder: BlockEncoder,
    span: Buffer,
}

/// Whole spans of a file, or one block of a stream.
#[derive(Default)]
struct Piece {
    /// The part of the input that is still to be coded.
    range: Range<u64>,
    /// Whether the input ends with it. The last block is the one that is not full, so it may be empty.
    last: bool,
    /// How far into a file the worker's span has been copied.
    copied_to: u64,
    /// The bytes of a stream.
    block: Buffer,
}

#[derive(Default)]
struct Coded {
    bytes: Vec<u8>,
    drafts: Vec<Draft>,
}

impl Compression<'_, '_> {
    /// The `history` bytes before the next block of `piece`, and its `len` bytes. `span` keeps any copy.
    fn span<'a>(
        &'a self,
        span: &'a mut Buffer,
        piece: &'a mut Piece,
        history: usize,
        len: usize,
    ) -> Result<&'a [u8]> {
        let offset = piece.range.start;
        let Some(file) = self.file else {
            let block = &piece.block.bytes()[..len];
            if history == 0 && (piece.last || len == self.span_len) {
                return Ok(block);
            }
            span.reserve(self.span_len)?;
            let span = span.first(history + len)?;
            span[history..].copy_from_slice(block);
            return Ok(span);
        };
        let start = offset - history as u64;
        if let Some(lent) = file.lend(start..offset + len as u64) {
            return Ok(lent);
        }
        // A file may lend one block and not the next.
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
        Worker { encoder: self.options.block_encoder(), span: Buffer::default() }
    }

    fn take(&self, source: &mut Source, piece: &mut Piece, stopped: &AtomicBool) -> Result<Option<Taken>> {
        let (start, span_len) = (source.offset, self.span_len as u64);
        // A stream that has been long is taken to go on.
        let (len, full, expected) = match &mut source.input {
            Input::Stream(stream) => (
                read_block(&mut Stoppable { stream, stopped }, &mut piece.block)? as u64,
                MAX_SIZE as u64,
                start,
            ),
            Input::File(file) => {
                let (left, full) = (file.len() - start, (JOB_SIZE as u64).next_multiple_of(span_len));
                (left.min(full), full, left.saturating_sub(full))
            }
        };
        source.offset += len;
        (piece.range, piece.last) = (start..source.offset, len < full);
        Ok(Some(Taken {
            continues: start % span_len != 0,
            closes: source.offset.is_multiple_of(span_len),
            left: if piece.last { Left::Nothing } else { Left::about(expected) },
        }))
    }

    fn process(&self, worker: &mut Worker, piece: &mut Piece, coded: &mut Coded) -> Result<Progress> {
        for _ in 0..STEP_SIZE / MAX_SIZE {
            let Range { start, end } = piece.range;
            let (history, len) =
                ((start % self.span_len as u64) as usize, (end - start).min(MAX_SIZE as u64) as usize);
            let span = self.span(&mut worker.span, piece, history, len)?;
            // The encoder writes its trials side by side.
            fallibly(|| coded.bytes.try_reserve(3 * len))?;
            if start == 0 {
                coded.bytes.extend_from_slice(&SIGNATURE);
            }
            let last = len < MAX_SIZE;
            coded.drafts.push(Draft::new(&mut worker.encoder, span, history, last, &mut coded.bytes));
            piece.range.start += len as u64;
            if last || piece.range.is_empty() && !piece.last {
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
        Ok(())
    }
}

/// Reads a block, which falls short only at the end of the stream, and says how long it is.
fn read_block(stream: &mut dyn Read, block: &mut Buffer) -> Result<usize> {
    let room = block.bytes().len().max(FIRST_READ);
    let len = fill(stream, block.first(room)?)?;
    if len < room { Ok(len) } else { Ok(len + fill(stream, &mut block.first(MAX_SIZE)?[len..])?) }
}
