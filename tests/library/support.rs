//! Inputs, and archives taken apart or put together by the rules of `docs/format.md`.

use std::io::{self, Read};
use std::ops::Range;

use huff::{Base, Compressor, Decoder, Error, Options};

pub const BLOCK: usize = 128 * 1024;
pub const MAX_SPAN: usize = 64 * BLOCK;
pub const SIGNATURE: &[u8] = b"\x89HUF\x03";
pub const HEADER: usize = 24;

/// Bytes that compress to about two thirds.
pub fn skewed(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| rng.u8(..128) & rng.u8(..128)).collect()
}

pub fn random(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Pieces of a random phrase book, so that each block has much to copy from those before it.
pub fn repetitive(len: usize, seed: u64) -> Vec<u8> {
    let (book, mut rng, mut bytes) = (skewed(40_000, seed), fastrand::Rng::with_seed(seed), Vec::new());
    while bytes.len() < len {
        bytes.extend(&book[rng.usize(..39_000)..][..rng.usize(100..1000)]);
    }
    bytes.truncate(len);
    bytes
}

/// Repeats and noise by turns, so that spans have blocks that copy and blocks that do not.
pub fn mixed(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = repetitive(len, seed);
    for (turn, stretch) in (0..).zip(bytes.chunks_mut(2 * BLOCK + 999)).filter(|(turn, _)| turn % 3 == 2) {
        fastrand::Rng::with_seed(seed + turn).fill(stretch);
    }
    bytes
}

pub fn compress_with(data: &[u8], options: Options) -> Vec<u8> {
    let mut archive = Vec::new();
    Compressor::new(options).compress_into(data, &mut archive);
    archive
}

/// The four flags in the header that `block` starts with.
pub fn flags(block: &[u8]) -> u8 {
    block[9] >> 4
}

/// Where each block of a one-frame archive lies, its header included.
pub fn blocks(archive: &[u8]) -> Vec<Range<usize>> {
    let mut blocks = Vec::new();
    let mut start = SIGNATURE.len();
    while start < archive.len() {
        let sizes = u64::from_le_bytes(archive[start + 5..start + 13].try_into().unwrap());
        let is_long = sizes >> 37 & 7 >= 5;
        let coded_size = if is_long { 16 * (sizes >> 20 & 0xffff) } else { sizes >> 18 & 0x3ffff };
        let end = start + HEADER + coded_size as usize;
        blocks.push(start..end);
        start = end;
    }
    blocks
}

/// A frame of one block, with a sound check over whatever the fields claim.
pub fn forged_frame(size: u64, coded_size: u64, flags: u64, checksum: u32, sequence: &[u8]) -> Vec<u8> {
    let sizes = (size | coded_size << 18 | flags << 36).to_le_bytes();
    let fields = [&[0; 5], &sizes[..5], &[0; 2], &3_u32.to_le_bytes(), &checksum.to_le_bytes()].concat();
    [SIGNATURE, &fields, &crc32fast::hash(&fields).to_le_bytes(), sequence].concat()
}

/// The error for `archive`, and the bytes given out before it. Every way of decoding must agree on both.
pub fn failure(archive: &[u8]) -> (Error, Vec<u8>) {
    let error = huff::decompress(archive).expect_err("the archive must be refused");

    let mut streamed = Vec::new();
    let stream_error =
        huff::decompress_stream(archive, &mut streamed, Options::new().threads(3)).unwrap_err();
    assert_eq!(stream_error.to_string(), error.to_string());

    let buffer_error =
        huff::decompress_buffer(archive, &mut vec![0; streamed.len() + MAX_SPAN], Options::new());
    assert_eq!(buffer_error.unwrap_err().to_string(), error.to_string());

    let mut read = Vec::new();
    let read_error = Decoder::new(archive).read_to_end(&mut read).unwrap_err();
    assert_eq!(read_error.downcast::<Error>().unwrap().to_string(), error.to_string());
    assert!(read == streamed);
    (error, streamed)
}

/// What `archive` holds, or its error. Every way of decoding must agree.
#[track_caller]
pub fn decode_every_way(archive: &[u8], base: &Base, options: Options) -> Result<Vec<u8>, Error> {
    let (mut data, mut streamed, mut read) = (Vec::new(), Vec::new(), Vec::new());
    let verdict = huff::Decompressor::new(options).decompress_with_base(base, archive, &mut data);
    let mut buffer = vec![0; huff::decompressed_len(archive, options).unwrap_or(MAX_SPAN as u64) as usize];
    let others = [
        base.decompress_stream(archive, &mut streamed, options.threads(3))
            .err()
            .map(|error| error.to_string()),
        base.decompress_buffer(archive, &mut buffer, options.threads(3)).err().map(|error| error.to_string()),
        Decoder::with_base(Fitful::new(archive, 5000), options, base)
            .read_to_end(&mut read)
            .err()
            .map(|error| error.to_string()),
    ];
    assert_eq!(others, [(); 3].map(|()| verdict.as_ref().err().map(Error::to_string)));
    assert!(read == streamed && (verdict.is_err() || (streamed == data && buffer == data)));
    verdict.map(|()| data)
}

/// Gives or takes a few bytes at a time, and is often interrupted.
pub struct Fitful<T> {
    pub inner: T,
    most: usize,
    rng: fastrand::Rng,
}

impl<T> Fitful<T> {
    pub fn new(inner: T, most: usize) -> Self {
        Self { inner, most, rng: fastrand::Rng::with_seed(most as u64) }
    }

    fn portion(&mut self, len: usize) -> io::Result<usize> {
        if self.rng.u8(..8) == 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        Ok(len.min(self.rng.usize(1..=self.most)))
    }
}

impl<T: Read> Read for Fitful<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.portion(buffer.len())?;
        self.inner.read(&mut buffer[..len])
    }
}

impl<T: io::Write> io::Write for Fitful<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.portion(bytes.len())?;
        self.inner.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
