//! Choosing the classes of contexts.

mod classes;
mod pairs;

pub(in crate::block) use pairs::Pairs;

use crate::block::bytes::Output;
use crate::block::contexts;
use crate::block::effort::Care;
use crate::block::entropy;
use crate::block::writer::Writer;

/// Shorter sequences cannot pay for several headers.
const MIN_SIZE: usize = 1024;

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
