//! Decompressing a stream or a file to a writer, on many threads.

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::mem;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::block::Block;
use super::directory::Directory;
use super::spans::{self, EVERYTHING, Runs, is_needed};
use super::stream::StreamParser;
use super::unpack::{Unfinished, Unpacker};
use crate::block::{MAX_SIZE, MAX_SPAN, max_coded_size};
use crate::frame::base::Base;
use crate::frame::buffer::Buffer;
use crate::frame::error::{Error, Result};
use crate::frame::input::{File, Input, Stoppable};
use crate::frame::options::Options;
use crate::frame::pipeline::{self, Left, Progress, STEP_SIZE, Stages, Taken};
use crate::frame::window::Window;

/// Decompresses all of `input` to `output` on many threads, in bounded memory, and flushes `output`.
///
/// Each block is written as soon as it and those before it have been read and verified, so after an error
/// `output` holds the blocks before the fault and nothing else. A short input starts no threads. An error
/// is returned only once any read that another thread has begun is over.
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
    Base::default().decompress_input(Input::Stream(&mut input), &mut output, EVERYTHING, options).map(drop)
}

impl Base {
    /// As [`decompress_stream`], for an archive that may need this base.
    pub fn decompress_stream(
        &self,
        mut input: impl Read + Send,
        mut output: impl Write + Send,
        options: Options,
    ) -> Result<()> {
        self.decompress_input(Input::Stream(&mut input), &mut output, EVERYTHING, options).map(drop)
    }

    /// Writes the `wanted` part of what `input` holds, and decodes only the blocks that it may need.
    /// Says how far into the data it got, which falls short of the end of `wanted` only if the data does.
    pub(crate) fn decompress_input(
        &self,
        input: Input,
        output: &mut (dyn Write + Send),
        wanted: Range<u64>,
        options: Options,
    ) -> Result<u64> {
        let stages = Decompression { options, base: self, file: input.file(), wanted: wanted.clone() };
        let mut source = match input {
            Input::Stream(stream) => Source::Stream { stream, parser: StreamParser::new(options.limit) },
            Input::File(file) => {
                let spans = Directory::new(options.limit).spans_near(file, wanted.start)?;
                // An empty range still has to be looked for in an archive.
                Source::File { file, runs: Runs::new(spans, wanted.start..wanted.end.max(1)) }
            }
        };
        pipeline::run(&stages, &mut source, (output, Window::default()), options.threads)?;
        output.flush().map_err(Error::Write)?;
        Ok(match source {
            Source::Stream { parser, .. } => parser.size(),
            Source::File { runs, .. } => runs.position(),
        })
    }
}

struct Decompression<'input, 'run> {
    options: Options,
    file: Option<File<'input>>,
    wanted: Range<u64>,
    base: &'run Base,
}

enum Source<'a> {
    Stream { stream: &'a mut (dyn Read + Send), parser: StreamParser },
    File { file: File<'a>, runs: Runs },
}

/// A run of a file's blocks, or one block of a stream.
#[derive(Default)]
struct Piece {
    blocks: VecDeque<Block>,
    /// If it starts a job, the most bytes that the job can hold.
    room: Option<usize>,
    coded: Buffer,
}

#[derive(Default)]
struct Decoded {
    bytes: Buffer,
    /// Where `bytes` start in the data.
    start: u64,
    /// The part of the data that is decoded and not yet delivered, and its blocks that wait for their turn.
    fresh: Range<u64>,
    unfinished: Vec<Unfinished>,
    /// What was wrong with a block that is not wanted. It matters only if a wanted one fails by it.
    excused: Option<Error>,
}

impl Decompression<'_, '_> {
    /// The next block of a stream may be long in coming, so it is a piece of its own, and its span a job.
    fn take_block(
        &self,
        stream: &mut dyn Read,
        parser: &mut StreamParser,
        piece: &mut Piece,
    ) -> Result<Option<Taken>> {
        while let Some(block) = parser.next(stream, &mut piece.coded)? {
            let is_enough = block.end() >= self.wanted.end;
            let may_be_history = block.size() > 0 && block.span_start() + MAX_SPAN as u64 > self.wanted.start;
            if is_needed(&block, &self.wanted) || may_be_history {
                let (continues, closes) = (block.history > 0, block.ends_frame());
                piece.blocks.clear();
                piece.blocks.push_back(block);
                piece.room = (!continues).then_some(if closes { block.size() } else { MAX_SPAN });
                let left = if is_enough { Left::Nothing } else { Left::about(block.end()) };
                return Ok(Some(Taken { continues, closes, left }));
            } else if is_enough {
                break;
            }
            piece.coded.shed_above(max_coded_size(MAX_SIZE));
        }
        Ok(None)
    }
}

impl<'input: 'run, 'run> Stages for Decompression<'input, 'run> {
    type Source = &'run mut Source<'input>;
    type Sink = (&'run mut (dyn Write + Send), Window);
    type Worker = Unpacker;
    type Piece = Piece;
    type Output = Decoded;

    fn worker(&self) -> Unpacker {
        Unpacker::new(self.options, self.base)
    }

    fn take(
        &self,
        source: &mut Self::Source,
        piece: &mut Piece,
        stopped: &AtomicBool,
    ) -> Result<Option<Taken>> {
        match source {
            Source::Stream { stream, parser } => {
                self.take_block(&mut Stoppable { stream, stopped }, parser, piece)
            }
            Source::File { file, runs } => {
                runs.next(*file, &mut piece.blocks)?;
                piece.room = Some(spans::size(&piece.blocks));
                let left = piece.blocks.back().map(|last| runs.left_after(last, *file));
                Ok(left.map(|left| Taken { continues: false, closes: true, left }))
            }
        }
    }

    fn process(&self, unpacker: &mut Unpacker, piece: &mut Piece, out: &mut Decoded) -> Result<Progress> {
        let start = spans::extent(&piece.blocks).start;
        if let Some(room) = piece.room.take() {
            (out.start, out.fresh, out.excused) = (start, start..start, None);
            out.bytes.reserve(room)?;
        }
        while let Some(block) = piece.blocks.pop_front() {
            let coded = match self.file {
                Some(file) => block.coded_from(file, &mut piece.coded)?,
                None => block.coded_in(&mut piece.coded)?,
            };
            match unpacker.begin(&block, coded, out.bytes.first((block.end() - out.start) as usize)?) {
                Ok(unfinished) => {
                    out.fresh.end = block.end();
                    out.unfinished.extend(unfinished);
                }
                Err(error) if !is_needed(&block, &self.wanted) => _ = out.excused.get_or_insert(error),
                Err(error) => return Err(out.excused.take().filter(|_| block.copies()).unwrap_or(error)),
            }
            if block.end() - start >= STEP_SIZE as u64 {
                break;
            }
        }
        if self.file.is_none() {
            // A stream's queues keep many pieces, and each would come to be as large as a long block.
            piece.coded.shed_above(max_coded_size(MAX_SIZE));
        }
        Ok(if piece.blocks.is_empty() { Progress::Done } else { Progress::More })
    }

    fn deliver(&self, (output, window): &mut Self::Sink, out: &mut Decoded) -> Result<()> {
        let finished = out.unfinished.drain(..).try_for_each(|unfinished| {
            let block = unfinished.block;
            let bytes = &mut out.bytes.first((block.end() - out.start) as usize)?
                [(block.start - out.start) as usize..];
            unfinished.finish(self.options.kernel, window, bytes).inspect_err(|_| out.fresh.end = block.start)
        });
        let start = mem::replace(&mut out.fresh.start, out.fresh.end).max(self.wanted.start);
        let end = out.fresh.end.min(self.wanted.end);
        if start < end {
            let bytes = &out.bytes.bytes()[(start - out.start) as usize..(end - out.start) as usize];
            output.write_all(bytes).map_err(Error::Write)?;
        }
        finished
    }
}
