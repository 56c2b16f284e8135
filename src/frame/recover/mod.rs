//! Decompressing past damage: every intact block at its place, and zeros for the rest.

mod search;
#[cfg(test)]
mod tests;
mod window;

use std::io::{self, Read, Write};
use std::ops::Range;

use super::error::{Error, Result};
use super::header::{Header, Place, SIGNATURE};
use super::options::Options;
use super::parser::{Block, strip_signature};
use crate::block::{BlockDecoder, MAX_SIZE};
use search::{Expected, Found, search};
use window::Window;

/// How many zeros may stand for blocks that left no bytes behind, on top of one for each intact byte.
const ZERO_ALLOWANCE: u64 = 256 << 20;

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

/// Writes what can be saved of `input`, and reports all damage. Fails if there is no block to be found.
pub(crate) fn recover(
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: Options,
    report: &mut dyn FnMut(Damage),
) -> Result<()> {
    let mut recovery = Recovery {
        window: Window::new(input),
        decoder: options.block_decoder(),
        decoded: vec![0; MAX_SIZE],
        expected: Expected { offset: 0, place: Place::FIRST, verified: 0, leap: 0 },
        allowance: ZERO_ALLOWANCE,
        output: Output { writer: output, len: 0, zeros: 0, report },
    };
    let signature_fault = strip_signature(recovery.window.get(0, Header::LEN)?, 0).err();
    while let Some((offset, header)) = recovery.next_header()? {
        recovery.salvage(offset, header)?;
    }
    if recovery.expected.offset == 0 {
        let offset = SIGNATURE.len() as u64;
        return Err(signature_fault.unwrap_or(Error::Damaged { offset, cause: "no intact block follows it" }));
    }
    recovery.finish()
}

struct Recovery<'a> {
    window: Window<'a>,
    decoder: BlockDecoder,
    decoded: Vec<u8>,
    expected: Expected,
    allowance: u64,
    output: Output<'a>,
}

impl Recovery<'_> {
    /// The next block's header and its offset. The output is brought up to that block's place.
    fn next_header(&mut self) -> Result<Option<(u64, Header)>> {
        if let Some(header) = self.expected_header()? {
            return Ok(Some((self.expected.header_offset(), header)));
        }
        if self.window.ends_at(self.expected.offset)? && !self.expected.in_frame() {
            return Ok(None);
        }
        let Some(found) = search(&mut self.window, &self.expected)? else { return Ok(None) };
        self.bridge(&found)?;
        Ok(Some((found.offset, found.header)))
    }

    /// The header that is due, if it is where it should be with at most one bit flipped.
    fn expected_header(&mut self) -> Result<Option<Header>> {
        let Some(bytes) = self.window.header_bytes(self.expected.header_offset())? else { return Ok(None) };
        let in_place =
            |bytes| Header::parse(&bytes).ok().filter(|header| header.place == self.expected.place);
        let flipped = |bit: usize| {
            let mut bytes = bytes;
            bytes[bit / 8] ^= 1 << (bit % 8);
            bytes
        };
        let sound = in_place(bytes);
        let Some(header) = sound.or_else(|| (0..8 * Header::LEN).map(flipped).find_map(in_place)) else {
            return Ok(None);
        };
        if header.is_first() && self.window.get(self.expected.offset, SIGNATURE.len())? != SIGNATURE {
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
        let could_hold = (skipped / Header::LEN as u64).saturating_mul(MAX_SIZE as u64);
        let allowance = self.allowance.checked_sub(found.gap.saturating_sub(could_hold));
        let lost_an_end = !found.same_frame && (self.expected.in_frame() || skipped > 0 && found.gap == 0);
        if lost_an_end || allowance.is_none() {
            self.output.report(Damage::Missing(self.output.len));
        }
        self.expected.leap = if allowance.is_none() { found.gap } else { 0 };
        let Some(allowance) = allowance else { return Ok(()) };
        self.allowance = allowance;
        self.output.write_zeros(found.gap)
    }

    /// Writes a block, or zeros if it is damaged.
    fn salvage(&mut self, offset: u64, header: Header) -> Result<()> {
        self.window.release(offset);
        let block = Block { header, offset, start: self.output.len };
        let Range { start, end } = block.coded_range();
        let coded = self.window.get(start, block.coded_size())?;
        let decoded = &mut self.decoded[..block.size()];
        let intact =
            coded.len() == block.coded_size() && block.decode(&mut self.decoder, coded, decoded).is_ok();
        let verified = if intact { end } else { start };
        self.expected = Expected { offset: end, place: header.next_place(), verified, ..self.expected };
        if intact {
            self.allowance += block.size() as u64;
            self.output.write(decoded)
        } else if block.size() == 0 {
            self.output.report(Damage::Mended(offset));
            Ok(())
        } else {
            self.output.write_zeros(block.size() as u64)
        }
    }

    fn finish(mut self) -> Result<()> {
        let rest = self.expected.offset..self.window.end();
        if !rest.is_empty() {
            self.output.report(Damage::Skipped(rest));
            self.output.report(Damage::Missing(self.output.len));
        } else if self.expected.in_frame() {
            self.output.report(Damage::Truncated(self.output.len));
        }
        self.output.report_zeros();
        self.output.writer.flush().map_err(Error::Write)
    }
}

/// The recovered bytes, and the report on them.
struct Output<'a> {
    writer: &'a mut dyn Write,
    len: u64,
    /// How many zeros at the end are not yet reported, so that neighbouring losses make one range.
    zeros: u64,
    report: &'a mut dyn FnMut(Damage),
}

impl Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.report_zeros();
        self.len += bytes.len() as u64;
        self.writer.write_all(bytes).map_err(Error::Write)
    }

    fn write_zeros(&mut self, count: u64) -> Result<()> {
        self.len += count;
        self.zeros += count;
        io::copy(&mut io::repeat(0).take(count), self.writer).map(drop).map_err(Error::Write)
    }

    fn report(&mut self, damage: Damage) {
        if matches!(damage, Damage::Missing(_) | Damage::Truncated(_)) {
            self.report_zeros();
        }
        (self.report)(damage);
    }

    fn report_zeros(&mut self) {
        if self.zeros > 0 {
            (self.report)(Damage::Zeroed(self.len - self.zeros..self.len));
            self.zeros = 0;
        }
    }
}
