//! The small steps of the match finders and the copy loop.

use std::arch::aarch64::*;
use std::mem::transmute;

use super::vector::load;
use crate::kernel::steps::{ANCHOR_FLIP, ANCHOR_MIXER, ANCHOR_WINDOW};
use crate::kernel::window::window;

#[inline]
#[target_feature(enable = "neon")]
pub(in crate::kernel) fn common_prefix(a: &[u8; 32], b: &[u8; 32]) -> usize {
    // Narrowing leaves four bits for each byte, where other CPUs have an instruction that leaves one.
    let half = |start: usize| {
        let equal = vceqq_u8(load(window(a, start)), load(window(b, start)));
        let nibbles = vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(equal))));
        nibbles.trailing_ones() as usize / 4
    };
    let (low, high) = (half(0), half(16));
    low + if low == 16 { high } else { 0 }
}

#[inline]
#[target_feature(enable = "neon")]
pub(in crate::kernel) fn at_least(bytes: &[u8; 32], least: u8) -> u32 {
    gather_flags(bytes, |bytes| vcgeq_u8(bytes, vdupq_n_u8(least)))
}

#[inline]
#[target_feature(enable = "neon")]
pub(in crate::kernel) fn any_of<const N: usize>(bytes: &[u8; 32], wanted: [u8; N]) -> u32 {
    gather_flags(bytes, |bytes| {
        wanted.iter().fold(vdupq_n_u8(0), |found, &byte| vorrq_u8(found, vceqq_u8(bytes, vdupq_n_u8(byte))))
    })
}

#[inline]
#[target_feature(enable = "neon")]
pub(in crate::kernel) fn within(bytes: &[u8; 32], low: u8, high: u8) -> u32 {
    gather_flags(bytes, |bytes| vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(low)), vdupq_n_u8(high - low)))
}

/// A bit for each byte that `test` sets all the bits of.
#[inline]
#[target_feature(enable = "neon")]
fn gather_flags(bytes: &[u8; 32], test: impl Fn(uint8x16_t) -> uint8x16_t) -> u32 {
    let bits = load(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
    let half = |start: usize| vandq_u8(test(load(window(bytes, start))), bits);
    let pairs = vpaddq_u8(half(0), half(16));
    let quads = vpaddq_u8(pairs, pairs);
    vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(quads, quads)))
}

#[inline]
#[target_feature(enable = "neon")]
pub(in crate::kernel) fn pick(sources: &[u8; 32], recent: [u32; 4], new: &[u32; 4]) -> [[u32; 4]; 2] {
    // SAFETY: the arrays and the vectors have the same sizes, and any bits are valid in each.
    let [recent, new] = unsafe { transmute::<[[u32; 4]; 2], [uint8x16_t; 2]>([recent, *new]) };
    let half = |start: usize| {
        let control = load(window(sources, start));
        vorrq_u8(vqtbl1q_u8(recent, control), vqtbl1q_u8(new, veorq_u8(control, vdupq_n_u8(0x80))))
    };
    // SAFETY: as above.
    unsafe { transmute([half(0), half(16)]) }
}

#[inline]
#[target_feature(enable = "neon")]
pub(in crate::kernel) fn anchor(bytes: &[u8; ANCHOR_WINDOW + 1]) -> u8 {
    let lanes = vreinterpretq_u16_u8(load(&[0, 0, 2, 0, 4, 0, 6, 0, 8, 0, 10, 0, 12, 0, 14, 0]));
    let mut least = vdupq_n_u16(u16::MAX);
    for first in (0..ANCHOR_WINDOW).step_by(16).flat_map(|even| [even, even + 1]) {
        let hashes = vmulq_n_u16(vreinterpretq_u16_u8(load(window(bytes, first))), ANCHOR_MIXER);
        let tops = vandq_u16(hashes, vdupq_n_u16(0xff00));
        least = vminq_u16(least, veorq_u16(tops, vdupq_n_u16(ANCHOR_FLIP ^ first as u16)));
    }
    vminvq_u16(vorrq_u16(least, lanes)) as u8
}
