//! Compressing from one buffer to another, on the caller's thread.

use std::fmt;

use super::sealer::Sealer;
use crate::block::{BlockEncoder, MAX_SIZE, max_coded_size};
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
    encoder: BlockEncoder,
    span_len: usize,
}

impl Compressor {
    /// A compressor with the level, window and kernel of `options`.
    pub fn new(options: Options) -> Self {
        Self { encoder: options.block_encoder(), span_len: options.span_len() }
    }

    /// Replaces the contents of `archive` with the compressed `data`.
    pub fn compress_into(&mut self, data: &[u8], archive: &mut Vec<u8>) {
        archive.clear();
        archive.reserve(max_compressed_len(data.len() as u64) as usize);
        let mut sealer = Sealer::new();
        for offset in (0..=data.len()).step_by(MAX_SIZE) {
            let (history, end) = (offset % self.span_len, data.len().min(offset + MAX_SIZE));
            let (span, last) = (&data[offset - history..end], end - offset < MAX_SIZE);
            sealer.append(&mut self.encoder, span, history, last, archive);
        }
    }
}

impl fmt::Debug for Compressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compressor").finish_non_exhaustive()
    }
}
