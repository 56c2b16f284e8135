//! The small steps of the match finders and the copy loop.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::vector::load;
use crate::kernel::steps::{ANCHOR_FLIP, ANCHOR_MIXER, ANCHOR_WINDOW};
use crate::kernel::window::window;

#[inline]
#[target_feature(enable = "avx2,bmi1")]
pub(in crate::kernel) fn common_prefix(a: &[u8; 32], b: &[u8; 32]) -> usize {
    (!_mm256_movemask_epi8(_mm256_cmpeq_epi8(load(a), load(b)))).trailing_zeros() as usize
}

#[inline]
#[target_feature(enable = "avx2")]
pub(in crate::kernel) fn at_least(bytes: &[u8; 32], least: u8) -> u32 {
    let raised = _mm256_max_epu8(load(bytes), _mm256_set1_epi8(least as i8));
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(raised, load(bytes))) as u32
}

#[inline]
#[target_feature(enable = "avx2")]
pub(in crate::kernel) fn pick(sources: &[u8; 32], recent: [u32; 4], new: &[u32; 4]) -> [[u32; 4]; 2] {
    // SAFETY: the arrays and the vectors have the same sizes, and any bits are valid in each.
    let (recent, new) =
        unsafe { (transmute::<[u32; 4], __m128i>(recent), transmute::<[u32; 4], __m128i>(*new)) };
    let from_recent = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(recent), load(sources));
    let flipped = _mm256_xor_si256(load(sources), _mm256_set1_epi8(i8::MIN));
    let from_new = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(new), flipped);
    let picked = _mm256_or_si256(from_recent, from_new);
    // SAFETY: as above.
    unsafe { transmute([_mm256_castsi256_si128(picked), _mm256_extracti128_si256::<1>(picked)]) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(in crate::kernel) fn anchor(bytes: &[u8; ANCHOR_WINDOW + 1]) -> u8 {
    // A signed minimum flips the top bit for nothing.
    const { assert!(ANCHOR_FLIP == 0x8000) };
    let lanes = _mm256_setr_epi16(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    let mut least = [_mm256_set1_epi16(i16::MAX); 2];
    for first in (0..ANCHOR_WINDOW).step_by(32) {
        for (odd, least) in least.iter_mut().enumerate() {
            let hashes =
                _mm256_mullo_epi16(load(window(bytes, first + odd)), _mm256_set1_epi16(ANCHOR_MIXER as i16));
            let tops = _mm256_and_si256(hashes, _mm256_set1_epi16(-256));
            *least = _mm256_min_epi16(*least, _mm256_or_si256(tops, _mm256_set1_epi16((first + odd) as i16)));
        }
    }
    let least = _mm256_or_si256(_mm256_min_epi16(least[0], least[1]), lanes);
    let least = _mm_min_epi16(_mm256_castsi256_si128(least), _mm256_extracti128_si256::<1>(least));
    _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_xor_si128(least, _mm_set1_epi16(i16::MIN)))) as u8
}

#[inline]
#[target_feature(enable = "avx2")]
pub(in crate::kernel) fn any_of<const N: usize>(bytes: &[u8; 32], wanted: [u8; N]) -> u32 {
    let mut found = _mm256_setzero_si256();
    for byte in wanted {
        found = _mm256_or_si256(found, _mm256_cmpeq_epi8(load(bytes), _mm256_set1_epi8(byte as i8)));
    }
    _mm256_movemask_epi8(found) as u32
}

#[inline]
#[target_feature(enable = "avx2")]
pub(in crate::kernel) fn within(bytes: &[u8; 32], low: u8, high: u8) -> u32 {
    let above = _mm256_sub_epi8(load(bytes), _mm256_set1_epi8(low as i8));
    let capped = _mm256_min_epu8(above, _mm256_set1_epi8((high - low) as i8));
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(capped, above)) as u32
}
