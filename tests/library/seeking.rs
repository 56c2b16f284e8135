//! `SeekableDecoder`.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use huff::{Error, Level, Options, ReadAt, SeekableDecoder};

use crate::support::{BLOCK, MAX_SPAN, blocks, compress_with, mixed, random, repetitive};

/// Frames of both versions, short and long, with padding between them, and the bytes that they hold.
fn assorted() -> (Vec<u8>, Vec<u8>) {
    let old = include_bytes!("../../fixtures/archives/good-blocks.huf");
    let (long, short) = (mixed(MAX_SPAN + 9 * BLOCK + 5, 1), mixed(5 * BLOCK, 2));
    let frames = [
        old.to_vec(),
        compress_with(&long, Options::new().window(7 * BLOCK)),
        vec![0; 777],
        huff::compress(b""),
        compress_with(&short, Options::new().level(Level::Fast)),
    ];
    (frames.concat(), [huff::decompress(old).unwrap(), long, short].concat())
}

/// Counts the bytes that are read of it.
struct Counted<'a>(&'a [u8], AtomicUsize);

impl ReadAt for Counted<'_> {
    fn len(&self) -> u64 {
        self.0.len() as u64
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.1.fetch_add(buffer.len(), Ordering::Relaxed);
        self.0.read_exact_at(buffer, offset)
    }
}

#[test]
fn threads_read_any_range_at_once() {
    let (archive, data) = assorted();
    let reader = SeekableDecoder::new(Cursor::new(archive)).unwrap();
    let check = |offset: usize, len: usize| {
        let mut bytes = vec![0; len];
        let read = reader.read_at(&mut bytes, offset as u64).unwrap();
        assert!(
            bytes[..read] == data[offset.min(data.len())..data.len().min(offset + len)],
            "{len} at {offset}"
        );
    };
    thread::scope(|scope| {
        for mut rng in (0..3).map(fastrand::Rng::with_seed) {
            let (check, size) = (&check, data.len());
            scope.spawn(move || {
                for _ in 0..25 {
                    let offset = rng.usize(..size + BLOCK);
                    // The second frame starts 300 bytes past a multiple of the block size.
                    let offset = if rng.bool() { offset } else { offset / BLOCK * BLOCK + 300 };
                    check(offset, rng.usize(..24 * BLOCK) >> (6 * rng.u8(..3)));
                }
            });
        }
    });
    check(0, data.len() + 1);
    assert_eq!(reader.len().unwrap(), data.len() as u64);
    assert_eq!(reader.read_at(&mut [0; 9], u64::MAX).unwrap(), 0);
}

#[test]
fn it_seeks_as_a_cursor_does_even_in_a_reader_that_cannot_be_sent() {
    let data = mixed(9 * BLOCK, 3);
    let archive: Rc<[u8]> = compress_with(&data, Options::new().window(4 * BLOCK)).into();
    let (mut ours, mut theirs) = (SeekableDecoder::new(Cursor::new(archive)).unwrap(), Cursor::new(&data));
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..100 {
        let distance = rng.i64(-10 * BLOCK as i64..10 * BLOCK as i64);
        let ways =
            [SeekFrom::Start(distance.unsigned_abs()), SeekFrom::Current(distance), SeekFrom::End(distance)];
        let to = rng.choice(ways).unwrap();
        assert_eq!(
            ours.seek(to).map_err(|error| error.kind()),
            theirs.seek(to).map_err(|error| error.kind())
        );
        let (len, mut read, mut expected) = (rng.u64(..9000), Vec::new(), Vec::new());
        ours.by_ref().take(len).read_to_end(&mut read).unwrap();
        theirs.by_ref().take(len).read_to_end(&mut expected).unwrap();
        assert!(read == expected, "{to:?}");
    }
}

#[test]
fn small_reads_in_order_read_each_block_once() {
    let data = repetitive(12 * BLOCK, 5);
    let archive = huff::compress(&data);
    let counted = Counted(&archive, 0.into());
    let reader = SeekableDecoder::with_options(&counted, Options::new()).unwrap();
    for offset in (0..data.len()).step_by(5000) {
        reader.read_at(&mut [0; 5000], offset as u64).unwrap();
    }
    assert!(counted.1.into_inner() < archive.len() + 2000);
}

#[test]
fn a_block_that_does_not_copy_is_read_without_its_span() {
    let archive = huff::compress(&random(8 * BLOCK, 6));
    let counted = Counted(&archive, 0.into());
    let reader = SeekableDecoder::with_options(&counted, Options::new()).unwrap();
    reader.read_at(&mut [0; 100], 6 * BLOCK as u64).unwrap();
    assert!(counted.1.into_inner() < BLOCK + 2000);
}

#[test]
fn damage_fails_only_the_reads_that_meet_it() {
    let data = mixed(12 * BLOCK, 7);
    let mut archive = compress_with(&data, Options::new().window(3 * BLOCK));
    let (hit, cut) = (blocks(&archive)[3].clone(), blocks(&archive)[10].end - 1);
    archive[hit.end - 40..hit.end].iter_mut().for_each(|byte| *byte ^= 0x55);
    let mut reader = SeekableDecoder::new(Cursor::new(&archive[..cut])).unwrap();
    assert!(matches!(reader.len(), Err(Error::Truncated)));
    assert!(reader.read_at(&mut vec![0; 6 * BLOCK], 0).is_err());

    for (start, end) in [(0, 3 * BLOCK), (6 * BLOCK, 10 * BLOCK)] {
        let mut read = Vec::new();
        reader.seek(SeekFrom::Start(start as u64)).unwrap();
        reader.read_to_end(&mut read).unwrap_err();
        assert!(read == data[start..end]);
        assert_eq!(reader.read_at(&mut read, start as u64).unwrap(), end - start);
    }
}

#[test]
fn it_refuses_what_is_no_archive_and_keeps_to_a_limit() {
    assert!(matches!(SeekableDecoder::new(Cursor::new("text")), Err(Error::NotAnArchive)));
    assert!(matches!(SeekableDecoder::new(Cursor::new("")), Err(Error::Truncated)));
    let archive = huff::compress(&vec![0; 2 * MAX_SPAN]);
    let reader = SeekableDecoder::with_options(archive, Options::new().limit(BLOCK as u64)).unwrap();
    assert!(matches!(reader.len(), Err(Error::TooLarge { .. })));
    assert!(matches!(reader.read_at(&mut [0], MAX_SPAN as u64), Err(Error::TooLarge { .. })));
}
