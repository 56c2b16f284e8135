//! The bytes that start a frame, and those that start a block.

use super::preamble::Preamble;
use crate::block::{LONG_ALIGNMENT, MAX_LONG_SIZE, MAX_SIZE, max_coded_size};

pub(crate) const MAGIC: [u8; 4] = *b"\x89HUF";
/// The version that is written. All from 1 up to it are read.
pub(super) const VERSION: u8 = 3;
/// The magic and the version.
pub(super) const SIGNATURE: [u8; 5] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], VERSION];
/// The most blocks in a span, so that a reader can hold all their headers.
pub(super) const MAX_SPAN_BLOCKS: usize = 16 * 1024;

/// Positions wrap around, so a frame's length has no limit.
pub(super) const POSITION_MODULUS: u64 = 1 << 40;

/// The two sizes share this many bits. Above them come the flag `last` and the number of the form.
const BOTH_SIZES_BITS: u32 = 36;
/// How many of those bits the decoded size takes, in an ordinary block and in a long one.
const SIZE_BITS: u32 = 18;
const LONG_SIZE_BITS: u32 = 20;

/// For each number of a form, the block's role and whether it is long.
const FORMS: [(Role, bool); 8] = [
    (Role::Opens, false),
    (Role::Joins, false),
    (Role::Preamble, false),
    (Role::Copies, false),
    (Role::Record, false),
    (Role::Joins, true),
    (Role::Opens, true),
    (Role::Copies, true),
];

pub(super) fn is_known(version: u8) -> bool {
    (1..=VERSION).contains(&version)
}

/// What a block is to the blocks before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It starts a span.
    Opens,
    /// It is in the span of the block before, but decodes alone.
    Joins,
    /// It is in the span of the block before, and may copy from all of that.
    Copies,
    /// It holds no data, and ends any span.
    Record,
    /// It is a record that starts its frame, and says what that needs.
    Preamble,
}

impl Role {
    pub fn continues_span(self) -> bool {
        matches!(self, Self::Joins | Self::Copies)
    }
}

/// Where a block belongs. Each header fixes the place of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    /// How many bytes the frame's earlier blocks decode to.
    pub position: u64,
    /// Tells one frame's blocks from another's where damage has broken the links.
    pub tag: u16,
    /// The check of the header before.
    pub link: u32,
}

impl Place {
    /// The place of the first block in a frame of this version.
    pub const fn first(version: u8) -> Self {
        Self { position: 0, tag: 0, link: version as u32 }
    }
}

/// What stands in front of each block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub place: Place,
    pub size: usize,
    pub coded_size: usize,
    pub role: Role,
    /// Whether the block ends its frame.
    pub last: bool,
    /// The CRC-32 of the decoded bytes, or of a record's own.
    pub checksum: u32,
}

impl Header {
    pub const LEN: usize = 24;
    pub const IMPOSSIBLE: &str = "its header gives impossible sizes or flags";
    /// How many bytes the check covers: all before it.
    const CHECKED: usize = 20;

    pub fn is_long(self) -> bool {
        self.size > MAX_SIZE
    }

    pub fn to_bytes(self) -> [u8; Self::LEN] {
        let form = FORMS.iter().position(|&form| form == (self.role, self.is_long()));
        let flags = u64::from(self.last) | (form.expect("no record is long") as u64) << 1;
        let sizes = match self.is_long() {
            true => {
                assert!(self.coded_size < MAX_LONG_SIZE, "a long block's coded size does not fit its header");
                (self.size - 1) as u64 | ((self.coded_size / LONG_ALIGNMENT) as u64) << LONG_SIZE_BITS
            }
            false => self.size as u64 | (self.coded_size as u64) << SIZE_BITS,
        };
        let sizes = sizes | flags << BOTH_SIZES_BITS;
        let mut bytes = [0; Self::LEN];
        bytes[0..5].copy_from_slice(&self.place.position.to_le_bytes()[..5]);
        bytes[5..10].copy_from_slice(&sizes.to_le_bytes()[..5]);
        bytes[10..12].copy_from_slice(&self.place.tag.to_le_bytes());
        bytes[12..16].copy_from_slice(&self.place.link.to_le_bytes());
        bytes[16..20].copy_from_slice(&self.checksum.to_le_bytes());
        let check = crc32fast::hash(&bytes[..Self::CHECKED]);
        bytes[Self::CHECKED..].copy_from_slice(&check.to_le_bytes());
        bytes
    }

    /// The header in `bytes`, or the rule that they break.
    pub fn parse(bytes: &[u8; Self::LEN]) -> Result<Self, &'static str> {
        let field = little_endian(&bytes[5..10]);
        let (flags, sizes) = (field >> BOTH_SIZES_BITS, field % (1 << BOTH_SIZES_BITS));
        let ((role, is_long), last) = (FORMS[flags as usize >> 1], flags & 1 != 0);
        let cut = |bits: u32| ((sizes % (1 << bits)) as usize, (sizes >> bits) as usize);
        let (size, coded_size) = match cut(LONG_SIZE_BITS) {
            (less_one, units) if is_long => (less_one + 1, units * LONG_ALIGNMENT),
            _ => cut(SIZE_BITS),
        };
        let is_possible = match (role, size) {
            (Role::Record, _) => size == 0 && (1..=MAX_SIZE).contains(&coded_size),
            (Role::Preamble, _) => size == 0 && coded_size == Preamble::LEN,
            (_, 0) => coded_size == 0 && role == Role::Opens && last,
            _ => (size > MAX_SIZE) == is_long && (1..=max_coded_size(size)).contains(&coded_size),
        };
        // The cheap test goes first, since recovery tries every offset.
        if !is_possible {
            return Err(Self::IMPOSSIBLE);
        }
        let place = Self::checked_place(bytes).ok_or("its header fails its check")?;
        Ok(Self { place, size, coded_size, role, last, checksum: little_endian(&bytes[16..20]) as u32 })
    }

    /// Whether `bytes` are the first header of a frame of `version`, whatever that does with the sizes.
    pub fn confirms(bytes: &[u8; Self::LEN], version: u8) -> bool {
        Self::checked_place(bytes) == Some(Place::first(version))
    }

    fn checked_place(bytes: &[u8; Self::LEN]) -> Option<Place> {
        let (fields, check) = bytes.split_at(Self::CHECKED);
        (u64::from(crc32fast::hash(fields)) == little_endian(check)).then(|| Place {
            position: little_endian(&bytes[0..5]),
            tag: little_endian(&bytes[10..12]) as u16,
            link: little_endian(&bytes[12..16]) as u32,
        })
    }

    /// The version of the frame, if this block is its first.
    pub fn version(self) -> Option<u8> {
        let version = self.place.link as u8;
        (version > 0 && self.place == Place::first(version)).then_some(version)
    }

    pub fn is_first(self) -> bool {
        self.version().is_some()
    }

    /// The tag of this block's frame.
    pub fn frame_tag(self) -> u16 {
        if self.is_first() { self.checksum as u16 } else { self.place.tag }
    }

    /// The place of the next block in the frame, if there is one.
    pub fn next_place(self) -> Option<Place> {
        (!self.last).then(|| Place {
            position: (self.place.position + self.size as u64) % POSITION_MODULUS,
            tag: self.frame_tag(),
            link: little_endian(&self.to_bytes()[Self::CHECKED..]) as u32,
        })
    }
}

pub(super) fn little_endian(bytes: &[u8]) -> u64 {
    let mut word = [0; 8];
    word[..bytes.len()].copy_from_slice(bytes);
    u64::from_le_bytes(word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_wrap_around_without_starting_a_frame() {
        let place = Place { position: POSITION_MODULUS - 100, tag: 7, link: 9 };
        let header =
            Header { place, size: 100, coded_size: 101, role: Role::Copies, last: false, checksum: 5 };
        assert_eq!(Header::parse(&header.to_bytes()), Ok(header));
        let place = header.next_place().unwrap();
        assert_eq!(place.position, 0);
        assert!(!Header { place, ..header }.is_first());
    }
}
