//! Counting bytes by their low four bits.
//!
//! A shuffle turns each byte into a one-hot code for eight of the slots, and carry-save adders sum
//! those codes bit by bit.

use std::arch::x86_64::*;

use super::split::{keep_ones, movemask};
use super::vector::{load, load_twice};
use crate::kernel::count::{BATCH, Batch, Misses, TILE};
use crate::kernel::shuffles::rows;
use crate::kernel::window::{Writer, window};

static ONE_HOT: [[u8; 16]; 2] =
    rows!(2, 16, |group, slot| if slot / 8 == group { 1 << (slot % 8) } else { 0 });

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn count_slots(
    tile: &[Batch],
    tags: &[u8; 16],
    slots: &mut [u32; 16],
    misses: &mut Misses,
) -> usize {
    let slot_of = |bytes: __m256i| _mm256_and_si256(bytes, _mm256_set1_epi8(15));
    for (one_hot, slots) in ONE_HOT.iter().zip(slots.as_chunks_mut().0) {
        let one_hot = load_twice(one_hot);
        let mut digits = [_mm256_setzero_si256(); 5];
        for batch in tile {
            let code = |index: usize| {
                _mm256_shuffle_epi8(one_hot, slot_of(load(window(batch.as_flattened(), 32 * index))))
            };
            let [ones, twos, fours, eights, sixteens] = &mut digits;
            let mut carries = [_mm256_setzero_si256(); 4];
            for (first, out) in (0..).step_by(8).zip(&mut carries) {
                let mut pair = |first: usize| carry(ones, code(first), code(first + 1));
                let low = carry(twos, pair(first), pair(first + 2));
                let high = carry(twos, pair(first + 4), pair(first + 6));
                *out = carry(fours, low, high);
            }
            let [a, b, c, d] = carries;
            add_by_bit(slots, carry(sixteens, carry(eights, a, b), carry(eights, c, d)), 5);
        }
        for (place, digit) in digits.into_iter().enumerate() {
            add_by_bit(slots, digit, place);
        }
    }

    let (tags, mut misses) = (load_twice(tags), Writer::new(misses));
    let mut missed = [[0; 8]; TILE * BATCH];
    for (chunk, missed) in tile.as_flattened().iter().zip(&mut missed) {
        let hits =
            movemask(chunk, |bytes| _mm256_cmpeq_epi8(_mm256_shuffle_epi8(tags, slot_of(bytes)), bytes));
        *missed = (!u64::from_le_bytes(hits)).to_le_bytes();
    }
    for (chunk, missed) in tile.as_flattened().iter().zip(&missed) {
        keep_ones(chunk, missed, &mut misses);
    }
    misses.position()
}

/// A full adder for each bit: leaves the low digit in `sum`, and returns the carry.
#[inline]
#[target_feature(enable = "avx2")]
fn carry(sum: &mut __m256i, a: __m256i, b: __m256i) -> __m256i {
    let either = _mm256_xor_si256(a, b);
    let carry = _mm256_or_si256(_mm256_and_si256(a, b), _mm256_and_si256(either, *sum));
    *sum = _mm256_xor_si256(*sum, either);
    carry
}

/// Adds to `counts[i]` the number of bytes that have bit `i` set, times 2 to the power of `place`.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn add_by_bit(counts: &mut [u32; 8], mut bytes: __m256i, place: usize) {
    for count in counts.iter_mut().rev() {
        *count += _mm256_movemask_epi8(bytes).count_ones() << place;
        bytes = _mm256_add_epi8(bytes, bytes);
    }
}
