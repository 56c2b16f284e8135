//! Choosing a coding for a block, from the bytes of its *span* alone: the run of blocks that it may copy from.
//!
//! 1. One [`Sample`](super::sample::Sample) of the block is taken.
//! 2. Each of the level's [`codings`](short::codings) makes a [`Bid`](super::bid::Bid): a size, a doubt, and a plan.
//! 3. The [`arbiter`] writes the lowest bid, then any other that still has a chance, and keeps the smallest.
//! 4. The [`memory`] spares searches and trials on the next blocks, for as long as those look the same.
//! 5. In text, cells then bid against the winner, for a [`long`] block.

mod arbiter;
mod long;
mod memory;
#[cfg(feature = "regret")]
pub(crate) mod regret;
mod sections;
mod short;
#[cfg(test)]
mod tests;

use long::{Long, Verdict};
use short::Short;

use super::bid::{Block, Report};
use super::bytes::Output;
use super::effort::{Care, Effort};
use super::{Level, MAX_SIZE, entropy};
use crate::kernel::Kernel;

/// A block that has been coded.
#[derive(Clone, Copy)]
pub(crate) struct Coded {
    /// How many bytes it stands for.
    pub(crate) size: usize,
    /// Whether it copies from earlier blocks of its span.
    pub(crate) copies: bool,
}

/// Codes blocks, and keeps its scratch memory from one to the next.
pub(crate) struct BlockEncoder {
    care: Care,
    short: Short,
    /// From the default level up.
    long: Option<Box<Long>>,
    /// On the last block, unless that was a table.
    report: Option<Report>,
}

impl BlockEncoder {
    pub(crate) fn new(kernel: Kernel, level: Level) -> Self {
        let effort = Effort::of(level);
        let long = effort.finder.map(|finder| Box::new(Long::new(effort, finder)));
        Self { care: effort.care, short: Short::new(kernel, effort), long, report: Some(Report::default()) }
    }

    pub(crate) fn kernel(&self) -> Kernel {
        self.short.writer.kernel
    }

    /// Appends the sequence of a block that begins at `span[start]`, which may copy from `span[..start]`.
    ///
    /// A span comes here in order, growing by at most [`MAX_SIZE`] bytes at a time. If it `may_wait`,
    /// the encoder may give `None`, to make a long block with the bytes that come next. A block may also end
    /// before `span` does, and the caller then calls again.
    pub(crate) fn encode(
        &mut self,
        span: &[u8],
        start: usize,
        may_wait: bool,
        out: &mut Vec<u8>,
    ) -> Option<Coded> {
        let Self { care, short, long, report } = self;
        let (at, slice) = (out.len(), &span[..span.len().min(start + MAX_SIZE)]);
        let (out, size) = (&mut Output::new(out), slice.len() - start);
        if *care == Care::Plain {
            // There is nothing to choose, and no time for a sample.
            entropy::write(&mut short.writer, Care::Plain, &slice[start..], out);
            return Some(Coded { size, copies: false });
        }
        let mut verdict =
            long.as_mut().map_or(Verdict::Short, |long| long.resume(short, span, start, may_wait, out));
        if let Verdict::Short = verdict {
            let block = Block::new(&short.writer, *care, slice, start);
            *report = Some(short.write(&block, out));
            if let Some(long) = long {
                verdict = long.contest(short, (&block, span), may_wait, at, out);
            }
        }
        match verdict {
            Verdict::Wait => None,
            Verdict::Short => Some(Coded { size, copies: report.is_some_and(|report| report.needs_history) }),
            Verdict::Cells(size) => {
                *report = None;
                Some(Coded { size, copies: false })
            }
        }
    }

    /// In plain words, the fields that the last block was coded as, if any.
    #[cfg(feature = "cli")]
    pub(crate) fn layout(&self) -> Option<String> {
        self.report?.layout.map(|wording| wording.to_string())
    }

    /// How many bytes of the last block were coded as matches.
    #[cfg(feature = "cli")]
    pub(crate) fn copied(&self) -> usize {
        self.report.map_or(0, |report| report.copied)
    }

    /// The table that the last block was coded as, if any.
    #[cfg(feature = "cli")]
    pub(crate) fn table(&self) -> Option<super::table::Description> {
        self.long.as_ref().filter(|_| self.report.is_none()).map(|long| long.cells.describe(self.kernel()))
    }
}
