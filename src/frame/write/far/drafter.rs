//! Coding a unit whose pieces are known.
//!
//! What the pieces leave of a span, its *rest*, goes to the block encoder as if it were the span. Each block
//! then stands for the rest that the encoder took, and for the pieces in and after that.

use std::ops::Range;

use super::planner::Unit;
use super::search::Searcher;
use crate::block::{
    BlockEncoder, Coded, DocumentEncoder, LONG_ALIGNMENT, MAX_LONG_SIZE, MAX_PIECES, MAX_SIZE, PiecesEncoder,
    Rest, max_coded_size, store, take_differences,
};
use crate::find::far::{Origin, Piece, Source};
use crate::frame::base::Base;
use crate::frame::buffer::{Buffer, fallibly};
use crate::frame::error::Result;
use crate::frame::header::{Header, MAX_SPAN_BLOCKS, Place, Role, VERSION};
use crate::frame::options::Options;
use crate::frame::short;
use crate::frame::write::draft::Then;

/// A span ends after this many blocks, which leaves room for those of a long block's strides.
const MOST_BLOCKS: usize = MAX_SPAN_BLOCKS - 64;

/// A document that its dictionary leaves at more than one part in this many is also coded without it.
const POOR_DOCUMENT_PARTS: usize = 2;
/// A shorter one gains nothing from the other codings.
const MIN_SIZE_FOR_RIVALS: usize = 256;

/// Coded blocks that have yet to be chained.
#[derive(Default)]
pub(super) struct Drafts {
    pub headers: Vec<Header>,
    /// Their bodies, end to end. With no headers, it is a whole short frame, or nothing.
    pub bodies: Vec<u8>,
    pub ends_input: bool,
}

pub(super) struct UnitDrafter {
    options: Options,
    base: Base,
    searcher: Searcher,
    encoder: BlockEncoder,
    lists: PiecesEncoder,
    documents: DocumentEncoder,
    /// Any dictionary, then the rest of the span. The encoder has coded the first `drafted` bytes.
    rest: Vec<u8>,
    drafted: usize,
    /// How many blocks the span has.
    blocks: usize,
    /// The dictionary, then the last document.
    document: Vec<u8>,
    sequence: Vec<u8>,
    old_numbers: Buffer,
}

impl UnitDrafter {
    pub fn new(options: Options, base: &Base) -> Self {
        Self {
            options,
            base: base.clone(),
            searcher: Searcher::new(options, base),
            encoder: options.block_encoder(),
            lists: PiecesEncoder::new(options.kernel),
            documents: DocumentEncoder::new(options.kernel),
            rest: Vec::new(),
            drafted: 0,
            blocks: 0,
            document: Vec::new(),
            sequence: Vec::new(),
            old_numbers: Buffer::default(),
        }
    }

    pub fn draft(&mut self, unit: &mut Unit, out: &mut Drafts) -> Result<()> {
        if unit.is_document {
            return self.draft_document(unit.bytes(), &mut out.bodies);
        }
        let pieces = unit.pieces.take().map_or_else(|| self.searcher.find(unit, None), Ok)?;
        let (plan, first) = (Plan { bytes: unit.bytes(), pieces: &pieces }, out.headers.len());
        if unit.opens_span {
            self.blocks = 0;
        }
        let (mut start, mut fed) = (0, 0);
        while start < plan.bytes.len() {
            fallibly(|| out.bodies.try_reserve(MAX_LONG_SIZE.min(plan.bytes.len())))?;
            start = self.draft_block(plan, start, &mut fed, out)?;
        }
        out.ends_input = unit.then == Then::End;
        if out.ends_input || (self.options.rsyncable && unit.then == Then::NextSpan) {
            if out.headers.len() == first {
                out.headers.push(self.header(&[], 0, Role::Opens));
            }
            out.headers.last_mut().expect("there is one").last = true;
        }
        Ok(())
    }

    fn draft_document(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let dictionary = self.base.dictionary()?;
        if self.document.is_empty() {
            self.document.extend_from_slice(dictionary);
        }
        self.document.truncate(dictionary.len());
        self.document.extend_from_slice(bytes);
        self.sequence.clear();
        self.documents.encode(&self.document, dictionary.len(), self.base.chains()?, &mut self.sequence);
        let matched = self.sequence.len();
        let tries_rivals = bytes.len() >= MIN_SIZE_FOR_RIVALS && matched > bytes.len() / POOR_DOCUMENT_PARTS;
        let rival = tries_rivals.then(|| self.encoder.encode(bytes, 0, false, &mut self.sequence)).flatten();
        let (with, without) = self.sequence.split_at(matched);
        let is_better = rival.is_some_and(|coded| coded.size == bytes.len()) && without.len() < with.len();
        short::write(bytes, if is_better { without } else { with }, dictionary.len(), out);
        Ok(())
    }

    /// Codes the block that begins at `start`, and says where it ends. The rest has been `fed` that far.
    fn draft_block(&mut self, plan: Plan, start: usize, fed: &mut usize, out: &mut Drafts) -> Result<usize> {
        if self.blocks == 0 || (self.blocks >= MOST_BLOCKS && self.drafted == self.rest.len()) {
            self.start_span()?;
        }
        let (limit, mut is_hungry) = (plan.block_limit(start), self.drafted == self.rest.len());
        self.sequence.clear();
        let coded = loop {
            if is_hungry {
                *fed = self.feed(plan, *fed..limit)?;
            }
            if self.drafted == self.rest.len() {
                break Coded { size: 0, copies: false };
            }
            let may_wait = plan.parts(*fed..limit, MAX_SIZE).any(|part| part.is_in_rest());
            match self.encoder.encode(&self.rest, self.drafted, may_wait, &mut self.sequence) {
                Some(coded) => break coded,
                None => is_hungry = true,
            }
        };

        let (mut end, mut taken, mut pieces) = (start, 0, Vec::new());
        for part in plan.parts(start..limit, coded.size) {
            (end, taken) = (part.range.end, taken + if part.is_in_rest() { part.range.len() } else { 0 });
            pieces.extend(part.piece_from(start));
        }
        *fed = end.max(*fed);
        let (size, body_start) = (end - start, out.bodies.len());
        // Only the list's check tells a wrong base from damage.
        if !pieces.is_empty() || (coded.copies && !self.base.dictionary()?.is_empty()) {
            let rest = Rest {
                sequence: &self.sequence,
                len: taken,
                uses_dictionary: coded.copies && self.blocks == 0,
            };
            self.lists.encode(&pieces, rest, size, &mut out.bodies);
        } else {
            out.bodies.extend_from_slice(&self.sequence);
        }
        let coded_size = (out.bodies.len() - body_start).next_multiple_of(if size > MAX_SIZE {
            LONG_ALIGNMENT
        } else {
            1
        });
        if taken != coded.size || coded_size > max_coded_size(size).min(MAX_LONG_SIZE - 1) {
            // The encoder stopped inside a number, or the list did not pay for itself.
            out.bodies.truncate(body_start);
            self.store(&plan.bytes[start..*fed], out);
            return Ok(*fed);
        }
        out.bodies.resize(body_start + coded_size, 0);
        let role = match coded.copies {
            _ if self.blocks == 0 => Role::Opens,
            false => Role::Joins,
            true => Role::Copies,
        };
        out.headers.push(self.header(&plan.bytes[start..end], coded_size, role));
        (self.drafted, self.blocks) = (self.drafted + coded.size, self.blocks + 1);
        Ok(end)
    }

    /// The encoder learns a dictionary as it does any history: by coding it.
    fn start_span(&mut self) -> Result<()> {
        self.rest.clear();
        if self.options.level.finds_repeats() {
            self.rest.extend_from_slice(self.base.dictionary()?);
        }
        (self.drafted, self.blocks) = (0, 0);
        while self.drafted < self.rest.len() {
            let span = &self.rest[..self.rest.len().min((self.drafted + 1).next_multiple_of(MAX_SIZE))];
            self.sequence.clear();
            let coded = self.encoder.encode(span, self.drafted, false, &mut self.sequence);
            self.drafted += coded.expect("it may not wait").size;
        }
        Ok(())
    }

    /// Adds a stride to the rest, from `range`, and says where that ends.
    fn feed(&mut self, plan: Plan, range: Range<usize>) -> Result<usize> {
        let (mut end, room) = (range.start, plan.bytes.len() - range.start);
        fallibly(|| self.rest.try_reserve(room))?;
        for part in plan.parts(range, MAX_SIZE) {
            end = part.range.end;
            if !part.is_in_rest() {
                continue;
            }
            let at = self.rest.len();
            self.rest.extend_from_slice(&plan.bytes[part.range.clone()]);
            if let Some(piece) = part.piece {
                let old = self.old_numbers.first(part.range.len())?;
                self.base.read_at(old, (part.range.start as i64 + piece.origin.shift) as u64)?;
                take_differences(self.options.kernel, piece.width, &mut self.rest[at..], old);
            }
        }
        Ok(end)
    }

    /// Stores `bytes` in spans of their own, since the encoder's history is not what a decoder will have.
    fn store(&mut self, bytes: &[u8], out: &mut Drafts) {
        for block in bytes.chunks(MAX_SIZE) {
            store(block, &mut out.bodies);
            out.headers.push(self.header(block, max_coded_size(block.len()), Role::Opens));
        }
        self.blocks = 0;
    }

    fn header(&self, bytes: &[u8], coded_size: usize, role: Role) -> Header {
        let (place, checksum) = (Place::first(VERSION), self.options.kernel.crc32(bytes));
        Header { place, size: bytes.len(), coded_size, role, last: false, checksum }
    }
}

/// A unit's bytes and its pieces.
#[derive(Clone, Copy)]
struct Plan<'a> {
    bytes: &'a [u8],
    pieces: &'a [Piece],
}

/// A gap between pieces, or some of one piece.
struct Part {
    range: Range<usize>,
    piece: Option<Piece>,
}

impl Plan<'_> {
    /// The furthest that a block may end if it begins at `start`.
    fn block_limit(self, start: usize) -> usize {
        let one_too_many = self.pieces.get(self.first_after(start) + MAX_PIECES);
        one_too_many.map_or(self.bytes.len(), |piece| piece.start).min(start + MAX_LONG_SIZE)
    }

    /// The parts of `range`, as far as they put no more than `budget` bytes in the rest. None splits a number.
    fn parts(self, mut range: Range<usize>, mut budget: usize) -> impl Iterator<Item = Part> {
        let mut pieces = &self.pieces[self.first_after(range.start)..];
        std::iter::from_fn(move || {
            let piece = pieces.first().copied().filter(|piece| piece.start <= range.start);
            let end = piece.map_or(pieces.first().map_or(range.end, |next| next.start), |piece| piece.end());
            let mut len = end.min(range.end) - range.start;
            if piece.is_none_or(|piece| !piece.is_copy()) {
                let width = piece.map_or(1, |piece| piece.width);
                len = len.min(budget) / width * width;
                budget -= len;
            }
            range.start += len;
            pieces = &pieces[usize::from(piece.is_some() && range.start == end)..];
            (len > 0).then(|| Part { range: range.start - len..range.start, piece })
        })
    }

    /// The index of the first piece that ends after `at`.
    fn first_after(self, at: usize) -> usize {
        self.pieces.partition_point(|piece| piece.end() <= at)
    }
}

impl Part {
    fn is_in_rest(&self) -> bool {
        self.piece.is_none_or(|piece| !piece.is_copy())
    }

    /// This part as a piece of the block that begins at `start`.
    fn piece_from(&self, start: usize) -> Option<Piece> {
        let Piece { origin: Origin { source, shift }, width, .. } = self.piece?;
        let origin =
            Origin { source, shift: if source == Source::Base { shift + start as i64 } else { shift } };
        Some(Piece { start: self.range.start - start, len: self.range.len(), origin, width })
    }
}
