//! Safe loads and stores.

use std::arch::x86_64::*;

use crate::kernel::Chunk;

#[inline]
#[target_feature(enable = "avx512f")]
pub(super) fn load(bytes: &Chunk) -> __m512i {
    // SAFETY: the array is as long as the vector, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512f")]
pub(super) fn store(bytes: &mut Chunk, vector: __m512i) {
    // SAFETY: the array is as long as the vector, and the store needs no alignment.
    unsafe { _mm512_storeu_si512(bytes.as_mut_ptr().cast(), vector) }
}

/// Moves the bytes whose bits are set to the front. The rest are left as they were, not zeroed:
/// the zeroing form waits for its register's old value on Zen 4 and 5.
#[inline]
#[target_feature(enable = "avx512vbmi2")]
pub(super) fn compress(mask: u64, vector: __m512i) -> __m512i {
    _mm512_mask_compress_epi8(vector, mask, vector)
}
