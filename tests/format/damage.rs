//! No cut and no flipped bit gives wrong bytes or a panic, in any coding.

use crate::agreement::verdicts;
use crate::fixtures;
use crate::reference::frame;

/// The frozen archives of every coding, without the few that are long or hold several frames.
fn small_archives() -> Vec<(String, Vec<u8>, Vec<u8>)> {
    let mut archives = fixtures::good();
    archives.retain(|(name, archive, data)| {
        archive.len() < 1000
            && (data.len() < 2000 || name == "good-v2-matches")
            && !["good-concatenated", "good-v2-joined"].contains(&name.as_str())
    });
    assert!(archives.len() >= 15);
    archives
}

#[test]
fn every_truncation_is_refused() {
    for (name, archive, _) in small_archives() {
        for len in 0..archive.len() {
            assert!(verdicts(&archive[..len]).all(|(_, verdict)| verdict.is_err()), "{name} cut to {len}");
        }
    }
}

/// A sound header lets the cut reach the codings, where a cut file stops at its block's size.
#[test]
fn every_truncation_of_a_sequence_is_refused() {
    for (name, data, sequence) in fixtures::sequences() {
        for len in 0..sequence.len() {
            let archive = frame::write([(&data[..], sequence[..len].to_vec())]);
            assert!(verdicts(&archive).all(|(_, verdict)| verdict.is_err()), "{name} cut to {len}");
        }
    }
}

#[test]
fn every_flipped_bit_is_refused_or_harmless_as_the_reference_says() {
    for (name, mut archive, data) in small_archives() {
        for bit in 0..8 * archive.len() {
            archive[bit / 8] ^= 1 << (bit % 8);
            let expected = frame::decompress(&archive).is_ok().then_some(&data);
            for (kernel, verdict) in verdicts(&archive) {
                assert!(verdict.as_ref().ok() == expected, "{name}, bit {bit}, {kernel:?}");
            }
            archive[bit / 8] ^= 1 << (bit % 8);
        }
    }
}
