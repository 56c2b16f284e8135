//! The recovered bytes, and the report on them.

use std::io::{self, Read, Write};

use super::Damage;
use crate::block::MAX_SPAN;
use crate::frame::buffer::Buffer;
use crate::frame::error::{Error, Result};

/// How many bytes are kept before the latest are moved down.
const KEPT: usize = 2 * MAX_SPAN;

pub(super) struct Output<'a> {
    writer: &'a mut dyn Write,
    len: u64,
    /// The last `held` bytes of the output. Damage can hide the start of a span, so they may be more than
    /// a block may copy from. Its checksum then tells whether it found what it needed.
    recent: Buffer,
    held: usize,
    /// How many zeros at the end are not yet reported, so that neighbouring losses make one range.
    zeros: u64,
    report: &'a mut dyn FnMut(Damage),
}

impl<'a> Output<'a> {
    pub fn new(writer: &'a mut dyn Write, report: &'a mut dyn FnMut(Damage)) -> Self {
        Self { writer, len: 0, recent: Buffer::default(), held: 0, zeros: 0, report }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn start_span(&mut self) {
        self.held = 0;
    }

    /// The latest output with room for `len` bytes after it, and where that room starts.
    pub fn room(&mut self, len: usize) -> Result<(&mut [u8], usize)> {
        let history = self.held.min(MAX_SPAN - len);
        if self.held + len > KEPT {
            let kept = self.held - MAX_SPAN..self.held;
            self.recent.first(self.held)?.copy_within(kept, 0);
            self.held = MAX_SPAN;
        }
        Ok((&mut self.recent.first(self.held + len)?[self.held - history..], history))
    }

    /// Writes the `len` bytes that were put in the room.
    pub fn write(&mut self, len: usize) -> Result<()> {
        if len > 0 {
            self.report_zeros();
        }
        self.len += len as u64;
        self.held += len;
        self.writer.write_all(&self.recent.bytes()[self.held - len..self.held]).map_err(Error::Write)
    }

    pub fn write_zeros(&mut self, count: u64) -> Result<()> {
        let kept = count.min(MAX_SPAN as u64) as usize;
        let (span, history) = self.room(kept)?;
        span[history..].fill(0);
        self.held += kept;
        self.len += count;
        self.zeros += count;
        io::copy(&mut io::repeat(0).take(count), self.writer).map(drop).map_err(Error::Write)
    }

    pub fn report(&mut self, damage: Damage) {
        if matches!(damage, Damage::Missing(_) | Damage::Truncated(_)) {
            self.report_zeros();
        }
        (self.report)(damage);
    }

    pub fn finish(mut self) -> Result<()> {
        self.report_zeros();
        self.writer.flush().map_err(Error::Write)
    }

    fn report_zeros(&mut self) {
        if self.zeros > 0 {
            (self.report)(Damage::Zeroed(self.len - self.zeros..self.len));
            self.zeros = 0;
        }
    }
}
