//! The CRC-32 of a full block, with about half the usual multiplications.
//!
//! Without 512-bit vectors a CRC is bound by its carry-less multiplications. But x^62964 leaves the same
//! remainder as x^1293 + x^24 + 1, and so do their eighth powers, in which each degree is a byte. So the
//! head of a block can give way to zeros, which cost nothing, if three *echoes* of it are XORed into the
//! bytes that follow. That takes only loads, which run beside the multiplications. Sam Russell's Chorba
//! showed this use of a polynomial's sparse multiples.

use std::arch::x86_64::*;

use super::vector::{load, store};

const STEP: usize = 128;

/// How far each echo lies behind its source.
const LAGS: [usize; 3] = [62964 - 1293, 62964 - 24, 62964];

/// The head ends before its first echo begins.
const HEAD: usize = LAGS[0] / STEP * STEP;

/// The echoes begin, and end, within this many bytes.
const EDGE: usize = (LAGS[2] - HEAD).next_multiple_of(STEP);

type Sums = [__m256i; STEP / 32];

/// The CRC-32 of `bytes`, unless `crc32fast` is as quick: on fewer bytes, and with AVX-512.
pub(in crate::kernel) fn crc32(bytes: &[u8]) -> Option<u32> {
    let pays = bytes.len() >= 2 * HEAD + EDGE
        && is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("pclmulqdq");
    match (is_x86_feature_detected!("vpclmulqdq"), is_x86_feature_detected!("avx512f")) {
        _ if !pays => None,
        (true, true) => None,
        // SAFETY: the CPU was just found to have the instructions.
        (true, false) => Some(unsafe { by_vectors(bytes) }),
        // SAFETY: likewise.
        (false, _) => Some(unsafe { by_halves(bytes) }),
    }
}

#[target_feature(enable = "avx2,vpclmulqdq")]
fn by_vectors(bytes: &[u8]) -> u32 {
    let factors = _mm256_broadcastsi128_si256(factors());
    with_echoes(bytes, |sum| {
        _mm256_xor_si256(
            _mm256_clmulepi64_epi128::<0x00>(sum, factors),
            _mm256_clmulepi64_epi128::<0x11>(sum, factors),
        )
    })
}

#[target_feature(enable = "avx2,pclmulqdq")]
fn by_halves(bytes: &[u8]) -> u32 {
    let factors = factors();
    let advance = |half| {
        _mm_xor_si128(
            _mm_clmulepi64_si128::<0x00>(half, factors),
            _mm_clmulepi64_si128::<0x11>(half, factors),
        )
    };
    with_echoes(bytes, |sum| {
        _mm256_set_m128i(advance(_mm256_extracti128_si256::<1>(sum)), advance(_mm256_castsi256_si128(sum)))
    })
}

/// `advance` moves a sum on by a step.
#[inline]
#[target_feature(enable = "avx2")]
fn with_echoes(bytes: &[u8], advance: impl Fn(__m256i) -> __m256i) -> u32 {
    let (head, rest) = bytes.split_at(HEAD);
    let (echoing, tail) = rest.split_at(HEAD + EDGE);
    let [mut start, mut end] = [[0; 2 * EDGE]; 2];
    start[EDGE..].copy_from_slice(&head[..EDGE]);
    end[..EDGE].copy_from_slice(&head[HEAD - EDGE..]);
    // A CRC-32 begins by inverting four bytes.
    start[EDGE..][..4].iter_mut().for_each(|byte| *byte = !*byte);

    let mut sums = [_mm256_setzero_si256(); _];
    for (range, sources) in [(0..EDGE, &start[..]), (EDGE..HEAD, head), (HEAD..HEAD + EDGE, &end)] {
        for (step, sources) in echoing[range].as_chunks().0.iter().zip(sources.array_windows().step_by(STEP))
        {
            sums.iter_mut().for_each(|sum| *sum = advance(*sum));
            sums = add(sums, step, sources);
        }
    }

    let mut folded = [[0; 32]; STEP / 32];
    folded.iter_mut().zip(sums).for_each(|(bytes, sum)| store(bytes, sum));
    let mut hasher = crc32fast::Hasher::new_with_initial(!0);
    hasher.update(folded.as_flattened());
    hasher.update(tail);
    hasher.finalize()
}

/// Adds the bytes of `step` and their echoes. `sources` ends a head's length before `step` does.
#[inline]
#[target_feature(enable = "avx2")]
fn add(mut sums: Sums, step: &[u8; STEP], sources: &[u8; EDGE + STEP]) -> Sums {
    let load = |bytes: &[u8]| load(&bytes.as_chunks().0[0]);
    for (index, sum) in sums.iter_mut().enumerate() {
        let mut added = load(&step[32 * index..]);
        for lag in LAGS {
            added = _mm256_xor_si256(added, load(&sources[32 * index + HEAD + EDGE - lag..]));
        }
        *sum = _mm256_xor_si256(*sum, added);
    }
    sums
}

/// What moves each of a sum's two words on by a step.
#[inline]
#[target_feature(enable = "avx2")]
fn factors() -> __m128i {
    _mm_set_epi64x(const { factor(8 * STEP - 32) }, const { factor(8 * STEP + 32) })
}

/// The remainder of x^`degree`, in the reversed 33 bits that the multiplication wants.
const fn factor(mut degree: usize) -> i64 {
    let mut remainder = 1_u32 << 31;
    while degree > 0 {
        remainder = (remainder >> 1) ^ ((remainder & 1) * 0xedb8_8320);
        degree -= 1;
    }
    (remainder as i64) << 1
}
