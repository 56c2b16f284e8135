//! Inputs that have broken other Huffman compressors.

use std::io::{self, Read};

use huff::{Decoder, Level, Options};

use crate::agreement::{assert_all_agree, assert_all_decode};
use crate::reference::{arbitrary, code, fast, frame, write};
use crate::support::{BLOCK, skewed};
use crate::synthetic::{Float, audio, weights};

#[test]
fn no_bytes_one_byte_one_value_and_two_values() {
    let two_values = [[0, 255].repeat(500), [vec![7; 999], vec![8]].concat()];
    for data in [vec![], vec![0], vec![255; 2], vec![9; 1000], vec![1, 2]].iter().chain(&two_values) {
        assert_all_agree("few values", data);
    }
}

#[test]
fn all_values_equally_often() {
    let data = Vec::from_iter(0..=255).repeat(16);
    assert_all_agree("flat", &data);
    // Such a block is stored, so only another encoder would write the code of 256 equal lengths.
    let (bytes, sequence) = arbitrary::with_ballast(&data, &fast::huffman(&data).plain(&data));
    assert_all_decode("flat", &frame::write([(&bytes[..], sequence)]), &bytes);
}

#[test]
fn the_deepest_trees_that_a_block_allows() {
    // The second start avoids the ties that let the least variance flatten the tree.
    for start in [&[1, 1][..], &[1, 1, 1, 3, 4]] {
        let mut counts = start.to_vec();
        while let [.., a, b] = counts[..]
            && counts.iter().sum::<usize>() + a + b <= BLOCK
        {
            counts.push(a + b);
        }
        let mut data: Vec<u8> = (0..).zip(&counts).flat_map(|(value, &count)| vec![value; count]).collect();
        let depth = fast::huffman(&data).lengths.into_values().max().unwrap();
        assert!((code::MAX_LENGTH - 1..=code::MAX_LENGTH).contains(&depth), "depth {depth}");
        assert_all_agree("Fibonacci, sorted", &data);
        fastrand::Rng::with_seed(1).shuffle(&mut data);
        assert_all_agree("Fibonacci, shuffled", &data);
    }
}

#[test]
fn lengths_around_each_vector_width_and_the_block_size() {
    for size in [8, 16, 32, 64, 128, 512, 1024, 4096, 8192, BLOCK] {
        for len in size - 1..=size + 1 {
            assert_all_agree("skewed", &skewed(len, 1));
            assert_all_agree("four values", &Vec::from_iter(skewed(len, 2).iter().map(|byte| byte & 3)));
        }
    }
}

#[test]
fn one_value_more_than_65535_times() {
    for count in [65_535, 65_536, 65_537, BLOCK - 3] {
        assert_all_agree("one common value", &[&vec![b'x'; count][..], b"abc"].concat());
    }
}

#[test]
fn one_value_more_than_2_to_the_32_times() {
    static RUN: [u8; 1 << 16] = [b'x'; _];
    let len = (1 << 32) + 5;
    let mut archive = Vec::new();
    huff::compress_stream(io::repeat(b'x').take(len), &mut archive, Options::new().level(Level::Fast))
        .unwrap();

    let (mut decoder, mut buffer, mut total) = (Decoder::new(&archive[..]), vec![0; RUN.len()], 0);
    while let read @ 1.. = decoder.read(&mut buffer).unwrap() {
        assert!(buffer[..read] == RUN[..read]);
        total += read as u64;
    }
    assert_eq!(total, len);
}

#[test]
fn padding_bits_that_spell_a_codeword() {
    for len in 200..208 {
        // The codewords are 0 and 1, so any padding spells some.
        let data: Vec<u8> = skewed(len, 3).iter().map(|byte| byte & 1).collect();
        assert_all_agree("zeros as padding", &data);
        let sequence = write::Huffman { padding: true, ..fast::huffman(&data) }.plain(&data);
        assert_all_decode("ones as padding", &frame::write([(&data[..], sequence)]), &data);
    }
}

#[test]
fn lengths_that_are_no_multiple_of_a_column_width() {
    assert_all_agree("zeros", &vec![0; 707_658]);
    for len in 9000..9008 {
        assert_all_agree("stereo", &audio(2, 3, len));
        assert_all_agree("doubles", &weights(Float::F64, len));
    }
}

#[test]
fn ties_are_broken_the_same_way_every_time() {
    for values in [3, 5, 6, 7, 11, 100, 129] {
        let data: Vec<u8> = (0..values).flat_map(|value| vec![value; 32 << (value % 2)]).collect();
        assert_all_agree("ties", &data);
    }
}
