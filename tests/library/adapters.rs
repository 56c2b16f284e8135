//! `Encoder` and `Decoder`.

use std::io::{self, BufRead, Read, Write};

use huff::{Decoder, Encoder, Error};

use crate::support::{BLOCK, Fitful, MAX_SPAN, failure, repetitive, skewed};

#[test]
fn the_size_of_the_pieces_changes_nothing() {
    for (len, most) in [(0, 1), (BLOCK + 3, 1), (2 * BLOCK, 1000), (5 * BLOCK + 7, 3 * BLOCK)] {
        let data = skewed(len, 1);
        let mut encoder = Fitful::new(Encoder::new(Fitful::new(Vec::new(), most)), most);
        encoder.write_all(&data).unwrap();
        let archive = encoder.inner.finish().unwrap().inner;
        assert!(archive == huff::compress(&data), "{len} bytes in pieces of {most}");

        let mut read = Vec::new();
        Fitful::new(Decoder::new(Fitful::new(&archive[..], most)), most).read_to_end(&mut read).unwrap();
        assert!(read == data, "{len} bytes in pieces of {most}");
    }
}

#[test]
fn a_flush_makes_all_so_far_readable() {
    let mut encoder = Encoder::new(Vec::new());
    encoder.write_all(b"first line\n").unwrap();
    encoder.flush().unwrap();
    encoder.flush().unwrap();
    let mut line = String::new();
    Decoder::new(&encoder.get_ref()[..]).read_line(&mut line).unwrap();
    assert_eq!(line, "first line\n");

    encoder.write_all(b"second").unwrap();
    encoder.flush().unwrap();
    assert_eq!(huff::decompress(&encoder.finish().unwrap()).unwrap(), b"first line\nsecond");
}

#[test]
fn a_dropped_encoder_leaves_an_archive_that_is_seen_to_be_cut() {
    let mut archive = Vec::new();
    Encoder::new(&mut archive).write_all(&skewed(2 * BLOCK + 1, 2)).unwrap();
    assert!(matches!(failure(&archive).0, Error::Truncated));
}

#[test]
fn an_encoder_loses_nothing_when_its_writer_fails_for_a_while() {
    /// Refuses every other write.
    struct Busy(Vec<u8>, bool);
    impl Write for Busy {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.1 = !self.1;
            if self.1 {
                Err(io::ErrorKind::WouldBlock.into())
            } else {
                self.0.write(&bytes[..bytes.len().min(9999)])
            }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let data = skewed(3 * BLOCK + 5, 3);
    let mut encoder = Encoder::new(Busy(Vec::new(), false));
    let mut taken = 0;
    while taken < data.len() {
        taken += encoder.write(&data[taken..]).unwrap_or(0);
    }
    while encoder.flush().is_err() {}
    assert!(failure(&encoder.get_ref().0).1 == data);
}

#[test]
fn a_decoder_keeps_failing_after_an_error() {
    let mut archive = huff::compress(b"damaged");
    *archive.last_mut().unwrap() ^= 1;
    archive.extend(huff::compress(b"sound"));
    let mut decoder = Decoder::new(&archive[..]);
    assert_eq!(decoder.read(&mut [0; 9]).unwrap_err().kind(), io::ErrorKind::InvalidData);
    assert!(decoder.read(&mut [0; 9]).is_err());
}

#[test]
fn a_decoder_goes_on_after_any_error_of_its_reader() {
    /// Fails before every few bytes.
    struct Stalling<'a>(&'a [u8], usize);
    impl Read for Stalling<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1 += 1;
            match self.1 % 3 {
                0 => Err(io::ErrorKind::WouldBlock.into()),
                1 => Err(io::ErrorKind::TimedOut.into()),
                _ => self.0.by_ref().take(1 + self.1 as u64 % 17).read(buffer),
            }
        }
    }

    let data = repetitive(2 * BLOCK + 9, 4);
    let archive = [huff::compress(&data), vec![0; 99], huff::compress(b"!"), vec![0; 5]].concat();
    let (mut decoder, mut read) = (Decoder::new(Stalling(&archive, 0)), Vec::new());
    while let Err(error) = decoder.read_to_end(&mut read) {
        assert!(matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut), "{error}");
    }
    assert!(read == [&data[..], b"!"].concat());

    // What can be no archive is refused without waiting for more of it.
    let mut decoder = Decoder::new(b"no".chain(Stalling(b"", 2)));
    assert!(matches!(decoder.read(&mut [0]).unwrap_err().downcast(), Ok(Error::NotAnArchive)));
}

#[test]
fn a_decoder_of_a_single_frame_leaves_all_that_follows_it() {
    for data in [vec![], vec![1; BLOCK], vec![2; MAX_SPAN + 1]] {
        let archive = [&huff::compress(&data)[..], b"\0\0rest"].concat();
        let (mut decoder, mut read) = (Decoder::new(&archive[..]).single_frame(), Vec::new());
        decoder.read_to_end(&mut read).unwrap();
        assert!(read == data);
        assert_eq!(decoder.get_mut(), b"\0\0rest");
    }
}

#[test]
fn finishing_can_be_tried_again() {
    let data = skewed(5000, 5);
    let (mut small, mut large) = ([0; 100], [0; 9000]);
    let mut encoder = Encoder::new(&mut small[..]);
    encoder.write_all(&data).unwrap();
    encoder.try_finish().unwrap_err();
    *encoder.get_mut() = &mut large[..];
    encoder.try_finish().unwrap();
    encoder.write(b"late").unwrap_err();
    let unused = encoder.finish().unwrap().len();
    assert!([&small[..], &large[..9000 - unused]].concat() == huff::compress(&data));
}
