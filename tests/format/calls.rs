//! The `calls` coding: its rules, the history that it sees, and when the encoder takes it.

use std::io::{Read, Seek, SeekFrom, Write};

use fastrand::Rng;
use huff::{Decompressor, Encoder, Error, Level, Options, SeekableDecoder};

use crate::agreement::{assert_all_agree, assert_all_decode, compress, verdicts};
use crate::reference::calls::{self, ARM64, X86};
use crate::reference::frame::{self, COPIES, JOINED, LAST, Writer};
use crate::reference::matches::Offset::New;
use crate::reference::matches::{self, Strings};
use crate::reference::write::{constant, stored};
use crate::reference::{CALLS, SPLIT};
use crate::rules::{assert_accepted, assert_refused};
use crate::support::{BLOCK, blocks, random};
use crate::synthetic::{self, program};

/// For each block of the default level's archive, whether it is `calls`.
fn filtered(data: &[u8]) -> Vec<bool> {
    let archive = huff::compress(data);
    assert!(huff::decompress(&archive).unwrap() == data);
    let bodies = blocks(&archive).into_iter().map(|block| &archive[block][24..]);
    bodies.filter_map(|body| Some(*body.first()? == CALLS)).collect()
}

/// Bytes in which opcodes and operands overlap in every way.
fn thick_with_calls(len: usize, rng: &mut Rng) -> Vec<u8> {
    let bytes =
        [0xe8, 0xe8, 0x8b, 0x8f, 0x05, 0x3d, 0, 0, 0xff, 0x07, 0x08, 0xf7, 0xf8, 0x94, 0x97, 0x90, 0xf0];
    (0..len).map(|_| if rng.u8(..8) == 0 { rng.u8(..) } else { rng.choice(bytes).unwrap() }).collect()
}

#[test]
fn the_example_on_the_page() {
    let page = include_str!("../../docs/format.md");
    let (_, rest) = page.split_once("#### A calls sequence, byte by byte").unwrap();
    let lines = rest.split("```").nth(1).unwrap().lines();
    let bytes = lines.flat_map(|line| line.split("  ").next().unwrap().split_whitespace());
    let calls = (1..=20).flat_map(|call| [0xe8].into_iter().chain((0x1000 - 5 * call as u32).to_le_bytes()));
    assert_accepted(
        &Vec::from_iter(calls),
        bytes.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect(),
    );
}

#[test]
fn the_machine_is_known_and_calls_do_not_nest() {
    let (zeros, plain) = ([0; 100], calls::write(ARM64, 0, &constant(0)));
    assert_accepted(&zeros, plain.clone());
    assert_refused(&zeros, calls::write(2, 0, &constant(0)), "the calls' machine is unknown");
    assert_refused(&zeros, plain[..5].to_vec(), "its coded bytes end early");
    assert_refused(&zeros, calls::write(X86, 0, &plain), "calls are inside another sequence");
    assert_refused(&zeros, [&[SPLIT, 0], &plain[..]].concat(), "calls are inside another sequence");
}

#[test]
fn the_history_is_at_most_128_times_the_block() {
    let after = |history: usize| {
        let mut writer = Writer::new(frame::VERSION);
        writer.block(&vec![0; history], &constant(0), 0);
        writer.block(&[0; 100], &calls::write(X86, 0, &constant(0)), JOINED | COPIES | LAST).take()
    };
    assert_all_decode("the longest history", &after(12_800), &[0; 12_900]);
    assert!(frame::decompress(&after(12_801)).is_err());
    for (_, verdict) in verdicts(&after(12_801)) {
        assert!(matches!(verdict, Err(Error::Damaged { cause: "calls have too long a history", .. })));
    }
}

/// Spans whose blocks end anywhere in a page, and now and then change the machine, the address or the coding.
/// One decompressor reads them all, so whatever it has cached is out of date in every way.
#[test]
fn spans_that_huff_never_writes() {
    let mut decompressor = Decompressor::new(Options::new());
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (mut writer, mut data, mut span_start) = (Writer::new(frame::VERSION), Vec::new(), 0);
        let (mut machine, mut origin) = (rng.u8(..2), rng.choice([0, 0, 3, u32::MAX - 5000]).unwrap());
        for _ in 0..10 {
            match rng.u8(..12) {
                0 => machine ^= 1,
                1 => origin = rng.u32(..),
                2 => span_start = data.len(),
                _ => {}
            }
            let flags = match data.len() - span_start {
                0 => 0,
                _ if rng.u8(..6) == 0 => JOINED,
                _ => JOINED | COPIES,
            };
            let history = if flags & COPIES == 0 { &[] } else { &data[span_start..] };
            let (len, address) = (rng.usize(500..6000), origin.wrapping_add(history.len() as u32));
            let seen = calls::convert(history, machine, origin, 1);
            let (converted, inner) = match rng.u8(..3) {
                // All that is near the seams is copied, so that no wrong byte there goes unseen.
                0 if len <= seen.len() => (
                    seen[seen.len() - len..].to_vec(),
                    Strings::default().push(&[], len, New(len)).sequence(stored),
                ),
                1 => matches::arbitrary(&seen, len, rng.u64(..)),
                _ => {
                    let pattern = thick_with_calls(len / 2, rng);
                    let inner = Strings::default().push(&pattern, len / 2, New(len / 2)).sequence(stored);
                    (pattern.repeat(2), inner)
                }
            };
            let (block, sequence) =
                (calls::convert(&converted, machine, address, -1), calls::write(machine, address, &inner));
            assert!(calls::convert(&block, machine, address, 1) == converted, "seed {seed}");
            let is_plain = sequence.len() > block.len() || rng.u8(..8) == 0;
            writer.block(&block, &if is_plain { stored(&block) } else { sequence }, flags);
            data.extend(block);
        }
        let (archive, mut decoded) = (writer.block(&[], &[], LAST).take(), Vec::new());
        assert_all_decode(&format!("seed {seed}"), &archive, &data);
        decompressor.decompress_into(&archive, &mut decoded).unwrap();
        assert!(decoded == data, "seed {seed}");
    }
}

#[test]
fn a_program_takes_little_more_than_with_its_addresses_absolute_wherever_it_starts() {
    for (machine, is_x86) in [(X86, true), (ARM64, false)] {
        let code = program(is_x86, true, 3 * BLOCK);
        let ideal = huff::compress(&calls::convert(&code, machine, 0, 1)).len();
        for header in [0, 513, 1026, 2051] {
            let data = [&vec![0; header], &code[..code.len() - header]].concat();
            assert_eq!(filtered(&data), [true; 3], "machine {machine}, header {header}");
            let size = huff::compress(&data).len();
            assert!(size < ideal + ideal / 20, "machine {machine}, header {header}: {size} against {ideal}");
        }
        assert_all_agree("a program", &code[..BLOCK + 20_001]);
    }
}

#[test]
fn only_linked_code_is_filtered() {
    let others = [
        program(true, false, BLOCK),
        program(false, false, BLOCK),
        random(BLOCK / 2, 1).repeat(2),
        synthetic::text(BLOCK),
    ];
    for other in others {
        assert_eq!(filtered(&[other, program(true, true, BLOCK)].concat()), [false, true]);
    }
}

/// A copy has the same relative addresses as the first, but other absolute ones.
#[test]
fn a_second_copy_of_a_program_costs_next_to_nothing() {
    for (level, is_x86) in
        [(Level::Default, true), (Level::Default, false), (Level::Six, true), (Level::Best, true)]
    {
        let code = program(is_x86, true, 2 * BLOCK);
        let size = |data: &[u8]| compress(data, Options::new().level(level)).len();
        let (once, twice) = (size(&code), size(&[&code[..], &[0; 512], &code].concat()));
        assert!(twice < once + once / 20, "{level:?}: {twice} against {once}");
    }
}

#[test]
fn threads_ranges_and_flushes_give_the_same_bytes() {
    let data = [program(true, true, 5 * BLOCK + 77), synthetic::text(BLOCK), program(false, true, 6 * BLOCK)]
        .concat();
    let options = Options::new().window(4 * BLOCK).threads(3);
    let (archive, mut threaded, mut decoded) = (compress(&data, options), Vec::new(), Vec::new());
    huff::compress_stream(&data[..], &mut threaded, options).unwrap();
    assert!(threaded == archive);
    huff::decompress_stream(&archive[..], &mut decoded, options).unwrap();
    assert!(decoded == data);

    let (mut seekable, rng) =
        (SeekableDecoder::new(std::io::Cursor::new(&archive)).unwrap(), &mut Rng::with_seed(1));
    for _ in 0..30 {
        let (start, mut bytes) = (rng.usize(..data.len() - 5000), [0; 5000]);
        seekable.seek(SeekFrom::Start(start as u64)).and_then(|_| seekable.read_exact(&mut bytes)).unwrap();
        assert!(bytes == data[start..][..5000], "from {start}");
    }

    let mut encoder = Encoder::new(Vec::new());
    for piece in data.chunks(50_001).flat_map(|piece| piece.chunks(48_500)) {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
    }
    assert!(huff::decompress(&encoder.finish().unwrap()).unwrap() == data);
}

#[test]
fn a_base_is_converted_like_any_history_and_keeps_its_copies_cheap() {
    let code = program(true, true, 4 * BLOCK);
    let base = huff::Base::new(code[..2 * BLOCK + 99].to_vec());
    let size = |data: &[u8]| {
        let archive = base.compress(data).unwrap();
        assert!(base.decompress(&archive).unwrap() == data);
        archive.len()
    };
    let (old, new) = code.split_at(2 * BLOCK + 99);
    assert!(size(&[&[0; 100], old].concat()) < 500);
    assert!(size(new) < huff::compress(new).len());
}

/// The bytes and the frame of `good-v3-calls`: for each machine, a stored block and one that copies it converted.
pub fn frozen() -> (Vec<u8>, Vec<u8>) {
    let (mut data, mut writer) = (Vec::new(), Writer::new(3));
    for (machine, last) in [(X86, 0), (ARM64, LAST)] {
        let first = thick_with_calls(300, &mut Rng::with_seed(1));
        let block = calls::convert(&calls::convert(&first, machine, 4001, 1), machine, 4301, -1);
        let inner = Strings::default().push(&[], 300, New(300)).sequence(stored);
        writer.block(&first, &stored(&first), 0);
        writer.block(&block, &calls::write(machine, 4301, &inner), JOINED | COPIES | last);
        data.extend([first, block].concat());
    }
    (data, writer.file)
}
