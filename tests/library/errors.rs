//! One test for each error.

use std::io::{self, Read};

use huff::{Decoder, Decompressor, Error, Options};

use crate::support::{BLOCK, blocks, failure, forged_frame, skewed};

#[test]
fn not_an_archive() {
    assert!(matches!(failure(b"plain text").0, Error::NotAnArchive));
    assert!(matches!(failure(b"x").0, Error::NotAnArchive));
}

#[test]
fn other_format() {
    assert!(matches!(failure(b"\x1f\x8b\x08\0").0, Error::OtherFormat { format: "gzip" }));
}

#[test]
fn truncated() {
    let archive = huff::compress(&skewed(300, 1));
    for len in 0..archive.len() {
        assert!(matches!(failure(&archive[..len]).0, Error::Truncated), "cut to {len}");
    }
}

#[test]
fn trailing_bytes() {
    let archive = huff::compress(b"abc");
    let (error, output) = failure(&[&archive[..], b"\0\0x"].concat());
    assert!(matches!(error, Error::TrailingBytes { offset } if offset == archive.len() as u64 + 2));
    assert_eq!(output, b"abc");
}

#[test]
fn damaged() {
    let data = skewed(12 * BLOCK, 2);
    let mut archive = huff::compress(&data);
    let block = blocks(&archive)[9].clone();
    archive[block.end - 1000] ^= 4;
    let (error, output) = failure(&archive);
    assert!(matches!(error, Error::Damaged { offset, .. } if offset == block.start as u64));
    assert!(output == data[..9 * BLOCK]);
}

#[test]
fn unknown_version() {
    let mut archive = huff::compress(b"abc");
    archive[4] = 4;
    let (error, _) = failure(&archive);
    assert!(matches!(error, Error::Damaged { .. }) && error.to_string().contains("newer huff"));

    // A later version may give the sizes and flags any meaning.
    archive[17] = 4;
    archive[10..15].fill(0xff);
    let check = crc32fast::hash(&archive[5..25]);
    archive[25..29].copy_from_slice(&check.to_le_bytes());
    assert!(matches!(failure(&archive).0, Error::UnknownVersion { version: 4 }));
}

#[test]
fn unknown_coding() {
    let archive = forged_frame(1, 2, 1, crc32fast::hash(b"A"), b"\xffA");
    let (error, _) = failure(&archive);
    assert!(matches!(error, Error::UnknownCoding { offset: 5, .. }));
    assert!(error.to_string().starts_with("damaged block"), "{error}");
}

#[test]
fn too_large() {
    let archive = [huff::compress(&[7; 3 * BLOCK]), huff::compress(b"x")].concat();
    let limit = 3 * BLOCK;
    assert_eq!(huff::decompress_with_limit(&archive, limit + 1).unwrap().len(), limit + 1);

    let options = Options::new().limit(limit as u64);
    let mut data = Vec::new();
    let errors = [
        Decompressor::new(options).decompress_into(&archive, &mut data).unwrap_err(),
        huff::decompress_stream(&archive[..], io::sink(), options).unwrap_err(),
        Decoder::with_options(&archive[..], options)
            .read_to_end(&mut vec![])
            .unwrap_err()
            .downcast()
            .unwrap(),
    ];
    assert!(errors.iter().all(|error| matches!(error, Error::TooLarge { limit: l } if *l == limit as u64)));
    assert!(data.capacity() <= limit);
}

#[test]
fn read() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }

    let timed_out = |error| matches!(error, Error::Read(error) if error.kind() == io::ErrorKind::TimedOut);
    let data = skewed(9 * BLOCK + 1, 3);
    let mut archive = Vec::new();
    assert!(timed_out(huff::compress_stream(data.chain(Broken), &mut archive, Options::new()).unwrap_err()));
    // What was written must not pass for a whole archive.
    assert!(matches!(failure(&archive).0, Error::Truncated));
    assert!(timed_out(
        huff::decompress_stream(archive.chain(Broken), io::sink(), Options::new()).unwrap_err()
    ));
}

#[test]
fn write() {
    let mut full = vec![0; 7 * BLOCK];
    let endless = io::repeat(1).take(u64::MAX);
    let error = huff::compress_stream(endless, &mut full[..200], Options::new().threads(4)).unwrap_err();
    assert!(matches!(error, Error::Write(_)));
    let archive = huff::compress(&skewed(20 * BLOCK, 4));
    let error = huff::decompress_stream(&archive[..], &mut full[..], Options::new().threads(4)).unwrap_err();
    assert!(matches!(error, Error::Write(_)));
}
