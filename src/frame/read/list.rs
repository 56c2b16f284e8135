//! Going through an archive's blocks without giving out their bytes.

use super::block::Block;
use super::parser::Parser;
use super::stream::StreamParser;
use crate::block::BlockDecoder;
use crate::frame::buffer::Buffer;
use crate::frame::error::Result;
use crate::frame::input::Input;
use crate::frame::options::Options;
use crate::frame::short;

/// The blocks and records of an archive. Their headers are checked, but not their checksums.
pub(crate) struct Listing<'a> {
    input: Input<'a>,
    file_parser: Parser,
    stream_parser: StreamParser,
    options: Options,
    decoder: Option<BlockDecoder>,
    coded: Buffer,
}

impl<'a> Listing<'a> {
    pub fn new(input: Input<'a>, options: Options) -> Self {
        let (file_parser, stream_parser) = (Parser::new(options.limit), StreamParser::new(options.limit));
        Self { input, file_parser, stream_parser, options, decoder: None, coded: Buffer::default() }
    }

    pub fn next_block(&mut self) -> Result<Option<Block>> {
        match &mut self.input {
            Input::Stream(stream) => self.stream_parser.next(stream, &mut self.coded),
            Input::File(file) => self.file_parser.next_at(*file),
        }
    }

    /// Names the codings of the block that [`Self::next_block`] has just given, which must not be empty.
    pub fn describe(&mut self, block: &Block) -> Result<String> {
        let coded = match self.input.file() {
            Some(file) => block.coded_from(file, &mut self.coded)?,
            None => block.coded_in(&mut self.coded)?,
        };
        let decoder = self.decoder.get_or_insert_with(|| self.options.block_decoder());
        let sequence = if block.is_short { short::sequence(coded) } else { Some(coded) };
        let sequence = sequence.ok_or_else(|| block.damaged("its coded bytes fail their check"))?;
        let described = match block.needs.any() {
            true => decoder.describe_pieces(sequence, block.size()),
            false => decoder.describe(sequence, block.size(), block.reach()),
        };
        described.map_err(|fault| block.error(fault))
    }
}
