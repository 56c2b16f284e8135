//! From a block's coded bytes to its verified bytes, with all that it borrows.
//!
//! It takes two steps where a frame has far repeats. The first needs only the block's span and the base, so
//! it runs on any thread. The second copies from the earlier output, so blocks take it in order.

use super::block::Block;
use super::rests::Rests;
use crate::block::{BlockDecoder, Rest, add_differences, has_pieces};
use crate::find::far::{Piece, Source};
use crate::frame::base::Base;
use crate::frame::error::{Error, Result};
use crate::frame::options::Options;
use crate::frame::preamble::Needs;
use crate::frame::short;
use crate::frame::window::Window;
use crate::kernel::Kernel;

/// Pieces of the base that are at most this far apart are read in one call, with what lies between.
const MAX_READ_GAP: usize = 1024;

const OUTSIDE: &str = "a piece lies outside its source";

/// Decodes blocks, and keeps what later ones need of them.
pub(in crate::frame) struct Unpacker {
    decoder: BlockDecoder,
    base: Base,
    reach_limit: u64,
    rests: Rests,
    pieces: Vec<Piece>,
    /// For [`Self::decode`].
    pub window: Window,
}

/// A block that is not verified yet, and may lack its far repeats.
pub(super) struct Unfinished {
    pub block: Block,
    repeats: Vec<Piece>,
    /// Whether its coded bytes have passed a check, so that only the base can be at fault.
    is_sound: bool,
}

impl Unpacker {
    pub fn new(options: Options, base: &Base) -> Self {
        let (rests, pieces, window) = Default::default();
        let (decoder, reach_limit) = (options.block_decoder(), options.allowed_reach());
        Self { decoder, base: base.clone(), reach_limit, rests, pieces, window }
    }

    pub fn set_base(&mut self, base: &Base) {
        if !self.base.is_same(base) {
            self.base = base.clone();
            self.rests.forget_dictionary();
        }
    }

    /// Fills the end of `out` with the bytes of `block`, and verifies them. If it copies, its history must
    /// come before, and have been decoded here. So must all of its frame, if that has far repeats.
    pub fn decode(&mut self, block: &Block, coded: &[u8], out: &mut [u8]) -> Result<()> {
        let Some(unfinished) = self.begin(block, coded, out)? else { return Ok(()) };
        let start = out.len() - block.size();
        unfinished.finish(self.decoder.kernel, &mut self.window, &mut out[start..])
    }

    /// The first step of [`Self::decode`]. It gives what is left to do if the frame has far repeats.
    pub(super) fn begin(
        &mut self,
        block: &Block,
        coded: &[u8],
        out: &mut [u8],
    ) -> Result<Option<Unfinished>> {
        self.decoder.enter_span(block.span_start(), block.history == 0);
        self.unpack(block, coded, out).inspect_err(|_| self.decoder.forget_history())
    }

    fn unpack(&mut self, block: &Block, coded: &[u8], out: &mut [u8]) -> Result<Option<Unfinished>> {
        let (kernel, start) = (self.decoder.kernel, out.len() - block.size());
        let sequence = if block.is_short { short::sequence(coded) } else { Some(coded) };
        let sequence = sequence.ok_or_else(|| block.damaged("its coded bytes fail their check"))?;
        self.admit(block.needs)?;
        let mut unfinished = Unfinished { block: *block, repeats: Vec::new(), is_sound: false };
        if block.size() == 0 {
            unfinished.verify(kernel, coded)?;
        } else if block.needs.any() {
            unfinished.is_sound = block.is_short || has_pieces(sequence);
            self.assemble(&mut unfinished, sequence, &mut out[start..])?;
        } else {
            let span = &mut out[start - block.reach()..];
            self.decoder.decode(sequence, span, block.reach()).map_err(|fault| block.error(fault))?;
            unfinished.verify(kernel, &out[start..])?;
        }
        Ok((block.needs.reach > 0).then_some(unfinished))
    }

    /// For recovery: goes on after zeros that stand for lost bytes, up to `end` in the output.
    #[cfg(feature = "cli")]
    pub fn skip(&mut self, zeros: u64, end: u64, reach: u64) -> Result<()> {
        const ZEROS: [u8; 4096] = [0; 4096];
        self.rests.skip_to(end);
        let zeros = zeros.min(reach) as usize;
        (0..zeros)
            .step_by(ZEROS.len())
            .try_for_each(|done| self.window.push(&ZEROS[..ZEROS.len().min(zeros - done)], reach))
    }

    fn admit(&self, Needs { base_size: size, reach }: Needs) -> Result<()> {
        match self.base.len() {
            _ if reach > self.reach_limit => Err(Error::ReachTooLong { reach, limit: self.reach_limit }),
            len if size == 0 || len == size => Ok(()),
            0 => Err(Error::MissingBase { size }),
            _ => Err(Error::WrongBase { size }),
        }
    }

    /// Fills `out` with all but the far repeats, and verifies it if there are none.
    fn assemble(&mut self, unfinished: &mut Unfinished, coded: &[u8], out: &mut [u8]) -> Result<()> {
        let Self { decoder, base, rests, pieces, .. } = self;
        let block = unfinished.block;
        let rest = if block.is_short {
            pieces.clear();
            Rest { sequence: coded, len: out.len(), uses_dictionary: true }
        } else {
            decoder.read_pieces(coded, out.len(), pieces).map_err(|fault| block.error(fault))?
        };
        let dictionary = if block.needs.dictionary_len() > 0 { base.dictionary()? } else { &[] };
        let mut left = rests.decode(decoder, &block, rest, dictionary)?;

        for run in pieces.chunk_by(|a, b| a.origin == b.origin && b.start - a.end() <= MAX_READ_GAP) {
            let (Piece { start, origin, .. }, end) = (run[0], run[run.len() - 1].end());
            if origin.source == Source::Window {
                if !(1..=block.needs.reach).contains(&(origin.shift.wrapping_neg() as u64)) {
                    return Err(block.damaged(OUTSIDE));
                }
                unfinished.repeats.extend_from_slice(run);
                continue;
            }
            let (first, last) = (
                (start as u64).checked_add_signed(origin.shift),
                (end as u64).checked_add_signed(origin.shift),
            );
            let offset = first.filter(|_| last.is_some_and(|last| last <= block.needs.base_size));
            base.read_at(&mut out[start..end], offset.ok_or_else(|| block.damaged(OUTSIDE))?)?;
        }
        let (mut take, mut end) =
            (|len: usize| left.split_off(..len).expect("the rest is as long as its parts"), 0);
        for piece in pieces.iter() {
            out[end..piece.start].copy_from_slice(take(piece.start - end));
            end = piece.end();
            if !piece.is_copy() {
                add_differences(decoder.kernel, piece.width, &mut out[piece.start..end], take(piece.len));
            }
        }
        out[end..].copy_from_slice(left);

        if unfinished.repeats.is_empty() {
            unfinished.verify(decoder.kernel, out)?;
        }
        rests.keep(&block, rest.len);
        Ok(())
    }
}

impl Unfinished {
    /// Completes and verifies the block's `bytes`, and adds them to the `window` of all before it.
    pub fn finish(self, kernel: Kernel, window: &mut Window, bytes: &mut [u8]) -> Result<()> {
        if self.block.header.is_first() {
            *window = Window::default();
        }
        for piece in &self.repeats {
            let (distance, mut at) = (piece.origin.shift.unsigned_abs() as usize, piece.start);
            if let Some(before @ 1..) = distance.checked_sub(at) {
                let position = window
                    .held()
                    .end
                    .checked_sub(before as u64)
                    .filter(|position| window.held().contains(position));
                let position = position.ok_or_else(|| self.block.damaged(OUTSIDE))?;
                at += before.min(piece.len);
                window.copy_to(&mut bytes[piece.start..at], position);
            }
            // A piece may overlap itself, and then repeats what it has written.
            let from = at.saturating_sub(distance);
            while at < piece.end() {
                let len = (at - from).min(piece.end() - at);
                bytes.copy_within(from..from + len, at);
                at += len;
            }
        }
        if !self.repeats.is_empty() {
            self.verify(kernel, bytes)?;
        }
        window.push(bytes, self.block.needs.reach)
    }

    fn verify(&self, kernel: Kernel, bytes: &[u8]) -> Result<()> {
        match self.block.needs.base_size {
            _ if kernel.crc32(bytes) == self.block.header.checksum => Ok(()),
            size @ 1.. if self.is_sound => Err(Error::WrongBase { size }),
            _ => Err(self.block.damaged("its bytes fail their checksum")),
        }
    }
}
