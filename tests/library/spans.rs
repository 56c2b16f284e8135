//! Windows, and the spans that they make.

use std::io::Write;

use huff::{Encoder, Error, Level, Options};

use crate::support::{BLOCK, Fitful, MAX_SPAN, blocks, compress_with, failure, flags, mixed, repetitive};

const JOINED: u8 = 2;

/// The numbers of the blocks that are not joined to the one before.
fn span_starts(archive: &[u8]) -> Vec<usize> {
    let blocks = blocks(archive).into_iter().enumerate();
    blocks
        .filter(|(_, block)| flags(&archive[block.clone()]) & JOINED == 0)
        .map(|(number, _)| number)
        .collect()
}

#[test]
fn spans_start_at_multiples_of_the_window() {
    let data = vec![0; 7 * BLOCK + 1];
    let starts = |options| span_starts(&compress_with(&data, options));
    assert_eq!(starts(Options::new().window(3 * BLOCK)), [0, 3, 6]);
    assert_eq!(starts(Options::new().window(4 * BLOCK - 1)), [0, 3, 6]);
    assert_eq!(starts(Options::new().window(0)), Vec::from_iter(0..8));
    assert_eq!(starts(Options::new().window(3 * BLOCK).level(Level::Two)), Vec::from_iter(0..8));
    // The last is the index.
    assert_eq!(
        span_starts(&compress_with(&vec![0; MAX_SPAN + 1], Options::new().window(usize::MAX))),
        [0, 64, 65]
    );
}

#[test]
fn every_way_in_writes_the_same_spans_and_every_way_out_reads_them() {
    for (len, window) in [(24 * BLOCK, 3 * BLOCK), (23 * BLOCK + 77, 5 * BLOCK), (70 * BLOCK + 1, MAX_SPAN)] {
        let (data, options) = (mixed(len, 1), Options::new().window(window));
        let archive = compress_with(&data, options);
        let mut encoder = Fitful::new(Encoder::with_options(Vec::new(), options), 3 * BLOCK);
        encoder.write_all(&data).unwrap();
        assert!(encoder.inner.finish().unwrap() == archive);

        for options in [1, 2, 5].map(|threads| options.threads(threads)) {
            let (mut streamed, mut buffered) = (Vec::new(), Vec::new());
            huff::compress_stream(Fitful::new(&data[..], 90_000), &mut streamed, options).unwrap();
            huff::compress_buffer(&data, &mut buffered, options).unwrap();
            assert!(streamed == archive && buffered == archive, "{len} bytes, {options:?}");

            let (mut streamed, mut buffered) = (Vec::new(), vec![0; len]);
            huff::decompress_stream(Fitful::new(&archive[..], 90_000), &mut streamed, options).unwrap();
            huff::decompress_buffer(&archive, &mut buffered, options).unwrap();
            assert!(streamed == data && buffered == data, "{len} bytes, {options:?}");
        }
    }
}

#[test]
fn a_fault_in_a_later_span_comes_after_all_the_bytes_before_it() {
    let data = mixed(24 * BLOCK, 2);
    let archive = compress_with(&data, Options::new().window(4 * BLOCK));
    for number in [4, 10, 15, 23] {
        let block = blocks(&archive)[number].clone();
        let mut damaged = archive.clone();
        damaged[block.end - 40..block.end].iter_mut().for_each(|byte| *byte ^= 0x55);
        assert!(failure(&damaged).1 == data[..number * BLOCK]);
        let (error, output) = failure(&archive[..block.end - 1]);
        assert!(matches!(error, Error::Truncated) && output == data[..number * BLOCK]);
    }
}

fn flushed(data: &[u8], every: usize, options: Options) -> Vec<u8> {
    let mut encoder = Encoder::with_options(Vec::new(), options);
    for piece in data.chunks(every) {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
    }
    let archive = encoder.finish().unwrap();
    let mut streamed = Vec::new();
    huff::decompress_stream(&archive[..], &mut streamed, Options::new().threads(3)).unwrap();
    assert!(streamed == data);
    archive
}

#[test]
fn a_flush_ends_a_block_but_not_its_span() {
    let archive = flushed(&repetitive(3 * BLOCK, 3), 100_000, Options::new().window(2 * BLOCK));
    // The window cuts the third piece in two, and the last block is empty.
    assert_eq!(span_starts(&archive), [0, 3, 5]);
}

#[test]
fn a_span_that_is_flushed_often_ends_at_the_limit_on_blocks() {
    assert_eq!(span_starts(&flushed(&[7; 17_000], 1, Options::new())), [0, 16_384, 17_000]);
}
