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
            Level::Default => _ = self.by_estimate(block, out),
            Level::Best => self.by_trial(block, out),
        }
        store_unless_smaller(block, start, out);
    }

    /// Takes the columns that a sample suggests, and tries without only if they disappoint.
    /// Returns whether they were so clear a gain that no other coding has a chance.
    fn by_estimate(&mut self, block: &[u8], out: &mut Output) -> bool {
        let start = out.len();
        let Some(plan) = columns::search(self, block) else {
            self.tables(block, out);
            return false;
        };
        columns::encode(self, block, &plan, out);
        if out.len() - start > plan.size_to_beat {
            out.challenge(start, 0, |out| self.tables(block, out));
            return false;
        }
        plan.is_clear_winner
    }

    /// Codes the block in each way that has a chance, and keeps the smallest.
    fn by_trial(&mut self, block: &[u8], out: &mut Output) {
        let start = out.len();
        // With the default level's result as the one to beat, this level is never the larger.
        self.level = Level::Default;
        let only_columns = self.by_estimate(block, out);
        self.level = Level::Best;

        if !only_columns {
            let size = out.len() - start;
            self.challenge_with_contexts(block, start, out);
            // The rest seldom save a sixteenth.
            if 16 * (out.len() - start) < 15 * size {
                return;
            }
            out.challenge(start, 0, |out| self.tables(block, out));
        }
        if let Some(plan) = columns::search(self, block) {
            out.challenge(start, 0, |out| columns::encode(self, block, &plan, out));
        }
    }

    /// Replaces the coding of `bytes` that begins at `start`, if contexts do clearly better.
    pub(super) fn challenge_with_contexts(&mut self, bytes: &[u8], start: usize, out: &mut Output) {
        let size = out.len() - start;
        // Contexts take about five times as long to decode.
        out.challenge(start, size / 32, |out| contexts::encode(self, bytes, size, out));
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
