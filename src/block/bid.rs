//! What a coding is asked about a block, and what it answers. It knows nothing of its rivals.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::bytes::Output;
use super::effort::Care;
use super::fields::Wording;
use super::sample::Sample;
use super::writer::Writer;

/// A block that is to be coded.
pub(super) struct Block<'a> {
    /// The earlier blocks of its span, then the block.
    pub(super) span: &'a [u8],
    pub(super) bytes: &'a [u8],
    pub(super) sample: Sample,
    pub(super) care: Care,
}

impl<'a> Block<'a> {
    pub(super) fn new(writer: &Writer, care: Care, span: &'a [u8], start: usize) -> Self {
        let bytes = &span[start..];
        Self { span, bytes, sample: Sample::take(writer.kernel, bytes), care }
    }

    /// Where it starts in its span.
    pub(super) fn start(&self) -> usize {
        self.span.len() - self.bytes.len()
    }
}

/// One way to code blocks. The bounds are those that the library's public types have always had.
pub(super) trait Coding: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// What this coding would make of `block`, unless it has nothing to offer.
    ///
    /// It has won the last `streak` blocks, and they looked like this one. So it may spare some of its search.
    fn bid<'a>(&'a mut self, writer: &mut Writer, block: &'a Block, streak: usize) -> Option<Bid<'a>>;

    /// Whether it may go unasked for a few blocks after it has lost. A coding that reads the history must
    /// say no, since a block's sample does not show when that starts to pay.
    fn may_rest(&self) -> bool {
        true
    }

    /// Forgets the history.
    fn start_span(&mut self) {}
}

/// Appends a sequence. It is told the size to beat, and may withdraw by writing nothing.
pub(super) type Plan<'a> = Box<dyn FnOnce(&mut Writer, usize, &mut Output) -> Report + 'a>;

/// An offer to code a block.
pub(super) struct Bid<'a> {
    /// How many bytes the coding expects to write.
    pub(super) size: usize,
    /// How many bytes fewer than that would be no surprise.
    pub(super) doubt: usize,
    pub(super) plan: Plan<'a>,
}

impl<'a> Bid<'a> {
    pub(super) fn new(
        size: usize,
        doubt: usize,
        plan: impl FnOnce(&mut Writer, usize, &mut Output) -> Report + 'a,
    ) -> Self {
        Self { size, doubt, plan: Box::new(plan) }
    }
}

/// What a coding says of the sequence that it wrote.
#[derive(Clone, Copy, Default)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "some is only for `huff analyze`"))]
pub(super) struct Report {
    /// Whether it copies from earlier blocks.
    pub(super) needs_history: bool,
    /// How many bytes it codes as matches.
    pub(super) copied: usize,
    pub(super) layout: Option<Wording>,
}
