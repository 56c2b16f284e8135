//! The primitives for AArch64: 16-byte shuffles, with the same controls as AVX2.

mod look_up;
pub(super) mod steps;
mod transpose;
mod vector;
mod words;

use std::arch::aarch64::*;

use self::transpose::{to_planes, to_records};
use self::vector::{load, load_chunk, store};
use super::lanes::Turn;
use super::loops::{self, with_record_width};
use super::window::{window, window_mut};
use super::{Around, Chunk, ChunkBits, LEAD, Primitives, shuffles};

pub(super) struct Neon;

pub(super) fn is_supported() -> bool {
    cfg!(target_endian = "little") && std::arch::is_aarch64_feature_detected!("neon")
}

impl Primitives for Neon {
    #[target_feature(enable = "neon")]
    unsafe fn map(&self, table: &[u8], bytes: &[Chunk], out: &mut [Chunk]) {
        match table.len() {
            128 => look_up::map::<2>(table, bytes, out),
            _ => look_up::map::<4>(table, bytes, out),
        }
    }

    #[target_feature(enable = "neon")]
    unsafe fn split(
        &self,
        ranks: &[Chunk],
        pivot: u8,
        bits: &mut [ChunkBits],
        zeros: &mut [u8],
        ones: &mut [u8],
    ) {
        loops::split(ranks, bits, zeros, ones, |ranks, zeros, ones| {
            split_chunk(ranks, pivot, ones, |ordered, before| store(window_mut(zeros, before), ordered))
        });
    }

    #[target_feature(enable = "neon")]
    unsafe fn split_leaf(&self, ranks: &[Chunk], pivot: u8, bits: &mut [ChunkBits], ones: &mut [u8]) {
        loops::split_leaf(ranks, bits, ones, |ranks, ones| split_chunk(ranks, pivot, ones, |_, _| {}));
    }

    #[target_feature(enable = "neon")]
    unsafe fn pack(&self, ranks: &[Chunk], first: u8, width: usize, fields: &mut [u8]) {
        let join = load(&shuffles::JOIN_FIELDS[width]);
        let (first, field) = (vdupq_n_u8(first), vdupq_n_u8((1 << width) - 1));
        loops::pack(ranks, width, fields, |ranks, fields| {
            for (index, ranks) in ranks.as_chunks().0.iter().enumerate() {
                let values = vandq_u8(vsubq_u8(load(ranks), first), field);
                store(
                    window_mut(fields, 2 * width * index),
                    vqtbl1q_u8(close_gaps(values, width as u8), join),
                );
            }
        });
    }

    #[target_feature(enable = "neon")]
    unsafe fn merge(&self, bits: &[ChunkBits], zeros: &[u8], ones: &[u8], out: &mut [Chunk]) -> usize {
        loops::merge(bits, zeros, ones, out, |bits, zeros, ones, out| {
            merge_chunk(bits, ones, out, |control, taken| {
                vqtbl1q_u8(load(window(zeros, LEAD + taken)), vmvnq_u8(control))
            });
        })
    }

    #[target_feature(enable = "neon")]
    unsafe fn merge_leaf(&self, bits: &[ChunkBits], leaf: u8, ones: &[u8], out: &mut [Chunk]) -> usize {
        loops::merge_leaf(bits, ones, out, |bits, ones, out| {
            merge_chunk(bits, ones, out, |_, _| vdupq_n_u8(leaf))
        })
    }

    #[target_feature(enable = "neon")]
    unsafe fn unpack(&self, fields: &[u8], width: usize, symbols: &[u8; 128], out: &mut [Chunk]) {
        look_up::unpack(fields, width, symbols, out);
    }

    #[target_feature(enable = "neon")]
    unsafe fn to_planes(&self, records: &[u8], width: usize, planes: &mut [u8], stride: usize) {
        with_record_width!(width, to_planes(records, planes, stride));
    }

    #[target_feature(enable = "neon")]
    unsafe fn to_records(&self, planes: &[u8], stride: usize, width: usize, records: &mut [u8]) {
        with_record_width!(width, to_records(planes, stride, records));
    }

    #[target_feature(enable = "neon")]
    unsafe fn turn(&self, size: usize, turn: Turn, from: &[u8], to: &mut [u8]) {
        words::turn(size, turn, from, to);
    }

    #[target_feature(enable = "neon")]
    unsafe fn accumulate_words(&self, size: usize, words: &mut [Chunk]) {
        match size {
            // SAFETY: the caller saw to it that the CPU has these instructions.
            1 => unsafe { self.accumulate(words) },
            2 => words::accumulate_pairs(words),
            4 => words::accumulate_quads(words),
            _ => super::words::accumulate_one_by_one(size, words),
        }
    }

    #[target_feature(enable = "neon")]
    unsafe fn accumulate(&self, bytes: &mut [Chunk]) {
        let zero = vdupq_n_u8(0);
        let mut carried = zero;
        for bytes in bytes.as_flattened_mut().as_chunks_mut().0 {
            let mut sums = load(bytes);
            sums = vaddq_u8(sums, vextq_u8::<15>(zero, sums));
            sums = vaddq_u8(sums, vextq_u8::<14>(zero, sums));
            sums = vaddq_u8(sums, vextq_u8::<12>(zero, sums));
            sums = vaddq_u8(sums, vextq_u8::<8>(zero, sums));
            store(bytes, vaddq_u8(sums, carried));
            carried = vaddq_u8(carried, vdupq_laneq_u8::<15>(sums));
        }
    }
}

/// Each byte of the result counts the set bits in the bytes of `bits` below it. Counting takes a trip
/// through a vector register, so one product serves the whole chunk.
#[inline]
#[target_feature(enable = "neon")]
fn ones_before(bits: u64) -> [u8; 8] {
    let counts = vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(bits))));
    counts.wrapping_mul(0x0101_0101_0101_0100).to_le_bytes()
}

/// NEON has no instruction that gathers a bit from each lane, so lanes are weighted and added in pairs.
#[inline]
#[target_feature(enable = "neon")]
fn at_least(ranks: &Chunk, pivot: u8) -> u64 {
    let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    let weighted = |ranks| vandq_u8(vcgeq_u8(ranks, vdupq_n_u8(pivot)), weights);
    let uint8x16x4_t(a, b, c, d) = load_chunk(ranks);
    let fours = vpaddq_u8(vpaddq_u8(weighted(a), weighted(b)), vpaddq_u8(weighted(c), weighted(d)));
    vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
}

/// `keep_zeros` gets each 16 ranks with their zeros first, and how many zeros came before them.
#[inline]
#[target_feature(enable = "neon")]
fn split_chunk(
    ranks: &Chunk,
    pivot: u8,
    ones: &mut Chunk,
    mut keep_zeros: impl FnMut(uint8x16_t, usize),
) -> u64 {
    let bits = at_least(ranks, pivot);
    let ones_before = ones_before(bits);
    for start in [0, 16, 32, 48] {
        let ones_before = usize::from(ones_before[start / 8]);
        let [low, high] = shuffles::split_rows((bits >> start) as u16);
        let ordered = vqtbl1q_u8(load(window(ranks, start)), vorrq_u8(load(low), load(high)));
        keep_zeros(ordered, start - ones_before);
        store(window_mut(ones, ones_before), vqtbl1q_u8(ordered, load(&shuffles::REVERSE)));
    }
    bits
}

/// `zeros` gets the control for 16 lanes and how many zeros came before them, and fills their zeros in.
#[inline]
#[target_feature(enable = "neon")]
fn merge_chunk(
    bits: &ChunkBits,
    ones: &Around,
    out: &mut Chunk,
    zeros: impl Fn(uint8x16_t, usize) -> uint8x16_t,
) {
    let ones_before = ones_before(u64::from_le_bytes(*bits));
    for start in [0, 16, 32, 48] {
        let ones_before = usize::from(ones_before[start / 8]);
        // These are the two rows that take symbols from the start of their sources.
        let low = load(&shuffles::MERGE.third[usize::from(bits[start / 8])]);
        let high = vcreate_u8(u64::from_le_bytes(shuffles::MERGE.fourth[usize::from(bits[start / 8 + 1])]));
        let control = vaddq_u8(low, vcombine_u8(vdup_n_u8(0), high));
        let ones = load(window(ones, LEAD + ones_before));
        store(window_mut(out, start), vqtbx1q_u8(zeros(control, start - ones_before), ones, control));
    }
}

/// Joins pairs of fields, then pairs of pairs, and so on, until each half starts with its eight.
#[inline]
#[target_feature(enable = "neon")]
fn close_gaps(values: uint8x16_t, width: u8) -> uint8x16_t {
    let lanes = vreinterpretq_u16_u8(values);
    let high = vshlq_u16(vshrq_n_u16::<8>(lanes), vdupq_n_s16(width.into()));
    let lanes = vreinterpretq_u32_u16(vorrq_u16(vandq_u16(lanes, vdupq_n_u16(0xff)), high));
    let high = vshlq_u32(vshrq_n_u32::<16>(lanes), vdupq_n_s32((2 * width).into()));
    let lanes = vreinterpretq_u64_u32(vorrq_u32(vandq_u32(lanes, vdupq_n_u32(0xffff)), high));
    let high = vshlq_u64(vshrq_n_u64::<32>(lanes), vdupq_n_s64((4 * width).into()));
    vreinterpretq_u8_u64(vorrq_u64(vandq_u64(lanes, vdupq_n_u64(0xffff_ffff)), high))
}
