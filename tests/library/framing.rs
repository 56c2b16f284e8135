//! The rules of frames and block headers.

use huff::{Error, Options};

use crate::support::{BLOCK, Fitful, HEADER, SIGNATURE, blocks, failure, forged_frame, skewed};

#[test]
fn the_example_in_the_specification_is_what_it_says() {
    let page = include_str!("../../docs/format.md");
    let listing = page.split("### Example").nth(1).unwrap().split("```").nth(1).unwrap();
    let hex = listing.lines().flat_map(|line| line.split("  ").next().unwrap().split_whitespace());
    let bytes: Vec<u8> = hex.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    assert_eq!(bytes, forged_frame(1, 2, 1, crc32fast::hash(b"A"), b"\0A"));
    assert_eq!(huff::decompress(&bytes).unwrap(), b"A");
}

#[test]
fn blocks_that_are_dropped_repeated_or_reordered_are_refused_before_they_are_written() {
    let data = skewed(3 * BLOCK + 100, 1);
    let archive = huff::compress(&data);
    let blocks = blocks(&archive);
    let cases: [(&[usize], usize); 5] =
        [(&[1, 2, 3], 0), (&[0, 2, 3], 1), (&[0, 1, 3], 2), (&[0, 1, 1, 2, 3], 2), (&[0, 2, 1, 3], 1)];
    for (order, sound) in cases {
        let mut shuffled = SIGNATURE.to_vec();
        order.iter().for_each(|&index| shuffled.extend(&archive[blocks[index].clone()]));
        let (error, output) = failure(&shuffled);
        assert!(
            matches!(error, Error::Misplaced { offset } if offset == blocks[sound].start as u64),
            "{order:?}"
        );
        assert!(output == data[..sound * BLOCK], "{order:?}");
    }
}

#[test]
fn blocks_of_another_frame_are_refused_even_at_the_same_position() {
    let ours = skewed(3 * BLOCK + 100, 2);
    let mut theirs = ours.clone();
    theirs[BLOCK + 1] ^= 1;
    let (a, b) = (huff::compress(&ours), huff::compress(&theirs));
    let (error, output) = failure(&[&a[..blocks(&a)[2].start], &b[blocks(&b)[2].start..]].concat());
    assert!(matches!(error, Error::Misplaced { .. }));
    assert!(output == ours[..2 * BLOCK]);
}

#[test]
fn a_cut_between_blocks_shows_even_when_another_frame_follows() {
    let archive = huff::compress(&skewed(2 * BLOCK, 3));
    for block in blocks(&archive) {
        let cut = &archive[..block.start];
        assert!(matches!(failure(cut).0, Error::Truncated));
        assert!(matches!(failure(&[cut, &archive].concat()).0, Error::Truncated));
    }
}

#[test]
fn every_flipped_bit_of_the_framing_is_refused() {
    let data = [1; BLOCK + 1];
    let archive = huff::compress(&data);
    let headers = blocks(&archive).into_iter().flat_map(|block| block.start..block.start + HEADER);
    for offset in (0..SIGNATURE.len()).chain(headers) {
        for bit in 0..8 {
            let mut damaged = archive.clone();
            damaged[offset] ^= 1 << bit;
            assert!(data.starts_with(&failure(&damaged).1));
        }
    }
}

#[test]
fn impossible_sizes_and_flags_are_refused_despite_a_sound_check() {
    let too_big = BLOCK as u64 + 1;
    for (size, coded_size, flags) in [(too_big, 2, 1), (1, 3, 1), (1, 0, 1), (0, 1, 1), (0, 0, 0), (1, 2, 5)]
    {
        let (error, _) = failure(&forged_frame(size, coded_size, flags, 0, &[0; 3]));
        assert!(error.to_string().contains("impossible"), "{size} {coded_size} {flags}: {error}");
    }
    assert!(matches!(failure(&forged_frame(0, 0, 1, 1, &[])).0, Error::Damaged { .. }));
}

#[test]
fn zeros_may_follow_any_frame_but_not_come_first() {
    let (one, two) = (huff::compress(b"one"), huff::compress(&[2; 5000]));
    let data = [&b"one"[..], &[2; 5000]].concat();
    for zeros in [1, 28, 29, 30, 4096 + 29, 4096 + 27, 10_240].map(|len| vec![0; len]) {
        let archive = [&one[..], &zeros, &two, &zeros].concat();
        let (mut streamed, mut buffer) = (Vec::new(), vec![0; data.len()]);
        huff::decompress_stream(Fitful::new(&archive[..], 5000), &mut streamed, Options::new()).unwrap();
        huff::decompress_buffer(&archive, &mut buffer, Options::new()).unwrap();
        assert!([huff::decompress(&archive).unwrap(), streamed, buffer].iter().all(|read| *read == data));

        assert!(matches!(failure(&[&zeros[..], &one].concat()).0, Error::NotAnArchive));
        assert!(matches!(failure(&[&archive[..], &one[..3]].concat()).0, Error::Truncated));
    }
}
