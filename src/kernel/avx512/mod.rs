//! The primitives for x86-64 with AVX-512 as on Ice Lake and Zen 4: a chunk is one vector, and a
//! split or a merge is one instruction for each side.

mod count;
mod vector;

use std::arch::x86_64::*;

use self::vector::{compress, load, store};
use super::avx2::{self, Avx2};
use super::count::{by_slots, one_by_one};
use super::lanes::Turn;
use super::loops;
use super::shuffles::rows;
use super::window::window;
use super::{CHUNK, Chunk, ChunkBits, Counts, LEAD, MAX_FIELD_WIDTH, Primitives};

pub(super) struct Avx512;

pub(super) fn is_supported() -> bool {
    avx2::is_supported()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("avx512bitalg")
        && is_x86_feature_detected!("avx512vpopcntdq")
        && is_x86_feature_detected!("gfni")
}

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vpopcntdq,bmi1,bmi2,popcnt")]
pub(super) fn enabled<R>(work: impl FnOnce() -> R) -> R {
    work()
}

type ForEachWidth = [Chunk; MAX_FIELD_WIDTH + 1];

/// Joins the first `width` bytes of each word.
static JOIN_FIELDS: ForEachWidth = rows!(MAX_FIELD_WIDTH + 1, CHUNK, |width, lane| {
    match lane.checked_div(width) {
        Some(word) => word * 8 + lane % width,
        None => 0,
    }
});

/// Gives each word the bytes that hold its eight fields.
static SPREAD_FIELDS: ForEachWidth =
    rows!(MAX_FIELD_WIDTH + 1, CHUNK, |width, lane| lane / 8 * width + lane % 8);

/// Where each field starts in its word.
static FIELD_STARTS: ForEachWidth = rows!(MAX_FIELD_WIDTH + 1, CHUNK, |width, lane| lane % 8 * width);

impl Primitives for Avx512 {
    #[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt")]
    unsafe fn count(&self, bytes: &[u8]) -> Counts {
        by_slots(bytes, 12, |tile, tags, slots, misses| count::count_slots(tile, tags, slots, misses))
            .unwrap_or_else(|| {
                if bytes.len() < count::SHORT { one_by_one(bytes) } else { count::by_bins(bytes) }
            })
    }

    #[target_feature(enable = "avx512vpopcntdq")]
    unsafe fn count_ones(&self, chunks: &[Chunk], last: &Chunk, last_len: usize) -> usize {
        let wanted = _mm512_sub_epi64(
            _mm512_set1_epi64(last_len as i64),
            _mm512_setr_epi64(0, 64, 128, 192, 256, 320, 384, 448),
        );
        let unwanted =
            _mm512_sllv_epi64(_mm512_set1_epi64(-1), _mm512_max_epi64(wanted, _mm512_setzero_si512()));
        let mut ones = _mm512_popcnt_epi64(_mm512_andnot_si512(unwanted, load(last)));
        for chunk in chunks {
            ones = _mm512_add_epi64(ones, _mm512_popcnt_epi64(load(chunk)));
        }
        _mm512_reduce_add_epi64(ones) as usize
    }

    #[target_feature(enable = "avx512vbmi")]
    unsafe fn map(&self, table: &[u8], bytes: &[Chunk], out: &mut [Chunk]) {
        if let Ok(table) = table.try_into() {
            for (bytes, out) in bytes.iter().zip(out) {
                let bytes = load(bytes);
                store(out, _mm512_maskz_mov_epi8(!_mm512_movepi8_mask(bytes), look_up(table, bytes)));
            }
            return;
        }
        let (low, high) = (window(table, 0), window(table, 128));
        for (bytes, out) in bytes.iter().zip(out) {
            let bytes = load(bytes);
            store(
                out,
                _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), look_up(low, bytes), look_up(high, bytes)),
            );
        }
    }

    #[target_feature(enable = "avx512vbmi2,popcnt")]
    unsafe fn split(
        &self,
        ranks: &[Chunk],
        pivot: u8,
        bits: &mut [ChunkBits],
        zeros: &mut [u8],
        ones: &mut [u8],
    ) {
        let pivot = _mm512_set1_epi8(pivot as i8);
        loops::split(ranks, bits, zeros, ones, |ranks, zeros, ones| {
            let ranks = load(ranks);
            let mask = _mm512_cmpge_epu8_mask(ranks, pivot);
            store(zeros, compress(!mask, ranks));
            store(ones, compress(mask, ranks));
            mask
        });
    }

    #[target_feature(enable = "avx512vbmi2,popcnt")]
    unsafe fn split_leaf(&self, ranks: &[Chunk], pivot: u8, bits: &mut [ChunkBits], ones: &mut [u8]) {
        let pivot = _mm512_set1_epi8(pivot as i8);
        loops::split_leaf(ranks, bits, ones, |ranks, ones| {
            let ranks = load(ranks);
            let mask = _mm512_cmpge_epu8_mask(ranks, pivot);
            store(ones, compress(mask, ranks));
            mask
        });
    }

    #[target_feature(enable = "avx512vbmi")]
    unsafe fn pack(&self, ranks: &[Chunk], first: u8, width: usize, fields: &mut [u8]) {
        let join = load(&JOIN_FIELDS[width]);
        let first = _mm512_set1_epi8(first as i8);
        let field = _mm512_set1_epi8(((1 << width) - 1) as i8);
        let pair_factors = _mm512_set1_epi16((1 | 1 << (8 + width)) as i16);
        let quad_factors = _mm512_set1_epi32(1 | 1 << (16 + 2 * width));
        let gap = _mm512_set1_epi64(32 - 4 * width as i64);
        let low_quad = _mm512_set1_epi64((1 << (4 * width)) - 1);
        loops::pack(ranks, width, fields, |ranks, fields| {
            let values = _mm512_and_si512(_mm512_sub_epi8(load(ranks), first), field);
            let quads = _mm512_madd_epi16(_mm512_maddubs_epi16(pair_factors, values), quad_factors);
            let words = _mm512_ternarylogic_epi64::<0xca>(low_quad, quads, _mm512_srlv_epi64(quads, gap));
            store(fields, _mm512_permutexvar_epi8(join, words));
        });
    }

    #[target_feature(enable = "avx512vbmi2,popcnt")]
    unsafe fn merge(&self, bits: &[ChunkBits], zeros: &[u8], ones: &[u8], out: &mut [Chunk]) -> usize {
        loops::merge(bits, zeros, ones, out, |bits, zeros, ones, out| {
            let (mask, zeros) = (u64::from_le_bytes(*bits), load(window(zeros, LEAD)));
            store(
                out,
                _mm512_mask_expand_epi8(
                    _mm512_mask_expand_epi8(zeros, !mask, zeros),
                    mask,
                    load(window(ones, LEAD)),
                ),
            );
        })
    }

    #[target_feature(enable = "avx512vbmi2,popcnt")]
    unsafe fn merge_leaf(&self, bits: &[ChunkBits], leaf: u8, ones: &[u8], out: &mut [Chunk]) -> usize {
        let leaf = _mm512_set1_epi8(leaf as i8);
        loops::merge_leaf(bits, ones, out, |bits, ones, out| {
            store(out, _mm512_mask_expand_epi8(leaf, u64::from_le_bytes(*bits), load(window(ones, LEAD))));
        })
    }

    #[target_feature(enable = "avx512vbmi")]
    unsafe fn unpack(&self, fields: &[u8], width: usize, symbols: &[u8; 128], out: &mut [Chunk]) {
        let (spread, starts) = (load(&SPREAD_FIELDS[width]), load(&FIELD_STARTS[width]));
        let field = _mm512_set1_epi8(((1 << width) - 1) as i8);
        loops::unpack(fields, width, out, |fields, out| {
            let shifted = _mm512_multishift_epi64_epi8(starts, _mm512_permutexvar_epi8(spread, load(fields)));
            store(out, look_up(symbols, _mm512_and_si512(shifted, field)));
        });
    }

    // The last three are bound by the cache, so wider vectors would not make them faster.

    unsafe fn to_planes(&self, records: &[u8], width: usize, planes: &mut [u8], stride: usize) {
        // SAFETY: `is_supported` includes AVX2.
        unsafe { Avx2.to_planes(records, width, planes, stride) }
    }

    unsafe fn to_records(&self, planes: &[u8], stride: usize, width: usize, records: &mut [u8]) {
        // SAFETY: `is_supported` includes AVX2.
        unsafe { Avx2.to_records(planes, stride, width, records) }
    }

    unsafe fn turn(&self, size: usize, turn: Turn, from: &[u8], to: &mut [u8]) {
        // SAFETY: `is_supported` includes AVX2.
        unsafe { Avx2.turn(size, turn, from, to) }
    }

    unsafe fn accumulate_words(&self, size: usize, words: &mut [Chunk]) {
        // SAFETY: `is_supported` includes AVX2.
        unsafe { Avx2.accumulate_words(size, words) }
    }

    unsafe fn accumulate(&self, bytes: &mut [Chunk]) {
        // SAFETY: `is_supported` includes AVX2.
        unsafe { Avx2.accumulate(bytes) }
    }
}

#[inline]
#[target_feature(enable = "avx512vbmi")]
fn look_up(table: &[u8; 128], indices: __m512i) -> __m512i {
    _mm512_permutex2var_epi8(load(window(table, 0)), indices, load(window(table, CHUNK)))
}
