//! The settings that every way of compressing and decompressing takes.

use crate::block::{BlockDecoder, BlockEncoder, Level, MAX_SIZE, MAX_SPAN};
use crate::kernel::Kernel;

/// Settings for compressing and decompressing. Only the level and the window change the bytes of an archive.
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
    pub(super) level: Level,
    window: Option<usize>,
    kernel: Kernel,
    pub(super) threads: usize,
    pub(super) limit: u64,
}

impl Options {
    /// The default level, the default kernel, all cores and no limit.
    pub fn new() -> Self {
        Self { level: Level::default(), window: None, kernel: Kernel::default(), threads: 0, limit: u64::MAX }
    }

    /// Sets how hard to compress.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets how many bytes make a span, within which repeats are found. A smaller window gives a larger
    /// archive, in which a seek decodes less and damage costs less.
    ///
    /// It is brought within 128 KiB to 8 MiB, and rounded down to a multiple of 128 KiB. Levels 1 and 2
    /// find no repeats, so it changes nothing there.
    pub fn window(self, bytes: usize) -> Self {
        Self { window: Some(bytes.clamp(MAX_SIZE, MAX_SPAN) / MAX_SIZE * MAX_SIZE), ..self }
    }

    /// Sets the instructions to work with.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets the most threads, the caller's included; 0 is one for each core. They serve the functions whose
    /// names end in `_stream` or `_buffer`, [`ParallelEncoder`](crate::ParallelEncoder) and
    /// [`SeekableDecoder::read_at`](crate::SeekableDecoder::read_at). Everything else runs on the caller's thread.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Makes decompression fail with [`Error::TooLarge`](crate::Error::TooLarge) rather than give
    /// more than `limit` bytes.
    pub fn limit(self, limit: u64) -> Self {
        Self { limit, ..self }
    }

    /// How many bytes of the input make a span: a whole number of blocks.
    pub(crate) fn span_len(&self) -> usize {
        self.window.filter(|_| self.level.finds_repeats()).unwrap_or(self.level.window())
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
