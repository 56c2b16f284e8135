//! The `fields` coding: each rule with its exact error, and layouts that `huff` never writes.

use fastrand::Rng;

use crate::agreement::assert_all_decode;
use crate::reference::fields::{self, Conversion, Field, Layout, Meaning, Tap, signed};
use crate::reference::write::{self, constant, size, stored};
use crate::reference::{FIELDS, SPLIT, arbitrary, fast, frame};
use crate::rules::{assert_accepted, assert_refused};
use crate::support::random;
use crate::synthetic;

/// What most of the sequences below claim to stand for.
pub const ZEROS: &[u8] = &[0; 1000];

const CONVERTED: u8 = 64;
const HAS_TAPS: u8 = 128;
const ESCAPES: u8 = 128;

/// A list of numbers that are all 0, and the values of a field that are.
const LIST: &[u8] = &[0, 0, 1, 0];
const VALUES: &[u8] = &[0, 0, 0, 0, 0, 1, 0];

/// A sequence whose records need no head or tail.
fn sequence(row: usize, layouts: &[&[u8]], values: &[&[u8]]) -> Vec<u8> {
    [&[FIELDS, (layouts.len() - 1) as u8, 0], &size(row)[..], &layouts.concat(), &values.concat()].concat()
}

/// The layout of a field of `bytes` bytes with `sets` sets of one weight.
fn tapped(bytes: u8, precision: u8, taps: &[[i8; 3]], sets: usize, weight: i64) -> Vec<u8> {
    let list = Vec::from_iter(taps.as_flattened().iter().map(|&byte| byte as u8));
    let weights = signed(weight).repeat(sets * taps.len());
    [&[HAS_TAPS | (bytes - 1), taps.len() as u8, precision], &list[..], &size(sets), &weights].concat()
}

/// Two fields of one byte, of which the second has this tap.
pub fn with_tap(tap: [i8; 3]) -> Vec<u8> {
    sequence(50, &[&[0], &tapped(1, 0, &[tap], 1, 1)], &[VALUES; 2])
}

/// Each of `good` must make a valid sequence for [`ZEROS`], and each of `bad` must not.
#[track_caller]
fn assert_limit<T: Copy>(good: &[T], bad: &[T], cause: &str, sequence: impl Fn(T) -> Vec<u8>) {
    good.iter().for_each(|&value| assert_accepted(ZEROS, sequence(value)));
    bad.iter().for_each(|&value| assert_refused(ZEROS, sequence(value), cause));
}

#[test]
fn the_example_on_the_page() {
    let page = include_str!("../../docs/format.md");
    let (_, rest) = page.split_once("#### A fields sequence, byte by byte").unwrap();
    let lines = rest.split("```").nth(1).unwrap().lines();
    let bytes = lines.flat_map(|line| line.split("  ").next().unwrap().split_whitespace());
    let numbers = (1000..1400_u16).step_by(4).chain([3396]);
    assert_accepted(
        &Vec::from_iter(numbers.flat_map(u16::to_be_bytes)),
        bytes.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect(),
    );
}

#[test]
fn the_width_of_a_record() {
    assert_limit(&[0], &[1], "a record's width is out of range", |more| {
        let layouts = [vec![&[7_u8][..]; 32], vec![&[0]; more]].concat();
        sequence(0, &layouts, &[&[0; 1000 % 256], &VALUES.repeat(layouts.len())])
    });
}

#[test]
fn there_is_a_whole_record() {
    let coded = |phase: u8| [&[FIELDS, 0, phase, 0, 7][..], &[0; 20][..phase.into()], VALUES].concat();
    let with_ballast = |phase: u8| arbitrary::with_ballast(&[0; 10], &coded(phase));
    let (data, sequence) = with_ballast(2);
    assert_accepted(&data, sequence);
    let (data, sequence) = with_ballast(3);
    assert_refused(&data, sequence, "there is no whole record");
}

#[test]
fn the_length_of_a_row() {
    assert_limit(&[0, 18, 500], &[1, 17, 501], "a row's length is out of range", |row| {
        sequence(row, &[&[1]], &[VALUES])
    });
    assert_limit(&[18], &[0], "a tap needs rows", |row| {
        sequence(row, &[&tapped(1, 0, &[[0, 0, 1]], 1, 1)], &[VALUES])
    });
}

#[test]
fn the_reach_of_a_tap() {
    let reaches = [[0, 4, 32], [1, 0, -8], [0, 4, -7]];
    assert_limit(
        &reaches,
        &[[0, 5, 0], [0, 0, 33], [1, 0, -9], [1, 0, -128]],
        "a tap reaches too far",
        with_tap,
    );
    assert_limit(&[[1, 0, 0]], &[[2, 0, 0], [-1, 0, 0]], "a tap reads before the first field", with_tap);
    let early = [[0, 0, 0], [0, 0, -1], [0, 1, -2], [0, 4, -8]];
    assert_limit(&[[0, 0, 1], [0, 1, -1]], &early, "a tap reads what is not decoded yet", with_tap);
}

#[test]
fn a_tap_reads_words_of_its_own_size() {
    assert_limit(
        &[[3, 4, 1]],
        &[[2, 4, 2], [1, 2, 5], [5, 2, 1]],
        "a tap reads a field of another size",
        |[a, b, c]| sequence(50, &[&[a - 1], &tapped(b, 0, &[[1, 0, 0]], 1, 1), &[c - 1]], &[VALUES; 3]),
    );
}

#[test]
fn the_taps_and_their_weights() {
    let one = |layout: Vec<u8>| sequence(52, &[&layout], &[VALUES]);
    let left = [[0, 0, 1]; 33];
    assert_limit(&[1, 32], &[0, 33], "the number of taps is out of range", |count| {
        one(tapped(1, 0, &left[..count], 1, 1))
    });
    assert_limit(
        &[(1, 8), (2, 15), (8, 15)],
        &[(1, 9), (2, 16)],
        "the weights' precision is out of range",
        |(bytes, precision)| one(tapped(bytes, precision, &left[..1], 1, 1)),
    );
    let with_sets = |sets| one(tapped(1, 0, &left[..2], sets, 1));
    assert_limit(&[1], &[0], "the taps have no weights", with_sets);
    assert_limit(&[20], &[21], "there are more sets of weights than lanes", with_sets);
    assert_limit(&[-32_768, 32_767], &[-32_769, 32_768, i64::MIN], "a weight is out of range", |weight| {
        one(tapped(2, 0, &left[..1], 1, weight))
    });
}

#[test]
fn the_size_and_places_of_a_decimal() {
    let decimal =
        |(bytes, places): (u8, u8)| sequence(0, &[&[CONVERTED | (bytes - 1), places]], &[VALUES, &[0]]);
    assert_limit(&[(4, 10), (8, 22)], &[(4, 11), (8, 23)], "a decimal has too many places", decimal);
    assert_limit(&[], &[(1, 0), (2, 0), (5, 0)], "a decimal is not the size of a float", decimal);
}

#[test]
fn the_way_and_the_size_of_a_conversion() {
    let integers = |(bytes, way): (u8, u8)| sequence(0, &[&[CONVERTED | (bytes - 1), way]], &[VALUES, &[0]]);
    assert_limit(
        &[(2, 128), (4, 128), (8, 128)],
        &[(4, 136), (4, 192), (8, 255)],
        "a conversion is unknown",
        integers,
    );
    assert_limit(
        &[],
        &[(1, 128), (5, 128), (2, 131)],
        "a conversion does not suit its field's size",
        integers,
    );
}

#[test]
fn the_range_of_a_unit_and_the_flag_of_its_corrections() {
    let times = |(unit, flag): (f64, u8)| {
        sequence(0, &[&[&[CONVERTED | 7, 129][..], &unit.to_le_bytes()].concat()], &[VALUES, &[flag, 0]])
    };
    let most = (1_u128 << 64) as f64;
    let bad =
        [most.next_up(), (1.0 / most).next_down(), 0.0, -1.0, f64::NAN, f64::INFINITY].map(|unit| (unit, 0));
    assert_limit(&[(most, 0), (1.0 / most, 0)], &bad, "a unit is out of range", times);
    assert_limit(&[], &[(1.0, 2)], "a list is neither there nor left out", times);
}

/// Every record has this `index` into a palette of `count` zeros.
pub fn with_palette((count, index): (usize, i64)) -> Vec<u8> {
    sequence(0, &[&[CONVERTED | 3, 131]], &[&[0], &signed(index), &VALUES[2..], &size(count), LIST, &[0]])
}

#[test]
fn the_indices_of_a_palette() {
    assert_limit(
        &[(1, 0), (250, 249)],
        &[(0, 0), (1, 1), (250, 250), (250, -1)],
        "an index is outside its palette",
        with_palette,
    );
    assert_limit(&[], &[(251, 0)], "a part is larger than its whole", with_palette);
}

/// Five lists in each of which every number escapes three times, and has all its low bytes in each tier.
#[test]
fn the_most_that_the_inner_sequences_can_stand_for() {
    let tier = |flag: u8, symbol: u8| [&[flag | 24, 0][..], &constant(symbol)].concat();
    let list = [tier(ESCAPES, 255).repeat(3), tier(0, 0), constant(0).repeat(4 * 3)].concat();
    let residuals = [&[0, 0], &list[..2], &[0], &list[2..]].concat();
    let conversion = Conversion { meaning: Meaning::Times(1.0), factor: Some((1, 0)) };
    let layout = [&[CONVERTED | 3][..], &conversion.bytes()].concat();
    assert_accepted(
        ZEROS,
        sequence(0, &[&layout], &[&residuals, &[1], &list, &[1], &list, &size(250), &list, &list]),
    );
    assert!(include_str!("../../docs/format.md").contains(&format!("at most {}*n* bytes together", 5 * 4)));
}

#[test]
fn the_place_of_an_exception() {
    let exceptions = |(count, gap): (usize, i64)| {
        sequence(0, &[&[CONVERTED | 3, 0]], &[VALUES, &size(count), &[0], &signed(gap), &constant(0), LIST])
    };
    let past = [(1, 250), (2, 125), (1, -1), (1, i32::MIN.into())];
    assert_limit(
        &[(1, 249), (2, 124), (250, 0)],
        &past,
        "an exception lies past the last record",
        exceptions,
    );
    assert_limit(&[], &[(251, 0)], "a part is larger than its whole", exceptions);
}

#[test]
fn shifts_stay_within_the_numbers() {
    let cause = "a shift is wider than its numbers";
    assert_limit(&[39], &[40, 255], cause, |zeros| sequence(0, &[&[4]], &[&[zeros], &VALUES[1..]]));
    assert_limit(&[7], &[8, 127], cause, |shift| {
        sequence(0, &[&[0]], &[&[0, 0, shift], &VALUES[3..], &[0; 875]])
    });
}

#[test]
fn a_signed_number_has_at_most_ten_bytes() {
    assert_limit(&[9], &[10], "a number is longer than ten bytes", |more| {
        sequence(0, &[&[0]], &[&[0], &vec![128; more], &VALUES[1..]])
    });
}

#[test]
fn numbers_escape_at_most_three_times() {
    assert_limit(&[1, 2], &[3], "numbers escape too often", |more| {
        sequence(0, &[&[7]], &[&[0, 0, ESCAPES, 0, 0, 1, 255], &[ESCAPES, 0, 1, 255].repeat(more), LIST])
    });
}

/// Two fields of one byte. The second has `count` thresholds of 1, and `first_size` symbols in class 0.
fn with_classes(row: usize, count: usize, taps: &[[u8; 3]], first_size: usize) -> Vec<u8> {
    let header =
        [&[0, 0, 0, 0, count as u8][..], &vec![1; count], &[taps.len() as u8], taps.as_flattened()].concat();
    sequence(
        row,
        &[&[0_u8][..]; 2],
        &[VALUES, &header, &size(first_size), &vec![0; count - 1], &constant(0).repeat(count + 1)],
    )
}

#[test]
fn the_classes_of_symbols() {
    let above = [[0, 1, 0]; 17];
    assert_limit(&[1, 15], &[16], "the number of classes is out of range", |count| {
        with_classes(18, count, &above[..1], 500)
    });
    assert_limit(&[16], &[0, 17], "the number of taps is out of range", |count| {
        with_classes(18, 1, &above[..count], 500)
    });
    assert_limit(&[[1, 0, 0]], &[[0, 0, 1]], "a class depends on its own row", |tap| {
        with_classes(18, 1, &[tap], 500)
    });
    assert_limit(&[[1, 0, 1]], &[[1, 1, 0]], "a tap needs rows", |tap| with_classes(0, 1, &[tap], 500));
    let sized = |first_size| with_classes(18, 2, &above[..1], first_size);
    assert_limit(&[500], &[0, 499], "a class runs out of bytes", sized);
    assert_limit(&[], &[501], "a part is larger than its whole", sized);
}

#[test]
fn fields_follow_fields_but_do_not_nest() {
    let plain = sequence(0, &[&[0]], &[VALUES]);
    assert_accepted(ZEROS, [&[SPLIT, 1, 100], &plain[..], &plain].concat());
    assert_refused(
        ZEROS,
        sequence(0, &[&[0]], &[&VALUES[..5], &[SPLIT, 0], &plain]),
        "fields lie within fields",
    );
}

#[test]
fn layouts_that_huff_never_writes() {
    let samples = [
        random(3000, 1),
        synthetic::audio(2, 2, 3000),
        synthetic::readings(3000),
        synthetic::sparse(30, 3000),
    ];
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let string = &rng.choice(&samples).unwrap()[..rng.usize(1..=3000)];
        let coded = fields::write(string, &Layout::arbitrary(string.len(), rng), rng, stored);
        let (data, sequence) = arbitrary::with_ballast(string, &coded);
        assert_all_decode(&format!("seed {seed}"), &frame::write([(&data[..], sequence)]), &data);
    }
}

/// The bytes and the sequence of `good-v2-fields`: `audio` as integers, then some floats.
pub fn frozen(audio: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let tap = |back, up, left| Tap { back, up, left };
    let field = |size, order, taps: Vec<Tap>| {
        let sets = Vec::from_iter(
            [40, -70].map(|weight| Vec::from_iter((1..=taps.len() as i64).map(|tap| weight / tap))),
        );
        let sets = if taps.is_empty() { Vec::new() } else { sets };
        Field { size, big_endian: order % 2 == 1, order, conversion: None, taps, precision: 6, sets }
    };
    let integers = vec![
        field(2, 1, vec![tap(0, 0, 1), tap(0, 1, -1)]),
        field(2, 2, vec![tap(1, 0, -1), tap(1, 1, 0), tap(0, 0, 2)]),
        field(1, 0, vec![tap(0, 2, 0)]),
        field(3, 3, vec![tap(0, 0, 1)]),
        field(6, 1, vec![]),
    ];
    let decimals = [4, 8]
        .map(|size| Field { conversion: Some(Conversion::decimal(2)), ..field(size, 1, vec![]) })
        .to_vec();
    let readings = (0..20).map(|index| {
        [f64::from(index * index) / 100.0, -0.0, 0.001][(index as usize).saturating_sub(16) % 3]
    });
    let floats =
        readings.flat_map(|reading| [&(reading as f32).to_be_bytes()[..], &reading.to_be_bytes()].concat());
    let data = Vec::from_iter(audio.iter().copied().chain(floats));
    let mut layouts =
        [Layout { phase: 2, row: 20, fields: integers }, Layout { phase: 0, row: 0, fields: decimals }]
            .into_iter();
    let rng = &mut Rng::with_seed(1);
    let coded = write::split(&data, &[audio.len()], |part| {
        fields::write(part, &layouts.next().unwrap(), rng, fast::sequence)
    });
    arbitrary::with_ballast(&data, &coded)
}

/// The bytes and the sequence of `good-v3-conversions`: records with a field for each way, and a few strays.
pub fn frozen_conversions() -> (Vec<u8>, Vec<u8>) {
    let record = |k: i32| {
        let stray = i32::from(k % 9 == 8);
        let fields: [&[u8]; 6] = [
            &(1_700_000_000_000 + 1000 * i64::from(k * k) + i64::from(stray)).to_le_bytes(),
            &(257 * 6 * k as u16).to_le_bytes(),
            &(f64::from(5 * (k - 20)) * 0.01 + 0.003 * f64::from(stray)).to_le_bytes(),
            &(k as f32 / 255.0).to_le_bytes(),
            &((k % 7) as f32 * 0.3 - 1.1).to_le_bytes(),
            &(f64::from(k) * 0.1 + 20.0).to_le_bytes(),
        ];
        fields.concat()
    };
    let ways = [
        (8, Meaning::Integer, Some((1000, 7000))),
        (2, Meaning::Integer, Some((257, 0))),
        (8, Meaning::Times(0.01), Some((5, 0))),
        (4, Meaning::Over(255.0), None),
        (4, Meaning::Index, None),
        (8, Meaning::Over(10.0), None),
    ];
    let fields = ways.map(|(size, meaning, factor)| Field {
        size,
        order: 1,
        conversion: Some(Conversion { meaning, factor }),
        ..Field::default()
    });
    let (data, layout) =
        (Vec::from_iter((0..40).flat_map(record)), Layout { phase: 0, row: 0, fields: fields.to_vec() });
    let coded = fields::write(&data, &layout, &mut Rng::with_seed(1), fast::sequence);
    arbitrary::with_ballast(&data, &coded)
}
