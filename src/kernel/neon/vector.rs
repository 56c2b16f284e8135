//! Safe loads and stores.

use std::arch::aarch64::*;

use crate::kernel::Chunk;

#[inline]
#[target_feature(enable = "neon")]
pub(super) fn load(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the array is as long as the vector, and the load needs no alignment.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

#[inline]
#[target_feature(enable = "neon")]
pub(super) fn store(bytes: &mut [u8; 16], vector: uint8x16_t) {
    // SAFETY: the array is as long as the vector, and the store needs no alignment.
    unsafe { vst1q_u8(bytes.as_mut_ptr(), vector) }
}

#[inline]
#[target_feature(enable = "neon")]
pub(super) fn load_chunk(bytes: &Chunk) -> uint8x16x4_t {
    // SAFETY: a chunk is as long as four vectors, and the load needs no alignment.
    unsafe { vld1q_u8_x4(bytes.as_ptr()) }
}
