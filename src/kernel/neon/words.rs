//! Words wider than a byte: turning a matrix of them, and their running sums.

use std::arch::aarch64::*;

use super::vector::{load, store};
use crate::kernel::Chunk;
use crate::kernel::lanes::{Turn, turn_tiles};

#[target_feature(enable = "neon")]
pub(super) fn turn(size: usize, turn: Turn, from: &[u8], to: &mut [u8]) {
    turn_tiles(
        (size, turn),
        (from, |bytes| load(bytes)),
        (to, |bytes, vector| store(bytes, vector)),
        |size, a, b| match size {
            1 => [vzip1q_u8(a, b), vzip2q_u8(a, b)],
            2 => {
                let (a, b) = (vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b));
                [vreinterpretq_u8_u16(vzip1q_u16(a, b)), vreinterpretq_u8_u16(vzip2q_u16(a, b))]
            }
            4 => {
                let (a, b) = (vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b));
                [vreinterpretq_u8_u32(vzip1q_u32(a, b)), vreinterpretq_u8_u32(vzip2q_u32(a, b))]
            }
            _ => {
                let (a, b) = (vreinterpretq_u64_u8(a), vreinterpretq_u64_u8(b));
                [vreinterpretq_u8_u64(vzip1q_u64(a, b)), vreinterpretq_u8_u64(vzip2q_u64(a, b))]
            }
        },
    );
}

#[target_feature(enable = "neon")]
pub(super) fn accumulate_pairs(words: &mut [Chunk]) {
    let zero = vdupq_n_u16(0);
    let mut carried = zero;
    for words in words.as_flattened_mut().as_chunks_mut().0 {
        let mut sums = vreinterpretq_u16_u8(load(words));
        sums = vaddq_u16(sums, vextq_u16::<7>(zero, sums));
        sums = vaddq_u16(sums, vextq_u16::<6>(zero, sums));
        sums = vaddq_u16(sums, vextq_u16::<4>(zero, sums));
        store(words, vreinterpretq_u8_u16(vaddq_u16(sums, carried)));
        carried = vaddq_u16(carried, vdupq_laneq_u16::<7>(sums));
    }
}

#[target_feature(enable = "neon")]
pub(super) fn accumulate_quads(words: &mut [Chunk]) {
    let zero = vdupq_n_u32(0);
    let mut carried = zero;
    for words in words.as_flattened_mut().as_chunks_mut().0 {
        let mut sums = vreinterpretq_u32_u8(load(words));
        sums = vaddq_u32(sums, vextq_u32::<3>(zero, sums));
        sums = vaddq_u32(sums, vextq_u32::<2>(zero, sums));
        store(words, vreinterpretq_u8_u32(vaddq_u32(sums, carried)));
        carried = vaddq_u32(carried, vdupq_laneq_u32::<3>(sums));
    }
}
