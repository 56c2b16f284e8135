//! A sliding view of a stream, so that recovery can look a little back and ahead in a pipe too.

use std::io::Read;

use crate::frame::error::Result;
use crate::frame::header::Header;
use crate::frame::input::read_some;

const READ_SIZE: usize = 64 * 1024;
/// How many bytes must be done with before the rest are moved down.
const SLIDE_SIZE: u64 = 1024 * 1024;

pub(super) struct Window<'a> {
    stream: &'a mut dyn Read,
    ended: bool,
    /// Where `bytes` start in the stream.
    start: u64,
    bytes: Vec<u8>,
    chunk: Vec<u8>,
}

impl<'a> Window<'a> {
    pub fn new(stream: &'a mut dyn Read) -> Self {
        Self { stream, ended: false, start: 0, bytes: Vec::new(), chunk: vec![0; READ_SIZE] }
    }

    /// The `len` bytes at `offset`, or as many as come before the end.
    pub fn get(&mut self, offset: u64, len: usize) -> Result<&[u8]> {
        while !self.ended && self.end() < offset + len as u64 {
            let len = read_some(self.stream, &mut self.chunk)?;
            self.bytes.extend_from_slice(&self.chunk[..len]);
            self.ended = len == 0;
        }
        let rest = self.bytes.get((offset - self.start) as usize..).unwrap_or_default();
        Ok(&rest[..len.min(rest.len())])
    }

    /// The bytes that a header at `offset` would take, unless the stream ends first.
    pub fn header_bytes(&mut self, offset: u64) -> Result<Option<[u8; Header::LEN]>> {
        Ok(self.get(offset, Header::LEN)?.first_chunk().copied())
    }

    pub fn ends_at(&mut self, offset: u64) -> Result<bool> {
        Ok(self.get(offset, 1)?.is_empty() && self.end() == offset)
    }

    /// How many zeros start at `offset`, up to a number that is no burden to hold.
    pub fn zeros_at(&mut self, offset: u64) -> Result<u64> {
        let mut count = 0;
        while count < SLIDE_SIZE && self.get(offset + count, 1)? == [0] {
            let at_hand = self.bytes[(offset + count - self.start) as usize..].iter();
            count += at_hand.take(READ_SIZE).take_while(|&&byte| byte == 0).count() as u64;
        }
        Ok(count)
    }

    /// How much of the stream has been read.
    pub fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// Promises that nothing before `offset` will be asked for again.
    pub fn release(&mut self, offset: u64) {
        let done = offset.min(self.end()).saturating_sub(self.start);
        if done >= SLIDE_SIZE {
            self.bytes.drain(..done as usize);
            self.start += done;
        }
    }
}
