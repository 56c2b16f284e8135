//! The small steps of the match finders and the copy loop.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::vector::load;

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
