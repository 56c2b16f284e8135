//! Choosing the classes of contexts.

mod classes;
mod pairs;

pub(in crate::block) use pairs::Pairs;

use crate::block::bid::{Bid, Block, Coding, Report};
use crate::block::bytes::Output;
use crate::block::contexts;
use crate::block::effort::Care;
use crate::block::entropy;
use crate::block::writer::Writer;

/// Shorter sequences cannot pay for several headers.
const MIN_SIZE: usize = 1024;

/// Coding a block by the class of the byte before.
pub(in crate::block) struct Contexts;

impl Coding for Contexts {
    /// The plan tests for dependence in a few microseconds, and withdraws without it. So the bid need not
    /// look: it is what contexts make of prose, three quarters of one code, and they may halve that.
    fn bid<'a>(&'a mut self, _: &mut Writer, block: &'a Block, _: usize) -> Option<Bid<'a>> {
        let size = block.sample.size * 3 / 4;
        Some(Bid::new(size, size / 2, |writer, to_beat, out| {
            write(writer, block.bytes, to_beat.min(block.bytes.len()), out);
            Report::default()
        }))
    }
}

/// Writes `bytes` by contexts, unless they are unlikely to come to less than `size_to_beat`.
pub(in crate::block) fn write(writer: &mut Writer, bytes: &[u8], size_to_beat: usize, out: &mut Output) {
    if bytes.len() >= MIN_SIZE
        && writer.can_nest()
        && let Some(classes) =
            classes::classify(writer.kernel, &mut writer.pairs, bytes.as_chunks().0, size_to_beat)
    {
        contexts::encode(writer, bytes, &classes, out, |writer, string, out| {
            entropy::write_one(writer, Care::Thorough, string, &writer.kernel.count(string), out)
        });
    }
}
