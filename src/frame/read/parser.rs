//! Frames to blocks: every rule of the framing is checked here, whatever the bytes come from.

use std::ops::Range;

use super::block::Block;
use crate::block::MAX_SPAN;
use crate::frame::error::{Error, Result};
use crate::frame::header::{
    Header, MAGIC, MAX_SPAN_BLOCKS, POSITION_MODULUS, Place, Role, SIGNATURE, VERSION, is_known,
};
use crate::frame::input::ReadAt;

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
pub(super) const MAX_FRAMING: usize = SIGNATURE.len() + Header::LEN;

/// How much padding is read at a time.
pub(super) const PADDING_READ: usize = 4096;

/// Walks over the blocks of an archive. Each `next…` gives `None` at its proper end, and after an error
/// leaves the parser where it was.
#[derive(Clone, Copy)]
pub(in crate::frame) struct Parser {
    /// Where the next frame or block starts in the archive.
    offset: u64,
    /// How many bytes the blocks so far decode to.
    size: u64,
    limit: u64,
    /// Absent between frames.
    frame: Option<Frame>,
}

/// What a frame's blocks so far ask of the next.
#[derive(Clone, Copy)]
struct Frame {
    place: Place,
    /// False after a leap, when the header before has not been seen.
    knows_link: bool,
    span: OpenSpan,
}

impl Frame {
    fn new(version: u8) -> Self {
        Self { place: Place::first(version), knows_link: true, span: OpenSpan::new(version) }
    }
}

/// The span that a frame's next block may join.
#[derive(Clone, Copy)]
pub(in crate::frame) struct OpenSpan {
    version: u8,
    size: usize,
    blocks: usize,
}

impl OpenSpan {
    /// None yet, in a frame of this `version`.
    pub fn new(version: u8) -> Self {
        Self { version, size: 0, blocks: 0 }
    }

    /// The span after `header`, or the rule that it breaks.
    pub fn after(self, header: &Header) -> Result<Self, &'static str> {
        if (self.version == 1 && header.role != Role::Opens) || (self.version < 3 && header.is_long()) {
            Err(Header::IMPOSSIBLE)
        } else if !header.role.continues_span() {
            Ok(Self { size: header.size, blocks: 1, ..self })
        } else if self.size == 0 {
            Err("it continues a span that has not begun")
        } else if self.size + header.size > MAX_SPAN || self.blocks == MAX_SPAN_BLOCKS {
            Err("its span is too long")
        } else {
            Ok(Self { size: self.size + header.size, blocks: self.blocks + 1, ..self })
        }
    }
}

impl Parser {
    /// A parser that refuses to go past `limit` decoded bytes.
    pub fn new(limit: u64) -> Self {
        Self { offset: 0, size: 0, limit, frame: None }
    }

    /// A parser at the span that is said to start at `offset`, `position` bytes into the frame with this
    /// `tag` that `self` is about to enter. The header there must agree.
    pub fn leap(&self, offset: u64, position: u64, tag: u16) -> Self {
        let place = Place { position: position % POSITION_MODULUS, tag, link: 0 };
        let frame = Frame { place, knows_link: false, ..Frame::new(VERSION) };
        Self { offset, size: self.size.saturating_add(position), limit: self.limit, frame: Some(frame) }
    }

    /// Whether the next header is what a [`Self::leap`] promised, if that is how the parser came here.
    pub fn is_confirmed(mut self, file: &dyn ReadAt) -> Result<bool> {
        if self.frame.is_none_or(|frame| frame.knows_link) {
            return Ok(true);
        }
        match self.next_at(file) {
            Err(error @ Error::Read(_)) => Err(error),
            next => Ok(matches!(next, Ok(_) | Err(Error::TooLarge { .. }))),
        }
    }

    /// How many bytes the blocks so far decode to.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The next block of an archive in memory, and its coded bytes.
    pub fn next_in<'a>(&mut self, archive: &'a [u8]) -> Result<Option<(Block, &'a [u8])>> {
        self.skip_padding(&archive[self.offset as usize..]);
        let Some(block) = self.next(&archive[self.offset as usize..], archive.len() as u64)? else {
            return Ok(None);
        };
        let Range { start, end } = block.coded_range();
        Ok(Some((block, &archive[start as usize..end as usize])))
    }

    /// The next block of a file. Its coded bytes are there, but are not read.
    pub fn next_at(&mut self, file: &dyn ReadAt) -> Result<Option<Block>> {
        let mut buffer = [0; MAX_FRAMING];
        loop {
            let framing = read_up_to(file, self.offset, &mut buffer[..self.framing_len()])?;
            if self.skip_padding(framing) == 0 {
                return self.next(framing, file.len());
            }
            while self.skip_padding(read_up_to(file, self.offset, &mut [0; PADDING_READ])?) == PADDING_READ {}
        }
    }

    /// How many bytes [`Self::next`] needs.
    pub(super) fn framing_len(&self) -> usize {
        if self.frame.is_none() { MAX_FRAMING } else { Header::LEN }
    }

    /// Steps over the zeros that `bytes` start with, if a frame has just ended, and counts them.
    pub(super) fn skip_padding(&mut self, bytes: &[u8]) -> usize {
        if self.frame.is_some() || self.offset == 0 {
            return 0;
        }
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        self.offset += zeros as u64;
        zeros
    }

    /// The error that is certain from the first `bytes` of the framing, whatever follows them.
    pub(super) fn foreseen_error(&self, bytes: &[u8]) -> Option<Error> {
        let lacks_magic = self.frame.is_none() && !MAGIC.starts_with(bytes) && !bytes.starts_with(&MAGIC);
        lacks_magic.then(|| version_of(bytes, self.offset).err()).flatten()
    }

    /// Steps over one block, which must not pass `end`. `bytes` start after any padding, and fall short of
    /// the framing only at the end of the archive.
    pub(super) fn next(&mut self, bytes: &[u8], end: u64) -> Result<Option<Block>> {
        let (frame, signature) = match self.frame {
            Some(frame) => (frame, 0),
            None if bytes.is_empty() && self.offset > 0 => return Ok(None),
            None => (Frame::new(version_of(bytes, self.offset)?), SIGNATURE.len()),
        };
        let (bytes, offset) = (&bytes[signature..], self.offset + signature as u64);
        let header = Header::parse(bytes.first_chunk().ok_or(Error::Truncated)?).map_err(|cause| {
            // A frame that starts inside another shows that the other was cut.
            let starts_frame = bytes.starts_with(&MAGIC) && is_known(bytes[MAGIC.len()]);
            if starts_frame { Error::Truncated } else { Error::Damaged { offset, cause } }
        })?;
        let link = if frame.knows_link { frame.place.link } else { header.place.link };
        if header.place != (Place { link, ..frame.place }) {
            return Err(Error::Misplaced { offset });
        }
        let span = frame.span.after(&header).map_err(|cause| Error::Damaged { offset, cause })?;
        if self.size.checked_add(header.size as u64).is_none_or(|size| size > self.limit) {
            return Err(Error::TooLarge { limit: self.limit });
        }
        let block = Block { header, offset, start: self.size, history: span.size - header.size };
        if block.coded_range().end > end {
            return Err(Error::Truncated);
        }
        (self.offset, self.size) = (block.coded_range().end, block.end());
        self.frame = header.next_place().map(|place| Frame { place, knows_link: true, span });
        Ok(Some(block))
    }
}

/// The version of the frame that `bytes` start, at `offset` in the archive, if it is one that we read.
pub(in crate::frame) fn version_of(bytes: &[u8], offset: u64) -> Result<u8> {
    match bytes.strip_prefix(&MAGIC) {
        Some(&[version, ..]) if is_known(version) => Ok(version),
        Some(&[version, ref rest @ ..]) => Err(match rest.first_chunk() {
            Some(header) if version > VERSION && Header::confirms(header, version) => {
                Error::UnknownVersion { version }
            }
            _ => Error::Damaged {
                offset: offset + SIGNATURE.len() as u64,
                cause: "it does not confirm its frame's version, which is wrong or needs a newer huff",
            },
        }),
        _ if MAGIC.starts_with(bytes) => Err(Error::Truncated),
        _ if offset > 0 => Err(Error::TrailingBytes { offset }),
        _ => match OTHER_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
            Some(&(_, format)) => Err(Error::OtherFormat { format }),
            None => Err(Error::NotAnArchive),
        },
    }
}

/// Fills `buffer` from `offset`, or as much of it as `file` has bytes for.
fn read_up_to<'a>(file: &dyn ReadAt, offset: u64, buffer: &'a mut [u8]) -> Result<&'a [u8]> {
    let len = (file.len() - offset).min(buffer.len() as u64) as usize;
    file.read_exact_at(&mut buffer[..len], offset).map_err(Error::Read)?;
    Ok(&buffer[..len])
}
