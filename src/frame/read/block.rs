//! One block of an archive: where it lies, and what it needs.

use std::ops::Range;

use crate::block::Fault;
use crate::frame::buffer::Buffer;
use crate::frame::error::{Error, Result};
use crate::frame::header::{Header, Role, SIGNATURE};
use crate::frame::input::{ReadAt, fetch};
use crate::frame::preamble::Needs;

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
    pub(in crate::frame) needs: Needs,
    /// Where its frame starts, in the archive and in the output.
    pub(in crate::frame) frame_at: (u64, u64),
    /// Whether its frame is one of a series, and another has to follow.
    pub(in crate::frame) is_continued: bool,
    /// Whether it is a short frame, whose fields are among its coded bytes.
    pub(in crate::frame) is_short: bool,
}

impl Block {
    /// The first block of a frame that starts at `frame_offset` in the archive, and at `start` in the output.
    pub(in crate::frame) fn first(header: Header, needs: Needs, frame_offset: u64, start: u64) -> Self {
        let (offset, frame_at) = (frame_offset + SIGNATURE.len() as u64, (frame_offset, start));
        Self { header, offset, start, history: 0, needs, frame_at, is_continued: false, is_short: false }
    }

    /// The same for a short frame.
    pub(in crate::frame) fn short(header: Header, needs: Needs, frame_offset: u64, start: u64) -> Self {
        Self { is_short: true, ..Self::first(header, needs, frame_offset, start) }
    }

    /// How long the base is that its frame needs, or 0.
    #[cfg(feature = "cli")]
    pub fn base_size(&self) -> u64 {
        self.needs.base_size
    }

    /// How far back its frame's far repeats may reach, or 0.
    pub fn far_reach(&self) -> u64 {
        self.needs.reach
    }

    /// Whether its frame is a part of an rsyncable archive, and not the empty one that closes that.
    pub fn is_rsyncable(&self) -> bool {
        self.is_continued
    }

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

    #[cfg(feature = "cli")]
    pub fn is_record(&self) -> bool {
        matches!(self.header.role, Role::Record | Role::Preamble)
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
        let start = self.offset + if self.is_short { 0 } else { Header::LEN as u64 };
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

    pub(super) fn damaged(&self, cause: &'static str) -> Error {
        Error::Damaged { offset: self.offset, cause }
    }

    pub(super) fn error(&self, fault: Fault) -> Error {
        match fault {
            Fault::Malformed(cause) => self.damaged(cause),
            Fault::UnknownCoding(coding) => Error::UnknownCoding { offset: self.offset, coding },
        }
    }
}
