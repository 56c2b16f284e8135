//! Choosing among the codings that use nothing outside the block.

use super::contexts::{self, Pairs};
use super::{Care, Effort, columns, parts, tables};
use crate::block::bytes::Output;
use crate::block::writer::{Writer, store};
use crate::kernel::Kernel;

/// Codes a block by the statistics of its own bytes.
pub(super) struct Direct {
    pub(super) effort: Effort,
    pub(super) writer: Writer,
    pub(super) pairs: Pairs,
}

/// What samples say of a block's layout.
pub(super) struct Plan {
    columns: Option<columns::Plan>,
}

impl Plan {
    /// What the block is expected to take, or more than any block if no layout was found.
    pub(super) fn size(&self) -> usize {
        self.columns.as_ref().map_or(usize::MAX, |plan| plan.size)
    }
}

impl Direct {
    pub(super) fn new(kernel: Kernel, effort: Effort) -> Self {
        Self { effort, writer: Writer::new(kernel), pairs: Pairs::default() }
    }

    pub(super) fn care(&self) -> Care {
        self.effort.care
    }

    pub(super) fn plan(&mut self, block: &[u8]) -> Plan {
        let searches = self.care() != Care::Plain;
        Plan { columns: searches.then(|| columns::search(self.writer.kernel, block, Care::Quick)).flatten() }
    }

    pub(super) fn write(&mut self, block: &[u8], plan: &Plan, out: &mut Output) {
        match self.care() {
            Care::Plain => tables::write(&mut self.writer, Care::Plain, block, out),
            Care::Quick => self.by_estimate(block, plan.columns.as_ref(), out),
            Care::Thorough => self.by_trial(block, plan.columns.as_ref(), out),
        }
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
    fn by_trial(&mut self, block: &[u8], plan: Option<&columns::Plan>, out: &mut Output) {
        let (start, kernel) = (out.len(), self.writer.kernel);
        if let Some(plan) = plan.filter(|plan| plan.is_clear_winner) {
            columns::write(&mut self.writer, &mut self.pairs, Care::Thorough, block, plan, out);
            if out.len() - start > plan.size_to_beat {
                out.challenge(start, 0, |out| tables::write(&mut self.writer, Care::Thorough, block, out));
            }
            return;
        }

        store(block, out);
        let columns_size = plan.map_or(block.len(), |plan| plan.size.min(block.len()));
        let expected = parts::estimate(kernel, block).min(columns_size);
        let size = out.challenge(start, 0, |out| {
            contexts::write(&mut self.writer, &mut self.pairs, block, expected, out)
        });
        // Extensions do not save an eighth, except on long runs, where all codings come out small.
        if block.len() / 5 < size && size < expected * 7 / 8 {
            return;
        }

        let quick_size = out.challenge(start, 0, |out| self.by_estimate(block, plan, out));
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
