//! Decoding a sequence of any kind.

use std::fmt::{Arguments, Write};

use super::bytes::Input;
use super::pool::{Buffer, Pool};
use super::{
    Fault, LONG_ALIGNMENT, MAX_DEPTH, MAX_SIZE, calls, cells, columns, contexts, fields, huffman, kind,
    matches, split,
};
use crate::kernel::Kernel;

/// Decodes blocks, and keeps its scratch memory from one to the next.
pub(crate) struct BlockDecoder {
    pub(crate) kernel: Kernel,
    pub(super) pool: Pool,
    /// For contexts, which need more than the pool's buffers should grow to.
    pub(super) rebuilding: Buffer,
    pub(super) matches: matches::Scratch,
    pub(super) cells: cells::Scratch,
    pub(super) calls: calls::History,
    /// For fields, which have it while they are being decoded.
    pub(super) grids: Option<Buffer>,
    depth: usize,
    /// The names of the codings so far, while a block is being described.
    outline: Option<String>,
}

impl BlockDecoder {
    pub(crate) fn new(kernel: Kernel) -> Self {
        let (pool, rebuilding, matches, cells, calls) = Default::default();
        Self {
            kernel,
            pool,
            rebuilding,
            matches,
            cells,
            calls,
            grids: Some(Buffer::default()),
            depth: 0,
            outline: None,
        }
    }

    /// Says where in the data the next block's span starts, so that what is cached of its history can serve again.
    pub(crate) fn enter_span(&mut self, position: u64, opens_span: bool) {
        self.calls.position = position;
        if opens_span {
            self.forget_history();
        }
    }

    /// Drops what is cached of the history, as is due when the last block's bytes turn out to be wrong.
    pub(crate) fn forget_history(&mut self) {
        self.calls.forget();
    }

    /// Fills the block `span[start..]`, of 1 to [`super::MAX_LONG_SIZE`] bytes, from all of `coded`. It may
    /// copy from `span[..start]`.
    pub(crate) fn decode(&mut self, coded: &[u8], span: &mut [u8], start: usize) -> Result<(), Fault> {
        let mut input = Input(coded);
        if let [kind::CELLS, rest @ ..] = coded {
            input.0 = rest;
            self.nested(|decoder| cells::decode(decoder, &mut input, &mut span[start..]))?;
        } else if let [kind::CALLS, rest @ ..] = coded {
            input.0 = rest;
            calls::decode(self, &mut input, span, start)?;
        } else {
            self.with_history(&mut input, span, start)?;
        }
        let most_padding = if span.len() - start > MAX_SIZE { LONG_ALIGNMENT - 1 } else { 0 };
        Fault::unless(
            input.0.len() <= most_padding && input.0.iter().all(|&byte| byte == 0),
            "coded bytes are left over",
        )
    }

    /// Names the codings of a block of `size` bytes, in one line for people to read.
    #[cfg(feature = "cli")]
    pub(crate) fn describe(&mut self, coded: &[u8], size: usize, _history: usize) -> Result<String, Fault> {
        self.outline = Some(String::new());
        let decoded = self.decode(coded, &mut vec![0; size], 0);
        let outline = self.outline.take().unwrap_or_default();
        decoded.map(|()| outline)
    }

    /// Reads a sequence for `span[start..]`, which may be matches that copy from all before it.
    pub(super) fn with_history(
        &mut self,
        input: &mut Input,
        span: &mut [u8],
        start: usize,
    ) -> Result<(), Fault> {
        let [kind::MATCHES, rest @ ..] = input.0 else { return self.sequence(input, &mut span[start..]) };
        input.0 = rest;
        self.nested(|decoder| matches::decode(decoder, input, span, start))
    }

    /// The same for bytes that are needed even to describe the block.
    pub(super) fn unlisted_with_history(
        &mut self,
        input: &mut Input,
        span: &mut [u8],
        start: usize,
    ) -> Result<(), Fault> {
        let outline = self.outline.take();
        let decoded = self.with_history(input, span, start);
        self.outline = outline;
        decoded
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        self.depth += 1;
        let decoded = read(self);
        self.depth -= 1;
        decoded
    }

    /// Reads one sequence, which must decode to exactly `out`.
    pub(super) fn sequence(&mut self, input: &mut Input, out: &mut [u8]) -> Result<(), Fault> {
        Fault::unless(self.depth < MAX_DEPTH, "sequences nest too deeply")?;
        let kind = input.byte()?;
        let is_short_only =
            matches!(kind, kind::STORED | kind::HUFFMAN | kind::COLUMNS | kind::CONTEXTS | kind::FIELDS);
        Fault::unless(out.len() <= MAX_SIZE || !is_short_only, "a sequence is too long for its kind")?;
        self.depth += 1;
        let decoded = match kind {
            kind::STORED => input.fill(out).map(|()| self.note(format_args!("stored"))),
            kind::CONSTANT => {
                input.byte().map(|byte| out.fill(byte)).map(|()| self.note(format_args!("constant")))
            }
            kind::HUFFMAN => huffman::decode(self, input, out),
            kind::SPLIT => split::decode(self, input, out),
            kind::COLUMNS => columns::decode(self, input, out),
            kind::CONTEXTS => contexts::decode(self, input, out),
            kind::MATCHES => Err(Fault::Malformed("matches are inside another sequence")),
            kind::CELLS => Err(Fault::Malformed("cells are inside another sequence")),
            kind::FIELDS => fields::decode(self, input, out),
            kind::CALLS => Err(Fault::Malformed("calls are inside another sequence")),
            _ => Err(Fault::UnknownCoding(kind)),
        };
        self.depth -= 1;
        decoded
    }

    /// Reads a sequence that is too much detail for the outline.
    pub(super) fn unlisted_sequence(&mut self, input: &mut Input, out: &mut [u8]) -> Result<(), Fault> {
        let outline = self.outline.take();
        let decoded = self.sequence(input, out);
        self.outline = outline;
        decoded
    }

    pub(super) fn is_describing(&self) -> bool {
        self.outline.is_some()
    }

    #[inline]
    pub(super) fn note(&mut self, text: Arguments) {
        if let Some(outline) = &mut self.outline {
            outline.write_fmt(text).expect("a string takes any text");
        }
    }
}
