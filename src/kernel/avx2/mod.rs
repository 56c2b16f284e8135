//! The primitives for x86-64 with AVX2: 16-byte shuffles, with their controls from tables.

pub(super) mod checksum;
mod count;
mod look_up;
mod split;
pub(super) mod steps;
mod transpose;
mod vector;
mod words;

use std::arch::x86_64::*;

use self::transpose::{to_planes, to_records};
use self::vector::{byte_by_byte, load, load_halves, load_twice, opaque, store, store_halves};
use super::count::{by_slots, one_by_one};
use super::lanes::Turn;
use super::loops::{self, with_record_width};
use super::window::{window, window_mut};
use super::{Chunk, ChunkBits, Counts, LEAD, Primitives, shuffles};

pub(super) struct Avx2;

pub(super) fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn enabled<R>(work: impl FnOnce() -> R) -> R {
    work()
}

impl Primitives for Avx2 {
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    unsafe fn count(&self, bytes: &[u8]) -> Counts {
        by_slots(bytes, 7, |tile, tags, slots, misses| count::count_slots(tile, tags, slots, misses))
            .unwrap_or_else(|| one_by_one(bytes))
    }

    #[target_feature(enable = "bmi1,bmi2,popcnt")]
    unsafe fn count_ones(&self, chunks: &[Chunk], last: &Chunk, last_len: usize) -> usize {
        loops::count_ones(chunks, last, last_len)
    }

    #[target_feature(enable = "avx2")]
    unsafe fn map(&self, table: &[u8], bytes: &[Chunk], out: &mut [Chunk]) {
        look_up::map(table, bytes, out);
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    unsafe fn split(
        &self,
        ranks: &[Chunk],
        pivot: u8,
        bits: &mut [ChunkBits],
        zeros: &mut [u8],
        ones: &mut [u8],
    ) {
        split::split(ranks, pivot, bits, zeros, ones);
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    unsafe fn split_leaf(&self, ranks: &[Chunk], pivot: u8, bits: &mut [ChunkBits], ones: &mut [u8]) {
        split::split_leaf(ranks, pivot, bits, ones);
    }

    #[target_feature(enable = "avx2")]
    unsafe fn pack(&self, ranks: &[Chunk], first: u8, width: usize, fields: &mut [u8]) {
        let join = load_twice(&shuffles::JOIN_FIELDS[width]);
        let first = _mm256_set1_epi8(first as i8);
        let field = _mm256_set1_epi8(((1 << width) - 1) as i8);
        let pair_factors = _mm256_set1_epi16((1 | 1 << (8 + width)) as i16);
        let quad_factors = _mm256_set1_epi32(1 | 1 << (16 + 2 * width));
        let quad_bits = _mm256_set1_epi64x(4 * width as i64);
        loops::pack(ranks, width, fields, |ranks, fields| {
            for half in 0..2 {
                let values = _mm256_and_si256(_mm256_sub_epi8(load(window(ranks, 32 * half)), first), field);
                let quads = _mm256_madd_epi16(_mm256_maddubs_epi16(pair_factors, values), quad_factors);
                let low = _mm256_blend_epi32::<0xaa>(quads, _mm256_setzero_si256());
                let high = _mm256_sllv_epi64(_mm256_srli_epi64::<32>(quads), quad_bits);
                let joined = _mm256_shuffle_epi8(_mm256_or_si256(low, high), join);
                store_halves(fields, half * 4 * width, 2 * width, joined);
            }
        });
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    unsafe fn merge(&self, bits: &[ChunkBits], zeros: &[u8], ones: &[u8], out: &mut [Chunk]) -> usize {
        loops::merge(bits, zeros, ones, out, |bits, zeros, ones, out| {
            let mask = u64::from_le_bytes(*bits);
            for start in [0, 32] {
                let ones_to_middle = ones_below(mask, start + 16);
                let control = merge_control(window(bits, start / 8));
                let complement = _mm256_xor_si256(control, _mm256_set1_epi8(-1));
                let zeros = load(window(zeros, LEAD + start - ones_to_middle));
                let ones = load(window(ones, LEAD - 16 + ones_to_middle));
                let merged = _mm256_or_si256(
                    _mm256_shuffle_epi8(zeros, complement),
                    _mm256_shuffle_epi8(ones, control),
                );
                store(window_mut(out, start), merged);
            }
        })
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    unsafe fn merge_leaf(&self, bits: &[ChunkBits], leaf: u8, ones: &[u8], out: &mut [Chunk]) -> usize {
        let leaf = _mm256_set1_epi8(leaf as i8);
        loops::merge_leaf(bits, ones, out, |bits, ones, out| {
            let mask = u64::from_le_bytes(*bits);
            for start in [0, 32] {
                let ones_to_middle = ones_below(mask, start + 16);
                let control = merge_control(window(bits, start / 8));
                let ones = _mm256_xor_si256(load(window(ones, LEAD - 16 + ones_to_middle)), leaf);
                store(window_mut(out, start), _mm256_xor_si256(_mm256_shuffle_epi8(ones, control), leaf));
            }
        })
    }

    #[target_feature(enable = "avx2")]
    unsafe fn unpack(&self, fields: &[u8], width: usize, symbols: &[u8; 128], out: &mut [Chunk]) {
        match width {
            ..=4 => look_up::unpack::<1>(fields, width, symbols, out),
            5 => look_up::unpack::<2>(fields, width, symbols, out),
            6 => look_up::unpack::<4>(fields, width, symbols, out),
            _ => look_up::unpack::<8>(fields, width, symbols, out),
        }
    }

    #[target_feature(enable = "avx2")]
    unsafe fn to_planes(&self, records: &[u8], width: usize, planes: &mut [u8], stride: usize) {
        with_record_width!(width, to_planes(records, planes, stride));
    }

    #[target_feature(enable = "avx2")]
    unsafe fn to_records(&self, planes: &[u8], stride: usize, width: usize, records: &mut [u8]) {
        with_record_width!(width, to_records(planes, stride, records));
    }

    #[target_feature(enable = "avx2")]
    unsafe fn turn(&self, size: usize, turn: Turn, from: &[u8], to: &mut [u8]) {
        words::turn(size, turn, from, to);
    }

    #[target_feature(enable = "avx2")]
    unsafe fn accumulate_words(&self, size: usize, words: &mut [Chunk]) {
        match size {
            // SAFETY: the caller saw to it that the CPU has these instructions.
            1 => unsafe { self.accumulate(words) },
            2 => words::accumulate_pairs(words),
            4 => words::accumulate_quads(words),
            _ => super::words::accumulate_one_by_one(size, words),
        }
    }

    #[target_feature(enable = "avx2")]
    unsafe fn accumulate(&self, bytes: &mut [Chunk]) {
        let mut carried = _mm256_setzero_si256();
        for bytes in bytes.as_flattened_mut().as_chunks_mut().0 {
            let mut sums = load(bytes);
            sums = _mm256_add_epi8(sums, _mm256_slli_si256::<1>(sums));
            sums = _mm256_add_epi8(sums, _mm256_slli_si256::<2>(sums));
            sums = _mm256_add_epi8(sums, _mm256_slli_si256::<4>(sums));
            sums = _mm256_add_epi8(sums, _mm256_slli_si256::<8>(sums));
            let totals = _mm256_shuffle_epi8(sums, _mm256_set1_epi8(15));
            let swapped = _mm256_permute2x128_si256::<0x01>(totals, totals);
            sums = _mm256_add_epi8(sums, _mm256_blend_epi32::<0x0f>(swapped, _mm256_setzero_si256()));
            store(bytes, _mm256_add_epi8(sums, carried));
            carried = _mm256_add_epi8(carried, _mm256_add_epi8(totals, swapped));
        }
    }
}

#[inline(always)]
fn ones_below(mask: u64, bit: usize) -> usize {
    (mask & ((1 << bit) - 1)).count_ones() as usize
}

#[inline]
#[target_feature(enable = "avx2")]
fn merge_control(bits: &[u8; 4]) -> __m256i {
    let [a, b, c, d] = byte_by_byte(bits).map(usize::from);
    let rows = &shuffles::MERGE;
    let first = _mm256_set_epi64x(0, 0, 0, i64::from_le_bytes(rows.first[a]));
    let fourth = opaque(_mm256_set1_epi64x(i64::from_le_bytes(rows.fourth[d])));
    let outer = _mm256_blend_epi32::<0xc0>(opaque(first), fourth);
    _mm256_add_epi8(outer, load_halves(&rows.second[b], &rows.third[c]))
}
