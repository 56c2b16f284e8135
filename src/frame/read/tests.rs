//! Ranges, which only the command asks for. The rest is tested through the library's interface.

use std::ops::Range;

use super::parser::Parser;
use crate::block::{MAX_SIZE, MAX_SPAN};
use crate::frame::input::Input;
use crate::{Compressor, Error, Options, Result};

const SPAN: usize = 4 * MAX_SIZE;

/// Spans in which every block but the first copies, and their archive.
fn sample(len: usize) -> (Vec<u8>, Vec<u8>) {
    let mut rng = fastrand::Rng::with_seed(1);
    let phrase = Vec::from_iter((0..3001).map(|_| rng.u8(..)));
    let (data, mut archive) = (Vec::from_iter(phrase.into_iter().cycle().take(len)), Vec::new());
    Compressor::new(Options::new().window(SPAN)).compress_into(&data, &mut archive);
    (data, archive)
}

/// Where the coded bytes of the block with this number start.
fn body_of(number: usize, archive: &[u8]) -> usize {
    let mut parser = Parser::new(u64::MAX);
    let mut blocks = std::iter::from_fn(|| parser.next_in(archive).unwrap());
    blocks.nth(number).unwrap().0.coded_range().start as usize
}

/// What a file and a stream give for `wanted`.
fn read(archive: &[u8], wanted: Range<usize>) -> [Result<Vec<u8>>; 2] {
    [Input::File(&archive), Input::Stream(&mut { archive })].map(|input| {
        let (mut data, wanted) = (Vec::new(), wanted.start as u64..wanted.end as u64);
        crate::Base::default()
            .decompress_input(input, &mut data, wanted, Options::new().threads(3))
            .map(|_| data)
    })
}

#[test]
fn any_range_of_blocks_that_copy() {
    let (data, archive) = sample(5 * SPAN + 7);
    let edges = [0, 1, MAX_SIZE, SPAN - 1, SPAN, 3 * SPAN + MAX_SIZE + 9, data.len(), data.len() + 1];
    for (index, &start) in edges.iter().enumerate() {
        for &end in &edges[index..] {
            let expected = &data[start.min(data.len())..end.min(data.len())];
            assert!(read(&archive, start..end).iter().all(|got| got.as_ref().unwrap() == expected));
        }
    }
}

#[test]
fn damage_fails_a_range_only_if_it_is_copied_from_and_is_then_named() {
    let (data, mut archive) = sample(3 * SPAN);
    let body = body_of(4, &archive);
    archive[body + 1000] ^= 1;
    for wanted in [0..SPAN, 2 * SPAN..3 * SPAN] {
        assert!(
            read(&archive, wanted.clone()).iter().all(|got| got.as_ref().unwrap() == &data[wanted.clone()])
        );
    }
    for got in read(&archive, SPAN + MAX_SIZE..SPAN + MAX_SIZE + 1) {
        assert!(matches!(got, Err(Error::Damaged { offset, .. }) if offset == body as u64 - 24));
    }
}

#[test]
fn a_range_of_a_file_leaps_by_the_index() {
    let (data, mut archive) = sample(MAX_SPAN + SPAN);
    let header_end = body_of(9, &archive) - 1;
    archive[header_end] ^= 1;
    let wanted = MAX_SPAN - 5..MAX_SPAN + 5;
    let [of_file, of_stream] = read(&archive, wanted.clone());
    assert!(of_file.unwrap() == data[wanted] && of_stream.is_err());
}

#[test]
#[cfg(feature = "cli")]
fn an_index_that_the_headers_contradict_is_found() {
    use super::frame_with_wrong_index;
    use crate::frame::header::Header;

    let (_, sound) = sample(MAX_SPAN + SPAN);
    assert_eq!(frame_with_wrong_index(&sound.repeat(2)).unwrap(), None);
    let body = body_of((MAX_SPAN + SPAN) / MAX_SIZE, &sound);
    // The first entry's offset, and the second's position.
    for field in [1, 25] {
        let mut wrong = sound.clone();
        wrong[body + field] ^= 1;
        let (front, record) = wrong.split_at_mut(body);
        let bytes = front.last_chunk_mut().unwrap();
        *bytes = Header { checksum: crc32fast::hash(record), ..Header::parse(bytes).unwrap() }.to_bytes();
        let joined = [&sound[..], &wrong].concat();
        assert_eq!(frame_with_wrong_index(&joined).unwrap(), Some(sound.len() as u64));
    }
}
