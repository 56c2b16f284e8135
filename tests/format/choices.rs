//! The choice of coding can be trusted: what came before a block does not matter, and more effort costs no size.

use std::io::Write;

use huff::{Encoder, Level, Options};

use crate::agreement::compress;
use crate::repeats::log;
use crate::support::{BLOCK, random};
use crate::synthetic::{self, Float};

fn size(data: &[u8], digit: u8) -> usize {
    compress(data, Options::new().level(Level::new(digit).unwrap())).len()
}

/// Like the symbol table of a program: counters, addresses, and little that repeats.
fn table(len: usize) -> Vec<u8> {
    synthetic::records(&[4, 2, 2, 8, 8], false, len)
}

/// Words of three random bytes, from a vocabulary of 300.
fn short_words(len: usize) -> Vec<u8> {
    let (words, mut rng) = (random(900, 3), fastrand::Rng::with_seed(4));
    (0..len.div_ceil(3)).flat_map(|_| words.as_chunks::<3>().0[rng.usize(..300)]).take(len).collect()
}

fn kinds(len: usize) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("log", log(len)),
        ("text", synthetic::text(len)),
        ("table", table(len)),
        ("weights", synthetic::weights(Float::BF16, len)),
        ("audio", synthetic::audio(2, 2, len)),
        ("words", short_words(len)),
        ("sparse", synthetic::sparse(50, len)),
        ("noise", random(len, 9)),
    ]
}

#[test]
fn what_came_before_does_not_matter() {
    let kinds = kinds(2 * BLOCK);
    for (digit, step) in [(3, 1), (9, 11)] {
        let pairs = kinds.iter().flat_map(|first| kinds.iter().map(move |second| (first, second)));
        for ((first, before), (second, data)) in pairs.step_by(step) {
            let after = size(&[&before[..], data].concat(), digit) - size(before, digit);
            let alone = size(data, digit);
            assert!(
                after <= alone + alone / 20 + 200,
                "-{digit}, {first} then {second}: {after}, not {alone}"
            );
        }
    }
}

#[test]
fn more_effort_or_a_larger_window_costs_no_size() {
    let periodic = synthetic::audio(1, 2, 3000).repeat(80);
    for (name, data) in kinds(BLOCK + BLOCK / 2).into_iter().chain([("periodic", periodic)]) {
        let levels = Vec::from_iter([1, 2, 3, 4, 6, 7, 9].map(|digit| size(&data, digit)));
        let windows =
            Vec::from_iter([1, 2].map(|blocks| compress(&data, Options::new().window(blocks * BLOCK)).len()));
        for sizes in [levels, windows] {
            for (index, &size) in sizes.iter().enumerate() {
                assert!(
                    sizes[..index].iter().all(|&less| size <= less + less / 50 + 100),
                    "{name}: {sizes:?}"
                );
            }
        }
    }
}

#[test]
fn rows_of_weights_that_are_copies_are_found() {
    const ROW: usize = 768;
    let (mut data, mut rng) = (synthetic::weights(Float::F16, 3000 * ROW), fastrand::Rng::with_seed(1));
    let distinct = size(&data, 3);
    for row in (1..3000).filter(|row| row % 10 < 3) {
        let source = rng.usize(..row) * ROW;
        data.copy_within(source..source + ROW, row * ROW);
    }
    for digit in [3, 6] {
        assert!(size(&data, digit) < distinct * 83 / 100, "-{digit}: {} of {distinct}", size(&data, digit));
    }
}

#[test]
fn long_runs_of_a_number_are_copied_and_a_counter_is_not() {
    let runs: Vec<u8> = (0..100_i32).flat_map(|number| number.to_le_bytes().repeat(10_000)).collect();
    assert!(size(&runs, 3) < 2500, "{}", size(&runs, 3));
    let counter: Vec<u8> = (0..100_000_i32).flat_map(i32::to_le_bytes).collect();
    assert!(size(&counter, 3) < 2500, "{}", size(&counter, 3));
}

#[test]
fn matches_of_a_few_bytes_are_found_in_what_looks_random() {
    let data = short_words(8 * BLOCK);
    assert!(size(&data, 3) < data.len() * 72 / 100, "{}", size(&data, 3));
    assert!(size(&data, 6) < data.len() * 60 / 100, "{}", size(&data, 6));
}

#[test]
fn headers_between_compressed_streams_are_copied() {
    let header =
        b"endstream\nendobj\n<< /Length 1234 /Filter /FlateDecode /Type /XObject /Subtype /Form >>\nstream\n";
    let data: Vec<u8> = (0..400).flat_map(|seed| [&header[..], &random(1200, seed)].concat()).collect();
    assert!(size(&data, 3) < data.len() - 400 * header.len() / 2, "{} of {}", size(&data, 3), data.len());
}

#[test]
fn one_record_after_a_flush_is_copied_from_those_before() {
    let record = |id: usize| {
        format!(
            r#"{{"id":{id},"service":"checkout","level":"info","message":"the order was accepted","region":"eu-west-1","retries":0,"tags":["web","mobile"]}}"#
        )
    };
    for records in [20, 220, 1000] {
        let mut encoder = Encoder::new(Vec::new());
        encoder.write_all((0..records).map(record).collect::<String>().as_bytes()).unwrap();
        encoder.flush().unwrap();
        let before = encoder.get_ref().len();
        encoder.write_all(record(77_777).as_bytes()).unwrap();
        let added = encoder.finish().unwrap().len() - before;
        assert!(added < 24 + 45, "after {records} records: {added} bytes");
    }
}
