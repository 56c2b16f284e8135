//! One block of an archive: where it lies, and decoding it.

use std::ops::Range;

use crate::block::{BlockDecoder, Fault};
use crate::frame::buffer::Buffer;
use crate::frame::error::{Error, Result};
use crate::frame::header::{Header, Role};
use crate::frame::input::{ReadAt, fetch};

/// A block or a record whose header is sound and in its place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub(in crate::frame) header: Header,
    /// Where its header starts in the archive.
    pub offset: u64,
    /// Where its bytes start in the output.
    pub start: u64,
    /// How many bytes of its span come before it.
    pub(in crate::frame) history: usize,
}

impl Block {
    pub fn size(&self) -> usize {
        self.header.size
    }

    pub fn coded_size(&self) -> usize {
        self.header.coded_size
    }

    /// Where its bytes end in the output.
    pub fn end(&self) -> u64 {
        self.start + self.size() as u64
    }

    /// Where its span starts in the output.
    pub fn span_start(&self) -> u64 {
        self.start - self.history as u64
    }

    /// Whether it needs the earlier blocks of its span.
    pub fn copies(&self) -> bool {
        self.header.role == Role::Copies
    }

    pub fn is_record(&self) -> bool {
        self.header.role == Role::Record
    }

    pub fn ends_frame(&self) -> bool {
        self.header.last
    }

    /// How many of the bytes before it it may copy from.
    pub(super) fn reach(&self) -> usize {
        if self.copies() { self.history } else { 0 }
    }

    /// Where its coded bytes lie in the archive.
    pub fn coded_range(&self) -> Range<u64> {
        let start = self.offset + Header::LEN as u64;
        start..start + self.coded_size() as u64
    }

    /// The place in `buffer` for its coded bytes, where a stream's parser leaves them.
    pub(super) fn coded_in<'a>(&self, buffer: &'a mut Buffer) -> Result<&'a mut [u8]> {
        buffer.at(self.coded_range().start, self.coded_size())
    }

    /// Its coded bytes in `file`, which may be copied to `buffer`.
    pub(super) fn coded_from<'a>(&self, file: &'a dyn ReadAt, buffer: &'a mut Buffer) -> Result<&'a [u8]> {
        fetch(file, self.coded_range().start, self.coded_size(), buffer)
    }

    /// Fills the end of `out` with its bytes, and verifies them. If it copies, its history must come before.
    pub(in crate::frame) fn decode(
        &self,
        decoder: &mut BlockDecoder,
        coded: &[u8],
        out: &mut [u8],
    ) -> Result<()> {
        let start = out.len() - self.size();
        if self.size() > 0 {
            let span = &mut out[start - self.reach()..];
            decoder.decode(coded, span, self.reach()).map_err(|fault| self.error(fault))?;
        }
        let checked = if self.is_record() { coded } else { &out[start..] };
        if decoder.kernel.crc32(checked) != self.header.checksum {
            return Err(Error::Damaged { offset: self.offset, cause: "its bytes fail their checksum" });
        }
        Ok(())
    }

    pub(super) fn error(&self, fault: Fault) -> Error {
        match fault {
            Fault::Malformed(cause) => Error::Damaged { offset: self.offset, cause },
            Fault::UnknownCoding(coding) => Error::UnknownCoding { offset: self.offset, coding },
        }
    }
}
