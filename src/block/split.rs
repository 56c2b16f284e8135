//! The split coding: consecutive parts, each with a code of its own.

use super::bytes::{Input, Output};
use super::{BlockDecoder, BlockEncoder, Fault, Level, cost, kind};
use crate::kernel::{Counts, Kernel};

pub(super) fn decode(decoder: &mut BlockDecoder, input: &mut Input, mut out: &mut [u8]) -> Result<(), Fault> {
    decoder.note(format_args!("split("));
    for _ in 0..input.byte()? {
        let (part, rest) = out.split_at_mut(input.size(out.len())?);
        decoder.sequence(input, part)?;
        decoder.note(format_args!(", "));
        out = rest;
    }
    decoder.sequence(input, out)?;
    decoder.note(format_args!(")"));
    Ok(())
}

/// Parts are made of pieces of this size.
pub(super) fn piece_size(level: Level) -> usize {
    if level == Level::Best { 4 * 1024 } else { 8 * 1024 }
}

/// About what `bytes` would take in a few parts, without extensions.
pub(super) fn estimate(kernel: Kernel, bytes: &[u8]) -> usize {
    let parts = find_parts(kernel, bytes, 2 * piece_size(Level::Default), 0);
    (parts.iter().map(|part| part.cost).sum::<u32>() / cost::BYTE) as usize
}

/// Writes `bytes` in as many parts as pay, which may be one.
pub(super) fn encode(encoder: &mut BlockEncoder, bytes: &[u8], out: &mut Output) {
    // Each part takes time to build and read a code, and so does a closer look. The default level
    // wants more saved for either.
    let (toll, slight) =
        if encoder.level == Level::Best { (0, bytes.len() / 2000) } else { (16, bytes.len() / 400) };
    let (toll, slight) = (toll * cost::BYTE, slight as u32 * cost::BYTE);
    // Most data is the same throughout, and a few large pieces show that sooner than many small ones.
    let fine = piece_size(encoder.level);
    let coarse = bytes.len().div_ceil(4).next_multiple_of(fine).max(2 * fine);
    let mut parts = find_parts(encoder.kernel, bytes, coarse, toll);
    if bytes.len() <= coarse || (parts.len() > 1 && saving(encoder.kernel, &parts) > slight) {
        parts = find_parts(encoder.kernel, bytes, fine, toll);
    }
    let (last, others) = parts.split_last().expect("there are bytes");
    if others.is_empty() {
        return encoder.one_table(bytes, &last.counts, out);
    }
    out.put(&[kind::SPLIT, others.len() as u8]);
    encoder.nested(|encoder| {
        let mut rest = bytes;
        for part in others {
            out.put_size(part.len);
            encoder.one_table(&rest[..part.len], &part.counts, out);
            rest = &rest[part.len..];
        }
        encoder.one_table(rest, &last.counts, out);
    });
}

/// How much less the parts cost apart than together.
fn saving(kernel: Kernel, parts: &[Part]) -> u32 {
    let mut counts = [0; 256];
    parts.iter().for_each(|part| cost::add(&mut counts, &part.counts));
    cost::of_sequence(kernel, &counts).saturating_sub(parts.iter().map(|part| part.cost).sum())
}

struct Part {
    len: usize,
    counts: Counts,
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
