//! Every kernel against the reference codec, on cells that are sound and on cells that are not.

use fastrand::Rng;
use huff::Error;

use crate::agreement::{assert_all_agree, assert_all_decode, verdicts};
use crate::reference::cells::arbitrary;
use crate::reference::{frame, read};
use crate::support::BLOCK;
use crate::tables;

/// Says whether `sequence` is valid. The checksum must not be what saves a decoder that takes it when it is not.
#[track_caller]
pub fn assert_judged_alike(name: &str, sequence: Vec<u8>, n: usize) -> bool {
    let expected = read::block(&sequence, n, &[]).ok();
    let archive = frame::write([(&expected.clone().unwrap_or(vec![0; n])[..], sequence)]);
    for (kernel, verdict) in verdicts(&archive) {
        let is_late = matches!(verdict, Err(Error::Damaged { cause, .. }) if cause.contains("checksum"));
        assert!(
            !is_late && verdict.as_ref().ok() == expected.as_ref(),
            "{name}, {kernel:?}: {:?}",
            verdict.err()
        );
    }
    expected.is_some()
}

#[test]
fn the_listing_on_the_page_decodes_to_its_text() {
    let page = include_str!("../../../docs/format.md");
    let text =
        page.split("#### Cells, byte by byte").nth(1).unwrap().split("```").nth(1).unwrap().trim_start();
    assert_all_decode("the example", &frame::write([(text.as_bytes(), super::example())]), text.as_bytes());
}

#[test]
fn what_huff_writes() {
    for (name, data) in [tables::every_kind(3000), tables::every_kind(BLOCK + 20_000)].concat() {
        assert_all_agree(name, &data);
    }
}

#[test]
fn valid_cells_that_huff_never_writes() {
    for seed in 0..600 {
        let rows = [1, 2, 3, 9, 40, 65, 130, 511, 512, 513][seed as usize % if seed < 150 { 10 } else { 7 }];
        let (bytes, parts) = arbitrary(rows, seed);
        assert_all_decode(&format!("seed {seed}"), &frame::write([(&bytes[..], parts.sequence())]), &bytes);
    }
}

#[test]
fn changed_bits_are_judged_as_the_reference_judges_them() {
    let (mut rng, mut valid) = (Rng::with_seed(1), 0);
    for seed in 0..100 {
        let (bytes, parts) = arbitrary([2, 5, 12][seed as usize % 3], seed);
        for trial in 0..60 {
            // The directory is changed before it is coded, so that the change reaches the lists.
            let mut parts = parts.clone();
            let mut flip = |bytes: &mut [u8]| bytes[rng.usize(..bytes.len())] ^= 1 << rng.u8(..8);
            if trial % 6 > 0 {
                flip(&mut parts.directory);
            }
            let mut sequence = parts.sequence();
            if trial % 6 == 0 {
                flip(&mut sequence);
            }
            valid += usize::from(assert_judged_alike(
                &format!("seed {seed}, trial {trial}"),
                sequence,
                bytes.len(),
            ));
        }
    }
    assert!((300..5000).contains(&valid), "{valid} of 6,000");
}

#[test]
fn every_flipped_bit_and_cut_of_the_example() {
    let (sequence, n) = (super::example(), 96);
    assert!(assert_judged_alike("whole", sequence.clone(), n));
    for bit in 0..8 * sequence.len() {
        let mut changed = sequence.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        assert_judged_alike(&format!("bit {bit}"), changed, n);
    }
    for len in 1..sequence.len() {
        assert!(!assert_judged_alike(&format!("cut to {len}"), sequence[..len].to_vec(), n));
    }
}

#[test]
fn a_cut_directory_or_bulk_is_refused() {
    for seed in 0..20 {
        let (bytes, parts) = arbitrary(if seed < 4 { 512 } else { 4 }, seed);
        for eighths in 0..8 {
            let mut cut = parts.clone();
            let part = if cut.bulk.is_empty() { &mut cut.directory } else { &mut cut.bulk };
            part.truncate(part.len() * eighths / 8);
            assert!(!assert_judged_alike(&format!("seed {seed}"), cut.sequence(), bytes.len()));
        }
    }
}
