//! The blocks of a file, a span at a time, and which of them must be decoded together.

use std::collections::VecDeque;
use std::mem;
use std::ops::Range;

use super::block::Block;
use super::parser::Parser;
use crate::frame::error::{Error, Result};
use crate::frame::input::ReadAt;
use crate::frame::pipeline::{JOB_SIZE, Left};

/// All that any archive holds.
pub(crate) const EVERYTHING: Range<u64> = 0..u64::MAX;
/// Bounds a run of tiny blocks.
const MAX_RUN_BLOCKS: usize = 256;

/// Reads a file's headers a span at a time.
#[derive(Clone, Copy)]
pub(super) struct Spans {
    parser: Parser,
    /// The block that showed where the last span ended.
    opener: Option<Block>,
}

impl Spans {
    /// `parser` must be at the start of a span.
    pub fn new(parser: Parser) -> Self {
        Self { parser, opener: None }
    }

    /// A parser at the start of the frame of `block`, which has far repeats.
    pub fn rewound(&self, block: &Block) -> Parser {
        self.parser.rewound(block)
    }

    /// Where the next span starts in the data.
    pub fn position(&self) -> u64 {
        self.opener.map_or(self.parser.size(), |block| block.start)
    }

    /// Replaces `span` with the blocks of the next, or with none at the end. A fault ends a span early,
    /// and the next call meets it again.
    pub fn next(&mut self, file: &dyn ReadAt, span: &mut VecDeque<Block>) -> Result<()> {
        span.clear();
        span.extend(self.opener.take());
        loop {
            match self.parser.next_at(file) {
                Ok(Some(block)) if span.is_empty() || block.history > 0 => span.push_back(block),
                Ok(opener) => {
                    self.opener = opener;
                    return Ok(());
                }
                // A failed read may not fail again, and must not part a span from its history.
                Err(error) if span.is_empty() || matches!(error, Error::Read(_)) => return Err(error),
                Err(_) => return Ok(()),
            }
        }
    }
}

/// Whether `block` has to be given out, or checked, by a reader of `wanted`. Only a reader of everything
/// looks into records, as they hold no data.
pub(super) fn is_wanted(block: &Block, wanted: &Range<u64>) -> bool {
    *wanted == EVERYTHING || block.start.max(wanted.start) < block.end().min(wanted.end)
}

/// Whether a reader of `wanted` fails with `block`: far repeats may lead to any earlier block of their frame.
pub(super) fn is_needed(block: &Block, wanted: &Range<u64>) -> bool {
    is_wanted(block, wanted) || (block.far_reach() > 0 && block.start < wanted.end)
}

/// Cuts the blocks that a range of the data needs into runs, each of which decodes without the others,
/// but for far repeats.
pub(super) struct Runs {
    spans: Spans,
    wanted: Range<u64>,
    /// What is needed of the span at hand, and not yet in a run.
    pending: VecDeque<Block>,
    /// How many of those end with the last block that copies, and so must stay together.
    chained: usize,
    /// What ended the last run early.
    fault: Option<Error>,
    /// The last frame with far repeats that was taken from its start.
    whole_frame: Option<(u64, u64)>,
}

impl Runs {
    pub fn new(spans: Spans, wanted: Range<u64>) -> Self {
        Self { spans, wanted, pending: VecDeque::new(), chained: 0, fault: None, whole_frame: None }
    }

    /// How far into the data the headers have been read.
    pub fn position(&self) -> u64 {
        self.spans.position()
    }

    /// Replaces `run` with the next, or with no blocks at the end.
    pub fn next(&mut self, file: &dyn ReadAt, run: &mut VecDeque<Block>) -> Result<()> {
        run.clear();
        while self.fault.is_none() && run.len() < MAX_RUN_BLOCKS && size(run) < JOB_SIZE {
            match self.refill(file) {
                Ok(()) if self.pending.is_empty() => break,
                Ok(()) => run.extend(self.pending.drain(..mem::take(&mut self.chained).max(1))),
                Err(error) => self.fault = Some(error),
            }
        }
        self.fault.take_if(|_| run.is_empty()).map_or(Ok(()), Err)
    }

    /// A guess at what follows the run that ends with `last`, from how well that block was compressed.
    pub fn left_after(&self, last: &Block, file: &dyn ReadAt) -> Left {
        let ratio = (last.size() / last.coded_size().max(1)) as u64 + 1;
        let in_file = (file.len() - last.coded_range().end).saturating_mul(ratio);
        Left::about(in_file.min(self.wanted.end.saturating_sub(last.end())))
    }

    fn refill(&mut self, file: &dyn ReadAt) -> Result<()> {
        while self.pending.is_empty() && self.spans.position() < self.wanted.end {
            self.spans.next(file, &mut self.pending).inspect_err(|_| self.pending.clear())?;
            let Some(&first) = self.pending.front() else { break };
            if first.far_reach() > 0 && self.whole_frame != Some(first.frame_at) {
                if self.pending.drain(..).any(|block| is_wanted(&block, &self.wanted)) {
                    (self.spans, self.whole_frame) =
                        (Spans::new(self.spans.rewound(&first)), Some(first.frame_at));
                }
                continue;
            }
            let copier =
                self.pending.iter().rposition(|block| block.copies() && is_needed(block, &self.wanted));
            self.chained = copier.map_or(0, |index| index + 1);
            let chain_end = copier.map_or(0, |index| self.pending[index].end());
            self.pending.retain(|block| block.start < chain_end || is_needed(block, &self.wanted));
        }
        Ok(())
    }
}

/// The part of the data that consecutive `blocks` hold.
pub(super) fn extent(blocks: &VecDeque<Block>) -> Range<u64> {
    blocks.front().zip(blocks.back()).map_or(0..0, |(first, last)| first.start..last.end())
}

/// How many bytes consecutive `blocks` hold.
pub(super) fn size(blocks: &VecDeque<Block>) -> usize {
    let Range { start, end } = extent(blocks);
    (end - start) as usize
}
