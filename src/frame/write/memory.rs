//! Compressing from one buffer to another, on the caller's thread.

use std::fmt;

use super::cutter::SpanCutter;
use super::draft::{Drafter, Then};
use super::sealer::Sealer;
use crate::block::{MAX_SIZE, max_coded_size};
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
}

impl Compressor {
    /// A compressor with the level, window and kernel of `options`.
    pub fn new(options: Options) -> Self {
        Self { drafter: Drafter::new(options.block_encoder()), cutter: SpanCutter::new(&options) }
    }

    /// Replaces the contents of `archive` with the compressed `data`.
    pub fn compress_into(&mut self, data: &[u8], archive: &mut Vec<u8>) {
        archive.clear();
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
