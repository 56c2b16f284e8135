//! The settings that every way of compressing and decompressing takes.

use crate::block::{BlockDecoder, BlockEncoder, Level};
use crate::kernel::Kernel;

/// Settings for compressing and decompressing. Only the level changes the bytes of an archive.
///
/// ```
/// use huff::{Level, Options};
///
/// let options = Options::new().level(Level::Fast).threads(2);
/// let mut archive = Vec::new();
/// huff::compress_stream(&b"abracadabra"[..], &mut archive, options)?;
/// assert_eq!(huff::decompress(&archive)?, b"abracadabra");
/// # Ok::<(), huff::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Options {
    level: Level,
    kernel: Kernel,
    pub(super) threads: usize,
    pub(super) limit: u64,
}

impl Options {
    /// The default level, the default kernel, all cores and no limit.
    pub fn new() -> Self {
        Self { level: Level::default(), kernel: Kernel::default(), threads: 0, limit: u64::MAX }
    }

    /// Sets how hard to compress.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets the instructions to work with.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets the most threads that [`compress_stream`](crate::compress_stream) and
    /// [`decompress_stream`](crate::decompress_stream) use, the caller's included; 0 is one for each
    /// core. Everything else runs on the caller's thread.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Makes decompression fail with [`Error::TooLarge`](crate::Error::TooLarge) rather than give
    /// more than `limit` bytes.
    pub fn limit(self, limit: u64) -> Self {
        Self { limit, ..self }
    }

    pub(super) fn block_encoder(&self) -> BlockEncoder {
        BlockEncoder::new(self.kernel, self.level)
    }

    pub(crate) fn block_decoder(&self) -> BlockDecoder {
        BlockDecoder::new(self.kernel)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
