//! Coding a string by the counts of its bytes alone. Every other coding ends here.

pub(super) mod cost;
mod extension;
pub(super) mod parts;

use crate::block::bid::{Bid, Block, Coding, Report};
use crate::block::bytes::Output;
use crate::block::effort::Care;
use crate::block::writer::{Writer, store_unless_smaller};
use crate::block::{huffman, kind, split};
use crate::kernel::Counts;

/// Coding a block by its histogram alone, which always works.
pub(super) struct Entropy;

/// How far parts and extensions may bring down a `size` under one code. They gain most where the bytes are skewed
/// already: by trial, seldom more than size × (7/8 − size / len), and never much over 3/8 of it.
pub(super) fn doubt(size: usize, len: usize) -> usize {
    let saved_by_one_code = (len - len / 8).saturating_sub(size);
    (size * saved_by_one_code / len).min(size * 3 / 8)
}

/// Bytes are skewed if one code leaves less than one part in this many: under 2 bits a byte.
const SKEWED_PARTS: usize = 4;

/// A sample's entropy is seldom too high by more than one part in this many.
const SAMPLE_ERROR_PARTS: usize = 32;

impl Coding for Entropy {
    fn bid<'a>(&'a mut self, _: &mut Writer, block: &'a Block, _: usize) -> Option<Bid<'a>> {
        let (bytes, size) = (block.bytes, block.sample.size);
        let is_skewed = size < bytes.len() / SKEWED_PARTS;
        let doubt = match block.care {
            Care::Thorough if is_skewed => size,
            // A short block gets no parts, and only a skewed one has nodes that are worth extending.
            Care::Quick if bytes.len() <= 2 * parts::piece_size(Care::Quick) && !is_skewed => {
                size / SAMPLE_ERROR_PARTS
            }
            _ if block.sample.is_mixed => size / 2,
            _ => doubt(size, bytes.len()),
        };
        Some(Bid::new(size, doubt, |writer, _, out| {
            let start = out.len();
            write(writer, Care::Quick, bytes, out);
            if block.care == Care::Thorough {
                out.challenge(start, 0, |out| write(writer, Care::Thorough, bytes, out));
            }
            Report::default()
        }))
    }
}

/// Writes `bytes` with one table or, where their statistics change, with several.
pub(in crate::block) fn write(writer: &mut Writer, care: Care, bytes: &[u8], out: &mut Output) {
    if care == Care::Plain || !writer.can_nest() || bytes.len() <= parts::piece_size(care) {
        return write_one(writer, care, bytes, &writer.kernel.count(bytes), out);
    }
    match &parts::find(writer.kernel, care, bytes)[..] {
        [whole] => write_one(writer, care, bytes, &whole.counts, out),
        parts => {
            let lens = parts.iter().map(|part| part.len);
            split::encode(writer, bytes, lens, out, |writer, index, part, out| {
                write_one(writer, care, part, &parts[index].counts, out)
            })
        }
    }
}

/// Writes `bytes`, which have these `counts`, as a constant, Huffman or stored sequence.
pub(in crate::block) fn write_one(
    writer: &mut Writer,
    care: Care,
    bytes: &[u8],
    counts: &Counts,
    out: &mut Output,
) {
    let start = out.len();
    match bytes.first() {
        Some(&first) if counts[usize::from(first)] as usize == bytes.len() => {
            out.put(&[kind::CONSTANT, first])
        }
        Some(_) => huffman::encode(writer, bytes, counts, out, &|writer, node, out| {
            if care != Care::Plain && writer.can_nest() {
                extend(writer, care, node, bytes.len(), out);
            }
        }),
        None => {}
    }
    store_unless_smaller(bytes, start, out);
}

/// Codes the node that `out` ends with again, if that pays.
fn extend(writer: &mut Writer, care: Care, node: huffman::Node, sequence_len: usize, out: &mut Output) {
    let bytes = out.since(node.start);
    let skew_saving = node.branches.map_or(0, |[zeros, ones]| extension::skew_saving(zeros, ones));
    let Some(margin) = extension::margin(writer.kernel, care, bytes, skew_saving, sequence_len) else {
        return;
    };
    let size = bytes.len();
    let mut copy = writer.pool.take(size);
    copy[..size].copy_from_slice(bytes);
    out.challenge(node.start, margin, |out| writer.nested(|writer| write(writer, care, &copy[..size], out)));
    writer.pool.give_back([copy]);
}
