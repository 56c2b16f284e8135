//! Choosing among the codings that use nothing outside the block.

use super::contexts::{self, Pairs};
use super::glance::Glance;
use super::{Care, Effort, columns, fields, parts, tables};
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
    /// There is one only if it is expected to beat `rival_size`.
    fields: Option<fields::Plan>,
    /// What the block is expected to take without fields.
    rival_size: usize,
}

impl Plan {
    /// What the block is expected to take, or more than any block if no layout was found.
    pub(super) fn size(&self) -> usize {
        let columns_size = self.columns.as_ref().map_or(usize::MAX, |plan| plan.size);
        self.fields.as_ref().map_or(columns_size, |plan| plan.size)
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
        let (kernel, care) = (self.writer.kernel, self.care());
        let columns = (care != Care::Plain).then(|| columns::search(kernel, block, Care::Quick)).flatten();
        let fields =
            self.effort.finds_fields.then(|| fields::search(&mut self.writer, care, block)).flatten();
        let plain_size = || fields.as_ref().map_or(0, |_| Glance::at(kernel, block).size);
        let rival_size = columns.as_ref().map_or_else(plain_size, |plan| plan.size);
        let fields = fields.filter(|plan| plan.size < plan.size_to_beat(rival_size));
        Plan { columns, fields, rival_size }
    }

    pub(super) fn write(&mut self, block: &[u8], plan: &Plan, out: &mut Output) {
        let Some(fields) = &plan.fields else { return self.without_fields(block, plan, out) };
        let (start, care) = (out.len(), self.care());
        fields::write(&mut self.writer, &mut self.pairs, care, block, fields, out);
        // The rival's estimate knows nothing of splits, extensions and contexts, which gain most where
        // it is small already.
        let share = 16 * plan.rival_size / block.len();
        let doubt = match (care, share) {
            (Care::Thorough, ..=3) => plan.rival_size / 2,
            (Care::Thorough, _) => plan.rival_size / 8,
            (_, ..=2) => plan.rival_size / 3,
            _ => 0,
        };
        if out.len() - start + doubt > fields.size_to_beat(plan.rival_size) {
            out.challenge(start, 0, |out| self.without_fields(block, plan, out));
        }
    }

    fn without_fields(&mut self, block: &[u8], plan: &Plan, out: &mut Output) {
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
