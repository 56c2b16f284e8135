//! The settings that every way of compressing and decompressing takes.

use super::base::Base;
use super::preamble::{Needs, REACH_BITS};
use crate::block::{BlockDecoder, BlockEncoder, Level, MAX_SIZE, MAX_SPAN};
use crate::kernel::Kernel;

const DEFAULT_REACH_LIMIT: u64 = 128 << 20;

/// Settings for compressing and decompressing. The kernel, the threads and the limits never change the bytes
/// of an archive.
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
    reach: u64,
    pub(super) rsyncable: bool,
    pub(super) kernel: Kernel,
    pub(super) threads: usize,
    pub(super) limit: u64,
    reach_limit: u64,
}

impl Options {
    /// The default level, the default kernel, all cores and no limit.
    pub fn new() -> Self {
        Self {
            level: Level::default(),
            window: None,
            reach: 0,
            rsyncable: false,
            reach_limit: DEFAULT_REACH_LIMIT,
            kernel: Kernel::default(),
            threads: 0,
            limit: u64::MAX,
        }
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

    /// Also finds long repeats up to this many `bytes` back, beyond the span. It is rounded up to a power of two
    /// from 16 MiB to 2 GiB, and 0 turns it off.
    ///
    /// Both ways take that much more memory. A read from the middle of such an archive decodes all before it.
    pub fn reach(self, bytes: u64) -> Self {
        let reach = bytes.clamp(1 << REACH_BITS.start(), 1 << REACH_BITS.end()).next_power_of_two();
        Self { reach: if bytes == 0 { 0 } else { reach }, ..self }
    }

    /// Makes the archive start afresh at places that the data picks, at most a [`window`](Self::window) apart
    /// at any level. An edit then changes only a part of it, which is all that `rsync` has to send.
    ///
    /// No repeat is found across those places, whatever the [`reach`](Self::reach).
    pub fn rsyncable(self, rsyncable: bool) -> Self {
        Self { rsyncable, ..self }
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

    /// Makes decompression fail with [`Error::ReachTooLong`](crate::Error::ReachTooLong) for an archive whose
    /// [`reach`](Self::reach) is above both this and that of these options. It is 128 MiB by default.
    pub fn reach_limit(self, bytes: u64) -> Self {
        Self { reach_limit: bytes, ..self }
    }

    /// What the frames need that these options write against `base`.
    pub(super) fn needs(&self, base: &Base) -> Needs {
        Needs { base_size: base.len(), reach: self.written_reach() }
    }

    pub(super) fn written_reach(&self) -> u64 {
        if self.rsyncable { 0 } else { self.reach }
    }

    pub(super) fn allowed_reach(&self) -> u64 {
        self.reach_limit.max(self.reach)
    }

    /// The most bytes in a span that may have pieces or be a frame. Those gain by it at any level.
    pub(super) fn far_span_len(&self) -> usize {
        self.window.unwrap_or(self.level.max(Level::Default).window())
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
