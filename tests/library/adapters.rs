//! `Encoder` and `Decoder`.

use std::io::{self, BufRead, Read, Write};

use huff::{Decoder, Encoder, Error};

use crate::support::{BLOCK, Fitful, failure, skewed};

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
