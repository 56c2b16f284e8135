//! "Files and frames", "Blocks", "Spans", "Records" and the frames of "Borrowing from far away".

use bitvec::prelude::*;
use crc32fast::hash as crc32;

use super::bits::Reader;
use super::{
    Fault, MAX_BLOCK, MAX_DICTIONARY, MAX_LONG_BLOCK, MAX_SPAN, MAX_SPAN_BLOCKS, Result, pieces, read,
    require,
};

const MAGIC: [u8; 4] = [0x89, 0x48, 0x55, 0x46];
pub const VERSION: u8 = 3;

// The flag `last` and the parts of an ordinary block's `form`, from bit 36 of `sizes` on.
pub const LAST: u8 = 1;
pub const JOINED: u8 = 2;
pub const COPIES: u8 = 4;
pub const RECORD: u8 = 8;
pub const PREAMBLE: u8 = 4;

/// What stands for the version in a short frame.
const SHORT: u8 = 0x73;

/// Each form of an ordinary data block, and the same of a long one.
const LONG_FORMS: [(u8, u8); 3] = [(0, 6), (1, 5), (3, 7)];

/// The fields that tie a header to those before it in its frame.
#[derive(PartialEq)]
struct Chain {
    position: u64,
    tag: u16,
    link: u32,
}

impl Chain {
    fn first(version: u8) -> Self {
        Self { position: 0, tag: 0, link: version.into() }
    }

    fn of(header: &[u8]) -> Self {
        let field = |offset: usize, len: usize| header[offset..offset + len].view_bits::<Lsb0>();
        Self { position: field(0, 5).load_le(), tag: field(10, 2).load_le(), link: field(12, 4).load_le() }
    }

    fn next(&self, version: u8, size: usize, checksum: u32, check: u32) -> Self {
        let tag = if *self == Self::first(version) { checksum as u16 } else { self.tag };
        Self { position: (self.position + size as u64) % (1 << 40), tag, link: check }
    }
}

/// The bytes that a whole file stands for.
pub fn decompress(file: &[u8]) -> Result<Vec<u8>> {
    decompress_with(file, &[])
}

pub fn decompress_with(mut file: &[u8], base: &[u8]) -> Result<Vec<u8>> {
    let (mut bytes, mut series) = (Vec::new(), Series::new());
    loop {
        let (decoded, len) = frame(&mut Reader::new(file), base, &mut series)?;
        bytes.extend(decoded);
        file = &file[len..];
        let Some(padding) = file.iter().position(|&byte| byte != 0) else {
            return require(series.is_empty(), "a series is closed").map(|()| bytes);
        };
        file = &file[padding..];
    }
}

/// For each frame of an open series, the `checksum` fields of its data blocks.
type Series = Vec<Vec<u8>>;

#[derive(Default)]
struct Preamble {
    base_size: u64,
    reach: u64,
    part: u8,
    link: u32,
}

impl Preamble {
    fn read(body: &[u8], last: bool) -> Result<Self> {
        let (bits, part, body) = (body[8], body[9], body.view_bits::<Lsb0>());
        require(part <= 3 && last == (part == 3), "only a closing frame ends with its preamble")?;
        require(bits == 0 || (24..=31).contains(&bits) && part == 0, "the reach is possible")?;
        let reach = if bits == 0 { 0 } else { 1 << bits };
        Ok(Self { base_size: body[..64].load_le(), reach, part, link: body[80..112].load_le() })
    }

    fn follow(&self, series: &mut Series) -> Result<()> {
        require(series.is_empty() == (self.part < 2), "a series has all its parts, in order")?;
        let link = crc32(&if self.part == 2 { series[series.len() - 1].clone() } else { series.concat() });
        require(self.link == link, "the link is right")?;
        if matches!(self.part, 1 | 2) {
            series.push(vec![])
        } else {
            series.clear()
        }
        Ok(())
    }
}

/// The same as [`frame`] for a short one, after its first five bytes.
fn short_frame(input: &mut Reader, base: &[u8]) -> Result<(Vec<u8>, usize)> {
    let (check, fields) = (input.bytes(2)?, input.bytes(10)?);
    let field = |bits: std::ops::Range<usize>| fields.view_bits::<Lsb0>()[bits].load_le::<usize>();
    let (size, coded_size, base_size) = (field(0..14), field(14..28), field(28..48) + 1);
    require(size >= 1 && (1..=size + 1).contains(&coded_size), "the sizes are possible")?;
    let sequence = input.bytes(coded_size)?;
    require(*check == crc32(&[fields, sequence].concat()).to_le_bytes()[..2], "the check is right")?;
    let bytes = (base.len() == base_size).then(|| read::block(sequence, size, base)).transpose()?;
    let bytes = bytes.filter(|bytes| crc32(bytes) as usize == field(48..80));
    Ok((bytes.ok_or(Fault::NeedsAnotherBase)?, 17 + coded_size))
}

/// The bytes that a frame stands for, and how many it takes.
fn frame(input: &mut Reader, base: &[u8], series: &mut Series) -> Result<(Vec<u8>, usize)> {
    require(input.bytes(4)? == MAGIC, "a frame starts with the magic")?;
    let version = input.byte()?;
    if version == SHORT {
        return Preamble::default().follow(series).and_then(|()| short_frame(input, base));
    }
    let (mut preamble, mut rests) = (Preamble::default(), Vec::new());
    let (mut chain, mut bytes, mut len) = (Chain::first(version), Vec::new(), 5);
    let (mut span_size, mut span_blocks) = (0, 0);
    loop {
        let header = input.bytes(24)?;
        let field = |offset: usize, len: usize| header[offset..offset + len].view_bits::<Lsb0>();
        let (sizes, checksum, check) = (field(5, 5), field(16, 4).load_le(), field(20, 4).load_le());
        let (last, form) = (sizes[36], sizes[37..].load_le::<u8>());
        let (long, record) = (form >= 5, form == 2 || form == 4);
        let (joined, copies) = ([1, 3, 5, 7].contains(&form), [3, 7].contains(&form));
        let (size, coded_size): (usize, usize) = match long {
            true => (sizes[..20].load_le::<usize>() + 1, 16 * sizes[20..36].load_le::<usize>()),
            false => (sizes[..18].load_le(), sizes[18..36].load_le()),
        };

        require(crc32(&header[..20]) == check, "the check is right")?;
        require(Chain::of(header) == chain, "position, tag and link follow the blocks before")?;
        if version > VERSION {
            return Err(Fault::NeedsNewerDecoder);
        }
        let forms: &[u8] = [&[][..], &[0], &[0, 1, 3, 4], &[0, 1, 2, 3, 4, 5, 6, 7]][usize::from(version)];
        require(forms.contains(&form), "the version has this form")?;
        let data_sizes = if long { MAX_BLOCK + 1..=MAX_LONG_BLOCK } else { 1..=MAX_BLOCK };
        let is_empty = size == 0 && coded_size == 0 && last && !record;
        let is_record = size == 0 && (1..=MAX_BLOCK).contains(&coded_size) && record;
        let has_data = data_sizes.contains(&size) && (1..=size + 1).contains(&coded_size) && !record;
        require(
            has_data || (is_empty || is_record) && !joined,
            "the sizes and flags are of one of three forms",
        )?;

        require(!joined || span_size > 0, "a joined block follows a block with data")?;
        (span_size, span_blocks) = if joined { (span_size + size, span_blocks + 1) } else { (size, 1) };
        let (body, is_first) = (input.bytes(coded_size)?, chain == Chain::first(version));
        require(has_data || crc32(body) == checksum, "the checksum is right")?;
        if form == 2 {
            require(is_first && coded_size == 16, "a preamble is a frame's first block, of 16 bytes")?;
            preamble = Preamble::read(body, last)?;
        }
        if is_first {
            preamble.follow(series)?;
        }
        let base = match preamble.base_size {
            0 => &[],
            size if size == base.len() as u64 => base,
            _ => return Err(Fault::NeedsAnotherBase),
        };
        let dictionary = if base.len() <= MAX_DICTIONARY { base } else { &[] };
        require(
            dictionary.len() + span_size <= MAX_SPAN && span_blocks <= MAX_SPAN_BLOCKS,
            "a span is within its limits",
        )?;

        if !joined {
            rests = dictionary.to_vec();
        }
        let history = |primed: bool| if copies || primed && !joined { &rests[..] } else { &[] };
        let (block, rest) = match (has_data, preamble.base_size > 0 || preamble.reach > 0) {
            (false, _) => (vec![], vec![]),
            (true, false) => read::block(body, size, history(false)).map(|block| (block.clone(), block))?,
            (true, true) => pieces::read(
                body,
                size,
                &pieces::Sources { base, reach: preamble.reach, earlier: &bytes },
                history,
            )?,
        };
        if has_data && crc32(&block) != checksum {
            require(!base.is_empty() && pieces::is_pieces(body), "the checksum is right")?;
            return Err(Fault::NeedsAnotherBase);
        }
        if let Some(checksums) = series.last_mut().filter(|_| has_data) {
            checksums.extend(u32::to_le_bytes(checksum));
        }

        rests.extend(rest);
        bytes.extend(block);
        len += 24 + coded_size;
        if last {
            return Ok((bytes, len));
        }
        chain = chain.next(version, size, checksum, check);
    }
}

/// Puts a frame together, and leaves it to the caller to keep the rules.
pub struct Writer {
    pub file: Vec<u8>,
    version: u8,
    chain: Chain,
}

impl Writer {
    pub fn new(version: u8) -> Self {
        Self { file: [&MAGIC[..], &[version]].concat(), version, chain: Chain::first(version) }
    }

    pub fn block(&mut self, bytes: &[u8], sequence: &[u8], flags: u8) -> &mut Self {
        self.append(bytes.len(), crc32(bytes), sequence, flags)
    }

    pub fn record(&mut self, body: &[u8], flags: u8) -> &mut Self {
        self.append(0, crc32(body), body, RECORD | flags)
    }

    pub fn preamble(&mut self, base_size: u64, reach_bits: u8, part: u8, link: u32) -> &mut Self {
        let body = [&base_size.to_le_bytes()[..], &[reach_bits, part], &link.to_le_bytes(), &[0; 2]].concat();
        self.append(0, crc32(&body), &body, PREAMBLE | if part == 3 { LAST } else { 0 })
    }

    /// Ends the frame with an index of these offsets and positions.
    pub fn index(&mut self, entries: &[(u64, u64)]) -> &mut Self {
        self.record(&index(entries, self.file.len()), LAST)
    }

    pub fn take(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.file)
    }

    pub fn append(&mut self, size: usize, checksum: u32, body: &[u8], flags: u8) -> &mut Self {
        let Some((_, form)) = LONG_FORMS.into_iter().find(|form| size > MAX_BLOCK && form.0 == flags >> 1)
        else {
            self.header(size, body.len(), checksum, flags);
            self.file.extend(body);
            return self;
        };
        let units = body.len().div_ceil(16);
        self.raw_header(size, (size - 1) as u64 | (units as u64) << 20, checksum, form << 1 | flags & LAST);
        self.file.extend(body.iter().chain(&[0; 16]).take(16 * units));
        self
    }

    pub fn header(&mut self, size: usize, coded_size: usize, checksum: u32, flags: u8) {
        self.raw_header(size, size as u64 | (coded_size as u64) << 18, checksum, flags);
    }

    /// A header whose `sizes` have these low 36 bits, for a block of `size` bytes.
    pub fn raw_header(&mut self, size: usize, sizes: u64, checksum: u32, flags: u8) {
        let sizes = sizes | u64::from(flags) << 36;
        let fields = [
            &self.chain.position.to_le_bytes()[..5],
            &sizes.to_le_bytes()[..5],
            &self.chain.tag.to_le_bytes(),
            &self.chain.link.to_le_bytes(),
            &checksum.to_le_bytes(),
        ]
        .concat();
        let check = crc32(&fields);
        self.file.extend([&fields[..], &check.to_le_bytes()].concat());
        self.chain = self.chain.next(self.version, size, checksum, check);
    }
}

/// The short frame for `bytes`, whose `sequence` copies from a base of this size.
pub fn short(bytes: &[u8], sequence: &[u8], base_size: usize) -> Vec<u8> {
    let sizes = bytes.len() as u64 | (sequence.len() as u64) << 14 | (base_size as u64 - 1) << 28;
    let checked = [&sizes.to_le_bytes()[..6], &crc32(bytes).to_le_bytes(), sequence].concat();
    [&MAGIC[..], &[SHORT], &crc32(&checked).to_le_bytes()[..2], &checked].concat()
}

/// The body of an index whose header starts `offset` bytes into its frame.
pub fn index(entries: &[(u64, u64)], offset: usize) -> Vec<u8> {
    let mut body = vec![0x49];
    body.extend(entries.iter().flat_map(|entry| [entry.0, entry.1]).flat_map(u64::to_le_bytes));
    body.extend(((offset + 24 + body.len() + 11) as u64).to_le_bytes());
    body.extend((entries.len() as u16).to_le_bytes());
    body.push(0x49);
    body
}

/// A frame from each block's bytes and its sequence, where each block is a span.
pub fn write<'a>(blocks: impl IntoIterator<Item = (&'a [u8], Vec<u8>)>) -> Vec<u8> {
    write_as(VERSION, blocks)
}

pub fn write_as<'a>(version: u8, blocks: impl IntoIterator<Item = (&'a [u8], Vec<u8>)>) -> Vec<u8> {
    let (mut writer, mut blocks) = (Writer::new(version), blocks.into_iter().peekable());
    while let Some((bytes, sequence)) = blocks.next() {
        writer.block(bytes, &sequence, if blocks.peek().is_none() { LAST } else { 0 });
    }
    writer.file
}
