//! Frames to blocks: every rule of the framing is checked here, whatever the bytes come from.

use std::ops::Range;

use super::block::Block;
use crate::block::MAX_SPAN;
use crate::frame::error::{Error, Result};
use crate::frame::header::{
    Header, MAGIC, MAX_SPAN_BLOCKS, POSITION_MODULUS, Place, Role, SIGNATURE, VERSION, is_known,
};
use crate::frame::index::Entry;
use crate::frame::input::ReadAt;
use crate::frame::preamble::{Needs, Preamble, Series};
use crate::frame::short;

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

/// The name of the compressed format, ours or another, whose magic number `bytes` start with.
#[cfg(feature = "cli")]
pub(crate) fn format_of(bytes: &[u8]) -> Option<&'static str> {
    let mut formats = OTHER_FORMATS.into_iter().chain([(&MAGIC[..], "huff")]);
    formats.find(|(magic, _)| bytes.starts_with(magic)).map(|(_, name)| name)
}

/// The bytes before the body of a frame's first block.
const FIRST_FRAMING: usize = SIGNATURE.len() + Header::LEN;
/// The most bytes that the parser needs to step over a block.
pub(super) const MAX_FRAMING: usize = FIRST_FRAMING + Preamble::LEN;

const SPAN_TOO_LONG: &str = "its span is too long";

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
    series: Series,
}

/// What a frame's blocks so far ask of the next.
#[derive(Clone, Copy)]
struct Frame {
    place: Place,
    /// False after a leap, when the header before has not been seen.
    knows_link: bool,
    span: OpenSpan,
    needs: Needs,
    /// Where it starts, in the archive and in the output.
    at: (u64, u64),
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
        let is_too_new = match self.version {
            1 => header.role != Role::Opens || header.is_long(),
            2 => header.role == Role::Preamble || header.is_long(),
            _ => false,
        };
        if is_too_new || (header.role == Role::Preamble && !header.is_first()) {
            Err(Header::IMPOSSIBLE)
        } else if !header.role.continues_span() {
            Ok(Self { size: header.size, blocks: 1, ..self })
        } else if self.size == 0 {
            Err("it continues a span that has not begun")
        } else if self.size + header.size > MAX_SPAN || self.blocks == MAX_SPAN_BLOCKS {
            Err(SPAN_TOO_LONG)
        } else {
            Ok(Self { size: self.size + header.size, blocks: self.blocks + 1, ..self })
        }
    }
}

impl Parser {
    /// A parser that refuses to go past `limit` decoded bytes.
    pub fn new(limit: u64) -> Self {
        Self { offset: 0, size: 0, limit, frame: None, series: Series::default() }
    }

    /// A parser with the same limit, at the start of the frame of `block`, which has far repeats.
    pub(super) fn rewound(&self, block: &Block) -> Self {
        Self { offset: block.frame_at.0, size: block.frame_at.1, ..Self::new(self.limit) }
    }

    /// A parser at the span that `entry` says the frame of `block` has. The header there must agree.
    pub(super) fn leap(&self, block: &Block, entry: Entry) -> Self {
        let place =
            Place { position: entry.position % POSITION_MODULUS, tag: block.header.frame_tag(), link: 0 };
        let (span, needs, at) = (OpenSpan::new(VERSION), block.needs, block.frame_at);
        let frame = Some(Frame { place, knows_link: false, span, needs, at });
        Self {
            offset: at.0 + entry.offset,
            size: at.1.saturating_add(entry.position),
            frame,
            ..Self::new(self.limit)
        }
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
            let usual = if self.frame.is_none() { FIRST_FRAMING } else { Header::LEN };
            let mut len = read_up_to(file, self.offset, &mut buffer[..usual])?.len();
            if self.skip_padding(&buffer[..len]) == 0 {
                if self.framing_len(&buffer[..len]) == MAX_FRAMING {
                    len += read_up_to(file, self.offset + len as u64, &mut buffer[len..])?.len();
                }
                return self.next(&buffer[..len], file.len());
            }
            while self.skip_padding(read_up_to(file, self.offset, &mut [0; PADDING_READ])?) == PADDING_READ {}
        }
    }

    /// How many bytes [`Self::next`] needs, as far as the first `bytes` of them tell.
    pub(super) fn framing_len(&self, bytes: &[u8]) -> usize {
        let header =
            || bytes.get(SIGNATURE.len()..)?.first_chunk().and_then(|header| Header::parse(header).ok());
        match self.frame {
            Some(_) => Header::LEN,
            None if bytes.len() < short::FRAMING || short::starts(bytes) => short::FRAMING,
            None if header().is_some_and(|header| header.role == Role::Preamble) => MAX_FRAMING,
            None => FIRST_FRAMING,
        }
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
        let mut series = self.series;
        let (block, span) = match self.frame {
            Some(frame) => {
                let (header, span) = frame.admit(bytes, self.offset)?;
                let first = Block::first(header, frame.needs, frame.at.0, frame.at.1);
                (
                    Block {
                        offset: self.offset,
                        start: self.size,
                        history: span.size - header.size,
                        ..first
                    },
                    span,
                )
            }
            None if bytes.is_empty() && self.offset > 0 && !series.is_open => return Ok(None),
            None => {
                let (block, span, preamble) = self.first_block(bytes)?;
                series.check(preamble, block.offset)?;
                series.start_frame(preamble.part);
                (block, span)
            }
        };
        if span.size + block.needs.dictionary_len() > MAX_SPAN {
            return Err(block.damaged(SPAN_TOO_LONG));
        }
        if self.size.checked_add(block.size() as u64).is_none_or(|size| size > self.limit) {
            return Err(Error::TooLarge { limit: self.limit });
        }
        if block.coded_range().end > end {
            return Err(Error::Truncated);
        }
        series.note_block(&block.header);
        (self.offset, self.size, self.series) = (block.coded_range().end, block.end(), series);
        let frame = |place| Frame { place, knows_link: true, span, needs: block.needs, at: block.frame_at };
        self.frame = block.header.next_place().map(frame);
        Ok(Some(Block { is_continued: series.is_open, ..block }))
    }

    /// The block that starts the frame in `bytes`, and that frame's preamble, or else the default one.
    fn first_block(&self, bytes: &[u8]) -> Result<(Block, OpenSpan, Preamble)> {
        let offset = self.offset + SIGNATURE.len() as u64;
        let damaged = |cause| Error::Damaged { offset, cause };
        if short::starts(bytes) {
            let (header, needs) =
                short::parse(bytes.first_chunk().ok_or(Error::Truncated)?).map_err(damaged)?;
            return Ok((
                Block::short(header, needs, self.offset, self.size),
                OpenSpan::new(VERSION),
                Preamble::default(),
            ));
        }
        let version = version_of(bytes, self.offset)?;
        let (place, span, at) = (Place::first(version), OpenSpan::new(version), (self.offset, self.size));
        let frame = Frame { place, knows_link: true, span, needs: Needs::default(), at };
        let (header, span) = frame.admit(&bytes[SIGNATURE.len()..], offset)?;
        let preamble = match header.role {
            Role::Preamble => {
                Preamble::parse(&header, bytes[FIRST_FRAMING..].first_chunk().ok_or(Error::Truncated)?)
                    .map_err(damaged)?
            }
            _ => Preamble::default(),
        };
        Ok((Block::first(header, preamble.needs, self.offset, self.size), span, preamble))
    }
}

impl Frame {
    /// The header that `bytes` start with, at `offset`, and the span after it, if it may come next.
    fn admit(&self, bytes: &[u8], offset: u64) -> Result<(Header, OpenSpan)> {
        let header = Header::parse(bytes.first_chunk().ok_or(Error::Truncated)?).map_err(|cause| {
            // A frame that starts inside another shows that the other was cut.
            let starts_frame =
                short::starts(bytes) || (bytes.starts_with(&MAGIC) && is_known(bytes[MAGIC.len()]));
            if starts_frame { Error::Truncated } else { Error::Damaged { offset, cause } }
        })?;
        let link = if self.knows_link { self.place.link } else { header.place.link };
        if header.place != (Place { link, ..self.place }) {
            return Err(Error::Misplaced { offset });
        }
        Ok((header, self.span.after(&header).map_err(|cause| Error::Damaged { offset, cause })?))
    }
}

/// The version of the frame that `bytes` start, at `offset` in the archive, if it is one that we read.
pub(in crate::frame) fn version_of(bytes: &[u8], offset: u64) -> Result<u8> {
    match bytes.strip_prefix(&MAGIC) {
        Some(&[version, ..]) if is_known(version) || version == short::MARK => Ok(version),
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
