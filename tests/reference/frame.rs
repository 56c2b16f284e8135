//! "Files and frames" and "Blocks".

use bitvec::prelude::*;
use crc32fast::hash as crc32;

use super::bits::Reader;
use super::{Fault, MAX_BLOCK, Result, read, require};

const MAGIC: [u8; 4] = [0x89, 0x48, 0x55, 0x46];
const VERSION: u8 = 1;

/// The fields that tie a header to those before it in its frame.
#[derive(PartialEq)]
struct Chain {
    position: u64,
    tag: u16,
    link: u32,
}

impl Chain {
    const FIRST: Self = Self { position: 0, tag: 0, link: VERSION as u32 };

    fn next(&self, size: usize, checksum: u32, check: u32) -> Self {
        let tag = if *self == Self::FIRST { checksum as u16 } else { self.tag };
        Self { position: (self.position + size as u64) % (1 << 40), tag, link: check }
    }
}

/// The bytes that a whole file stands for.
pub fn decompress(file: &[u8]) -> Result<Vec<u8>> {
    let (mut input, mut bytes) = (Reader::new(file), Vec::new());
    loop {
        bytes.extend(frame(&mut input)?);
        if input.is_at_end() {
            return Ok(bytes);
        }
    }
}

fn frame(input: &mut Reader) -> Result<Vec<u8>> {
    require(input.bytes(4)? == MAGIC, "a frame starts with the magic")?;
    if input.byte()? != VERSION {
        return Err(Fault::NeedsNewerDecoder);
    }
    let (mut chain, mut bytes) = (Chain::FIRST, Vec::new());
    loop {
        let header = input.bytes(24)?;
        let field = |offset: usize, len: usize| header[offset..offset + len].view_bits::<Lsb0>();
        let (sizes, checksum, check) = (field(5, 5), field(16, 4).load_le(), field(20, 4).load_le());
        let (size, coded_size, last) = (sizes[..18].load_le(), sizes[18..36].load_le(), sizes[36]);

        require(crc32(&header[..20]) == check, "the check is right")?;
        require(sizes[37..].not_any(), "the spare bits are zero")?;
        let is_empty = size == 0 && coded_size == 0 && last;
        let fits = (1..=MAX_BLOCK).contains(&size) && (1..=size + 1).contains(&coded_size);
        require(fits || is_empty, "the sizes are within their limits")?;
        let (position, tag, link) = (field(0, 5).load_le(), field(10, 2).load_le(), field(12, 4).load_le());
        require(Chain { position, tag, link } == chain, "position, tag and link follow the blocks before")?;
        let block = if is_empty { vec![] } else { read::block(input.bytes(coded_size)?, size)? };
        require(crc32(&block) == checksum, "the checksum is right")?;

        bytes.extend(block);
        if last {
            return Ok(bytes);
        }
        chain = chain.next(size, checksum, check);
    }
}

/// A frame from each block's bytes and its sequence.
pub fn write<'a>(blocks: impl IntoIterator<Item = (&'a [u8], Vec<u8>)>) -> Vec<u8> {
    let (mut file, mut chain) = ([&MAGIC[..], &[VERSION]].concat(), Chain::FIRST);
    let mut blocks = blocks.into_iter().peekable();
    while let Some((bytes, sequence)) = blocks.next() {
        let sizes =
            bytes.len() as u64 | (sequence.len() as u64) << 18 | u64::from(blocks.peek().is_none()) << 36;
        let checksum = crc32(bytes);
        let fields = [
            &chain.position.to_le_bytes()[..5],
            &sizes.to_le_bytes()[..5],
            &chain.tag.to_le_bytes(),
            &chain.link.to_le_bytes(),
            &checksum.to_le_bytes(),
        ]
        .concat();
        let check = crc32(&fields);
        file.extend([&fields[..], &check.to_le_bytes(), &sequence].concat());
        chain = chain.next(bytes.len(), checksum, check);
    }
    file
}
