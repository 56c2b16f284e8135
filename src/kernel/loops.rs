//! The loops over chunks that all instruction sets share. They do the stepping and the bounds
//! checks, and inline into the caller, so that `step` is compiled for its instructions.

use super::window::{Reader, Writer, window, window_mut};
use super::{Around, CHUNK, Chunk, ChunkBits};

/// The last chunk is masked, not cut short: a loop of unknown length would cost more than it saves.
#[inline(always)]
pub(super) fn count_ones(chunks: &[Chunk], last: &Chunk, last_len: usize) -> usize {
    let mut ones = 0;
    for chunk in chunks {
        ones += chunk.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word).count_ones()).sum::<u32>();
    }
    for (start, word) in (0..).step_by(64).zip(last.as_chunks().0) {
        let unwanted = u64::MAX.unbounded_shl(last_len.saturating_sub(start) as u32);
        ones += (u64::from_le_bytes(*word) & !unwanted).count_ones();
    }
    ones as usize
}

/// `step` fills the front of its two windows, and returns the chunk's bits.
#[inline(always)]
pub(super) fn split(
    ranks: &[Chunk],
    bits: &mut [ChunkBits],
    zeros: &mut [u8],
    ones: &mut [u8],
    step: impl Fn(&Chunk, &mut Chunk, &mut Chunk) -> u64,
) {
    let (mut zeros, mut ones) = (Writer::new(zeros), Writer::new(ones));
    for (ranks, bits) in ranks.iter().zip(bits) {
        let mask = step(ranks, zeros.window(), ones.window());
        *bits = mask.to_le_bytes();
        zeros.advance(u64::BITS - mask.count_ones());
        ones.advance(mask.count_ones());
    }
}

#[inline(always)]
pub(super) fn split_leaf(
    ranks: &[Chunk],
    bits: &mut [ChunkBits],
    ones: &mut [u8],
    step: impl Fn(&Chunk, &mut Chunk) -> u64,
) {
    let mut ones = Writer::new(ones);
    for (ranks, bits) in ranks.iter().zip(bits) {
        let mask = step(ranks, ones.window());
        *bits = mask.to_le_bytes();
        ones.advance(mask.count_ones());
    }
}

/// `step` fills the first `8 * width` bytes of its window, and may write over the rest.
#[inline(always)]
pub(super) fn pack(ranks: &[Chunk], width: usize, fields: &mut [u8], step: impl Fn(&Chunk, &mut Chunk)) {
    let mut fields = Writer::new(fields);
    for ranks in ranks {
        step(ranks, fields.window());
        fields.advance(8 * width as u32);
    }
}

#[inline(always)]
pub(super) fn merge(
    bits: &[ChunkBits],
    zeros: &[u8],
    ones: &[u8],
    out: &mut [Chunk],
    step: impl Fn(&ChunkBits, &Around, &Around, &mut Chunk),
) -> usize {
    let (mut zeros, mut ones) = (Reader::new(zeros), Reader::new(ones));
    for (bits, out) in bits.iter().zip(out) {
        let taken = u64::from_le_bytes(*bits).count_ones();
        step(bits, zeros.window(), ones.window(), out);
        zeros.advance(u64::BITS - taken);
        ones.advance(taken);
    }
    ones.position()
}

#[inline(always)]
pub(super) fn merge_leaf(
    bits: &[ChunkBits],
    ones: &[u8],
    out: &mut [Chunk],
    step: impl Fn(&ChunkBits, &Around, &mut Chunk),
) -> usize {
    let mut ones = Reader::new(ones);
    for (bits, out) in bits.iter().zip(out) {
        let taken = u64::from_le_bytes(*bits).count_ones();
        step(bits, ones.window(), out);
        ones.advance(taken);
    }
    ones.position()
}

#[inline(always)]
pub(super) fn unpack(fields: &[u8], width: usize, out: &mut [Chunk], step: impl Fn(&Chunk, &mut Chunk)) {
    let mut fields = Reader::new(fields);
    for out in out {
        step(fields.window(), out);
        fields.advance(8 * width as u32);
    }
}

/// `step` gets a chunk of records, and returns a chunk for each plane.
#[inline(always)]
pub(super) fn to_planes<const WIDTH: usize>(
    records: &[u8],
    planes: &mut [u8],
    stride: usize,
    step: impl Fn(&[Chunk; WIDTH]) -> [Chunk; WIDTH],
) {
    for (index, records) in records.as_chunks().0.as_chunks().0.iter().enumerate() {
        for (plane, chunk) in step(records).into_iter().enumerate() {
            *window_mut(planes, plane * stride + index * CHUNK) = chunk;
        }
    }
}

/// `step` gets a chunk of each plane, and fills a chunk of records.
#[inline(always)]
pub(super) fn to_records<const WIDTH: usize>(
    planes: &[u8],
    stride: usize,
    records: &mut [u8],
    step: impl Fn([&Chunk; WIDTH], &mut [Chunk; WIDTH]),
) {
    for (index, records) in records.as_chunks_mut().0.as_chunks_mut().0.iter_mut().enumerate() {
        step(std::array::from_fn(|plane| window(planes, plane * stride + index * CHUNK)), records);
    }
}

/// Calls `function::<WIDTH>(…)` for a width from 2 to 8 that is known only at run time.
macro_rules! with_record_width {
    ($width:expr, $function:ident $arguments:tt) => {
        match $width {
            2 => $function::<2> $arguments,
            3 => $function::<3> $arguments,
            4 => $function::<4> $arguments,
            5 => $function::<5> $arguments,
            6 => $function::<6> $arguments,
            7 => $function::<7> $arguments,
            8 => $function::<8> $arguments,
            width => unreachable!("records of {width} bytes are not transposed"),
        }
    };
}
pub(super) use with_record_width;
