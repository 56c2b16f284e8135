//! One span of a file, decoded as far as reads have needed it.

use std::collections::VecDeque;
use std::sync::Mutex;

use super::block::Block;
use super::directory::Directory;
use super::parser::Parser;
use super::spans::{self, Spans};
use super::unpack::Unpacker;
use crate::frame::buffer::Buffer;
use crate::frame::error::{Error, Result};
use crate::frame::input::ReadAt;
use crate::frame::pipeline::lock;

pub(super) struct Cursor {
    unpacker: Unpacker,
    coded: Buffer,
    span: VecDeque<Block>,
    /// The spans from this one on, and those after it.
    around: Option<(Spans, Spans)>,
    /// The span's first `chained` blocks, decoded.
    history: Buffer,
    chained: usize,
    /// A later block that decodes alone, and its bytes.
    lone: Option<usize>,
    lone_bytes: Buffer,
    /// The frame with far repeats that the unpacker's window is of, and a parser at the window's end.
    replay: Option<((u64, u64), Parser)>,
}

impl Cursor {
    pub fn new(unpacker: Unpacker) -> Self {
        let (coded, span, history, lone_bytes) = Default::default();
        Self {
            unpacker,
            replay: None,
            coded,
            span,
            around: None,
            history,
            chained: 0,
            lone: None,
            lone_bytes,
        }
    }

    /// Whether `position` is in this span, or starts the next.
    pub fn is_near(&self, position: u64) -> bool {
        let extent = spans::extent(&self.span);
        (extent.start..=extent.end).contains(&position)
    }

    /// The spans from that of `position` on, if a block starts there and no later one needs what is before it.
    pub fn independent_from(
        &mut self,
        file: &dyn ReadAt,
        directory: &Mutex<Directory>,
        position: u64,
    ) -> Result<Option<Spans>> {
        let index = self.find(file, directory, position)?;
        let starts_block =
            self.span.get(index).is_some_and(|block| block.start == position && block.far_reach() == 0);
        let is_cut = starts_block && (index == 0 || !self.span.range(index..).any(Block::copies));
        Ok(self.around.filter(|_| is_cut).map(|(from_span, _)| from_span))
    }

    /// The bytes from `position` to the end of their block, or none at the end of the data.
    pub fn bytes_at(
        &mut self,
        file: &dyn ReadAt,
        directory: &Mutex<Directory>,
        position: u64,
    ) -> Result<&[u8]> {
        let index = self.find(file, directory, position)?;
        let Some(&block) = self.span.get(index) else { return Ok(&[]) };
        let within = (position - block.start) as usize..block.size();
        if block.far_reach() > 0 {
            if self.lone.take() != Some(index) {
                self.replay_to(file, &block)?;
            }
            self.lone = Some(index);
            return Ok(&self.lone_bytes.bytes()[within]);
        }
        self.replay = None;
        if index > self.chained && !block.copies() {
            if self.lone.take() != Some(index) {
                let coded = block.coded_from(file, &mut self.coded)?;
                self.unpacker.decode(&block, coded, self.lone_bytes.first(block.size())?)?;
            }
            self.lone = Some(index);
            return Ok(&self.lone_bytes.bytes()[within]);
        }
        while self.chained <= index {
            let block = self.span[self.chained];
            let coded = block.coded_from(file, &mut self.coded)?;
            self.unpacker.decode(&block, coded, self.history.first(block.history + block.size())?)?;
            self.chained += 1;
        }
        Ok(&self.history.bytes()[block.history..][within])
    }

    /// Leaves the bytes of `wanted` in `lone_bytes`, by decoding its frame up to there unless the window has them.
    fn replay_to(&mut self, file: &dyn ReadAt, wanted: &Block) -> Result<()> {
        let position = wanted.start - wanted.frame_at.1;
        let is_at_hand =
            |replay: &(_, _)| replay.0 == wanted.frame_at && self.unpacker.window.held().start <= position;
        let (spans, _) = self.around.expect("a span is at hand");
        let mut parser =
            self.replay.take().filter(is_at_hand).map_or(spans.rewound(wanted), |replay| replay.1);
        while parser.size() < wanted.end() {
            // The file may have changed since its headers were read.
            let block = parser
                .next_at(file)?
                .filter(|block| block.frame_at == wanted.frame_at && block.needs == wanted.needs);
            let block = block.ok_or(Error::Misplaced { offset: wanted.offset })?;
            self.unpacker.decode(
                &block,
                block.coded_from(file, &mut self.coded)?,
                self.lone_bytes.first(block.size())?,
            )?;
        }
        self.unpacker.window.copy_to(self.lone_bytes.first(wanted.size())?, position);
        self.replay = Some((wanted.frame_at, parser));
        Ok(())
    }

    /// The number in its span of the block that holds `position`.
    fn find(&mut self, file: &dyn ReadAt, directory: &Mutex<Directory>, position: u64) -> Result<usize> {
        if !spans::extent(&self.span).contains(&position) {
            self.move_to(file, directory, position).inspect_err(|_| self.span.clear())?;
        }
        Ok(self.span.partition_point(|block| block.end() <= position))
    }

    /// Takes up the span that holds `position`, or none if the data ends first.
    fn move_to(&mut self, file: &dyn ReadAt, directory: &Mutex<Directory>, position: u64) -> Result<()> {
        let mut spans = match self.around.take() {
            Some((_, onward)) if onward.position() == position => onward,
            _ => lock(directory).spans_near(file, position)?,
        };
        (self.chained, self.lone) = (0, None);
        loop {
            let from_span = spans;
            spans.next(file, &mut self.span)?;
            if self.span.back().is_none_or(|last| last.end() > position) {
                self.around = Some((from_span, spans));
                return Ok(());
            }
        }
    }
}
