//! When threads start, and how they stop.

use std::collections::HashSet;
use std::io::{self, Read, Write};
use std::sync::mpsc;
use std::thread::{self, ThreadId};
use std::time::Duration;

use huff::{Level, Options};

use crate::support::{BLOCK, blocks, compress_with, mixed, skewed};

/// Notes the threads that read it.
struct Watched<'a>(&'a [u8], &'a mut HashSet<ThreadId>);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.insert(thread::current().id());
        self.0.read(buffer)
    }
}

#[test]
fn a_short_input_stays_on_the_callers_thread() {
    let (data, mut archive, mut readers) = (skewed(3 * BLOCK, 1), Vec::new(), HashSet::new());
    huff::compress_stream(Watched(&data, &mut readers), &mut archive, Options::new().threads(8)).unwrap();
    huff::decompress_stream(Watched(&archive, &mut readers), io::sink(), Options::new().threads(8)).unwrap();
    assert_eq!(readers, HashSet::from([thread::current().id()]));
}

#[test]
fn reading_goes_on_while_a_write_is_held_up() {
    /// Tells of each read.
    struct Telling<'a>(&'a [u8], mpsc::Sender<()>);
    impl Read for Telling<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1.send(()).unwrap();
            self.0.read(buffer)
        }
    }
    /// Holds up the tenth block until the eleventh has been read, which only another thread can do.
    struct Waiting(usize, mpsc::Receiver<()>);
    impl Write for Waiting {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 += 1;
            if self.0 == 10 {
                (0..11).for_each(|_| self.1.recv_timeout(Duration::from_secs(60)).unwrap());
            }
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let (sender, receiver) = mpsc::channel();
    let mut output = Waiting(0, receiver);
    huff::compress_stream(
        Telling(&skewed(16 * BLOCK, 2), sender),
        &mut output,
        Options::new().level(Level::Fast).threads(2),
    )
    .unwrap();
    assert_eq!(output.0, 17);
}

#[test]
fn a_panic_in_the_writer_reaches_the_caller() {
    struct Panicking(usize);
    impl Write for Panicking {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 = self.0.checked_sub(1).expect("this writer panics on purpose");
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let run = || huff::compress_stream(io::repeat(1), Panicking(20), Options::new().threads(4));
    assert!(std::panic::catch_unwind(run).is_err());
}

#[test]
fn each_full_block_comes_out_while_the_producer_is_silent() {
    /// Gives each piece only once the output for all before it has been written.
    struct Slow<'a>(std::vec::IntoIter<(&'a [u8], usize)>, &'a [u8], mpsc::Receiver<usize>, usize);
    impl Read for Slow<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            if self.1.is_empty()
                && let Some((piece, output_before)) = self.0.next()
            {
                while self.3 < output_before {
                    self.3 += self.2.recv_timeout(Duration::from_secs(60)).expect("the output is held back");
                }
                self.1 = piece;
            }
            self.1.read(buffer)
        }
    }
    struct Telling(mpsc::Sender<usize>);
    impl Write for Telling {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            _ = self.0.send(bytes.len());
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let (data, options) = (mixed(30 * BLOCK + 1, 3), Options::new().window(4 * BLOCK));
    let archive = compress_with(&data, options);
    let coded_ends = Vec::from_iter([0].into_iter().chain(blocks(&archive).iter().map(|block| block.end)));
    // In bursts, so that several spans are under way when the producer stops.
    let stops = [0, 1, 2, 11, 12, 22, 23, 30, 31];
    for threads in [1, 2, 5] {
        let bursts = stops.windows(2).map(|stop| (stop[0], stop[1]));
        let plain = bursts.clone().map(|(a, b)| (&data[a * BLOCK..data.len().min(b * BLOCK)], coded_ends[a]));
        let (sender, receiver) = mpsc::channel();
        let input = Slow(Vec::from_iter(plain).into_iter(), &[], receiver, 0);
        huff::compress_stream(input, Telling(sender), options.threads(threads)).unwrap();

        let coded = bursts.map(|(a, b)| (&archive[coded_ends[a]..coded_ends[b]], a * BLOCK));
        let (sender, receiver) = mpsc::channel();
        let input = Slow(Vec::from_iter(coded).into_iter(), &[], receiver, 0);
        huff::decompress_stream(input, Telling(sender), options.threads(threads)).unwrap();
    }
}
