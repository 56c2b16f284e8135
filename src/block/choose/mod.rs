//! Choosing a coding for a block, from the bytes of its span alone.
//!
//! 1. One [`Sample`](super::sample::Sample) of the block is taken.
//! 2. Each of the level's [`codings`] makes a [`Bid`](super::bid::Bid): a size, a doubt, and a plan.
//! 3. The [`arbiter`] writes the lowest bid, then any other that still has a chance, and keeps the smallest.
//! 4. The [`memory`] spares searches and trials on the next blocks, for as long as those look the same.

mod arbiter;
mod memory;
#[cfg(feature = "regret")]
pub(crate) mod regret;
mod sections;
#[cfg(test)]
mod tests;

use memory::Memory;
use sections::Sections;

use super::Level;
use super::bid::{Block, Coding, Report};
use super::bytes::Output;
use super::columns::search::Columns;
use super::contexts::search::Contexts;
use super::effort::{Care, Effort};
use super::entropy::{self, Entropy};
use super::fields::search::Fields;
use super::matches::search::Matches;
use super::writer::Writer;
use crate::kernel::Kernel;

/// In a block of fewer bytes, a trial takes microseconds, and any chance of a gain is worth one.
const SHORT_BLOCK: usize = 16 * 1024;

/// The codings that bid at a level. To add one, add its line.
fn codings(effort: Effort) -> Vec<Box<dyn Coding>> {
    fn line(is_used: bool, coding: impl Coding + 'static) -> Option<Box<dyn Coding>> {
        is_used.then(|| Box::new(coding) as _)
    }
    let all = [
        line(true, Entropy),
        line(true, Columns),
        line(effort.finds_fields, Fields::default()),
        line(effort.finds_fields, Sections::new(effort)),
        line(effort.care == Care::Thorough, Contexts),
        effort.finder.and_then(|finder| line(true, Matches::new(finder))),
    ];
    all.into_iter().flatten().collect()
}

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
    effort: Effort,
    writer: Writer,
    codings: Vec<Box<dyn Coding>>,
    memory: Memory,
    report: Report,
}

impl BlockEncoder {
    pub(crate) fn new(kernel: Kernel, level: Level) -> Self {
        let (effort, writer) = (Effort::of(level), Writer::new(kernel));
        Self {
            effort,
            writer,
            codings: codings(effort),
            memory: Memory::default(),
            report: Report::default(),
        }
    }

    pub(crate) fn kernel(&self) -> Kernel {
        self.writer.kernel
    }

    /// Appends the sequence of a block that begins at `span[start]`, which may copy from `span[..start]`.
    ///
    /// A span comes here in order, growing by at most [`super::MAX_SIZE`] bytes at a time. If it `may_wait`,
    /// the encoder may give `None`, to make a long block with the bytes that come next. A block may also end
    /// before `span` does, and the caller then calls again.
    pub(crate) fn encode(
        &mut self,
        span: &[u8],
        start: usize,
        _may_wait: bool,
        out: &mut Vec<u8>,
    ) -> Option<Coded> {
        let Self { effort, writer, codings, memory, report } = self;
        let out = &mut Output::new(out);
        if start == 0 {
            codings.iter_mut().for_each(|coding| coding.start_span());
        }
        if effort.care == Care::Plain {
            // There is nothing to choose, and no time for a sample.
            entropy::write(writer, Care::Plain, &span[start..], out);
        } else {
            let block = Block::new(writer, effort.care, span, start);
            let least_gain = if block.bytes.len() < SHORT_BLOCK { 0 } else { effort.least_gain };
            *report = arbiter::write_best(codings, memory, least_gain, writer, &block, out);
        }
        Some(Coded { size: span.len() - start, copies: report.needs_history })
    }

    /// In plain words, the fields that the last block was coded as, if any.
    #[cfg(feature = "cli")]
    pub(crate) fn layout(&self) -> Option<String> {
        self.report.layout.map(|wording| wording.to_string())
    }

    /// How many bytes of the last block were coded as matches.
    #[cfg(feature = "cli")]
    pub(crate) fn copied(&self) -> usize {
        self.report.copied
    }
}
