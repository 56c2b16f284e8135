//! `ParallelEncoder`.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use huff::{Encoder, Error, Options, ParallelEncoder};

use crate::support::{BLOCK, Fitful, MAX_SPAN, compress_with, failure, mixed, skewed};

fn on(threads: usize) -> Options {
    Options::new().window(4 * BLOCK).threads(threads)
}

#[test]
fn neither_threads_nor_the_size_of_the_pieces_change_the_bytes() {
    let data = mixed(MAX_SPAN + 3, 1);
    for (len, most) in [(0, 1), (999, 1), (4 * BLOCK, 1000), (8 * BLOCK, BLOCK), (data.len(), 9 * BLOCK)] {
        let expected = compress_with(&data[..len], on(1));
        for threads in [1, 3] {
            let output = Fitful::new(Vec::new(), most);
            let mut encoder = Fitful::new(ParallelEncoder::with_options(output, on(threads)), most);
            encoder.write_all(&data[..len]).unwrap();
            assert!(encoder.inner.finish().unwrap().inner == expected, "{len} bytes on {threads} threads");
        }
    }
}

#[test]
fn a_flush_writes_what_an_encoder_has_written_by_then() {
    let data = mixed(20 * BLOCK, 2);
    let mut parallel = ParallelEncoder::with_options(Vec::new(), on(2));
    let mut plain = Encoder::with_options(Vec::new(), on(1));
    let mut start = 0;
    for end in [0, 11, 11, BLOCK, 4 * BLOCK, 4 * BLOCK + 1, 19 * BLOCK, 20 * BLOCK] {
        for encoder in [&mut parallel as &mut dyn Write, &mut plain] {
            encoder.write_all(&data[start..end]).unwrap();
            encoder.flush().unwrap();
        }
        assert!(parallel.get_ref() == plain.get_ref(), "after {end} bytes");
        start = end;
    }
    assert!(failure(parallel.get_ref()).1 == data);
    assert!(parallel.finish().unwrap() == plain.finish().unwrap());
}

#[test]
fn output_comes_before_the_end_and_to_a_writer_that_is_bound_to_its_thread() {
    struct Counter(Rc<RefCell<usize>>);
    impl Write for Counter {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            *self.0.borrow_mut() += bytes.len();
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let (count, piece) = (Rc::default(), skewed(MAX_SPAN, 3));
    let mut encoder = ParallelEncoder::with_options(Counter(Rc::clone(&count)), on(2));
    (0..2).for_each(|_| encoder.write_all(&piece).unwrap());
    let early = *count.borrow();
    encoder.finish().unwrap();
    assert!(early > *count.borrow() / 2);
}

#[test]
fn nothing_is_lost_when_the_writer_fails_for_a_while() {
    /// Refuses every other write.
    struct Busy(Vec<u8>, bool);
    impl Write for Busy {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.1 = !self.1;
            if self.1 {
                Err(io::ErrorKind::WouldBlock.into())
            } else {
                self.0.write(&bytes[..bytes.len().min(99)])
            }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    for len in [5000, 40 * BLOCK + 5] {
        let data = skewed(len, 4);
        let mut encoder = ParallelEncoder::with_options(Busy(Vec::new(), false), on(2));
        let mut taken = 0;
        while taken < data.len() {
            taken += encoder.write(&data[taken..]).unwrap_or(0);
        }
        while encoder.try_finish().is_err() {}
        encoder.write(b"late").unwrap_err();
        assert!(encoder.finish().unwrap().0 == compress_with(&data, on(1)));
    }
}

#[test]
fn dropping_it_leaves_an_archive_that_is_seen_to_be_cut() {
    let mut archive = Vec::new();
    ParallelEncoder::with_options(&mut archive, on(2)).write_all(&skewed(40 * BLOCK, 5)).unwrap();
    assert!(matches!(failure(&archive).0, Error::Truncated));
}
