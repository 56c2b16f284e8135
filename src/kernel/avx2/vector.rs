//! Safe loads and stores.

use std::arch::x86_64::*;

use crate::kernel::window::window_mut;

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the array is as long as the vector, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn store(bytes: &mut [u8; 32], vector: __m256i) {
    // SAFETY: the array is as long as the vector, and the store needs no alignment.
    unsafe { _mm256_storeu_si256(bytes.as_mut_ptr().cast(), vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn load_half(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: the array is as long as the vector, and the load needs no alignment.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn store_half(bytes: &mut [u8; 16], vector: __m128i) {
    // SAFETY: the array is as long as the vector, and the store needs no alignment.
    unsafe { _mm_storeu_si128(bytes.as_mut_ptr().cast(), vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn load_halves(low: &[u8; 16], high: &[u8; 16]) -> __m256i {
    _mm256_set_m128i(load_half(high), load_half(low))
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn load_twice(bytes: &[u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(load_half(bytes))
}

/// Stores the low half at `start`, then the high half `distance` further on.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn store_halves(bytes: &mut [u8], start: usize, distance: usize, vector: __m256i) {
    store_half(window_mut(bytes, start), _mm256_castsi256_si128(vector));
    store_half(window_mut(bytes, start + distance), _mm256_extracti128_si256::<1>(vector));
}

/// Hides where a vector came from, so that the compiler keeps a cheap blend as it is written instead
/// of rebuilding it from slower shuffles.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn opaque(mut vector: __m256i) -> __m256i {
    // SAFETY: the assembly is empty.
    unsafe {
        std::arch::asm!("/* {0} */", inout(ymm_reg) vector, options(pure, nomem, nostack, preserves_flags))
    };
    vector
}

/// Reads each byte with a load of its own. That takes fewer instructions than the shifts and masks
/// with which the compiler would get them out of a word.
#[inline(always)]
pub(super) fn byte_by_byte<const N: usize>(bytes: &[u8; N]) -> [u8; N] {
    // SAFETY: a reference is valid to read.
    bytes.each_ref().map(|byte| unsafe { std::ptr::read_volatile(byte) })
}
