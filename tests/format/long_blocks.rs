//! Blocks of more than 128 KiB.

use std::io::Read;

use huff::{Error, Options, SeekableDecoder};

use crate::agreement::assert_all_decode;
use crate::reference::frame::{self, COPIES, JOINED, LAST, Writer};
use crate::reference::matches::{Offset, Strings};
use crate::reference::write::{self, constant, stored};
use crate::reference::{Fault, MAX_LONG_BLOCK, fast};
use crate::support::{BLOCK, failure, skewed};

/// A span with a long block of each form: its bytes and its frame.
pub fn frozen(text: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let (first, second) = ([text, &vec![0; BLOCK]].concat(), vec![b'z'; MAX_LONG_BLOCK]);
    let third = [&first[..], b"!", &second[..200_000]].concat();
    let mut strings = Strings::default();
    strings.push(b"", first.len(), Offset::New(first.len() + second.len()));
    strings.push(b"!", 200_000, Offset::New(second.len()));
    let mut writer = Writer::new(3);
    writer.block(&first, &write::split(&first, &[text.len()], fast::sequence), 0);
    writer.block(&second, &constant(b'z'), JOINED);
    writer.block(&third, &strings.sequence(fast::sequence), JOINED | COPIES | LAST);
    ([first, second, third].concat(), writer.file)
}

#[track_caller]
fn assert_refused(archive: &[u8], expected: &str) {
    assert!(matches!(frame::decompress(archive), Err(Fault::Invalid(_))));
    assert!(matches!(failure(archive).0, Error::Damaged { cause, .. } if cause == expected));
}

#[test]
fn every_reader_takes_long_blocks_among_short_ones() {
    let (mut writer, mut data, mut entries) = (Writer::new(3), Vec::new(), Vec::new());
    let sizes = [MAX_LONG_BLOCK, 5, BLOCK + 1, 3 * BLOCK + 77, BLOCK, MAX_LONG_BLOCK];
    for (number, size) in sizes.into_iter().cycle().take(12).enumerate() {
        let bytes =
            [skewed(size.min(200), number as u64), vec![number as u8; size.saturating_sub(200)]].concat();
        let code = |part: &[u8]| if part.len() > 200 { constant(part[0]) } else { stored(part) };
        let sequence = if size > 200 { write::split(&bytes, &[200], code) } else { stored(&bytes) };
        if number % 4 == 0 && number > 0 {
            entries.push((writer.file.len() as u64, data.len() as u64));
        }
        writer.block(&bytes, &sequence, [0, JOINED, JOINED | COPIES, JOINED][number % 4]);
        data.extend(bytes);
    }
    let (archive, options) = (writer.index(&entries).take(), Options::new().threads(3));
    assert_all_decode("long blocks", &archive, &data);

    let (mut streamed, mut read, mut buffer) = (Vec::new(), Vec::new(), vec![0; data.len()]);
    huff::decompress_stream(&archive[..], &mut streamed, options).unwrap();
    huff::Decoder::new(&archive[..]).read_to_end(&mut read).unwrap();
    huff::decompress_buffer(&archive, &mut buffer, options).unwrap();
    assert!(streamed == data && read == data && buffer == data);

    let (reader, mut rng) =
        (SeekableDecoder::with_options(&archive, options).unwrap(), fastrand::Rng::with_seed(1));
    for _ in 0..30 {
        let start = rng.usize(..data.len());
        let part = &mut buffer[..rng.usize(..=data.len() - start) >> rng.u8(..8)];
        assert_eq!(reader.read_at(part, start as u64).unwrap(), part.len());
        assert!(*part == data[start..][..part.len()]);
    }
}

#[test]
fn a_long_form_is_only_for_a_long_size() {
    let mut writer = Writer::new(3);
    writer.raw_header(BLOCK, (BLOCK as u64 - 1) | 1 << 20, crc32fast::hash(&[0; BLOCK]), 6 << 1 | LAST);
    writer.file.extend([1].iter().chain(&[0; 15]));
    assert_refused(&writer.file, "its header gives impossible sizes or flags");
}

#[test]
fn padding_is_fewer_than_sixteen_bytes() {
    let padded = [constant(0), vec![0; 16]].concat();
    assert_refused(&frame::write([(&[0; BLOCK + 1][..], padded)]), "coded bytes are left over");
}

#[test]
fn a_part_of_a_long_block_is_no_longer_than_its_kind_allows() {
    let zeros = vec![0; 4 * BLOCK];
    let stored_first = |len: usize| {
        let code = |part: &[u8]| if part.len() == len { stored(part) } else { constant(0) };
        frame::write([(&zeros[..], write::split(&zeros, &[len], code))])
    };
    assert_all_decode("the longest stored part", &stored_first(BLOCK), &zeros);
    assert_refused(&stored_first(BLOCK + 1), "a sequence is too long for its kind");
}
