//! Compressing a stream or a file on many threads.

use std::io::{Read, Write};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::buffer::Buffer;
use super::error::{Error, Result};
use super::header::{Place, SIGNATURE};
use super::input::{BATCH_SIZE, Input, ReadAt, Stoppable, fill};
use super::options::Options;
use super::pipeline::{self, Left, Stages};
use super::writer::Draft;
use crate::block::{BlockEncoder, MAX_SIZE};

/// Compresses all of `input` to `output` on many threads, in bounded memory, and flushes `output`.
///
/// Each block is written as soon as it has been read and coded. A short input starts no threads.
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

pub(crate) fn compress_input(input: Input, output: &mut (dyn Write + Send), options: Options) -> Result<()> {
    let stages = Compression { options, file: input.file(), borrows: PhantomData };
    let sink = Sink { output, place: Place::FIRST };
    pipeline::run(&stages, Source { input, offset: 0 }, sink, options.threads)?;
    output.flush().map_err(Error::Write)
}

struct Compression<'input, 'output> {
    options: Options,
    file: Option<&'input dyn ReadAt>,
    borrows: PhantomData<&'output ()>,
}

struct Source<'a> {
    input: Input<'a>,
    offset: u64,
}

struct Sink<'a> {
    output: &'a mut (dyn Write + Send),
    place: Place,
}

struct Worker {
    encoder: BlockEncoder,
    block: Buffer,
}

#[derive(Default)]
struct Batch {
    /// The part of the input to code. That of a stream is one block, which the worker already holds.
    range: Range<u64>,
    last: bool,
    coded: Vec<u8>,
    drafts: Vec<Draft>,
}

impl<'input, 'output> Stages for Compression<'input, 'output> {
    type Source = Source<'input>;
    type Sink = Sink<'output>;
    type Worker = Worker;
    type Batch = Batch;

    fn worker(&self) -> Worker {
        Worker { encoder: self.options.block_encoder(), block: Buffer::default() }
    }

    fn take(
        &self,
        source: &mut Source,
        worker: &mut Worker,
        batch: &mut Batch,
        stopped: &AtomicBool,
    ) -> Result<Left> {
        batch.range = 0..0;
        let (len, full) = match &mut source.input {
            Input::Stream(stream) => {
                (fill(&mut Stoppable { stream, stopped }, worker.block.first(MAX_SIZE))? as u64, MAX_SIZE)
            }
            Input::File(file) => ((file.len() - source.offset).min(BATCH_SIZE as u64), BATCH_SIZE),
        };
        batch.range = source.offset..source.offset + len;
        batch.last = len < full as u64;
        source.offset += len;
        Ok(if batch.last { Left::Nothing } else { source.input.left_after(source.offset) })
    }

    fn process(&self, worker: &mut Worker, batch: &mut Batch) -> Result<()> {
        // The last block is the one that is not full, so it may be empty.
        for offset in (batch.range.start..batch.range.end + u64::from(batch.last)).step_by(MAX_SIZE) {
            let block = worker.block.first(MAX_SIZE.min((batch.range.end - offset) as usize));
            if let Some(file) = self.file {
                file.read_exact_at(block, offset).map_err(Error::Read)?;
            }
            if offset == 0 {
                batch.coded.extend_from_slice(&SIGNATURE);
            }
            batch.drafts.push(Draft::new(
                &mut worker.encoder,
                block,
                block.len() < MAX_SIZE,
                &mut batch.coded,
            ));
        }
        Ok(())
    }

    fn deliver(&self, sink: &mut Sink, batch: &mut Batch) -> Result<()> {
        for draft in batch.drafts.drain(..) {
            draft.seal(&mut sink.place, &mut batch.coded);
        }
        sink.output.write_all(&batch.coded).map_err(Error::Write)?;
        batch.coded.clear();
        Ok(())
    }
}
