//! Choosing a coding for a block, from its bytes alone.
//!
//! The codings know how to write and read themselves, and nothing of levels. Each module here finds
//! the parameters of one of them, and says how the strings inside it are coded.

mod columns;
mod contexts;
mod cost;
mod effort;
mod extension;
mod parts;
mod tables;

use effort::Care;
pub(super) use effort::Effort;

use super::Level;
use super::bytes::Output;
use super::writer::{Writer, store, store_unless_smaller};
use crate::kernel::Kernel;

/// Codes blocks, and keeps its scratch memory from one to the next.
pub(crate) struct BlockEncoder {
    effort: Effort,
    writer: Writer,
    pairs: contexts::Pairs,
}

impl BlockEncoder {
    pub(crate) fn new(kernel: Kernel, level: Level) -> Self {
        Self { effort: Effort::of(level), writer: Writer::new(kernel), pairs: contexts::Pairs::default() }
    }

    /// Appends the coded form of the block `span[start..]`, which holds 1 to [`super::MAX_SIZE`] bytes,
    /// and says whether it copies from `span[..start]`. A span's blocks must all come here, in order.
    pub(crate) fn encode(&mut self, span: &[u8], start: usize, out: &mut Vec<u8>) -> bool {
        let (block, out) = (&span[start..], &mut Output::new(out));
        let start = out.len();
        match self.effort.care {
            Care::Plain => tables::write(&mut self.writer, Care::Plain, block, out),
            Care::Quick => {
                self.by_estimate(block, columns::search(self.writer.kernel, block, Care::Quick).as_ref(), out)
            }
            Care::Thorough => self.by_trial(block, out),
        }
        store_unless_smaller(block, start, out);
        false
    }

    /// Takes the columns that a sample suggests, and tries without only if they disappoint.
    fn by_estimate(&mut self, block: &[u8], plan: Option<&columns::Plan>, out: &mut Output) {
        let (start, writer) = (out.len(), &mut self.writer);
        let Some(plan) = plan else { return tables::write(writer, Care::Quick, block, out) };
        columns::write(writer, &mut self.pairs, Care::Quick, block, plan, out);
        // A sample pools the whole block, so it takes a change of statistics for a gain from deltas.
        let size = out.len() - start;
        if size > plan.size_to_beat || (!plan.is_clear_winner && size > parts::estimate(writer.kernel, block))
        {
            out.challenge(start, 0, |out| tables::write(writer, Care::Quick, block, out));
        }
    }

    /// Codes the block in each way that has a chance, and keeps the smallest.
    fn by_trial(&mut self, block: &[u8], out: &mut Output) {
        let (start, kernel) = (out.len(), self.writer.kernel);
        let plan = columns::search(kernel, block, Care::Quick);
        if let Some(plan) = plan.as_ref().filter(|plan| plan.is_clear_winner) {
            columns::write(&mut self.writer, &mut self.pairs, Care::Thorough, block, plan, out);
            if out.len() - start > plan.size_to_beat {
                out.challenge(start, 0, |out| tables::write(&mut self.writer, Care::Thorough, block, out));
            }
            return;
        }

        store(block, out);
        let columns_size = plan.as_ref().map_or(block.len(), |plan| plan.size.min(block.len()));
        let expected = parts::estimate(kernel, block).min(columns_size);
        let size = out.challenge(start, 0, |out| {
            contexts::write(&mut self.writer, &mut self.pairs, block, expected, out)
        });
        // Extensions do not save an eighth, except on long runs, where all codings come out small.
        if block.len() / 5 < size && size < expected * 7 / 8 {
            return;
        }

        let quick_size = out.challenge(start, 0, |out| self.by_estimate(block, plan.as_ref(), out));
        // The rest seldom save a sixteenth of that.
        if 16 * (out.len() - start) < 15 * quick_size {
            return;
        }
        out.challenge(start, 0, |out| tables::write(&mut self.writer, Care::Thorough, block, out));
        if let Some(plan) = columns::search(kernel, block, Care::Thorough) {
            out.challenge(start, 0, |out| {
                columns::write(&mut self.writer, &mut self.pairs, Care::Thorough, block, &plan, out)
            });
        }
    }
}
