//! Records to planes and back. Each half of a vector works on 16 records of its own.

use std::arch::x86_64::*;

use super::vector::{load, load_halves, load_twice, store, store_halves};
use crate::kernel::CHUNK;
use crate::kernel::loops;
use crate::kernel::shuffles::Transpose;
use crate::kernel::window::{window, window_mut};

#[target_feature(enable = "avx2")]
pub(super) fn to_planes<const WIDTH: usize>(records: &[u8], planes: &mut [u8], stride: usize) {
    loops::to_planes::<WIDTH>(records, planes, stride, |records| {
        let mut planes = [[0; CHUNK]; WIDTH];
        for half in 0..2 {
            let records = &records.as_flattened()[half * 32 * WIDTH..];
            let mut inputs = [_mm256_setzero_si256(); WIDTH];
            for (index, input) in inputs.iter_mut().enumerate() {
                *input = load_halves(window(records, 16 * index), window(records, 16 * (WIDTH + index)));
            }
            for (plane, controls) in planes.iter_mut().zip(&Transpose::<WIDTH>::TO_PLANES) {
                store(window_mut(plane, 32 * half), gather(&inputs, controls));
            }
        }
        planes
    });
}

#[target_feature(enable = "avx2")]
pub(super) fn to_records<const WIDTH: usize>(planes: &[u8], stride: usize, records: &mut [u8]) {
    loops::to_records::<WIDTH>(planes, stride, records, |planes, records| {
        for half in 0..2 {
            let mut inputs = [_mm256_setzero_si256(); WIDTH];
            for (input, plane) in inputs.iter_mut().zip(planes) {
                *input = load(window(plane, 32 * half));
            }
            for (index, controls) in Transpose::<WIDTH>::TO_RECORDS.iter().enumerate() {
                let output = match inputs[..] {
                    [a, b, c, d] => interleave(a, b, c, d)[index],
                    _ => gather(&inputs, controls),
                };
                store_halves(records.as_flattened_mut(), half * 32 * WIDTH + 16 * index, 16 * WIDTH, output);
            }
        }
    });
}

/// A shorter way for the commonest width.
#[inline]
#[target_feature(enable = "avx2")]
fn interleave(a: __m256i, b: __m256i, c: __m256i, d: __m256i) -> [__m256i; 4] {
    let (first, second) = (_mm256_unpacklo_epi8(a, b), _mm256_unpacklo_epi8(c, d));
    let (third, fourth) = (_mm256_unpackhi_epi8(a, b), _mm256_unpackhi_epi8(c, d));
    [
        _mm256_unpacklo_epi16(first, second),
        _mm256_unpackhi_epi16(first, second),
        _mm256_unpacklo_epi16(third, fourth),
        _mm256_unpackhi_epi16(third, fourth),
    ]
}

#[inline]
#[target_feature(enable = "avx2")]
fn gather<const WIDTH: usize>(inputs: &[__m256i; WIDTH], controls: &[[u8; 16]; WIDTH]) -> __m256i {
    let mut union = _mm256_setzero_si256();
    for (&input, control) in inputs.iter().zip(controls) {
        union = _mm256_or_si256(union, _mm256_shuffle_epi8(input, load_twice(control)));
    }
    union
}
