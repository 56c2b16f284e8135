//! Table look-ups, 16 entries to a shuffle.

use std::arch::x86_64::*;

use super::vector::{load, load_halves, load_twice, store};
use crate::kernel::loops;
use crate::kernel::window::{window, window_mut};
use crate::kernel::{Chunk, shuffles};

/// A table of `16 * ROWS` bytes, at most 128.
///
/// A shuffle gives 0 for a negative index, so an index that drops by 16 for each row meets its own
/// row and all before it. Each row is kept XORed with the one before, and those cancel.
struct Table<const ROWS: usize>([__m256i; ROWS]);

impl<const ROWS: usize> Table<ROWS> {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(entries: &[u8; 128]) -> Self {
        let mut rows = [_mm256_setzero_si256(); ROWS];
        let mut previous = _mm256_setzero_si256();
        for (row, entries) in rows.iter_mut().zip(entries.as_chunks().0) {
            *row = _mm256_xor_si256(load_twice(entries), previous);
            previous = load_twice(entries);
        }
        Self(rows)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn get(&self, mut indices: __m256i) -> __m256i {
        let mut found = _mm256_setzero_si256();
        for &row in &self.0 {
            found = _mm256_xor_si256(found, _mm256_shuffle_epi8(row, indices));
            indices = _mm256_subs_epi8(indices, _mm256_set1_epi8(16));
        }
        found
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn map(table: &[u8], bytes: &[Chunk], out: &mut [Chunk]) {
    let vectors = bytes.as_flattened().as_chunks().0.iter().zip(out.as_flattened_mut().as_chunks_mut().0);
    let low = Table::<8>::new(window(table, 0));
    if table.len() == 128 {
        for (bytes, out) in vectors {
            store(out, low.get(load(bytes)));
        }
    } else {
        let high = Table::<8>::new(window(table, 128));
        for (bytes, out) in vectors {
            let indices = _mm256_and_si256(load(bytes), _mm256_set1_epi8(127));
            store(out, _mm256_blendv_epi8(low.get(indices), high.get(indices), load(bytes)));
        }
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn unpack<const ROWS: usize>(fields: &[u8], width: usize, symbols: &[u8; 128], out: &mut [Chunk]) {
    let table = Table::<ROWS>::new(symbols);
    let (bytes, factors) = (&shuffles::FIELD_BYTES[width], &shuffles::FIELD_FACTORS[width]);
    let [even_bytes, odd_bytes] = [0, 16].map(|start| load_twice(window(bytes, start)));
    let [even_factors, odd_factors] = [0, 16].map(|start| load_twice(window(factors, start)));
    let high_field = _mm256_set1_epi16(((1 << width) - 1) << 8);
    loops::unpack(fields, width, out, |fields, out| {
        for half in 0..2 {
            let start = half * 4 * width;
            let fields = load_halves(window(fields, start), window(fields, start + 2 * width));
            let even = _mm256_mullo_epi16(_mm256_shuffle_epi8(fields, even_bytes), even_factors);
            let odd = _mm256_mullo_epi16(_mm256_shuffle_epi8(fields, odd_bytes), odd_factors);
            let even = _mm256_srli_epi16::<8>(_mm256_and_si256(even, high_field));
            let indices = _mm256_or_si256(even, _mm256_and_si256(odd, high_field));
            store(window_mut(out, 32 * half), table.get(indices));
        }
    });
}
