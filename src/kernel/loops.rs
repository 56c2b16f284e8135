//! The loops over chunks that all instruction sets share. They do the stepping and the bounds
//! checks, and inline into the caller, so that `step` is compiled for its instructions.

use super::{CHUNK, Chunk, ChunkBits};

/// The `N` bytes from `start` on.
#[inline(always)]
pub(super) fn window<const N: usize>(bytes: &[u8], start: usize) -> &[u8; N] {
    bytes[start..start + N].try_into().expect("the range has this length")
}

/// The `N` bytes from `start` on.
#[inline(always)]
pub(super) fn window_mut<const N: usize>(bytes: &mut [u8], start: usize) -> &mut [u8; N] {
    (&mut bytes[start..start + N]).try_into().expect("the range has this length")
}

/// `step` fills the front of its two windows, and returns the chunk's bits.
#[inline(always)]
pub(super) fn split(
    ranks: &[Chunk],
    bits: &mut [ChunkBits],
    mut zeros: &mut [u8],
    mut ones: &mut [u8],
    step: impl Fn(&Chunk, &mut Chunk, &mut Chunk) -> u64,
) {
    for (ranks, bits) in ranks.iter().zip(bits) {
        let mask = step(ranks, window_mut(zeros, 0), window_mut(ones, 0));
        *bits = mask.to_le_bytes();
        zeros = &mut zeros[mask.count_zeros() as usize..];
        ones = &mut ones[mask.count_ones() as usize..];
    }
}

#[inline(always)]
pub(super) fn split_leaf(
    ranks: &[Chunk],
    bits: &mut [ChunkBits],
    mut ones: &mut [u8],
    step: impl Fn(&Chunk, &mut Chunk) -> u64,
) {
    for (ranks, bits) in ranks.iter().zip(bits) {
        let mask = step(ranks, window_mut(ones, 0));
        *bits = mask.to_le_bytes();
        ones = &mut ones[mask.count_ones() as usize..];
    }
}

/// `step` fills the first `8 * width` bytes of its window, and may write over the rest.
#[inline(always)]
pub(super) fn pack(ranks: &[Chunk], width: usize, mut fields: &mut [u8], step: impl Fn(&Chunk, &mut Chunk)) {
    for ranks in ranks {
        step(ranks, window_mut(fields, 0));
        fields = &mut fields[8 * (width % 8)..];
    }
}

#[inline(always)]
pub(super) fn merge(
    bits: &[ChunkBits],
    mut zeros: &[u8],
    mut ones: &[u8],
    out: &mut [Chunk],
    step: impl Fn(&ChunkBits, &Chunk, &Chunk, &mut Chunk),
) -> usize {
    let ones_before = ones.len();
    for (bits, out) in bits.iter().zip(out) {
        let taken = u64::from_le_bytes(*bits).count_ones() as usize;
        step(bits, window(zeros, 0), window(ones, 0), out);
        zeros = &zeros[CHUNK - taken..];
        ones = &ones[taken..];
    }
    ones_before - ones.len()
}

#[inline(always)]
pub(super) fn merge_leaf(
    bits: &[ChunkBits],
    mut ones: &[u8],
    out: &mut [Chunk],
    step: impl Fn(&ChunkBits, &Chunk, &mut Chunk),
) -> usize {
    let ones_before = ones.len();
    for (bits, out) in bits.iter().zip(out) {
        let taken = u64::from_le_bytes(*bits).count_ones() as usize;
        step(bits, window(ones, 0), out);
        ones = &ones[taken..];
    }
    ones_before - ones.len()
}

#[inline(always)]
pub(super) fn unpack(mut fields: &[u8], width: usize, out: &mut [Chunk], step: impl Fn(&Chunk, &mut Chunk)) {
    for out in out {
        step(window(fields, 0), out);
        fields = &fields[8 * (width % 8)..];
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
