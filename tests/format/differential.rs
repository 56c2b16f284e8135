//! Every kernel that this CPU has, against the reference codec.

use fastrand::Rng;
use huff::{Compressor, Decompressor, Kernel, Options};

use crate::agreement::{LEVELS, assert_all_agree, assert_all_decode, compress};
use crate::reference::{arbitrary, frame};
use crate::support::{BLOCK, random};
use crate::synthetic;

/// Up to `longest` bytes, of any alphabet and skew.
fn any_bytes(longest: usize, rng: &mut Rng) -> Vec<u8> {
    let mut alphabet: Vec<u8> = (0..=rng.choice([127, 255]).unwrap()).collect();
    rng.shuffle(&mut alphabet);
    let (values, skew) = (rng.usize(1..=alphabet.len()), rng.usize(..6));
    let len = rng.usize(..=longest) >> rng.u8(..6);
    (0..len).map(|_| alphabet[(0..=skew).fold(values - 1, |most, _| rng.usize(..=most))]).collect()
}

/// A kernel that failed its check at selection would otherwise go untested without a word.
#[test]
fn the_kernels_under_test_are_all_that_the_cpu_has() {
    let mut expected = vec!["portable"];
    #[cfg(target_arch = "x86_64")]
    {
        expected
            .extend((is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2")).then_some("avx2"));
        expected.extend(
            (is_x86_feature_detected!("avx512vbmi2") && is_x86_feature_detected!("gfni")).then_some("avx512"),
        );
    }
    expected.extend(cfg!(all(target_arch = "aarch64", target_endian = "little")).then_some("neon"));
    assert_eq!(Vec::from_iter(Kernel::available().into_iter().map(Kernel::name)), expected);
}

#[test]
fn any_alphabet_and_skew() {
    for seed in 0..200 {
        assert_all_agree(&format!("seed {seed}"), &any_bytes(12_000, &mut Rng::with_seed(seed)));
    }
}

#[test]
fn data_of_every_kind() {
    for (name, data) in [synthetic::every_kind(5003), synthetic::every_kind(BLOCK + 20_011)].concat() {
        assert_all_agree(&name, &data);
    }
}

#[test]
fn blocks_on_the_edge_of_being_stored() {
    for repeats in (0..400).step_by(8) {
        let mut data = random(8192, repeats as u64);
        data[..repeats].fill(0);
        assert_all_agree(&format!("{repeats} zeros"), &data);
    }
}

#[test]
fn valid_sequences_that_huff_never_writes() {
    for seed in 0..600 {
        let string = any_bytes(if seed % 100 == 0 { BLOCK } else { 3000 }, &mut Rng::with_seed(seed));
        let (bytes, sequence) = arbitrary::block(&string, seed);
        assert_all_decode(&format!("seed {seed}"), &frame::write([(&bytes[..], sequence)]), &bytes);
    }
}

#[test]
fn what_a_compressor_did_before_changes_nothing() {
    let inputs =
        [synthetic::every_kind(70_001), synthetic::every_kind(3001), synthetic::every_kind(20_000)].concat();
    for kernel in Kernel::available() {
        for options in LEVELS.map(|level| Options::new().level(level).kernel(kernel)) {
            let (mut compressor, mut archive) = (Compressor::new(options), vec![0xff; BLOCK]);
            for (name, data) in &inputs {
                compressor.compress_into(data, &mut archive);
                assert!(archive == compress(data, options), "{name}, {options:?}");
            }
        }
    }
}

#[test]
fn what_a_decompressor_did_before_changes_nothing_even_if_it_failed() {
    let mut decompressors = Vec::from_iter(
        Kernel::available().into_iter().map(|kernel| Decompressor::new(Options::new().kernel(kernel))),
    );
    let (mut rng, mut data) = (Rng::with_seed(1), vec![0xff; BLOCK]);
    for seed in 0..100 {
        let (bytes, sequence) = arbitrary::block(&any_bytes(6000, &mut rng), seed);
        let cut = frame::write([(&bytes[..], sequence[..rng.usize(..sequence.len())].to_vec())]);
        let whole = frame::write([(&bytes[..], sequence)]);
        for decompressor in &mut decompressors {
            decompressor.decompress_into(&whole, &mut data).unwrap();
            assert!(data == bytes, "seed {seed}");
            assert!(decompressor.decompress_into(&cut, &mut data).is_err(), "seed {seed}");
        }
    }
}
