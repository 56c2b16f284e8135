//! Every way in gives the same archive, and every way out the same bytes.

use huff::{Compressor, Decompressor, Level, Options};

use crate::support::{BLOCK, Fitful, random, skewed};

const LENGTHS: [usize; 10] =
    [0, 1, 2, 4096, BLOCK - 1, BLOCK, BLOCK + 1, 4 * BLOCK, 8 * BLOCK, 11 * BLOCK + 17];

#[test]
fn streams_match_buffers_at_every_level_and_thread_count() {
    for (len, level) in
        LENGTHS.into_iter().zip([Level::Fast, Level::Default, Level::Best].into_iter().cycle())
    {
        let data = skewed(len, 1);
        let mut archive = Vec::new();
        Compressor::new(Options::new().level(level)).compress_into(&data, &mut archive);
        assert!(huff::decompress(&archive).unwrap() == data);
        for threads in [1, 2, 7] {
            let options = Options::new().level(level).threads(threads);
            let mut output = Fitful::new(Vec::new(), 70_000);
            huff::compress_stream(Fitful::new(&data[..], 50_000), &mut output, options).unwrap();
            assert!(output.inner == archive, "{len} bytes on {threads} threads");

            output.inner.clear();
            huff::decompress_stream(Fitful::new(&archive[..], 50_000), &mut output, options).unwrap();
            assert!(output.inner == data, "{len} bytes on {threads} threads");
        }
    }
}

#[test]
fn random_data_grows_by_at_most_a_five_thousandth_and_32_bytes() {
    for len in LENGTHS {
        assert!(huff::compress(&random(len, 2)).len() <= len + len / 5000 + 32, "{len} bytes");
    }
}

#[test]
fn joined_archives_give_the_joined_bytes() {
    let parts = [skewed(BLOCK, 3), vec![], skewed(10, 4), vec![], random(BLOCK + 5, 5)];
    let joined: Vec<u8> = parts.iter().flat_map(|part| huff::compress(part)).collect();
    assert!(huff::decompress(&joined).unwrap() == parts.concat());
    let mut streamed = Vec::new();
    huff::decompress_stream(&joined[..], &mut streamed, Options::new()).unwrap();
    assert!(streamed == parts.concat());
}

#[test]
fn reused_buffers_are_replaced_without_moving() {
    let (mut compressor, mut decompressor) =
        (Compressor::new(Options::new()), Decompressor::new(Options::new()));
    let (mut archive, mut data) = (Vec::with_capacity(4 * BLOCK), Vec::with_capacity(4 * BLOCK));
    let addresses = (archive.as_ptr(), data.as_ptr());
    for len in [4096, 2 * BLOCK + 1, 0, 100, BLOCK] {
        let original = skewed(len, len as u64);
        compressor.compress_into(&original, &mut archive);
        assert!(archive == huff::compress(&original));
        decompressor.decompress_into(&archive, &mut data).unwrap();
        assert!(data == original);
        assert_eq!((archive.as_ptr(), data.as_ptr()), addresses);
    }
}

#[test]
fn a_failure_leaves_the_buffer_empty_and_the_decompressor_usable() {
    let original = skewed(2 * BLOCK + 9, 6);
    let archive = huff::compress(&original);
    let (mut decompressor, mut data) = (Decompressor::new(Options::new()), b"old".to_vec());
    decompressor.decompress_into(&archive[..archive.len() - 1], &mut data).unwrap_err();
    assert!(data.is_empty());
    decompressor.decompress_into(&archive, &mut data).unwrap();
    assert!(data == original);
}
