//! Places that the content picks, so that two copies of some bytes have the same ones.
//!
//! The usual way is a rolling hash, which takes a few cycles for each byte. Here a hash of only eight bits
//! picks the places, since vectors compute that for 32 at once. Only those get a full hash.

use crate::kernel::{Kernel, STRETCH};

/// How many bytes an anchor's hash covers.
pub(crate) const ANCHOR_LEN: usize = 32;

/// The mean distance between anchors, in bytes. It divides 256.
pub(crate) const ANCHOR_SPACING: usize = 64;

/// The same among floats, which repeat in long stretches or not at all. Those anchors are some of the usual
/// ones, so the two copies need not agree on where floats begin.
const SPACING_IN_FLOATS: usize = 256;

/// Bounds the anchors in a run of one byte or of a short period.
const MIN_SPACING: usize = 8;

/// Which bytes from a place on the small hash reads. They are many, for the sake of small alphabets.
const TAPS: [[usize; 2]; 5] = [[0, 1], [2, 3], [5, 7], [9, 12], [14, 15]];
const TAPS_LEN: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct Anchor {
    pub(crate) at: usize,
    pub(crate) hash: u64,
}

/// Replaces `anchors` with those of `bytes`, in order. A run of zeros has none.
pub(crate) fn find_anchors(kernel: Kernel, bytes: &[u8], anchors: &mut Vec<Anchor>) {
    anchors.clear();
    let mut earliest = 0;
    for (first, bytes) in (0..).step_by(TILE).map_while(|first| Some((first, bytes.get(first..)?))) {
        let mut picked = [0; TILE / 64];
        pick(kernel, &bytes[..bytes.len().min(TILE + TAPS_LEN)], &mut picked);
        for (start, mut bits) in (0..).step_by(64).zip(picked) {
            while bits != 0 {
                let at = start + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if first + at >= earliest
                    && let Some(covered) = bytes[at..].first_chunk()
                {
                    anchors.push(Anchor { at: first + at, hash: hash(covered) });
                    earliest = first + at + MIN_SPACING;
                }
            }
        }
    }
}

/// How many places are picked from at a time.
const TILE: usize = 1024;

/// Sets a bit for each place whose small hash is among the highest.
fn pick(kernel: Kernel, bytes: &[u8], picked: &mut [u64; TILE / 64]) {
    let mut padded;
    let bytes = match bytes.first_chunk::<{ TILE + TAPS_LEN }>() {
        Some(whole) => whole,
        None => {
            padded = [0; TILE + TAPS_LEN];
            padded[..bytes.len()].copy_from_slice(bytes);
            &padded
        }
    };
    let mut hashes = [0_u8; TILE];
    kernel.specialised(
        #[inline(always)]
        |kernel| {
            for (at, slot) in hashes.iter_mut().enumerate() {
                let mut hash = 0x5b_u8;
                for [added, flipped] in TAPS {
                    hash = hash.wrapping_add(bytes[at + added]).rotate_left(3) ^ bytes[at + flipped];
                }
                *slot = hash.wrapping_add(hash << 5).wrapping_add(0x11);
            }
            let least = (256
                - 256 / if are_floats(&bytes[..128]) { SPACING_IN_FLOATS } else { ANCHOR_SPACING })
                as u8;
            for (bits, [low, high]) in picked.iter_mut().zip(hashes.as_chunks::<STRETCH>().0.as_chunks().0) {
                *bits =
                    u64::from(kernel.at_least(low, least)) | u64::from(kernel.at_least(high, least)) << 32;
            }
        },
    );
}

/// Whether every eighth byte, from some start, is the top of a float between about 10⁻⁷ and 10³.
#[inline(always)]
fn are_floats(bytes: &[u8]) -> bool {
    let mut are_tops = [true; 8];
    for word in bytes.as_chunks::<8>().0 {
        are_tops
            .iter_mut()
            .zip(word)
            .for_each(|(is_top, byte)| *is_top &= matches!(byte & 0x7f, 0x34..=0x44));
    }
    // Digits and capitals are in that range too, but text has no signs.
    are_tops != [false; 8] && !bytes.is_ascii()
}

fn hash(bytes: &[u8; ANCHOR_LEN]) -> u64 {
    let [a, b, c, d] = std::array::from_fn(|index| u64::from_le_bytes(bytes.as_chunks().0[index]));
    mix(mix(a) ^ b).wrapping_add(mix(mix(!c) ^ d))
}

/// Spreads each bit of `word` over all the others.
pub(super) fn mix(word: u64) -> u64 {
    let product = u128::from(word ^ 0x2d35_8dcc_aa6c_78a5) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(kernel: Kernel, bytes: &[u8]) -> Vec<usize> {
        let mut anchors = Vec::new();
        find_anchors(kernel, bytes, &mut anchors);
        anchors.iter().map(|anchor| anchor.at).collect()
    }

    #[test]
    fn any_alphabet_has_anchors_that_move_with_the_bytes_on_every_kernel() {
        let mut rng = fastrand::Rng::with_seed(1);
        for alphabet in [&b"01"[..], b"ACGT", b"0123456789,", b"\0\x80", &Vec::from_iter(0..=255)] {
            let bytes = Vec::from_iter((0..100_000).map(|_| *rng.choice(alphabet).unwrap()));
            let expected = places(Kernel::default(), &bytes);
            assert!((ANCHOR_SPACING / 2..2 * ANCHOR_SPACING).contains(&(bytes.len() / expected.len())));
            for kernel in Kernel::available() {
                let moved = places(kernel, &bytes[77..]);
                assert!(expected.ends_with(&Vec::from_iter(moved[9..].iter().map(|at| at + 77))));
            }
        }
        assert_eq!(places(Kernel::default(), &[0; 5000]), [0; 0]);
    }

    #[test]
    fn floats_have_fewer() {
        let mut rng = fastrand::Rng::with_seed(1);
        let bytes = Vec::from_iter((0..50_000).flat_map(|_| (rng.f32() - 0.5).to_le_bytes()));
        assert!((200..320).contains(&(bytes.len() / places(Kernel::default(), &bytes).len())));
    }
}
