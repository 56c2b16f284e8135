//! Where the parts of a block go. Headers and short strings are joined in the *directory*, which goes through
//! LZ77 with the text, since narrow tables of many columns repeat those. Long strings follow as they are.

use crate::block::bytes::{Input, Output};
use crate::block::contexts::search as contexts;
use crate::block::effort::Care;
use crate::block::writer::{Writer, store};
use crate::block::{BlockDecoder, Fault, MAX_SIZE, entropy};

/// The parts of a list of fewer items than this go in the directory.
const SHORT_LIST: usize = 512;

/// Fewer symbols than this cannot pay for the header of a code.
const MIN_CODED: usize = 24;

/// Contexts take five times as long to decode, so they have to gain one part in this many.
const CONTEXTS_GAIN_PARTS: usize = 24;

pub(super) struct Sink<'a> {
    pub(super) writer: &'a mut Writer,
    pub(super) care: Care,
    pub(super) directory: Output<'a>,
    pub(super) bulk: Output<'a>,
}

impl<'a> Sink<'a> {
    /// Where the parts of a list of `count` items go.
    pub(super) fn out(&mut self, count: usize) -> &mut Output<'a> {
        if count < SHORT_LIST { &mut self.directory } else { &mut self.bulk }
    }

    /// Writes a symbol for each item of a list.
    pub(super) fn put_symbols(&mut self, symbols: &[u8]) {
        let out = if symbols.len() < SHORT_LIST { &mut self.directory } else { &mut self.bulk };
        for symbols in symbols.chunks(MAX_SIZE) {
            let (start, writer) = (out.len(), &mut *self.writer);
            if symbols.len() < MIN_CODED && symbols.iter().any(|&symbol| symbol != symbols[0]) {
                store(symbols, out);
                continue;
            }
            entropy::write(writer, Care::Quick, symbols, out);
            if self.care == Care::Thorough {
                out.challenge(start, 0, |out| entropy::write(writer, Care::Thorough, symbols, out));
                let size = out.len() - start;
                out.challenge(start, size / CONTEXTS_GAIN_PARTS, |out| {
                    contexts::write(writer, symbols, size, out)
                });
            }
        }
    }
}

pub(super) struct Source<'a> {
    pub(super) decoder: &'a mut BlockDecoder,
    pub(super) directory: Input<'a>,
    pub(super) bulk: Input<'a>,
}

impl<'a> Source<'a> {
    /// Where the parts of a list of `count` items are.
    pub(super) fn input(&mut self, count: usize) -> &mut Input<'a> {
        if count < SHORT_LIST { &mut self.directory } else { &mut self.bulk }
    }

    /// Reads a symbol for each item of a list.
    pub(super) fn symbols(&mut self, symbols: &mut [u8]) -> Result<(), Fault> {
        let input = if symbols.len() < SHORT_LIST { &mut self.directory } else { &mut self.bulk };
        symbols.chunks_mut(MAX_SIZE).try_for_each(|symbols| self.decoder.unlisted_sequence(input, symbols))
    }
}
