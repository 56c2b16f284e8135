//! Preambles, pieces and short frames get the reference codec's verdict, and any data survives any base.

#![no_main]

use std::sync::LazyLock;

use huff::{Base, Error, Options};
use huff_fuzz::reference::frame::{self, LAST, Writer};
use huff_fuzz::reference::pieces::{self, Sources};
use huff_fuzz::reference::write::stored;
use huff_fuzz::script::options;

/// The base of the frozen archives.
const TEXT: &[u8] = include_bytes!("../../fixtures/sample.txt");
static BASE: LazyLock<Base> = LazyLock::new(|| Base::new(TEXT));

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    match input {
        [0x89, ..] => check_archive(input),
        [0..=0x5f, low, high, fields @ ..] => {
            check_pieces(fields, 1 + usize::from(u16::from_le_bytes([*low, *high])))
        }
        [0x60..=0xdf, size, sequence @ ..] if sequence.len() < 256 => {
            let bytes = huff_fuzz::reference::read::block(sequence, (*size).into(), TEXT)
                .unwrap_or(vec![0; (*size).into()]);
            check_archive(&frame::short(&bytes, sequence, TEXT.len()));
        }
        // These are slow, so few first bytes lead here.
        [0xe0..=0xff, ..] if let Some((level, old)) = huff_fuzz::case(&input[1..]) => {
            check_round_trip(old, input, Options::new().level(level))
        }
        _ => {}
    }
});

fn check_archive(archive: &[u8]) {
    let mut streamed = Vec::new();
    let verdict = BASE.decompress_stream(archive, &mut streamed, options().reach_limit(u64::MAX));
    if !matches!(verdict, Err(Error::TooLarge { .. })) {
        assert!(verdict.ok().map(|()| streamed) == frame::decompress_with(archive, TEXT).ok());
    }
}

/// Wraps the `fields` of a list in a sound frame, with the right checksum if they are valid.
fn check_pieces(fields: &[u8], size: usize) {
    let (body, earlier) = (pieces::checked(fields), &TEXT[..700]);
    let sources = Sources { base: TEXT, reach: 1 << 24, earlier };
    let block = pieces::read(&body, size, &sources, |primed| if primed { TEXT } else { &[] });
    let mut writer = Writer::new(3);
    writer.preamble(TEXT.len() as u64, 24, 0, 0).block(earlier, &stored(earlier), 0);
    let archive = writer.block(&block.map_or(vec![0; size], |block| block.0), &body, LAST).take();
    assert!(
        !matches!(BASE.decompress(&archive), Err(Error::WrongBase { .. })),
        "only the checksum refused it"
    );
    check_archive(&archive);
}

/// Codes a version of `old` that `edits` change, against it.
fn check_round_trip(old: Vec<u8>, edits: &[u8], options: Options) {
    let mut new = old.clone();
    for &[kind, place, amount] in edits.as_chunks().0.iter().take(16) {
        let at = new.len() * usize::from(place) / 256;
        match kind % 3 {
            0 => new[at..]
                .iter_mut()
                .step_by(1 + usize::from(kind / 32))
                .take(100 * usize::from(amount))
                .for_each(|byte| *byte ^= 1),
            1 => drop(new.splice(at..at, vec![kind; amount.into()])),
            _ => new.rotate_left(at),
        }
    }
    let base = Base::new(if edits[0] & 4 == 0 { old } else { huff::train(&[old], 2000) });
    let options = options.threads(1).reach(u64::from(edits[0] & 8)).rsyncable(edits[0] & 16 != 0).window(0);
    let mut archive = Vec::new();
    base.compress_buffer(&new, &mut archive, options).unwrap();
    assert!(base.decompress(&archive).unwrap() == new);
    assert!(archive.len() as u64 <= huff::max_compressed_len(new.len() as u64) + new.len() as u64 / 50 + 200);
}
