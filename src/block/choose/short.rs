//! Coding one short block: the list of codings, and what the arbiter needs to choose among them.

use super::arbiter;
use super::memory::Memory;
use super::sections::Sections;
use crate::block::bid::{Block, Coding, Report};
use crate::block::bytes::Output;
use crate::block::columns::search::Columns;
use crate::block::contexts::search::Contexts;
use crate::block::effort::{Care, Effort};
use crate::block::entropy::Entropy;
use crate::block::fields::search::Fields;
use crate::block::matches::search::Matches;
use crate::block::writer::Writer;
use crate::kernel::Kernel;

/// In a block of fewer bytes, a trial takes microseconds, and any chance of a gain is worth one.
const TINY_BLOCK: usize = 16 * 1024;

/// The codings that bid at a level. A new one needs a line here, and a kind in `block/decoder.rs`.
pub(super) fn codings(effort: Effort) -> Vec<Box<dyn Coding>> {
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

pub(super) struct Short {
    pub(super) writer: Writer,
    codings: Vec<Box<dyn Coding>>,
    memory: Memory,
    least_gain: usize,
    /// Where in its span the last block that was written ends.
    end: usize,
}

impl Short {
    pub(super) fn new(kernel: Kernel, effort: Effort) -> Self {
        Self {
            writer: Writer::new(kernel),
            codings: codings(effort),
            memory: Memory::default(),
            least_gain: effort.least_gain,
            end: 0,
        }
    }

    pub(super) fn write(&mut self, block: &Block, out: &mut Output) -> Report {
        if block.start() == 0 {
            self.codings.iter_mut().for_each(|coding| coding.start_span());
        }
        // The memory is of the block before, and says nothing of one that comes after a long block.
        if std::mem::replace(&mut self.end, block.span.len()) != block.start() {
            self.memory = Memory::default();
        }
        let least_gain = if block.bytes.len() < TINY_BLOCK { 0 } else { self.least_gain };
        arbiter::write_best(&mut self.codings, &mut self.memory, least_gain, &mut self.writer, block, out)
    }

    /// About what `block` would come to, which looks like the last that was written. Nothing is written.
    pub(super) fn outlook(&mut self, block: &Block) -> usize {
        let Self { writer, codings, memory, .. } = self;
        let asked = codings
            .iter_mut()
            .enumerate()
            .filter(|(index, coding)| memory.streak(*index) > 0 || !coding.may_rest());
        let sizes = asked.filter_map(|(index, coding)| {
            Some(memory.correct(index, coding.bid(writer, block, 0)?.size, 0).0)
        });
        sizes.fold(block.bytes.len(), usize::min)
    }
}
