//! The encoder finds repeats where they pay, at every level, and the same ones on every kernel.

use std::io::Write;

use huff::{Encoder, Kernel, Level, Options};

use crate::agreement::{assert_all_decode, compress};
use crate::guarded::Guarded;
use crate::reference::frame::COPIES;
use crate::support::{BLOCK, blocks, flags, mixed, random};
use crate::synthetic::{self, Float};

fn levels(digits: impl IntoIterator<Item = u8>) -> impl Iterator<Item = Options> {
    digits.into_iter().map(|digit| Options::new().level(Level::new(digit).unwrap()))
}

/// Lines of a few shapes, with a clock and other fields that vary.
pub fn log(len: usize) -> Vec<u8> {
    let (mut rng, mut bytes, mut clock) = (fastrand::Rng::with_seed(1), Vec::new(), 1_700_000_000_u64);
    while bytes.len() < len {
        clock += rng.u64(..50);
        let event =
            rng.choice(["GET /index.html", "GET /api/v2/orders", "POST /api/v2/session/renew"]).unwrap();
        let (host, status) = (rng.u8(..20), rng.choice([200, 200, 200, 404]).unwrap());
        writeln!(
            bytes,
            "{clock} INFO server.http: 10.0.0.{host} \"{event}\" status={status} bytes={}",
            rng.u16(..900)
        )
        .unwrap();
    }
    bytes.truncate(len);
    bytes
}

#[test]
fn a_random_megabyte_written_twice_comes_to_about_half() {
    let data = random(1_000_000, 1).repeat(2);
    for options in levels([3, 6, 9]) {
        let size = compress(&data, options).len();
        assert!(size < 1_060_000, "{options:?}: {size}");
    }
    assert!(compress(&data, Options::new().window(4 * BLOCK)).len() > 2_000_000);
}

#[test]
fn a_mixture_is_about_as_small_as_its_parts() {
    let len = 3 * BLOCK + 7 * 512;
    let parts = [log(len), synthetic::weights(Float::F32, len), synthetic::image(3, len), random(len, 2)];
    let apart: usize = parts.iter().map(|part| huff::compress(part).len()).sum();
    let together = huff::compress(&parts.concat()).len();
    assert!(together < apart + apart / 25, "{together} bytes, against {apart}");
}

#[test]
fn short_inputs_gain_from_their_repeats() {
    for len in [1024, 4096] {
        let sizes = Vec::from_iter(levels([2, 3]).map(|options| compress(&log(len), options).len()));
        assert!(3 * sizes[1] < 2 * sizes[0], "{len} bytes: {sizes:?}");
    }
}

#[test]
fn a_higher_level_is_no_larger() {
    let inputs = [log(2 * BLOCK), synthetic::text(2 * BLOCK), mixed(2 * BLOCK, 3)];
    let total = |options| inputs.iter().map(|data| compress(data, options).len()).sum::<usize>();
    let sizes = Vec::from_iter(levels(1..=9).map(total));
    assert!(sizes.is_sorted_by(|lower, higher| higher <= lower), "{sizes:?}");
}

#[test]
fn no_block_of_weights_or_noise_needs_another() {
    let weights = [Float::F32, Float::BF16].map(|float| synthetic::weights(float, 4 * BLOCK));
    for data in weights.into_iter().chain([random(4 * BLOCK, 4)]) {
        for archive in levels([3, 6, 9]).map(|options| compress(&data, options)) {
            assert!(blocks(&archive).into_iter().all(|block| flags(&archive[block]) & COPIES == 0));
        }
    }
}

#[test]
fn every_kernel_writes_the_same_spans_at_every_level() {
    let data = Guarded::new(&[log(BLOCK + 5000), mixed(BLOCK / 2, 5), vec![0; 999], log(20_001)].concat());
    for options in levels(1..=9) {
        let archives = Vec::from_iter(
            Kernel::available().into_iter().map(|kernel| compress(&data, options.kernel(kernel))),
        );
        assert!(archives.iter().all(|archive| *archive == archives[0]), "{options:?}");
        assert_all_decode(&format!("{options:?}"), &archives[0], &data);
    }
}

#[test]
fn flushes_at_any_size_keep_the_history_and_the_kernels_agreed() {
    let data = log(30_000);
    for options in levels([2, 3, 6, 9]) {
        for longest in [12, 200, 9000] {
            let flushed = |kernel| {
                let (mut rng, mut rest) =
                    (fastrand::Rng::with_seed(6), &data[..data.len().min(300 * longest)]);
                let mut encoder = Encoder::with_options(Vec::new(), options.kernel(kernel));
                while let Some(piece) = rest.split_off(..rng.usize(1..longest)) {
                    encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
                }
                encoder.write_all(rest).unwrap();
                encoder.finish().unwrap()
            };
            let archives = Vec::from_iter(Kernel::available().into_iter().map(flushed));
            assert!(archives.iter().all(|archive| *archive == archives[0]), "{options:?}");
            assert_all_decode("flushed", &archives[0], &data[..data.len().min(300 * longest)]);
        }
    }
}

#[test]
fn a_log_that_is_flushed_often_still_copies_from_earlier_lines() {
    let (line, mut encoder) = (random(500, 7), Encoder::new(Vec::new()));
    (0..100).for_each(|_| encoder.write_all(&line).and_then(|()| encoder.flush()).unwrap());
    let size = encoder.finish().unwrap().len();
    assert!(size < 500 + 100 * 60, "{size}");
}
