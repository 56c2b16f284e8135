//! Decompressing a stream or a file on many threads.

use std::io::{Read, Write};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::buffer::Buffer;
use super::error::{Error, Result};
use super::input::{BATCH_SIZE, Input, ReadAt, Stoppable};
use super::options::Options;
use super::parser::{Block, Parser};
use super::pipeline::{self, Left, Stages};
use crate::block::BlockDecoder;

/// All that any archive holds.
pub(crate) const EVERYTHING: Range<u64> = 0..u64::MAX;
/// Bounds a batch of tiny blocks.
const MAX_BATCH_BLOCKS: usize = 256;

/// Decompresses all of `input` to `output` on many threads, in bounded memory, and flushes `output`.
///
/// Each block is written as soon as it has been read and verified, so after an error `output` holds
/// the blocks before the fault and nothing else. A short input starts no threads. An error is
/// returned only once any read that another thread has begun is over.
///
/// ```
/// let archive = huff::compress(b"abracadabra");
/// let mut data = Vec::new();
/// huff::decompress_stream(&archive[..], &mut data, huff::Options::new())?;
/// assert_eq!(data, b"abracadabra");
/// # Ok::<(), huff::Error>(())
/// ```
pub fn decompress_stream(
    mut input: impl Read + Send,
    mut output: impl Write + Send,
    options: Options,
) -> Result<()> {
    decompress_input(Input::Stream(&mut input), &mut output, EVERYTHING, options).map(drop)
}

/// Writes the `wanted` part of what `input` holds, and decodes only the blocks that overlap it.
/// Says how far into the data it got, which falls short of the end of `wanted` only if the data does.
pub(crate) fn decompress_input(
    input: Input,
    output: &mut (dyn Write + Send),
    wanted: Range<u64>,
    options: Options,
) -> Result<u64> {
    let stages = Decompression { options, file: input.file(), wanted, borrows: PhantomData };
    let mut parser = Parser::new(options.limit);
    pipeline::run(&stages, Source { input, parser: &mut parser }, output, options.threads)?;
    output.flush().map_err(Error::Write)?;
    Ok(parser.size())
}

struct Decompression<'input, 'run> {
    options: Options,
    file: Option<&'input dyn ReadAt>,
    wanted: Range<u64>,
    borrows: PhantomData<&'run ()>,
}

struct Source<'input, 'run> {
    input: Input<'input>,
    parser: &'run mut Parser,
}

struct Worker {
    decoder: BlockDecoder,
    coded: Buffer,
}

#[derive(Default)]
struct Batch {
    /// The blocks to decode. A stream gives one, whose coded bytes the worker already holds.
    blocks: Vec<Block>,
    decoded: Buffer,
    /// The part of `decoded` that is verified and wanted.
    ready: Range<usize>,
}

impl<'input, 'run> Stages for Decompression<'input, 'run> {
    type Source = Source<'input, 'run>;
    type Sink = &'run mut (dyn Write + Send);
    type Worker = Worker;
    type Batch = Batch;

    fn worker(&self) -> Worker {
        Worker { decoder: self.options.block_decoder(), coded: Buffer::default() }
    }

    fn take(
        &self,
        source: &mut Source,
        worker: &mut Worker,
        batch: &mut Batch,
        stopped: &AtomicBool,
    ) -> Result<Left> {
        batch.blocks.clear();
        loop {
            let block = match &mut source.input {
                Input::Stream(stream) => {
                    source.parser.next_from(&mut Stoppable { stream, stopped }, &mut worker.coded)?
                }
                Input::File(file) => source.parser.next_at(*file)?,
            };
            let Some(block) = block else { return Ok(Left::Nothing) };
            let end = source.parser.size();
            if end > self.wanted.start || block.start == self.wanted.start {
                batch.blocks.push(block);
            }
            if end >= self.wanted.end {
                return Ok(Left::Nothing);
            }
            let Some(head) = batch.blocks.first() else { continue };
            // The next block of a stream may be long in coming, and this one must not wait for it.
            if self.file.is_none()
                || end - head.start >= BATCH_SIZE as u64
                || batch.blocks.len() == MAX_BATCH_BLOCKS
            {
                return Ok(source.input.left_after(block.coded_range().end));
            }
        }
    }

    fn process(&self, worker: &mut Worker, batch: &mut Batch) -> Result<()> {
        batch.ready = 0..0;
        let Some(start) = batch.blocks.first().map(|head| head.start) else { return Ok(()) };
        let decoded = batch.decoded.first(batch.blocks.iter().map(Block::size).sum());
        let mut len = 0;
        for block in &batch.blocks {
            let coded = block.coded(&mut worker.coded, self.file)?;
            block.decode(&mut worker.decoder, coded, &mut decoded[len..][..block.size()])?;
            len += block.size();
            let clip = |position: u64| position.saturating_sub(start).min(len as u64) as usize;
            batch.ready = clip(self.wanted.start)..clip(self.wanted.end);
        }
        Ok(())
    }

    fn deliver(&self, output: &mut Self::Sink, batch: &mut Batch) -> Result<()> {
        output.write_all(&batch.decoded.first(batch.ready.end)[batch.ready.clone()]).map_err(Error::Write)
    }
}
