//! The encoder finds the layout of numbers from their bytes alone.

use fastrand::Rng;
use huff::{Level, Options};

use crate::agreement::{assert_all_agree, compress};
use crate::support::{BLOCK, random};
use crate::synthetic::{audio, picture, readings, records};

const LEN: usize = 2 * BLOCK + 30_000;

/// The size of the archive, in percent of the data's.
fn percent(data: &[u8], level: Level) -> f64 {
    let archive = compress(data, Options::new().level(level));
    assert!(huff::decompress(&archive).unwrap() == data);
    100.0 * archive.len() as f64 / data.len() as f64
}

fn swapped(data: &[u8], size: usize) -> Vec<u8> {
    data.chunks(size).flat_map(|number| number.iter().rev().copied()).collect()
}

/// Arrays whose numbers all have one size: each one's name, that size, and its bytes.
fn arrays() -> [(&'static str, usize, Vec<u8>); 5] {
    [
        ("a picture", 1, picture(333, 3, LEN)),
        ("stereo", 2, audio(2, 2, LEN)),
        ("24-bit sound", 3, audio(1, 3, LEN)),
        ("a dozen sensors", 2, records(&[2; 12], false, LEN)),
        ("decimals", 8, readings(LEN)),
    ]
}

#[test]
fn the_row_above_is_found_at_any_width() {
    for channels in [1, 3, 4] {
        for row in [50, 256, 1001, 3000] {
            let data = picture(row, channels, 2 * BLOCK);
            let (plain, fitted) = (percent(&data, Level::Two), percent(&data, Level::Default));
            assert!(fitted < 0.8 * plain, "{row} x {channels}: from {plain:.2}% to {fitted:.2}%");
        }
    }
}

#[test]
fn a_grainy_picture_gains_from_the_row_above() {
    let rng = &mut Rng::with_seed(1);
    let mut data = picture(512, 1, 2 * BLOCK);
    data.iter_mut().for_each(|value| *value = value.wrapping_mul(2).wrapping_add(rng.u8(..4)));
    data = data.windows(2).map(|pair| pair[1].wrapping_sub(pair[0] / 2)).collect();
    let (plain, fitted) = (percent(&data, Level::Two), percent(&data, Level::Default));
    assert!(fitted < plain - 3.0, "from {plain:.2}% to {fitted:.2}%");
}

#[test]
fn a_small_bright_picture_is_not_taken_for_text() {
    let data: Vec<u8> = picture(100, 1, 12_000).into_iter().map(|value| 64 + value / 2).collect();
    let (plain, fitted) = (percent(&data, Level::Two), percent(&data, Level::Default));
    assert!(fitted < plain, "from {plain:.2}% to {fitted:.2}%");
}

#[test]
fn samples_take_no_more_in_wider_numbers() {
    let narrow = audio(12, 2, BLOCK);
    let samples = narrow.as_chunks().0.iter().map(|&bytes| i32::from(i16::from_le_bytes(bytes)));
    let wide: Vec<u8> = samples.flat_map(i32::to_be_bytes).collect();
    let (narrow, wide) = (percent(&narrow, Level::Default), 2.0 * percent(&wide, Level::Default));
    assert!(wide < narrow + 2.0, "{wide:.2}% against {narrow:.2}%");
}

#[test]
fn each_field_of_a_record_takes_little_more_than_its_four_bits() {
    let wide = [8, 4, 4, 2, 6, 8].repeat(8);
    for sizes in [&[4, 2, 3][..], &[4, 4, 4, 2, 1, 1, 8, 2, 2, 2, 4], &[2; 12], &wide] {
        for big_endian in [false, true] {
            let width: usize = sizes.iter().sum();
            let bits = percent(&records(sizes, big_endian, 2 * BLOCK), Level::Default) * 0.08 * width as f64
                / sizes.len() as f64;
            assert!(
                bits < if width < 100 { 4.3 } else { 4.9 },
                "{width} bytes, {big_endian}: {bits:.2} bits"
            );
        }
    }
}

#[test]
fn decimals_take_little_more_than_their_four_bits() {
    let doubles = readings(2 * LEN);
    let singles =
        doubles.as_chunks().0.iter().flat_map(|&bytes| (f64::from_le_bytes(bytes) as f32).to_le_bytes());
    for (data, size) in [(singles.collect(), 4.0), (doubles, 8.0)] {
        let bits = percent(&data, Level::Default) * 0.08 * size;
        assert!(bits < 4.2, "{size} bytes: {bits:.2} bits");
    }
}

#[test]
fn sound_gains_from_fitted_weights() {
    for (channels, size) in [(1, 2), (2, 2), (1, 3), (2, 3)] {
        let data = audio(channels, size, LEN);
        let (plain, fitted) = (percent(&data, Level::Two), percent(&data, Level::Default));
        assert!(fitted < plain - 3.0, "{channels} x {size}: from {plain:.2}% to {fitted:.2}%");
    }
}

#[test]
fn a_header_or_the_other_byte_order_changes_less_than_half_a_point() {
    for (name, size, data) in arrays() {
        let plain = percent(&data, Level::Default);
        let headed = [3, 44, 299].map(|len| [random(len, 1), data.clone()].concat());
        for (index, other) in headed.into_iter().chain([swapped(&data, size)]).enumerate() {
            let change = percent(&other, Level::Default) - plain;
            assert!(change.abs() < 0.5, "{name}, case {index}: {change:+.2}");
        }
    }
}

/// Leads that follow one faint signal around zero, where carries say least of the byte order.
fn leads(seed: u64, len: usize) -> Vec<u8> {
    let rng = &mut Rng::with_seed(seed);
    let (gains, mut signal) = ([(); 12].map(|()| 2.0 * rng.f64() - 1.0), 0.0);
    let mut frame = || {
        signal = 0.9995 * signal + 4.0 * rng.f64() - 2.0;
        gains.map(|gain| ((gain * signal + 2.0 * rng.f64()) as i16).to_le_bytes())
    };
    std::iter::repeat_with(&mut frame).flatten().flatten().take(len).collect()
}

#[test]
fn a_header_changes_a_dozen_channels_by_less_than_half_a_point() {
    let steady = [audio(12, 2, 2 * BLOCK), records(&[2; 12], false, 2 * BLOCK)];
    for (index, data) in (0..6).map(|seed| leads(seed, 2 * BLOCK)).chain(steady).enumerate() {
        let plain = percent(&data, Level::Default);
        for len in [44, 157, 700] {
            let change =
                percent(&[&random(len, 1), &data[..data.len() - len]].concat(), Level::Default) - plain;
            assert!(change.abs() < 0.5, "sample {index}, after {len} bytes: {change:+.2}");
        }
    }
}

#[test]
fn a_loud_start_is_not_taken_for_a_header() {
    let mut data = audio(1, 2, BLOCK);
    let plain = percent(&data, Level::Default);
    data[901] ^= 0x40;
    assert!(percent(&data, Level::Default) < plain + 0.2);
}

#[test]
fn a_few_values_far_apart_cost_little_more_than_their_entropy() {
    let (rng, mut sum) = (&mut Rng::with_seed(1), 0_i32);
    let mut next = || {
        sum = sum.wrapping_add([-313, -268, -179, -89, 0, 134, 179, 447][rng.usize(..8)] + rng.i32(0..2));
        (f64::from(sum) / 100.0).to_le_bytes()
    };
    let data: Vec<u8> = std::iter::repeat_with(&mut next).flatten().take(BLOCK).collect();
    let bits = percent(&data, Level::Default) * 0.64;
    assert!(bits < 4.5, "{bits:.2} bits");
}

#[test]
fn arrays_in_one_file_take_about_what_they_take_apart() {
    let header = [&b"array.bin"[..], &[0; 91], &b"0000644\0".repeat(7), &[0; 356]].concat();
    let members = arrays().map(|(_, _, data)| [&header, &data[..70_144]].concat());
    let apart =
        members.iter().map(|member| percent(member, Level::Default)).sum::<f64>() / members.len() as f64;
    let together = percent(&members.concat(), Level::Default);
    assert!(together < apart + 1.0, "{together:.2}% against {apart:.2}%");
}

#[test]
fn rows_are_found_straight_after_sound() {
    let sound = audio(1, 2, 6 * BLOCK);
    let grid: Vec<u8> =
        picture(500, 1, 3 * BLOCK).iter().flat_map(|&grey| (5 * u16::from(grey)).to_le_bytes()).collect();
    let apart = (percent(&sound, Level::Default) + percent(&grid, Level::Default)) / 2.0;
    let together = percent(&[sound, grid].concat(), Level::Default);
    assert!(together < apart + 0.5, "{together:.2}% against {apart:.2}%");
}

#[test]
fn every_pattern_of_a_float_comes_back() {
    let odd = |sign: u64, infinity: u64| {
        [sign, 1, sign | 1, infinity, infinity | sign, infinity | 1, infinity - 1, u64::MAX]
    };
    let rng = &mut Rng::with_seed(1);
    for (size, patterns) in [(4, odd(1 << 31, 0xff << 23)), (8, odd(1 << 63, 0x7ff << 52))] {
        let mut data = Vec::new();
        for &bytes in readings(64_000).as_chunks().0 {
            let reading = f64::from_le_bytes(bytes);
            let bits = match rng.u8(..100) {
                0 => rng.choice(patterns).unwrap(),
                1 => patterns[3] | rng.u64(..),
                _ if size == 4 => (reading as f32).to_bits().into(),
                _ => reading.to_bits(),
            };
            data.extend(&bits.to_le_bytes()[..size]);
        }
        assert_all_agree("odd floats", &data);
        // Only decimals come to this little.
        assert!(percent(&data, Level::Default) * 0.08 * (size as f64) < 6.5, "{size} bytes");
    }
}

#[test]
fn every_kernel_fits_the_same_weights() {
    for (name, _, data) in arrays() {
        assert_all_agree(name, &data[..40_001]);
    }
}

#[test]
fn short_and_odd_arrays_come_back() {
    let arrays = arrays();
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let sizes = Vec::from_iter((0..=rng.u8(..60) >> rng.u8(..6)).map(|_| rng.usize(1..=8)));
        let (len, row) = (2040 + (rng.usize(..20_000) >> rng.u8(..8)), rng.usize(1..3000) >> rng.u8(..6));
        let mut data = match rng.u8(..3) {
            0 => records(&sizes, rng.bool(), len),
            1 => picture(row + 1, rng.usize(1..=4), len),
            _ => rng.choice(&arrays).unwrap().2[rng.usize(..8)..][..len].to_vec(),
        };
        for _ in 0..rng.u8(..3) {
            let start = rng.usize(..len);
            data[start..len.min(start + rng.usize(..2000))].fill(rng.choice([0, b' ', 255]).unwrap());
        }
        percent(&data, if seed % 8 == 0 { Level::Best } else { Level::Default });
    }
}
