//! Cutting the input into units, in order. Where they end depends only on its bytes and its flushes.

use std::mem;

use super::search::{Repeats, Searcher};
use crate::block::{MAX_SIZE, MAX_SPAN};
use crate::find::far::{Anchor, Piece, find_anchors};
use crate::frame::base::Base;
use crate::frame::buffer::Buffer;
use crate::frame::error::Result;
use crate::frame::options::Options;
use crate::frame::preamble::Needs;
use crate::frame::short;
use crate::frame::write::draft::Then;

/// An rsyncable frame holds at least one part in this many of a span.
const SHORTEST_FRAME_PARTS: usize = 4;

/// A span, or the part of one up to a flush.
#[derive(Default)]
pub(super) struct Unit {
    buffer: Buffer,
    len: usize,
    /// Where it starts in the input.
    pub position: u64,
    pub opens_span: bool,
    pub then: Then,
    /// Whether it is a whole input that gets a short frame.
    pub is_document: bool,
    /// Absent until it has been searched.
    pub pieces: Option<Vec<Piece>>,
}

impl Unit {
    pub fn bytes(&self) -> &[u8] {
        &self.buffer.bytes()[..self.len]
    }
}

pub(super) struct Planner {
    options: Options,
    needs: Needs,
    span_len: usize,
    pending: Buffer,
    len: usize,
    /// How many bytes come before the pending ones: in the input, and in their span.
    position: u64,
    history: usize,
    /// Far repeats are searched for here, since each unit needs all those before it.
    searcher: Searcher,
    repeats: Option<Repeats>,
    anchors: Vec<Anchor>,
}

impl Planner {
    pub fn new(options: Options, base: &Base) -> Self {
        let (needs, searcher) = (options.needs(base), Searcher::new(options, base));
        let span_len =
            options.far_span_len().min(MAX_SPAN - needs.dictionary_len().next_multiple_of(MAX_SIZE));
        let (pending, anchors) = Default::default();
        Self {
            options,
            needs,
            span_len,
            pending,
            len: 0,
            position: 0,
            history: 0,
            searcher,
            repeats: None,
            anchors,
        }
    }

    /// Where the next bytes go: up to `wanted`, and up to a stride.
    pub fn room(&mut self, wanted: usize) -> Result<&mut [u8]> {
        let end = (self.len + wanted.min(MAX_SIZE)).min(self.span_len - self.history);
        if end > MAX_SIZE {
            self.pending.reserve(self.span_len)?;
        }
        Ok(&mut self.pending.first(end)?[self.len..])
    }

    pub fn advance(&mut self, len: usize) {
        self.len += len;
    }

    pub fn is_full(&self) -> bool {
        self.history + self.len == self.span_len
    }

    /// Whether the next unit starts a span.
    pub fn is_between_spans(&self) -> bool {
        self.history == 0
    }

    /// Moves the pending bytes to `unit`. Only if `then` is the next span may some stay.
    pub fn take(&mut self, then: Then, unit: &mut Unit) -> Result<()> {
        let len = if self.options.rsyncable && then == Then::NextSpan { self.cut() } else { self.len };
        mem::swap(&mut unit.buffer, &mut self.pending);
        self.pending.first(self.len - len)?.copy_from_slice(&unit.buffer.bytes()[len..self.len]);
        let is_whole = self.position == 0 && then == Then::End;
        unit.is_document = is_whole && short::fits(len, self.needs);
        (unit.len, unit.position, unit.opens_span, unit.then, unit.pieces) =
            (len, self.position, self.history == 0, then, None);
        self.len -= len;
        self.history = if then == Then::Flush { self.history + len } else { 0 };
        self.position = if then == Then::End { 0 } else { self.position + len as u64 };

        if self.needs.reach > 0 && !unit.is_document {
            let repeats = match &mut self.repeats {
                Some(repeats) => repeats,
                none => none.insert(Repeats::new(self.needs.reach, is_whole.then_some(len))?),
            };
            unit.pieces = Some(self.searcher.find(unit, Some(repeats))?);
        }
        self.repeats.take_if(|_| then == Then::End);
        Ok(())
    }

    /// Where a full span's frame ends: at the anchor with the least hash. An edit earlier in the input moves
    /// the range that is looked at, but seldom past that anchor. Unlike a threshold, it suits any data.
    fn cut(&mut self) -> usize {
        let start = (self.span_len / SHORTEST_FRAME_PARTS).saturating_sub(self.history).max(1);
        find_anchors(self.options.kernel, &self.pending.bytes()[start..self.len], &mut self.anchors);
        self.anchors
            .iter()
            .rev()
            .min_by_key(|anchor| anchor.hash)
            .map_or(self.len, |anchor| start + anchor.at)
    }
}
