//! Histograms with no increments in memory.
//!
//! A permute turns each byte into a one-hot code for eight values of its low bits, and carry-save
//! adders sum those codes bit by bit.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::vector::{compress, load, store};
use crate::kernel::count::{Batch, Misses};
use crate::kernel::shuffles::rows;
use crate::kernel::window::Writer;
use crate::kernel::{CHUNK, Chunk, Counts};

/// Below this many bytes, bins cost more than they save.
pub(super) const SHORT: usize = 2048;

/// How many chunks the adders take in a step.
const BATCH: usize = 8;

/// How many bytes are binned at a time. They and their bins stay in the first-level cache.
const TILE: usize = 16 * 1024;

/// A byte counts up to 8 carries for each batch, so it is full after this many.
const BATCHES_PER_SUM: usize = 31;

static ONE_HOT: [Chunk; 8] =
    rows!(8, CHUNK, |group, value| if value / 8 == group { 1 << (value % 8) } else { 0 });
static ONE_HOT_SLOTS: [Chunk; 4] = rows!(4, CHUNK, |group, value| ONE_HOT[group][value % 32] as usize);
static TRANSPOSE_BYTES: Chunk = rows!(1, CHUNK, |_row, lane| lane % 8 * 8 + lane / 8)[0];

/// Counts by the low five bits.
#[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt")]
pub(super) fn count_slots(
    tile: &[Batch],
    tags: &[u8; 32],
    slots: &mut [u32; 32],
    misses: &mut Misses,
) -> usize {
    let tags = load(&std::array::from_fn(|lane| tags[lane % 32]));
    let mut misses = Writer::new(misses);
    for chunk in tile.as_flattened() {
        let bytes = load(chunk);
        let missed = _mm512_cmpneq_epi8_mask(_mm512_permutexvar_epi8(bytes, tags), bytes);
        store(misses.window(), compress(missed, bytes));
        misses.advance(missed.count_ones());
    }
    count_32_values(tile.as_flattened().as_chunks().0, &ONE_HOT_SLOTS, slots);
    misses.position()
}

/// Sorts the bytes into four bins by their top two bits, and counts each bin by the other six.
#[inline(never)] // Its stack frame is too large to set up for every count.
#[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt")]
pub(super) fn by_bins(bytes: &[u8]) -> Counts {
    let mut counts = [0; 256];
    let (chunks, tail) = bytes.as_chunks::<CHUNK>();
    for &byte in tail {
        counts[usize::from(byte)] += 1;
    }
    let mut memory = [const { BinMemory([MaybeUninit::uninit(); TILE + (BATCH + 1) * CHUNK]) }; 4];
    for tile in chunks.chunks(TILE / CHUNK) {
        let mut bins = memory.each_mut().map(|memory| Bin { memory, len: 0 });
        for chunk in tile {
            let bytes = load(chunk);
            let (top, second) =
                (_mm512_movepi8_mask(bytes), _mm512_movepi8_mask(_mm512_add_epi8(bytes, bytes)));
            bins[0].push(!top & !second, bytes);
            bins[1].push(!top & second, bytes);
            bins[2].push(top & !second, bytes);
            bins[3].push(top & second, bytes);
        }
        for (bin, counts) in bins.into_iter().zip(counts.as_chunks_mut().0) {
            bin.count_into(counts);
        }
    }
    counts
}

#[repr(align(64))]
struct BinMemory([MaybeUninit<u8>; TILE + (BATCH + 1) * CHUNK]);

/// The first `len` bytes of `memory` are initialised.
struct Bin<'a> {
    memory: &'a mut BinMemory,
    len: usize,
}

impl Bin<'_> {
    #[inline]
    #[target_feature(enable = "avx512vbmi2,popcnt")]
    fn push(&mut self, mask: u64, bytes: __m512i) {
        let room = &mut self.memory.0[self.len..self.len + CHUNK];
        // SAFETY: `room` is as long as the vector, and the store needs no alignment.
        unsafe { _mm512_storeu_si512(room.as_mut_ptr().cast(), compress(mask, bytes)) };
        self.len += mask.count_ones() as usize;
    }

    #[inline]
    #[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt")]
    fn count_into(mut self, counts: &mut [u32; 64]) {
        let len = self.len;
        for _ in 0..BATCH {
            self.push(u64::MAX, _mm512_setzero_si512());
        }
        let padded = &self.memory.0[..len.next_multiple_of(BATCH * CHUNK)];
        // SAFETY: the padding that was just pushed reaches at least to the end of this range.
        let padded: &[u8] = unsafe { std::slice::from_raw_parts(padded.as_ptr().cast(), padded.len()) };
        for batches in padded.as_chunks().0.as_chunks().0.chunks(BATCHES_PER_SUM) {
            for (one_hot, counts) in ONE_HOT.as_chunks().0.iter().zip(counts.as_chunks_mut().0) {
                count_32_values(batches, one_hot, counts);
            }
        }
        counts[0] -= (padded.len() - len) as u32;
    }
}

#[inline]
#[target_feature(enable = "avx512vbmi,avx512bitalg,gfni")]
fn count_32_values(batches: &[[Chunk; BATCH]], one_hot: &[Chunk; 4], counts: &mut [u32; 32]) {
    let mut adders = [Adder::new(); 4];
    for batch in batches {
        for (adder, one_hot) in adders.iter_mut().zip(one_hot) {
            adder.add(batch, load(one_hot));
        }
    }
    for (adder, counts) in adders.into_iter().zip(counts.as_chunks_mut::<8>().0) {
        // SAFETY: the array is as long as the vector, and neither access needs alignment.
        unsafe {
            let sums = _mm256_add_epi32(_mm256_loadu_si256(counts.as_ptr().cast()), adder.totals());
            _mm256_storeu_si256(counts.as_mut_ptr().cast(), sums);
        }
    }
}

/// Sums each of the eight bits of many bytes.
#[derive(Clone, Copy)]
struct Adder {
    ones: __m512i,
    twos: __m512i,
    fours: __m512i,
    /// Unlike the others, these are counts: byte `i` of each word is for bit `i`.
    eights: __m512i,
}

impl Adder {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn new() -> Self {
        let zero = _mm512_setzero_si512();
        Self { ones: zero, twos: zero, fours: zero, eights: zero }
    }

    #[inline]
    #[target_feature(enable = "avx512vbmi,avx512bitalg,gfni")]
    fn add(&mut self, batch: &[Chunk; BATCH], one_hot: __m512i) {
        let code = |index: usize| _mm512_permutexvar_epi8(load(&batch[index]), one_hot);
        let mut add_four = |first: usize| {
            let a = carry(&mut self.ones, code(first), code(first + 1));
            let b = carry(&mut self.ones, code(first + 2), code(first + 3));
            carry(&mut self.twos, a, b)
        };
        let (a, b) = (add_four(0), add_four(4));
        self.eights = _mm512_add_epi8(self.eights, count_by_bit(carry(&mut self.fours, a, b)));
    }

    #[inline]
    #[target_feature(enable = "avx512vbmi,avx512bitalg,gfni")]
    fn totals(self) -> __m256i {
        let mut rest = count_by_bit(self.fours);
        for digit in [self.twos, self.ones] {
            rest = _mm512_add_epi8(_mm512_add_epi8(rest, rest), count_by_bit(digit));
        }
        let across_words = |counts: __m512i| {
            _mm512_sad_epu8(_mm512_permutexvar_epi8(load(&TRANSPOSE_BYTES), counts), _mm512_setzero_si512())
        };
        _mm512_cvtepi64_epi32(_mm512_add_epi64(
            _mm512_slli_epi64::<3>(across_words(self.eights)),
            across_words(rest),
        ))
    }
}

/// A full adder for each bit: leaves the low digit in `sum`, and returns the carry.
#[inline]
#[target_feature(enable = "avx512f")]
fn carry(sum: &mut __m512i, a: __m512i, b: __m512i) -> __m512i {
    *sum = _mm512_ternarylogic_epi64::<0x96>(*sum, a, b);
    // The carry is `a` where the two agree, and otherwise the opposite of the new sum.
    _mm512_ternarylogic_epi64::<0xd4>(a, b, *sum)
}

/// In each word, byte `i` becomes the number of its bytes that have bit `i` set.
#[inline]
#[target_feature(enable = "avx512bitalg,gfni")]
fn count_by_bit(bits: __m512i) -> __m512i {
    let identity = _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64);
    _mm512_popcnt_epi8(_mm512_gf2p8affine_epi64_epi8::<0>(identity, bits))
}
