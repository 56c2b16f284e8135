//! Compressing from one buffer to another, on the caller's thread.

use std::fmt;

use super::cutter::SpanCutter;
use super::draft::{Drafter, Then};
use super::far::{self, FarEncoder};
use super::sealer::Sealer;
use crate::block::{MAX_SIZE, max_coded_size};
use crate::frame::base::Base;
use crate::frame::error::Result;
use crate::frame::header::{Header, SIGNATURE};
use crate::frame::index;
use crate::frame::options::Options;

/// Compresses `data` at the default level.
///
/// ```
/// let archive = huff::compress(b"abracadabra");
/// assert_eq!(huff::decompress(&archive)?, b"abracadabra");
/// # Ok::<(), huff::Error>(())
/// ```
pub fn compress(data: &[u8]) -> Vec<u8> {
    let mut archive = Vec::new();
    Compressor::new(Options::new()).compress_into(data, &mut archive);
    archive.shrink_to_fit();
    archive
}

/// The longest archive that `len` bytes can become, unless an [`Encoder`](crate::Encoder) is flushed.
/// With a base, a reach or for rsync, allow 2% and 200 bytes more.
pub fn max_compressed_len(len: u64) -> u64 {
    let headers = (len / MAX_SIZE as u64 + 1) * (Header::LEN + max_coded_size(0)) as u64;
    len.saturating_add(SIGNATURE.len() as u64 + headers + index::max_len(len))
}

/// Compresses one buffer after another, and keeps its scratch memory between them.
///
/// ```
/// let mut compressor = huff::Compressor::new(huff::Options::new().level(huff::Level::Fast));
/// let mut archive = Vec::new();
/// for message in ["abra", "cadabra"] {
///     compressor.compress_into(message.as_bytes(), &mut archive);
///     assert_eq!(huff::decompress(&archive)?, message.as_bytes());
/// }
/// # Ok::<(), huff::Error>(())
/// ```
pub struct Compressor {
    drafter: Drafter,
    cutter: SpanCutter,
    options: Options,
    /// For the last base that was used.
    far: Option<Box<FarEncoder>>,
}

impl Compressor {
    /// A compressor with all of `options` but the threads.
    pub fn new(options: Options) -> Self {
        Self {
            drafter: Drafter::new(options.block_encoder()),
            cutter: SpanCutter::new(&options),
            options,
            far: None,
        }
    }

    /// Replaces the contents of `archive` with the compressed `data`.
    pub fn compress_into(&mut self, data: &[u8], archive: &mut Vec<u8>) {
        self.compress_with_base(&Base::default(), data, archive).expect("out of memory");
    }

    /// As [`compress_into`](Self::compress_into), against `base`. After an error, `archive` is empty.
    pub fn compress_with_base(&mut self, base: &Base, data: &[u8], archive: &mut Vec<u8>) -> Result<()> {
        archive.clear();
        if far::is_needed(&self.options, base) {
            return self.append_far(base, data, archive).inspect_err(|_| archive.clear());
        }
        self.append(data, archive);
        Ok(())
    }

    fn append_far(&mut self, base: &Base, mut data: &[u8], archive: &mut Vec<u8>) -> Result<()> {
        let kept = self.far.take().filter(|encoder| encoder.base.is_same(base));
        let mut encoder = kept.unwrap_or_else(|| FarEncoder::new(self.options, base));
        while !data.is_empty() {
            data = &data[encoder.write(data, archive)?..];
        }
        encoder.drain(Then::End, archive)?;
        self.far = Some(encoder);
        Ok(())
    }

    fn append(&mut self, data: &[u8], archive: &mut Vec<u8>) {
        archive.reserve(max_compressed_len(data.len() as u64) as usize);
        let (mut sealer, mut offset) = (Sealer::new(), 0);
        loop {
            let span_start = offset - self.cutter.history();
            let (len, then) = self.cutter.next_of((data.len() - offset) as u64);
            offset += len;
            sealer.append(&mut self.drafter, &data[span_start..offset], then, archive);
            if then == Then::End {
                return;
            }
        }
    }
}

impl fmt::Debug for Compressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compressor").finish_non_exhaustive()
    }
}
