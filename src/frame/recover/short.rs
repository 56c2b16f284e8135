//! Short frames, which have no header that a search could find.

use super::{Damage, FRAMING, Recovery};
use crate::frame::error::{Error, Result};
use crate::frame::header::{Header, MAGIC, SIGNATURE, is_known};
use crate::frame::read::Block;
use crate::frame::short;

impl Recovery<'_> {
    /// Writes the short frame that is due, or passes over one that is damaged. Says whether it did either.
    pub(super) fn salvage_short_frame(&mut self) -> Result<bool> {
        let offset = self.expected.offset;
        if offset < self.expected.verified {
            return Ok(false);
        }
        let follows_short = std::mem::take(&mut self.is_after_short_frame);
        let framing = self.window.get(offset, FRAMING)?;
        let is_short = short::starts(framing);
        let has_header = framing
            .get(SIGNATURE.len()..)
            .and_then(<[u8]>::first_chunk)
            .is_some_and(|header| Header::parse(header).is_ok());
        let has_version =
            framing.strip_prefix(&MAGIC).and_then(<[u8]>::first).is_some_and(|&version| is_known(version));
        if has_header || has_version || framing.is_empty() || !(is_short || follows_short) {
            return Ok(false);
        }
        let parsed =
            framing.first_chunk().filter(|_| is_short).and_then(|framing| short::parse(framing).ok());
        let end = match parsed.map(|(header, needs)| Block::short(header, needs, offset, self.output.len())) {
            Some(block) if self.write_if_intact(&block)? => block.coded_range().end,
            _ => {
                let end = self.next_start(offset + 1)?;
                self.output.report(Damage::Skipped(offset..end));
                self.output.report(Damage::Missing(self.output.len()));
                end
            }
        };
        self.is_after_short_frame =
            self.window.header_bytes(end)?.is_none_or(|bytes| Header::parse(&bytes).is_err());
        (self.expected.offset, self.expected.verified) = (end, end);
        self.window.release(end.saturating_sub(FRAMING as u64));
        Ok(true)
    }

    fn write_if_intact(&mut self, block: &Block) -> Result<bool> {
        let coded = self.window.get(block.coded_range().start, block.coded_size())?;
        if coded.len() < block.coded_size() {
            return Ok(false);
        }
        self.output.start_span();
        match self.unpacker.decode(block, coded, self.output.room(block.size())?.0) {
            Ok(()) => {}
            Err(Error::Damaged { .. } | Error::UnknownCoding { .. }) => return Ok(false),
            Err(error) => return Err(error),
        }
        self.start_frame(Default::default());
        self.output.write(block.size()).map(|()| true)
    }

    /// The first magic or sound header from `offset` on, or else the end.
    fn next_start(&mut self, mut offset: u64) -> Result<u64> {
        loop {
            self.window.release(offset.saturating_sub(FRAMING as u64));
            let bytes = self.window.get(offset, Header::LEN)?;
            if bytes.is_empty()
                || bytes.starts_with(&MAGIC)
                || bytes.first_chunk().is_some_and(|header| Header::parse(header).is_ok())
            {
                return Ok(offset);
            }
            offset += 1;
        }
    }
}
