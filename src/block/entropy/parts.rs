//! Block splitting: where a string's histogram changes enough to pay for another Huffman code.
//!
//! The best cuts would take a quadratic search. So pieces of a fixed size are merged greedily, while that
//! lowers the estimated cost. The thresholds were set by hand, and none is derived.

use super::cost;
use crate::block::effort::Care;
use crate::kernel::{Counts, Kernel};

/// What a quick search wants each part to save beyond its header, in bytes, since a code takes time to build
/// and read.
const QUICK_TOLL: u32 = 16;

/// Small pieces are tried if a few large ones save one part in this many of the string.
const QUICK_HINT_PARTS: usize = 400;
const THOROUGH_HINT_PARTS: usize = 2000;

/// How many large pieces that is.
const COARSE_PIECES: usize = 4;

/// Parts are made of pieces of this size.
pub(in crate::block) fn piece_size(care: Care) -> usize {
    if care == Care::Thorough { 4 * 1024 } else { 8 * 1024 }
}

/// Cuts `bytes` into as many parts as pay, which may be one.
pub(in crate::block) fn find(kernel: Kernel, care: Care, bytes: &[u8]) -> Vec<Part> {
    let (toll, slight) = if care == Care::Thorough {
        (0, bytes.len() / THOROUGH_HINT_PARTS)
    } else {
        (QUICK_TOLL, bytes.len() / QUICK_HINT_PARTS)
    };
    let (toll, slight) = (toll * cost::BYTE, slight as u32 * cost::BYTE);
    // Most data is the same throughout, and a few large pieces show that sooner than many small ones.
    let fine = piece_size(care);
    let coarse = bytes.len().div_ceil(COARSE_PIECES).next_multiple_of(fine).max(2 * fine);
    let mut parts = find_parts(kernel, bytes, coarse, toll);
    if bytes.len() <= coarse || (parts.len() > 1 && saving(kernel, &parts) > slight) {
        parts = find_parts(kernel, bytes, fine, toll);
    }
    parts
}

/// How much less the parts cost apart than together.
fn saving(kernel: Kernel, parts: &[Part]) -> u32 {
    let mut counts = [0; 256];
    parts.iter().for_each(|part| cost::add(&mut counts, &part.counts));
    cost::of_sequence(kernel, &counts).saturating_sub(parts.iter().map(|part| part.cost).sum())
}

pub(in crate::block) struct Part {
    pub(in crate::block) len: usize,
    pub(in crate::block) counts: Counts,
    cost: u32,
}

impl Part {
    /// Merges `next` into this part, unless that would cost `toll` more than leaving them apart.
    fn absorb(&mut self, kernel: Kernel, next: &Self, toll: u32) -> bool {
        let mut counts = self.counts;
        cost::add(&mut counts, &next.counts);
        let cost = cost::of_sequence(kernel, &counts);
        let pays = cost < self.cost + next.cost + toll;
        if pays {
            *self = Self { len: self.len + next.len, counts, cost };
        }
        pays
    }
}

/// Joins each piece to the part before it where they are alike, and then that part to the one before.
fn find_parts(kernel: Kernel, bytes: &[u8], piece_size: usize, toll: u32) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::with_capacity(4);
    for piece in bytes.chunks(piece_size) {
        let counts = kernel.count(piece);
        parts.push(Part { len: piece.len(), cost: cost::of_sequence(kernel, &counts), counts });
        while let [.., before, last] = &mut parts[..]
            && before.absorb(kernel, last, toll)
        {
            parts.pop();
        }
    }
    parts
}
