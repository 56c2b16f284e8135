//! Frames to blocks: every rule of the framing is checked here, whatever the bytes come from.

use std::io::Read;
use std::ops::Range;

use super::buffer::Buffer;
use super::error::{Error, Result};
use super::header::{Header, MAGIC, Place, SIGNATURE, VERSION};
use super::input::{ReadAt, fill};
use crate::block::{BlockDecoder, Fault};

const OTHER_FORMATS: [(&[u8], &str); 8] = [
    (b"\x1f\x8b", "gzip"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\xfd7zXZ\0", "xz"),
    (b"BZh", "bzip2"),
    (b"\x04\x22\x4d\x18", "lz4"),
    (b"\x02\x21\x4c\x18", "lz4"),
    (b"PK\x03\x04", "zip"),
    (b"PK\x05\x06", "zip"),
];

/// The most bytes between the coded bytes of two blocks.
const MAX_FRAMING: usize = SIGNATURE.len() + Header::LEN;

/// A block whose header is sound and in its place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub(super) header: Header,
    /// Where its header starts in the archive.
    pub offset: u64,
    /// Where its bytes start in the output.
    pub start: u64,
}

impl Block {
    pub fn size(&self) -> usize {
        self.header.size
    }

    pub fn coded_size(&self) -> usize {
        self.header.coded_size
    }

    #[cfg(feature = "cli")]
    pub fn ends_frame(&self) -> bool {
        self.header.last
    }

    /// Where its coded bytes lie in the archive.
    pub fn coded_range(&self) -> Range<u64> {
        let start = self.offset + Header::LEN as u64;
        start..start + self.coded_size() as u64
    }

    /// Its coded bytes, in `buffer`: read from `file` now or, without one, as a stream left them there.
    pub(super) fn coded<'a>(
        &self,
        buffer: &'a mut Buffer,
        file: Option<&dyn ReadAt>,
    ) -> Result<&'a mut [u8]> {
        let offset = self.coded_range().start;
        let coded = buffer.at(offset, self.coded_size());
        if let Some(file) = file {
            file.read_exact_at(coded, offset).map_err(Error::Read)?;
        }
        Ok(coded)
    }

    /// Fills `out`, which has the block's size, and verifies it.
    pub(super) fn decode(&self, decoder: &mut BlockDecoder, coded: &[u8], out: &mut [u8]) -> Result<()> {
        if !out.is_empty() {
            decoder.decode(coded, out, 0).map_err(|fault| self.error(fault))?;
        }
        if crc32fast::hash(out) != self.header.checksum {
            return Err(Error::Damaged { offset: self.offset, cause: "its bytes fail their checksum" });
        }
        Ok(())
    }

    pub fn error(&self, fault: Fault) -> Error {
        match fault {
            Fault::Malformed(cause) => Error::Damaged { offset: self.offset, cause },
            Fault::UnknownCoding(coding) => Error::UnknownCoding { offset: self.offset, coding },
        }
    }
}

/// Walks over the blocks of an archive. Each `next_…` gives `None` at its proper end.
pub(crate) struct Parser {
    /// Where the next frame or block starts in the archive.
    offset: u64,
    place: Place,
    /// How many bytes the blocks so far decode to.
    size: u64,
    limit: u64,
}

impl Parser {
    /// A parser that refuses to go past `limit` decoded bytes.
    pub fn new(limit: u64) -> Self {
        Self { offset: 0, place: Place::FIRST, size: 0, limit }
    }

    /// How many bytes the blocks so far decode to.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The next block of an archive in memory, and its coded bytes.
    pub fn next_in<'a>(&mut self, archive: &'a [u8]) -> Result<Option<(Block, &'a [u8])>> {
        let Some(block) = self.next(&archive[self.offset as usize..])? else { return Ok(None) };
        let Range { start, end } = block.coded_range();
        Ok(Some((block, archive.get(start as usize..end as usize).ok_or(Error::Truncated)?)))
    }

    /// The next block of a stream. Its coded bytes are left in `coded`, for [`Block::coded`].
    pub(super) fn next_from(&mut self, stream: &mut dyn Read, coded: &mut Buffer) -> Result<Option<Block>> {
        let framing = &mut [0; MAX_FRAMING][..self.framing_len()];
        let len = fill(stream, framing)?;
        let Some(block) = self.next(&framing[..len])? else { return Ok(None) };
        if fill(stream, block.coded(coded, None)?)? < block.coded_size() {
            return Err(Error::Truncated);
        }
        Ok(Some(block))
    }

    /// The next block of a file. Its coded bytes are there, but are not read.
    pub fn next_at(&mut self, file: &dyn ReadAt) -> Result<Option<Block>> {
        let len = (file.len() - self.offset).min(self.framing_len() as u64) as usize;
        let framing = &mut [0; MAX_FRAMING][..len];
        file.read_exact_at(framing, self.offset).map_err(Error::Read)?;
        let block = self.next(framing)?;
        if self.offset > file.len() { Err(Error::Truncated) } else { Ok(block) }
    }

    fn framing_len(&self) -> usize {
        if self.place == Place::FIRST { MAX_FRAMING } else { Header::LEN }
    }

    /// Steps over one block. `bytes` start at `self.offset`, and fall short of the framing only at the end.
    fn next(&mut self, mut bytes: &[u8]) -> Result<Option<Block>> {
        let mut offset = self.offset;
        if self.place == Place::FIRST {
            if bytes.is_empty() && offset > 0 {
                return Ok(None);
            }
            bytes = strip_signature(bytes, offset)?;
            offset += SIGNATURE.len() as u64;
        }
        let header = Header::parse(bytes.first_chunk().ok_or(Error::Truncated)?).map_err(|cause| {
            // A frame that starts inside another shows that the other was cut.
            if bytes.starts_with(&SIGNATURE) { Error::Truncated } else { Error::Damaged { offset, cause } }
        })?;
        if header.place != self.place {
            return Err(Error::Misplaced { offset });
        }
        if header.size as u64 > self.limit - self.size {
            return Err(Error::TooLarge { limit: self.limit });
        }
        let block = Block { header, offset, start: self.size };
        self.offset = block.coded_range().end;
        self.place = header.next_place();
        self.size += header.size as u64;
        Ok(Some(block))
    }
}

/// What follows the signature in `bytes`, which start at `offset` in the archive.
pub(super) fn strip_signature(bytes: &[u8], offset: u64) -> Result<&[u8]> {
    match bytes.strip_prefix(&MAGIC) {
        Some([VERSION, rest @ ..]) => Ok(rest),
        Some(&[version, ..]) => Err(Error::UnknownVersion { version }),
        _ if MAGIC.starts_with(bytes) => Err(Error::Truncated),
        _ if offset > 0 => Err(Error::TrailingBytes { offset }),
        _ => match OTHER_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
            Some(&(_, format)) => Err(Error::OtherFormat { format }),
            None => Err(Error::NotAnArchive),
        },
    }
}
