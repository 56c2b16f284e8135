//! Choosing a coding for a sequence, from its bytes alone.

use super::bytes::Output;
use super::pool::Pool;
use super::{Level, MAX_DEPTH, columns, contexts, huffman, kind, split};
use crate::kernel::{Counts, Kernel};

/// Codes blocks, and keeps its scratch memory from one to the next.
pub(crate) struct BlockEncoder {
    pub(super) kernel: Kernel,
    pub(super) level: Level,
    pub(super) pool: Pool,
    pub(super) codes: huffman::CodeBuilder,
    pub(super) pairs: contexts::Pairs,
    /// The depth of the sequence that is being written.
    depth: usize,
}

impl BlockEncoder {
    pub(crate) fn new(kernel: Kernel, level: Level) -> Self {
        let (pool, codes, pairs) = Default::default();
        Self { kernel, level, pool, codes, pairs, depth: 1 }
    }

    /// Appends the coded form of `block`, which holds 1 to [`super::MAX_SIZE`] bytes.
    pub(crate) fn encode(&mut self, block: &[u8], out: &mut Vec<u8>) {
        let out = &mut Output::new(out);
        let start = out.len();
        match self.level {
            Level::Fast => self.one_table(block, &self.kernel.count(block), out),
            Level::Default => {
                self.by_estimate(block, columns::search(self.kernel, block, Level::Default).as_ref(), out)
            }
            Level::Best => self.by_trial(block, out),
        }
        store_unless_smaller(block, start, out);
    }

    /// Takes the columns that a sample suggests, and tries without only if they disappoint.
    fn by_estimate(&mut self, block: &[u8], plan: Option<&columns::Plan>, out: &mut Output) {
        let start = out.len();
        let Some(plan) = plan else { return self.tables(block, out) };
        columns::encode(self, block, plan, out);
        // A sample pools the whole block, so it takes a change of statistics for a gain from deltas.
        let size = out.len() - start;
        if size > plan.size_to_beat || (!plan.is_clear_winner && size > split::estimate(self.kernel, block)) {
            out.challenge(start, 0, |out| self.tables(block, out));
        }
    }

    /// Codes the block in each way that has a chance, and keeps the smallest.
    fn by_trial(&mut self, block: &[u8], out: &mut Output) {
        let start = out.len();
        let plan = columns::search(self.kernel, block, Level::Default);
        if plan.as_ref().is_some_and(|plan| plan.is_clear_winner) {
            return self.by_estimate(block, plan.as_ref(), out);
        }

        store(block, out);
        let columns_size = plan.as_ref().map_or(block.len(), |plan| plan.size.min(block.len()));
        let expected = split::estimate(self.kernel, block).min(columns_size);
        let size = out.challenge(start, 0, |out| contexts::encode(self, block, expected, out));
        // Extensions do not save an eighth, except on long runs, where all codings come out small.
        if block.len() / 5 < size && size < expected * 7 / 8 {
            return;
        }

        let default_size = out.challenge(start, 0, |out| {
            self.as_default(|encoder| encoder.by_estimate(block, plan.as_ref(), out))
        });
        // The rest seldom save a sixteenth of that.
        if 16 * (out.len() - start) < 15 * default_size {
            return;
        }
        out.challenge(start, 0, |out| self.tables(block, out));
        if let Some(plan) = columns::search(self.kernel, block, Level::Best) {
            out.challenge(start, 0, |out| columns::encode(self, block, &plan, out));
        }
    }

    /// Runs `write` at the default level. With that among its trials, the best level is no larger.
    pub(super) fn as_default(&mut self, write: impl FnOnce(&mut Self)) {
        let level = std::mem::replace(&mut self.level, Level::Default);
        write(self);
        self.level = level;
    }

    /// Writes `bytes` with one table or, where their statistics change, with several.
    pub(super) fn tables(&mut self, bytes: &[u8], out: &mut Output) {
        if self.can_nest() && bytes.len() > split::piece_size(self.level) {
            split::encode(self, bytes, out);
        } else {
            self.one_table(bytes, &self.kernel.count(bytes), out);
        }
    }

    /// Writes `bytes`, which have these `counts`, as a constant, Huffman or stored sequence.
    pub(super) fn one_table(&mut self, bytes: &[u8], counts: &Counts, out: &mut Output) {
        let start = out.len();
        match bytes.first() {
            Some(&first) if counts[usize::from(first)] as usize == bytes.len() => {
                out.put(&[kind::CONSTANT, first])
            }
            Some(_) => huffman::encode(self, bytes, counts, out),
            None => {}
        }
        store_unless_smaller(bytes, start, out);
    }

    pub(super) fn can_nest(&self) -> bool {
        self.depth < MAX_DEPTH
    }

    /// Runs `write`, which writes sequences inside the current one.
    pub(super) fn nested(&mut self, write: impl FnOnce(&mut Self)) {
        debug_assert!(self.can_nest());
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }
}

pub(super) fn store(bytes: &[u8], out: &mut Output) {
    out.put(&[kind::STORED]);
    out.put(bytes);
}

/// Stores `bytes` in place of their coding, which begins at `start`, if that is missing or no gain.
fn store_unless_smaller(bytes: &[u8], start: usize, out: &mut Output) {
    let size = out.len() - start;
    if size == 0 || (size > bytes.len() && out.since(start)[0] != kind::STORED) {
        out.set_len(start);
        store(bytes, out);
    }
}
