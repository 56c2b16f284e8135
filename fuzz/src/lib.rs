//! What the fuzz targets share.

#[path = "../../tests/reference/mod.rs"]
pub mod reference;
pub mod script;
#[path = "../../tests/support/synthetic.rs"]
mod synthetic;
#[path = "../../tests/support/tables.rs"]
mod tables;

use std::sync::LazyLock;

use huff::{Compressor, Decompressor, Kernel, Level, Options};

use self::reference::MAX_BLOCK;

pub static KERNELS: LazyLock<Vec<Kernel>> = LazyLock::new(Kernel::available);

/// A few kilobytes of archive can stand for gigabytes.
const OUTPUT_LIMIT: u64 = 4 * MAX_BLOCK as u64;

pub fn compress(data: &[u8], level: Level, kernel: Kernel) -> Vec<u8> {
    let mut archive = Vec::new();
    Compressor::new(Options::new().level(level).kernel(kernel)).compress_into(data, &mut archive);
    archive
}

pub fn decompress(archive: &[u8], kernel: Kernel) -> huff::Result<Vec<u8>> {
    let mut data = Vec::new();
    Decompressor::new(Options::new().kernel(kernel).limit(OUTPUT_LIMIT))
        .decompress_into(archive, &mut data)?;
    Ok(data)
}

/// A level and bytes to compress. Mutation alone seldom makes bytes that are long or regular enough for
/// the codings past one table, so the first four bytes of `input` can lay the rest over made-up data.
pub fn case(input: &[u8]) -> Option<(Level, Vec<u8>)> {
    static SAMPLES: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| {
        let len = MAX_BLOCK + 4096;
        let tables = tables::every_kind(len).map(|(name, bytes)| (name.to_owned(), bytes));
        [synthetic::every_kind(len), synthetic::disguised(len), tables.to_vec()].concat()
    });

    let (&[choices, sample, low, high], rest) = input.split_first_chunk()?;
    let level = Level::new([1, 3, 9, 1 + low % 9][usize::from(choices & 3)])?;
    let sample = &SAMPLES[usize::from(sample) % SAMPLES.len()].1;
    // Most cases are short, and so quick.
    let divisor = [1, 4, 16, 32, 64, 128, 256, 512][usize::from(choices >> 5)];
    let len = (3 * usize::from(u16::from_le_bytes([low, high])) / divisor).min(sample.len());
    let sample = &sample[sample.len() - len..];
    let repeated = rest.iter().copied().cycle().take(len);
    let data = match choices >> 2 & 7 {
        0..=2 => rest.to_vec(),
        3 => repeated.collect(),
        4 | 5 => [rest, sample].concat(),
        6 => repeated.zip(sample).map(|(change, byte)| change ^ byte).collect(),
        _ => repeated.take(len / 2).chain(sample[len / 2..].iter().copied()).collect(),
    };
    Some((level, data))
}
