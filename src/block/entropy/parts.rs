//! Where the statistics of a string change enough to pay for another code.

use super::cost;
use crate::block::effort::Care;
use crate::kernel::{Counts, Kernel};

/// Parts are made of pieces of this size.
pub(in crate::block) fn piece_size(care: Care) -> usize {
    if care == Care::Thorough { 4 * 1024 } else { 8 * 1024 }
}

/// About what `bytes` would take in a few parts, without extensions.
pub(in crate::block) fn estimate(kernel: Kernel, bytes: &[u8]) -> usize {
    let parts = find_parts(kernel, bytes, 2 * piece_size(Care::Quick), 0);
    (parts.iter().map(|part| part.cost).sum::<u32>() / cost::BYTE) as usize
}

/// Cuts `bytes` into as many parts as pay, which may be one.
pub(in crate::block) fn find(kernel: Kernel, care: Care, bytes: &[u8]) -> Vec<Part> {
    // Each part takes time to build and read a code, and so does a closer look. A quick search
    // wants more saved for either.
    let (toll, slight) =
        if care == Care::Thorough { (0, bytes.len() / 2000) } else { (16, bytes.len() / 400) };
    let (toll, slight) = (toll * cost::BYTE, slight as u32 * cost::BYTE);
    // Most data is the same throughout, and a few large pieces show that sooner than many small ones.
    let fine = piece_size(care);
    let coarse = bytes.len().div_ceil(4).next_multiple_of(fine).max(2 * fine);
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
    /// Takes in `next`, unless that would cost `toll` more than leaving them apart.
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
