//! Decompressing past damage: every intact block at its place, and zeros for the rest.

#[cfg(test)]
mod far_tests;
mod output;
mod search;
mod short;
#[cfg(test)]
mod tests;
mod window;

use std::io::{Read, Write};
use std::ops::Range;

use super::base::Base;
use super::error::{Error, Result};
use super::header::{Header, MAGIC, Role, SIGNATURE, is_known};
use super::options::Options;
use super::preamble::{Needs, Part, Preamble, Series};
use super::read::{Block, OpenSpan, Unpacker, version_of};
use crate::block::{LONG_ALIGNMENT, MAX_LONG_SIZE, MAX_SIZE};
use output::Output;
use search::{Expected, Found, is_signed, search};
use window::Window;

/// How many zeros may stand for blocks that left no bytes behind, on top of one for each intact byte.
const ZERO_ALLOWANCE: u64 = 256 << 20;

const FRAMING: usize = SIGNATURE.len() + Header::LEN;

/// Something that recovery met.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Damage {
    /// The signature or header at this offset of the archive was wrong, but nothing was lost by it.
    Mended(u64),
    /// These bytes of the archive were of no use.
    Skipped(Range<u64>),
    /// These bytes of the output are zeros in place of lost ones.
    Zeroed(Range<u64>),
    /// At this offset of the output, any number of bytes may be missing.
    Missing(u64),
    /// The archive ends inside a frame, after this much output.
    Truncated(u64),
}

impl Base {
    /// Writes what can be saved of `input`, and reports all damage. Fails if there is no block to be found,
    /// at a frame of a later version, whose blocks may mean anything, and for want of the right base.
    pub(crate) fn recover(
        &self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        options: Options,
        report: &mut dyn FnMut(Damage),
    ) -> Result<()> {
        let mut recovery = Recovery {
            window: Window::new(input),
            unpacker: Unpacker::new(options, self),
            expected: Expected { offset: 0, place: None, verified: 0, leap: 0, has_long_blocks: false },
            span: None,
            needs: Needs::default(),
            guessed_needs: options.needs(self),
            reach_limit: options.allowed_reach(),
            series: Series::default(),
            is_frame_whole: true,
            is_series_whole: true,
            is_after_short_frame: false,
            allowance: ZERO_ALLOWANCE,
            output: Output::new(output, report),
        };
        let signature_fault = version_of(recovery.window.get(0, FRAMING)?, 0).err();
        while let Some((offset, header)) = recovery.next_header()? {
            recovery.salvage(offset, header)?;
        }
        if recovery.expected.offset == 0 {
            let offset = SIGNATURE.len() as u64;
            return Err(
                signature_fault.unwrap_or(Error::Damaged { offset, cause: "no intact block follows it" })
            );
        }
        recovery.finish()
    }
}

struct Recovery<'a> {
    window: Window<'a>,
    unpacker: Unpacker,
    expected: Expected,
    /// Unknown from any break in the headers to the next frame.
    span: Option<OpenSpan>,
    /// What the frame needs, and what one is taken to need whose preamble may have been lost.
    needs: Needs,
    guessed_needs: Needs,
    reach_limit: u64,
    series: Series,
    /// Whether nothing was lost of the frame so far, and of its series.
    is_frame_whole: bool,
    is_series_whole: bool,
    is_after_short_frame: bool,
    allowance: u64,
    output: Output<'a>,
}

impl Recovery<'_> {
    /// The next block's header and its offset. The output is brought up to that block's place.
    fn next_header(&mut self) -> Result<Option<(u64, Header)>> {
        let mut is_in_step = self.expected.in_frame() || self.approach_frame()?;
        while is_in_step && !self.expected.in_frame() && self.salvage_short_frame()? {
            is_in_step = self.approach_frame()?;
        }
        if is_in_step {
            if let Some(header) = self.expected_header()? {
                return Ok(Some((self.expected.header_offset(), header)));
            }
            if self.window.ends_at(self.expected.offset)? && !self.expected.in_frame() {
                return Ok(None);
            }
        }
        let Some(found) = search(&mut self.window, &self.expected)? else { return Ok(None) };
        self.span = None;
        if !found.same_frame {
            (self.needs, self.unpacker.window) = (self.guessed_needs, Default::default());
        }
        (self.is_frame_whole, self.is_series_whole) = (false, false);
        self.bridge(&found)?;
        Ok(Some((found.offset, found.header)))
    }

    /// Steps over any padding, and says whether the next frame can still be where it is expected.
    fn approach_frame(&mut self) -> Result<bool> {
        let Expected { offset: start, verified, .. } = self.expected;
        let mut end = start + self.window.zeros_at(start)?;
        // After a damaged block, the search has to start before the zeros, so they cannot be let go.
        while verified == start
            && let zeros @ 1.. = self.window.zeros_at(end)?
        {
            self.expected.verified = end - FRAMING as u64;
            self.window.release(self.expected.verified - FRAMING as u64);
            end += zeros;
        }
        let framing = self.window.get(end, FRAMING)?;
        if let Err(error @ Error::UnknownVersion { .. }) = version_of(framing, end) {
            return Err(error);
        }
        // Zeros before anything else are damage.
        let header = framing.get(SIGNATURE.len()..).and_then(<[u8]>::first_chunk).map(Header::parse);
        let starts_frame =
            framing.starts_with(&MAGIC) || header.is_some_and(|header| header.is_ok_and(Header::is_first));
        if start > 0 && (framing.is_empty() || starts_frame) {
            self.expected.offset = end;
            self.expected.verified = if verified == start { end } else { verified };
        }
        Ok(self.expected.verified <= self.expected.offset)
    }

    /// The header that is due, if it is where it should be with at most one bit flipped.
    fn expected_header(&mut self) -> Result<Option<Header>> {
        let Some(bytes) = self.window.header_bytes(self.expected.header_offset())? else { return Ok(None) };
        let is_due =
            |header: &Header| self.expected.place.map_or(header.is_first(), |due| due == header.place);
        let in_place = |bytes| Header::parse(&bytes).ok().filter(is_due);
        let flipped = |bit: usize| {
            let mut bytes = bytes;
            bytes[bit / 8] ^= 1 << (bit % 8);
            bytes
        };
        let sound = in_place(bytes);
        let Some(header) = sound.or_else(|| (0..8 * Header::LEN).map(flipped).find_map(in_place)) else {
            return Ok(None);
        };
        if header.is_first() && !is_signed(&mut self.window, self.expected.offset, header)? {
            self.output.report(Damage::Mended(self.expected.offset));
        }
        if sound.is_none() {
            self.output.report(Damage::Mended(self.expected.header_offset()));
        }
        Ok(Some(header))
    }

    /// Accounts for all that lies between the last block and `found`.
    fn bridge(&mut self, found: &Found) -> Result<()> {
        let skipped = found.start.saturating_sub(self.expected.offset);
        if skipped > 0 {
            self.output.report(Damage::Skipped(self.expected.offset..found.start));
        } else if found.gap == 0 && found.offset == found.start && !found.same_frame {
            self.output.report(Damage::Mended(found.offset));
        }
        let could_hold = [(Header::LEN, MAX_SIZE), (Header::LEN + LONG_ALIGNMENT, MAX_LONG_SIZE)]
            .map(|(shortest, size)| (skipped / shortest as u64).saturating_mul(size as u64));
        let could_hold = could_hold[0].max(could_hold[1]);
        let allowance = self.allowance.checked_sub(found.gap.saturating_sub(could_hold));
        let lost_an_end = !found.same_frame && (self.expected.in_frame() || skipped > 0 && found.gap == 0);
        if lost_an_end || allowance.is_none() {
            self.output.report(Damage::Missing(self.output.len()));
        }
        self.expected.leap = if allowance.is_none() { found.gap } else { 0 };
        let Some(allowance) = allowance else { return Ok(()) };
        self.allowance = allowance;
        self.write_zeros(found.gap)
    }

    fn write_zeros(&mut self, count: u64) -> Result<()> {
        (self.is_frame_whole, self.is_series_whole) = (false, false);
        self.output.write_zeros(count)?;
        self.unpacker.skip(count, self.output.len(), self.needs.reach)
    }

    /// Takes up the frame that starts with `header`, at `offset`.
    fn enter_frame(&mut self, offset: u64, header: Header) -> Result<()> {
        self.unpacker.window = Default::default();
        if header.role != Role::Preamble {
            self.start_frame(Preamble::default());
            return Ok(());
        }
        let body = self.window.get(offset + Header::LEN as u64, Preamble::LEN)?.first_chunk();
        match body.and_then(|body| Preamble::parse(&header, body).ok()) {
            Some(preamble) => self.start_frame(preamble),
            None => {
                self.needs = Needs { reach: self.reach_limit, ..self.guessed_needs };
                (self.series, self.is_frame_whole, self.is_series_whole) = (Series::default(), false, false);
            }
        }
        Ok(())
    }

    /// Reports the frames of a series that are missing before one with this `preamble`, unless a loss hides that.
    fn start_frame(&mut self, preamble: Preamble) {
        let is_in_order = self.series.check(preamble, 0).is_ok();
        if !is_in_order && self.is_frame_whole && (preamble.part != Part::Closing || self.is_series_whole) {
            self.output.report(Damage::Missing(self.output.len()));
        }
        self.is_series_whole = preamble.part != Part::Next || (self.is_series_whole && is_in_order);
        (self.needs, self.is_frame_whole) = (preamble.needs, true);
        self.series.start_frame(preamble.part);
    }

    /// Writes a block, or zeros if it is damaged.
    fn salvage(&mut self, offset: u64, header: Header) -> Result<()> {
        if let Some(version) = header.version().filter(|&version| !is_known(version)) {
            return Err(Error::UnknownVersion { version });
        }
        self.window.release(offset);
        let span = header.version().map(OpenSpan::new).or(self.span).map(|span| span.after(&header));
        self.span =
            span.and_then(|span| span.inspect_err(|_| self.output.report(Damage::Mended(offset))).ok());
        if header.is_first() {
            self.enter_frame(offset, header)?;
        }
        self.series.note_block(&header);
        if !header.role.continues_span() {
            self.output.start_span();
        }
        let position = self.output.len();
        let (span, history) = self.output.room(header.size)?;
        let block = Block { offset, history, ..Block::first(header, self.needs, 0, position) };
        let Range { start, end } = block.coded_range();
        let coded = self.window.get(start, block.coded_size())?;
        let intact = coded.len() == block.coded_size()
            && match self.unpacker.decode(&block, coded, span) {
                Ok(()) => true,
                Err(Error::Damaged { .. } | Error::UnknownCoding { .. }) => false,
                // A block that copies from lost bytes fails just as it would with a wrong base.
                Err(Error::WrongBase { size })
                    if size == self.guessed_needs.base_size && !self.is_frame_whole =>
                {
                    false
                }
                Err(error) => return Err(error),
            };
        let verified = if intact { end } else { start };
        self.expected = Expected { offset: end, place: header.next_place(), verified, ..self.expected };
        self.expected.has_long_blocks |= header.is_long();
        if intact {
            self.allowance += block.size() as u64;
            self.output.write(block.size())
        } else if block.is_record() {
            self.output.report(Damage::Skipped(offset..end.min(self.window.end())));
            Ok(())
        } else if block.size() == 0 {
            self.output.report(Damage::Mended(offset));
            Ok(())
        } else {
            self.write_zeros(block.size() as u64)
        }
    }

    fn finish(mut self) -> Result<()> {
        let rest = self.expected.offset..self.window.end();
        if !rest.is_empty() {
            self.output.report(Damage::Skipped(rest));
            self.output.report(Damage::Missing(self.output.len()));
        } else if self.expected.in_frame() || self.series.is_open {
            self.output.report(Damage::Truncated(self.output.len()));
        }
        self.output.finish()
    }
}
