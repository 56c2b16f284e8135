//! Any bytes get the reference codec's verdict from every kernel.

#![no_main]

use huff::Error;
use huff_fuzz::reference::frame::{self, COPIES, JOINED, LAST, Writer};
use huff_fuzz::reference::{MAX_BLOCK, arbitrary, calls, cells, matches, read, write};
use huff_fuzz::{KERNELS, decompress};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[low, middle, high], rest)) = input.split_first_chunk() else { return };
    let number = u32::from_le_bytes([low, middle, high & 1, 0]) as usize;
    match high >> 6 {
        // The magic's third byte leads here, so an archive is an input as it stands.
        1 => check_archive(input),
        2 if high & 32 != 0 => check_cells(rest, number),
        2 => check_mutant(rest, number),
        3 => check_matches(rest, number),
        _ => check_sequence(rest, number + 1, &[]),
    }
});

fn check_archive(archive: &[u8]) {
    let verdicts = Vec::from_iter(KERNELS.iter().map(|&kernel| decompress(archive, kernel)));
    if !matches!(verdicts[0], Err(Error::TooLarge { .. })) {
        let expected = frame::decompress(archive).ok();
        assert!(verdicts.into_iter().all(|verdict| verdict.ok() == expected));
    }
}

/// Wraps `sequence` in a sound frame, after its `history`, with the right checksum if it is valid.
fn check_sequence(sequence: &[u8], size: usize, history: &[u8]) {
    let block = read::block(sequence, size, history).ok().filter(|_| sequence.len() <= size + 1);
    let mut writer = Writer::new(frame::VERSION);
    if !history.is_empty() {
        writer.block(history, &write::stored(history), 0);
    }
    let flags = if history.is_empty() { LAST } else { JOINED | COPIES | LAST };
    let archive = writer.block(block.as_deref().unwrap_or(&[0; MAX_BLOCK][..size]), sequence, flags).take();
    let expected = block.map(|block| [history, &block].concat());
    for &kernel in &*KERNELS {
        let verdict = decompress(&archive, kernel);
        // The checksum must not be what saves a decoder that took an invalid sequence.
        assert!(!matches!(verdict, Err(Error::Damaged { cause, .. }) if cause.contains("checksum")));
        assert!(verdict.ok() == expected, "{kernel:?}");
    }
}

/// Builds a valid tree of sequences, deeper than mutation would find, and then changes one byte of it.
fn check_mutant(input: &[u8], seed: usize) {
    let Some((&[low, high, change], string @ [_, ..])) = input.split_first_chunk() else { return };
    let (bytes, mut sequence) = arbitrary::block(string, seed as u64);
    let place = usize::from(u16::from_le_bytes([low, high])) % sequence.len();
    sequence[place] ^= change;
    check_sequence(&sequence, bytes.len(), &[]);
}

/// The same for valid cells, with any number of changes to the lists before those are coded.
fn check_cells(input: &[u8], seed: usize) {
    let Some((&rows, changes)) = input.split_first() else { return };
    let (bytes, mut parts) =
        cells::arbitrary(if rows == 255 { 512 } else { 1 + usize::from(rows % 16) }, seed as u64);
    for &[low, high, change] in changes.as_chunks().0 {
        let place = usize::from(u16::from_le_bytes([low, high])) % (parts.directory.len() + parts.bulk.len());
        *parts.directory.iter_mut().chain(&mut parts.bulk).nth(place).unwrap() ^= change;
    }
    if bytes.len() <= MAX_BLOCK {
        check_sequence(&parts.sequence(), bytes.len(), &[]);
    }
}

/// The same for valid matches, which may copy from a history that is long enough for far offsets.
/// Half of them are inside `calls`.
fn check_matches(input: &[u8], seed: usize) {
    let Some((&[low, high, change, size, copies], string)) = input.split_first_chunk() else { return };
    let history = Vec::from_iter(string.iter().copied().cycle().take(usize::from(copies).pow(2)));
    let size = 1 + usize::from(size).pow(2) / 8;
    let (_, mut sequence) = matches::arbitrary(&history, size, seed as u64);
    if seed % 4 >= 2 {
        sequence = calls::write(seed as u8 % 2, (seed as u32).wrapping_mul(0x9e37_79b1), &sequence);
    }
    let place = usize::from(u16::from_le_bytes([low, high])) % sequence.len();
    sequence[place] ^= change;
    check_sequence(&sequence, size, &history);
}
