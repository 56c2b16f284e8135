//! The encoder finds the small integers that multiples and floats stand for, and only where there are some.

use fastrand::Rng;
use huff::{Level, Options};

use crate::agreement::{assert_all_agree, compress};
use crate::reference::FIELDS;
use crate::support::BLOCK;
use crate::synthetic::{self, Float, picture, walk};

const COUNT: usize = 3 * BLOCK / 8;

/// The entropy of [`walk`].
const WALK_BITS: f64 = 6.66;

fn size(data: &[u8]) -> f64 {
    let archive = huff::compress(data);
    assert!(huff::decompress(&archive).unwrap() == data);
    archive.len() as f64
}

fn double(value: f64) -> i64 {
    value.to_bits() as i64
}

fn single(value: f32) -> i64 {
    value.to_bits().into()
}

/// Numbers of `width` bytes.
fn bytes(numbers: &[i64], width: usize, big_endian: bool) -> Vec<u8> {
    let bytes = |number: &i64| match big_endian {
        true => number.to_be_bytes()[8 - width..].to_vec(),
        false => number.to_le_bytes()[..width].to_vec(),
    };
    numbers.iter().flat_map(bytes).collect()
}

#[track_caller]
fn assert_bits(name: &str, numbers: &[i64], width: usize, most: f64) {
    for big_endian in [false, true] {
        let data = [&b"odd"[..], &bytes(numbers, width, big_endian)].concat();
        let bits = 8.0 * size(&data) / numbers.len() as f64;
        assert!(bits < most, "{name}, big-endian {big_endian}: {bits:.2} bits against {most:.2}");
    }
}

/// A name, a width, and what is made of an integer.
type Disguise = (&'static str, usize, fn(i64) -> i64);

const DISGUISES: [Disguise; 13] = [
    ("seconds", 8, |k| (1_700_000_000 + k) * 1_000_000_000),
    ("millions", 8, |k| k * 1_000_000),
    ("an odd step and a base", 8, |k| k * 777 + 5),
    ("hours", 4, |k| k * 3600),
    ("hundredths", 8, |k| double(k as f64 * 0.01)),
    ("large hundredths", 8, |k| double((k + 98_765_432_100) as f64 * 0.01)),
    ("single hundredths", 4, |k| single(k as f32 * 0.01)),
    ("ticks", 8, |k| double(k as f64 * 0.05)),
    ("decimal ticks", 8, |k| double((25 * k) as f64 / 100.0)),
    ("thirds", 8, |k| double(k as f64 / 3.0)),
    ("any scale", 8, |k| double(k as f64 * (std::f64::consts::PI / 181.0))),
    ("any single scale", 4, |k| single(k as f32 * 0.001_234_57)),
    ("a power of two", 4, |k| single(k as f32 / 32768.0)),
];

#[test]
fn a_hidden_step_costs_next_to_nothing() {
    for (name, width, disguise) in DISGUISES {
        assert_bits(name, &Vec::from_iter(walk(COUNT).into_iter().map(disguise)), width, 1.04 * WALK_BITS);
    }
}

#[test]
fn a_few_strays_or_missing_values_cost_about_their_own_bits() {
    let rng = &mut Rng::with_seed(1);
    for (name, width, disguise) in [0, 2, 4, 6, 10].map(|index| DISGUISES[index]) {
        let missing = match (name, width) {
            ("seconds" | "an odd step and a base", _) => i64::MIN,
            (_, 8) => double(f64::NAN),
            _ => single(f32::NAN),
        };
        let numbers = walk(COUNT).into_iter().map(disguise);
        let gappy =
            Vec::from_iter(numbers.clone().map(|number| if rng.u8(..20) == 0 { missing } else { number }));
        assert_bits(&format!("{name} with gaps"), &gappy, width, WALK_BITS + 0.7);
        let noisy = Vec::from_iter(
            numbers.map(|number| number ^ if rng.u8(..100) == 0 { rng.i64(..1 << 9) & 0x1ff } else { 0 }),
        );
        assert_bits(&format!("{name} with strays"), &noisy, width, WALK_BITS + 1.0);
    }
}

#[test]
fn values_of_which_only_some_are_round_keep_remainders() {
    let rng = &mut Rng::with_seed(1);
    let thousandths =
        Vec::from_iter((0..COUNT).map(|_| 1000 * rng.i64(0..16) + rng.i64(0..2) * rng.i64(-500..500)));
    // Four bits for the whole part, one to say whether it is round, and ten for half of the fractions.
    let most = 1.05 * (4.0 + 1.0 + 5.0);
    assert_bits("integers", &thousandths, 8, most);
    assert_bits("decimals", &Vec::from_iter(thousandths.iter().map(|&k| double(k as f64 / 1000.0))), 8, most);
}

#[test]
fn a_slow_walk_that_rests_on_round_values_keeps_none() {
    let (rng, mut value) = (&mut Rng::with_seed(1), 1_000_000_i64);
    let mut next = || {
        value += if value % 100 == 0 && rng.u8(..64) > 0 { 0 } else { rng.i64(0..4) };
        value
    };
    assert_bits("rests", &Vec::from_iter((0..COUNT).map(|_| next())), 8, 2.0);
}

#[test]
fn floats_that_are_only_near_their_steps_are_corrected() {
    let numbers = Vec::from_iter(walk(COUNT).into_iter().map(|k| double(2000.0 + k as f64 * 0.1)));
    assert_bits("near", &numbers, 8, WALK_BITS + 1.5);
}

#[test]
fn floats_of_bytes_take_about_what_the_bytes_do() {
    let rng = &mut Rng::with_seed(1);
    let weights = Vec::from_iter((0..BLOCK).map(|_| (0..4).map(|_| rng.u8(..64)).sum::<u8>()));
    let disguises: [Disguise; 5] = [
        ("over 255", 4, |k| single(k as f32 / 255.0)),
        ("doubles over 255", 8, |k| double(k as f64 / 255.0)),
        ("signed, times a scale", 4, |k| single((k - 128) as f32 * 0.001_234_57)),
        ("normalised", 4, |k| single((k as f32 / 255.0 - 0.485) / 0.229)),
        ("stretched to 16 bits", 2, |k| k * 257),
    ];
    for original in [weights, picture(100, 3, BLOCK), picture(200, 1, BLOCK)] {
        let bits = 8.0 * size(&original) / original.len() as f64;
        for (name, width, disguise) in disguises {
            let numbers = Vec::from_iter(original.iter().map(|&byte| disguise(byte.into())));
            assert_bits(name, &numbers, width, 1.1 * bits + 0.1);
        }
    }
}

#[test]
fn a_field_inside_a_record_takes_what_its_integers_would() {
    for big_endian in [false, true] {
        let table = |stamp: fn(i64) -> i64, price: fn(i64) -> i64| {
            let (rng, walk) = (&mut Rng::with_seed(1), walk(COUNT));
            let record = |(&a, &b): (&i64, &i64)| {
                let fields = [(stamp(a), 8), (rng.i64(0..200), 4), (price(b), 8), (rng.i64(0..2), 1)];
                fields.map(|(number, width)| bytes(&[number], width, big_endian)).concat()
            };
            size(&Vec::from_iter(walk.iter().zip(&walk[COUNT / 2..]).flat_map(record)))
        };
        let (disguised, plain) = (table(DISGUISES[0].2, DISGUISES[4].2), table(|k| k, |k| k));
        assert!(disguised < 1.05 * plain, "{disguised} against {plain}");
    }
}

#[test]
fn numbers_without_a_step_are_not_converted() {
    let widened = synthetic::weights(Float::BF16, BLOCK / 2)
        .chunks(2)
        .flat_map(|half| [0, 0, half[0], half[1]])
        .collect();
    let counter = bytes(&Vec::from_iter((0..BLOCK as i64 / 8).map(|index| 24 * index)), 8, false);
    let noise = [Float::F32, Float::F64].map(|float| synthetic::weights(float, BLOCK));
    let integers = [2, 4, 8].map(|width| bytes(&walk(BLOCK / width), width, false));
    for (index, data) in [widened, counter].into_iter().chain(noise).chain(integers).enumerate() {
        // After the kind come the number of fields, the phase, the row, and the first field's shape.
        if let [FIELDS, _, _, rest @ ..] = &huff::compress(&data)[29..] {
            let shape = rest.iter().skip_while(|&&byte| byte >= 128).nth(1).unwrap();
            assert_eq!(shape & 64, 0, "sample {index}");
        }
        assert!(
            size(&data) <= compress(&data, Options::new().level(Level::Two)).len() as f64,
            "sample {index}"
        );
    }
}

#[test]
fn every_bit_pattern_comes_back_the_same_on_every_kernel() {
    let rng = &mut Rng::with_seed(1);
    let others: [Disguise; 2] =
        [("a palette", 4, |k| single((k % 50) as f32 * 0.3 - 1.1).max(1)), ("16 bits", 2, |k| k % 256 * 257)];
    for (name, width, disguise) in DISGUISES.into_iter().chain(others) {
        let (sign, infinity) = if width == 8 { (i64::MIN, 0x7ff << 52) } else { (1 << 31, 0xff << 23) };
        let odd = [0, sign, 1, sign | 1, infinity, infinity | sign, infinity | 1, infinity - 1, -1, !sign];
        let number = |k: i64| match rng.u8(..100) {
            0 => rng.choice(odd).unwrap(),
            1 => rng.i64(..),
            _ => disguise(k),
        };
        assert_all_agree(
            name,
            &bytes(&Vec::from_iter(walk(3001).into_iter().map(number)), width, name.len() % 2 == 0),
        );
    }
    for (name, data) in synthetic::disguised(20_000) {
        assert_all_agree(&name, &data);
    }
}

#[test]
fn a_palette_that_overflows_or_a_step_that_ends_loses_nothing() {
    let rng = &mut Rng::with_seed(1);
    for (name, mut data) in synthetic::disguised(BLOCK) {
        // Few enough that a sample may miss them all.
        for _ in 0..1500 {
            let place = rng.usize(..BLOCK / 64) + rng.usize(..2) * BLOCK / 2;
            data[place] = rng.u8(..);
        }
        assert!(size(&data) < 0.7 * BLOCK as f64, "{name}");
    }
}
