//! Going through an archive's blocks without giving out their bytes.

use super::buffer::Buffer;
use super::error::Result;
use super::input::Input;
use super::options::Options;
use super::parser::{Block, Parser};
use crate::block::BlockDecoder;

/// The blocks of an archive. Their headers are checked, but not their checksums.
pub(crate) struct Listing<'a> {
    input: Input<'a>,
    parser: Parser,
    options: Options,
    decoder: Option<BlockDecoder>,
    coded: Buffer,
}

impl<'a> Listing<'a> {
    pub fn new(input: Input<'a>, options: Options) -> Self {
        Self { input, parser: Parser::new(options.limit), options, decoder: None, coded: Buffer::default() }
    }

    pub fn next_block(&mut self) -> Result<Option<Block>> {
        match &mut self.input {
            Input::Stream(stream) => self.parser.next_from(stream, &mut self.coded),
            Input::File(file) => self.parser.next_at(*file),
        }
    }

    /// Names the codings of the block that [`Self::next_block`] has just given, which must not be empty.
    pub fn describe(&mut self, block: &Block) -> Result<String> {
        let coded = block.coded(&mut self.coded, self.input.file())?;
        let decoder = self.decoder.get_or_insert_with(|| self.options.block_decoder());
        decoder.describe(coded, block.size(), 0).map_err(|fault| block.error(fault))
    }
}
