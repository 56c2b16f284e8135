//! Words wider than a byte: turning a matrix of them, and their running sums.

use std::arch::x86_64::*;

use super::vector::{load, load_half, store, store_half};
use crate::kernel::Chunk;
use crate::kernel::lanes::{Turn, turn_tiles};

#[target_feature(enable = "avx2")]
pub(super) fn turn(size: usize, turn: Turn, from: &[u8], to: &mut [u8]) {
    turn_tiles(
        (size, turn),
        (from, |bytes| load_half(bytes)),
        (to, |bytes, vector| store_half(bytes, vector)),
        |size, a, b| match size {
            1 => [_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)],
            2 => [_mm_unpacklo_epi16(a, b), _mm_unpackhi_epi16(a, b)],
            4 => [_mm_unpacklo_epi32(a, b), _mm_unpackhi_epi32(a, b)],
            _ => [_mm_unpacklo_epi64(a, b), _mm_unpackhi_epi64(a, b)],
        },
    );
}

#[target_feature(enable = "avx2")]
pub(super) fn accumulate_pairs(words: &mut [Chunk]) {
    let within_halves = |mut sums: __m256i| {
        sums = _mm256_add_epi16(sums, _mm256_slli_si256::<2>(sums));
        sums = _mm256_add_epi16(sums, _mm256_slli_si256::<4>(sums));
        sums = _mm256_add_epi16(sums, _mm256_slli_si256::<8>(sums));
        (sums, _mm256_shuffle_epi8(sums, _mm256_set1_epi16(0x0f0e)))
    };
    accumulate(words, within_halves, |a, b| _mm256_add_epi16(a, b));
}

#[target_feature(enable = "avx2")]
pub(super) fn accumulate_quads(words: &mut [Chunk]) {
    let within_halves = |mut sums: __m256i| {
        sums = _mm256_add_epi32(sums, _mm256_slli_si256::<4>(sums));
        sums = _mm256_add_epi32(sums, _mm256_slli_si256::<8>(sums));
        (sums, _mm256_shuffle_epi32::<0xff>(sums))
    };
    accumulate(words, within_halves, |a, b| _mm256_add_epi32(a, b));
}

/// `within_halves` gives the running sums of each half of a vector, and its total in every place.
#[inline]
#[target_feature(enable = "avx2")]
fn accumulate(
    words: &mut [Chunk],
    within_halves: impl Fn(__m256i) -> (__m256i, __m256i),
    add: impl Fn(__m256i, __m256i) -> __m256i,
) {
    let mut carried = _mm256_setzero_si256();
    for words in words.as_flattened_mut().as_chunks_mut().0 {
        let (sums, totals) = within_halves(load(words));
        let swapped = _mm256_permute2x128_si256::<0x01>(totals, totals);
        store(words, add(add(sums, _mm256_blend_epi32::<0x0f>(swapped, _mm256_setzero_si256())), carried));
        carried = add(carried, add(totals, swapped));
    }
}
