//! Decompressing straight into the caller's slice, on many threads.

use std::collections::VecDeque;
use std::mem;
use std::sync::atomic::AtomicBool;

use super::block::Block;
use super::parser::Parser;
use super::spans::{self, EVERYTHING, Runs, Spans};
use super::unpack::{Unfinished, Unpacker};
use crate::frame::base::Base;
use crate::frame::buffer::Buffer;
use crate::frame::error::Result;
use crate::frame::input::{File, ReadAt};
use crate::frame::options::Options;
use crate::frame::pipeline::{self, Progress, Stages, Taken};
use crate::frame::window::Window;

/// How many bytes `archive` holds, by all its headers. More than the limit of `options` is an error.
pub fn decompressed_len(archive: &(impl ReadAt + ?Sized), options: Options) -> Result<u64> {
    let mut parser = Parser::new(options.limit);
    while parser.next_at(&archive)?.is_some() {}
    Ok(parser.size())
}

/// Decompresses `archive` into the start of `data` on many threads, and says how many bytes it holds.
///
/// If they do not fit, the error is [`Error::TooLarge`](crate::Error::TooLarge). After any error, `data`
/// may hold bytes that failed their checks.
///
/// ```
/// let (archive, options) = (huff::compress(b"abracadabra"), huff::Options::new());
/// let mut data = vec![0; huff::decompressed_len(&archive, options)? as usize];
/// huff::decompress_buffer(&archive, &mut data, options)?;
/// assert_eq!(data, b"abracadabra");
/// # Ok::<(), huff::Error>(())
/// ```
pub fn decompress_buffer(
    archive: &(impl ReadAt + Sync + ?Sized),
    data: &mut [u8],
    options: Options,
) -> Result<usize> {
    Base::default().decompress_buffer(archive, data, options)
}

impl Base {
    /// As [`decompress_buffer`], for an archive that may need this base.
    pub fn decompress_buffer(
        &self,
        archive: &(impl ReadAt + Sync + ?Sized),
        data: &mut [u8],
        options: Options,
    ) -> Result<usize> {
        let parser = Parser::new(options.limit.min(data.len() as u64));
        fill(&archive, Runs::new(Spans::new(parser), EVERYTHING), data, options, self)
    }
}

/// Decodes `runs` one after another into `data`, up to the first that does not fit. Says how far that is.
pub(super) fn fill(file: File, runs: Runs, data: &mut [u8], options: Options, base: &Base) -> Result<usize> {
    let mut filled = 0;
    let source = Source { runs, rest: data, filled: &mut filled };
    pipeline::run(&Filling { file, options, base }, source, Window::default(), options.threads)?;
    Ok(filled)
}

struct Filling<'file, 'data> {
    file: File<'file>,
    options: Options,
    base: &'data Base,
}

struct Source<'a> {
    runs: Runs,
    rest: &'a mut [u8],
    filled: &'a mut usize,
}

#[derive(Default)]
struct Piece<'a> {
    blocks: VecDeque<Block>,
    data: &'a mut [u8],
    coded: Buffer,
}

/// A run's bytes, where they start in the data, and its blocks that wait for their turn.
#[derive(Default)]
struct Filled<'a> {
    data: &'a mut [u8],
    start: u64,
    unfinished: Vec<Unfinished>,
}

impl<'data> Stages for Filling<'_, 'data> {
    type Source = Source<'data>;
    type Sink = Window;
    type Worker = Unpacker;
    type Piece = Piece<'data>;
    type Output = Filled<'data>;

    fn worker(&self) -> Unpacker {
        Unpacker::new(self.options, self.base)
    }

    fn take(
        &self,
        source: &mut Source<'data>,
        piece: &mut Piece<'data>,
        _: &AtomicBool,
    ) -> Result<Option<Taken>> {
        source.runs.next(self.file, &mut piece.blocks)?;
        let Some(last) = piece.blocks.back() else { return Ok(None) };
        let Some(data) = source.rest.split_off_mut(..spans::size(&piece.blocks)) else { return Ok(None) };
        *source.filled += data.len();
        piece.data = data;
        Ok(Some(Taken { continues: false, closes: true, left: source.runs.left_after(last, self.file) }))
    }

    fn process(
        &self,
        unpacker: &mut Unpacker,
        piece: &mut Piece<'data>,
        out: &mut Filled<'data>,
    ) -> Result<Progress> {
        (out.data, out.start) = (mem::take(&mut piece.data), spans::extent(&piece.blocks).start);
        for block in &piece.blocks {
            let coded = block.coded_from(self.file, &mut piece.coded)?;
            out.unfinished.extend(unpacker.begin(
                block,
                coded,
                &mut out.data[..(block.end() - out.start) as usize],
            )?);
        }
        Ok(Progress::Done)
    }

    fn deliver(&self, window: &mut Window, out: &mut Filled) -> Result<()> {
        out.unfinished.drain(..).try_for_each(|unfinished| {
            let bytes =
                &mut out.data[(unfinished.block.start - out.start) as usize..][..unfinished.block.size()];
            unfinished.finish(self.options.kernel, window, bytes)
        })
    }
}
