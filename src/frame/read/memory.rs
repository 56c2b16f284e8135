//! Decompressing from one buffer to another, on the caller's thread.

use std::fmt;

use super::parser::Parser;
use super::unpack::Unpacker;
use crate::frame::base::Base;
use crate::frame::buffer::fallibly;
use crate::frame::error::Result;
use crate::frame::options::Options;

/// Decompresses an archive, or several that were joined end to end.
///
/// An archive can hold 26,000 times its size: give untrusted ones to [`decompress_with_limit`].
///
/// ```
/// let joined = [huff::compress(b"abra"), huff::compress(b"cadabra")].concat();
/// assert_eq!(huff::decompress(&joined)?, b"abracadabra");
/// # Ok::<(), huff::Error>(())
/// ```
pub fn decompress(archive: &[u8]) -> Result<Vec<u8>> {
    decompress_with_limit(archive, usize::MAX)
}

/// Decompresses an archive that may hold at most `limit` bytes.
///
/// ```
/// let archive = huff::compress(&[0; 1000]);
/// assert_eq!(huff::decompress_with_limit(&archive, 1000)?.len(), 1000);
/// assert!(matches!(huff::decompress_with_limit(&archive, 999), Err(huff::Error::TooLarge { .. })));
/// # Ok::<(), huff::Error>(())
/// ```
pub fn decompress_with_limit(archive: &[u8], limit: usize) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    Decompressor::new(Options::new().limit(limit as u64)).decompress_into(archive, &mut data)?;
    Ok(data)
}

/// Decompresses one archive after another, and keeps its scratch memory between them.
///
/// ```
/// let mut decompressor = huff::Decompressor::new(huff::Options::new().limit(1 << 20));
/// let mut data = Vec::new();
/// for message in ["abra", "cadabra"] {
///     decompressor.decompress_into(&huff::compress(message.as_bytes()), &mut data)?;
///     assert_eq!(data, message.as_bytes());
/// }
/// # Ok::<(), huff::Error>(())
/// ```
pub struct Decompressor {
    unpacker: Unpacker,
    limit: u64,
}

impl Decompressor {
    /// A decompressor with the kernel of `options`, and its limits for each archive.
    pub fn new(options: Options) -> Self {
        Self { unpacker: Unpacker::new(options, &Base::default()), limit: options.limit }
    }

    /// Replaces the contents of `data` with what `archive` holds, or with nothing on an error.
    ///
    /// Do not clear `data` between calls: bytes that it already has need not be zeroed first.
    pub fn decompress_into(&mut self, archive: &[u8], data: &mut Vec<u8>) -> Result<()> {
        self.decompress_with_base(&Base::default(), archive, data)
    }

    /// As [`decompress_into`](Self::decompress_into), for an archive that may need `base`.
    pub fn decompress_with_base(&mut self, base: &Base, archive: &[u8], data: &mut Vec<u8>) -> Result<()> {
        self.unpacker.set_base(base);
        let decoded = self.overwrite(archive, data).inspect_err(|_| data.clear());
        self.unpacker.window = Default::default();
        decoded
    }

    fn overwrite(&mut self, archive: &[u8], data: &mut Vec<u8>) -> Result<()> {
        let mut parser = Parser::new(self.limit);
        let mut len = 0;
        while let Some((block, coded)) = parser.next_in(archive)? {
            let end = len + block.size();
            if end > data.len() {
                self.grow(data, end)?;
            }
            self.unpacker.decode(&block, coded, &mut data[..end])?;
            len = end;
        }
        data.truncate(len);
        Ok(())
    }

    /// Doubles the capacity as `Vec` would, but not past the limit, and without aborting on failure.
    fn grow(&self, data: &mut Vec<u8>, len: usize) -> Result<()> {
        if len > data.capacity() {
            let doubled = (2 * data.capacity() as u64).min(self.limit) as usize;
            fallibly(|| data.try_reserve_exact(len.max(doubled) - data.len()))?;
        }
        data.resize(len, 0);
        Ok(())
    }
}

impl fmt::Debug for Decompressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decompressor").field("limit", &self.limit).finish_non_exhaustive()
    }
}
