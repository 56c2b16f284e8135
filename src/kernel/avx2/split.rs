//! Splitting, 16 bytes to a shuffle.

use std::arch::x86_64::*;

use super::vector::{byte_by_byte, load, load_half, store_half};
use crate::kernel::window::{Writer, window, window_mut};
use crate::kernel::{Chunk, ChunkBits, shuffles};

/// How many chunks ahead of the shuffles the comparisons run. The way from a comparison through the
/// tables to a store is too long for the CPU to overlap enough of them by itself.
const AHEAD: usize = 4;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn split(ranks: &[Chunk], pivot: u8, bits: &mut [ChunkBits], zeros: &mut [u8], ones: &mut [u8]) {
    let (mut zeros, mut ones) = (Writer::new(zeros), Writer::new(ones));
    with_bits(ranks, pivot, bits, |ranks, bits| {
        let (zeros_window, ones_window) = (zeros.window(), ones.window());
        let taken = for_each_ordered(ranks, bits, |ordered, zeros_before, ones_before| {
            store_half(window_mut(zeros_window, zeros_before), ordered);
            store_half(window_mut(ones_window, ones_before), reverse(ordered));
        });
        zeros.advance(u64::BITS - taken);
        ones.advance(taken);
    });
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn split_leaf(ranks: &[Chunk], pivot: u8, bits: &mut [ChunkBits], ones: &mut [u8]) {
    let mut ones = Writer::new(ones);
    with_bits(ranks, pivot, bits, |ranks, bits| keep_ones(ranks, bits, &mut ones));
}

/// Appends the bytes whose bits are set.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn keep_ones(bytes: &Chunk, bits: &ChunkBits, ones: &mut Writer) {
    let window = ones.window();
    let taken = for_each_ordered(bytes, bits, |ordered, _, before| {
        store_half(window_mut(window, before), reverse(ordered))
    });
    ones.advance(taken);
}

/// A bit for each byte of the chunk that passes `test`.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn movemask(chunk: &Chunk, test: impl Fn(__m256i) -> __m256i) -> ChunkBits {
    let half = |start: usize| _mm256_movemask_epi8(test(load(window(chunk, start)))) as u32;
    (u64::from(half(0)) | u64::from(half(32)) << 32).to_le_bytes()
}

/// Fills `bits`, and gives each chunk with its bits to `step`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn with_bits(ranks: &[Chunk], pivot: u8, bits: &mut [ChunkBits], mut step: impl FnMut(&Chunk, &ChunkBits)) {
    let pivot = _mm256_set1_epi8(pivot as i8);
    let at_least =
        |ranks: &Chunk| movemask(ranks, |ranks| _mm256_cmpeq_epi8(_mm256_max_epu8(ranks, pivot), ranks));
    let bits = &mut bits[..ranks.len()];
    for (ranks, bits) in ranks.iter().zip(&mut *bits).take(AHEAD) {
        *bits = at_least(ranks);
    }
    for index in 0..ranks.len() {
        if let Some(later) = ranks.get(index + AHEAD) {
            bits[index + AHEAD] = at_least(later);
        }
        step(&ranks[index], &bits[index]);
    }
}

/// Orders each 16 bytes with the zeros first and then the ones backwards, and gives them to `keep`
/// with the numbers of zeros and ones before them. Returns the number of ones.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn for_each_ordered(bytes: &Chunk, bits: &ChunkBits, mut keep: impl FnMut(__m128i, usize, usize)) -> u32 {
    let mut ones = 0;
    for start in [0, 16, 32, 48] {
        let [low_bits, high_bits] = byte_by_byte(window(bits, start / 8));
        let [low, high] = shuffles::split_rows(u16::from_le_bytes([low_bits, high_bits]));
        let control = _mm_or_si128(load_half(low), load_half(high));
        keep(_mm_shuffle_epi8(load_half(window(bytes, start)), control), start - ones, ones);
        ones += (low_bits.count_ones() + high_bits.count_ones()) as usize;
    }
    ones as u32
}

#[inline]
#[target_feature(enable = "avx2")]
fn reverse(bytes: __m128i) -> __m128i {
    _mm_shuffle_epi8(bytes, load_half(&shuffles::REVERSE))
}
