//! The blocks of an archive that can only be read onwards.

use std::collections::VecDeque;
use std::io::Read;

use super::block::Block;
use super::parser::{MAX_FRAMING, PADDING_READ, Parser};
use crate::frame::buffer::Buffer;
use crate::frame::error::{Error, Result};
use crate::frame::input::read_some;

/// It can go on after an error of the stream's, and reads no further than it must, except in padding.
pub(super) struct StreamParser {
    parser: Parser,
    /// Bytes that were read and not yet parsed.
    ahead: VecDeque<u8>,
    /// The block whose coded bytes are being read, and how many of them have been.
    partial: Option<(Block, usize)>,
}

impl StreamParser {
    pub fn new(limit: u64) -> Self {
        Self { parser: Parser::new(limit), ahead: VecDeque::new(), partial: None }
    }

    /// How many bytes the blocks so far decode to.
    pub fn size(&self) -> u64 {
        self.parser.size()
    }

    /// The next block. Its coded bytes are left in `coded`, for [`Block::coded_in`]. To go on after an
    /// error, `coded` must be the same.
    pub fn next(&mut self, stream: &mut dyn Read, coded: &mut Buffer) -> Result<Option<Block>> {
        if self.partial.is_none() {
            self.partial = self.next_header(stream)?.map(|block| (block, 0));
        }
        let Some((block, filled)) = &mut self.partial else { return Ok(None) };
        let coded = block.coded_in(coded)?;
        while *filled < coded.len() {
            let source: &mut dyn Read = if self.ahead.is_empty() { stream } else { &mut self.ahead };
            match read_some(source, &mut coded[*filled..])? {
                0 => return Err(Error::Truncated),
                len => *filled += len,
            }
        }
        Ok(self.partial.take().map(|(block, _)| block))
    }

    fn next_header(&mut self, stream: &mut dyn Read) -> Result<Option<Block>> {
        loop {
            let zeros = self.parser.skip_padding(self.ahead.make_contiguous());
            self.ahead.drain(..zeros);
            let needed = self.parser.framing_len(self.ahead.make_contiguous());
            if self.ahead.len() >= needed {
                break;
            }
            let buffer = match zeros {
                0 => &mut [0; MAX_FRAMING][self.ahead.len()..needed],
                _ => &mut [0; PADDING_READ][..],
            };
            match read_some(stream, buffer) {
                Ok(0) => break,
                Ok(len) => self.ahead.extend(&buffer[..len]),
                Err(error) => {
                    return Err(self.parser.foreseen_error(self.ahead.make_contiguous()).unwrap_or(error));
                }
            }
        }
        let block = self.parser.next(self.ahead.make_contiguous(), u64::MAX)?;
        if let Some(block) = block {
            let framing_start = if block.header.is_first() { block.frame_at.0 } else { block.offset };
            self.ahead.drain(..(block.coded_range().start - framing_start) as usize);
        }
        Ok(block)
    }
}
