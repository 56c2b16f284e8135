//! The index: what `huff` writes, how little a reader then needs, and what a wrong one can do.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};

use huff::{Level, Options, ReadAt, SeekableDecoder};

use crate::agreement::compress;
use crate::reference::frame::{self, LAST, Writer};
use crate::reference::write::{constant, stored};
use crate::reference::{MAX_SPAN, fast};
use crate::support::{BLOCK, HEADER};

#[test]
fn only_a_frame_of_more_than_eight_mebibytes_has_one() {
    for len in [MAX_SPAN, MAX_SPAN + 1, MAX_SPAN + BLOCK] {
        let data = vec![3; len];
        let archive = compress(&data, Options::new().level(Level::Fast));
        assert!(archive == fast::compress(&data), "{len} bytes");
        assert_eq!(archive.ends_with(b"\x02\0I"), len > MAX_SPAN);
    }
}

/// An archive of 10 GiB of stored blocks, of which only the headers take memory.
struct Huge {
    /// The signature, the headers without the bodies between them, and the index.
    framing: Vec<u8>,
    reads: AtomicU64,
    bytes_read: AtomicU64,
}

impl Huge {
    const BLOCKS: usize = (10 << 30) / BLOCK;
    const STRIDE: usize = HEADER + 1 + BLOCK;
    const BLOCKS_END: usize = 5 + Self::BLOCKS * Self::STRIDE;

    /// Every byte of a block is its number, modulo 251.
    fn new() -> Self {
        let checksums = Vec::from_iter((0..251).map(|byte| crc32fast::hash(&[byte; BLOCK])));
        let mut writer = Writer::new(2);
        for number in 0..Self::BLOCKS {
            writer.header(BLOCK, 1 + BLOCK, checksums[number % 251], 0);
        }
        let spans = (32..Self::BLOCKS).step_by(32);
        let entries = Vec::from_iter(spans.map(|n| ((5 + n * Self::STRIDE) as u64, (n * BLOCK) as u64)));
        writer.record(&frame::index(&entries, Self::BLOCKS_END), LAST);
        Self { framing: writer.file, reads: 0.into(), bytes_read: 0.into() }
    }

    fn byte(&self, offset: usize) -> u8 {
        let number = (offset.saturating_sub(5) / Self::STRIDE).min(Self::BLOCKS);
        match (offset - number * Self::STRIDE).checked_sub(5 + HEADER).filter(|_| number < Self::BLOCKS) {
            None => self.framing[offset - number * (1 + BLOCK)],
            Some(0) => 0,
            Some(_) => (number % 251) as u8,
        }
    }
}

impl ReadAt for Huge {
    fn len(&self) -> u64 {
        (self.framing.len() + Self::BLOCKS * (1 + BLOCK)) as u64
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.reads.fetch_add(1, Ordering::Relaxed);
        self.bytes_read.fetch_add(buffer.len() as u64, Ordering::Relaxed);
        (offset as usize..).zip(buffer).for_each(|(offset, byte)| *byte = self.byte(offset));
        Ok(())
    }
}

#[test]
fn a_little_from_the_middle_of_ten_gibibytes_takes_few_reads() {
    let (huge, mut bytes) = (Huge::new(), [0; 4096]);
    let reader = SeekableDecoder::with_options(&huge, Options::new()).unwrap();
    assert_eq!(reader.len().unwrap(), 10 << 30);
    assert_eq!(reader.read_at(&mut bytes, 40_001 * BLOCK as u64 - 96).unwrap(), 4096);
    assert!(bytes[..96] == [(40_000 % 251) as u8; 96] && bytes[96..] == [(40_001 % 251) as u8; 4000]);
    assert!(huge.bytes_read.into_inner() < 1 << 20);
    assert!(huge.reads.into_inner() < 100);
}

const SPANS: usize = 24;

/// Blocks that each hold their own number, and the true entry for each but the first.
fn numbered() -> (Vec<u8>, Writer, Vec<(u64, u64)>) {
    let (mut data, mut writer, mut entries) = (Vec::new(), Writer::new(2), Vec::new());
    for number in 0..SPANS as u8 {
        entries.push((writer.file.len() as u64, data.len() as u64));
        writer.block(&[number; BLOCK], &constant(number), 0);
        data.extend([number; BLOCK]);
    }
    (data, writer, entries.split_off(1))
}

/// How many of some reads all over `archive` fail. The others must be right.
fn failures(archive: &[u8], data: &[u8]) -> usize {
    let reader = SeekableDecoder::with_options(archive, Options::new()).unwrap();
    let reads = (0..data.len() + 2 * BLOCK).step_by(3 * BLOCK / 2).rev().map(|offset| {
        let mut bytes = [0; 3];
        let len = reader.read_at(&mut bytes, offset as u64)?;
        let rest = data.get(offset..).unwrap_or_default();
        assert_eq!(&bytes[..len], &rest[..rest.len().min(3)], "at {offset}");
        Ok(())
    });
    reads.chain([reader.len().map(|len| assert_eq!(len, data.len() as u64))]).filter(Result::is_err).count()
}

#[test]
fn an_index_with_wrong_entries_gives_the_right_bytes() {
    let (data, mut writer, entries) = numbered();
    assert_eq!(failures(&writer.index(&entries).file, &data), 0);

    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let mut wrong = Vec::from_iter(entries.iter().copied().skip(7).step_by(8));
        let (other, entry) = (entries[rng.usize(..entries.len())], &mut wrong[rng.usize(..2)]);
        match rng.u8(..4) {
            0 => entry.0 = other.0,
            1 => entry.1 = other.1,
            2 => entry.0 ^= 1 << rng.u8(..64),
            _ => entry.1 ^= 1 << rng.choice([0, 17, 20, 40, 63]).unwrap(),
        }
        assert_eq!(failures(&numbered().1.index(&wrong).file, &data), 0, "{wrong:?}");
    }
}

#[test]
fn an_index_that_claims_the_frame_before_it_too_changes_nothing() {
    let (data, mut writer, entries) = numbered();
    let first = numbered().1.index(&entries).take();
    let index = frame::index(&entries, first.len() + writer.file.len());
    assert_eq!(failures(&[first, writer.record(&index, LAST).take()].concat(), &data.repeat(2)), 0);
}

#[test]
fn the_index_of_a_stored_archive_is_not_taken_for_ours() {
    let (data, mut writer, entries) = numbered();
    let inner = writer.index(&entries).take();
    let outer = numbered().1.block(&inner, &stored(&inner), LAST).take();
    assert_eq!(failures(&outer, &[data, inner].concat()), 0);
}

#[test]
fn a_damaged_index_is_passed_over() {
    let (data, mut writer, entries) = numbered();
    let body = writer.file.len() + HEADER;
    let archive = writer.index(&entries).take();
    for offset in [body, body + 1, body + 200].into_iter().chain(archive.len() - 11..archive.len()) {
        let mut damaged = archive.clone();
        damaged[offset] ^= 1;
        assert_eq!(failures(&damaged, &data), 0);
    }
}

#[test]
fn the_indexes_of_joined_and_padded_frames_are_all_used() {
    let (data, mut writer, entries) = numbered();
    let mut frame = writer.index(&entries[15..]).take();
    // A walk over the headers would stop here.
    frame[entries[12].0 as usize] ^= 1;
    let archive = [&fast::without_index(1, b"old")[..], &frame, &[0; 5000], &frame, &frame, &[0; 9]].concat();
    let (reader, mut byte) = (SeekableDecoder::with_options(&archive, Options::new()).unwrap(), [0]);
    assert_eq!(reader.len().unwrap(), 3 + 3 * data.len() as u64);
    for number in 0..3 {
        reader.read_at(&mut byte, (3 + number * data.len() + 20 * BLOCK) as u64).unwrap();
        assert_eq!(byte, [20]);
    }
}
