//! The bytes that start a frame, and those that start a block.

use crate::block::{MAX_SIZE, max_coded_size};

pub(crate) const MAGIC: [u8; 4] = *b"\x89HUF";
pub(super) const VERSION: u8 = 1;
/// The magic and the version.
pub(super) const SIGNATURE: [u8; 5] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], VERSION];

/// Positions wrap around, so a frame's length has no limit.
pub(super) const POSITION_MODULUS: u64 = 1 << 40;
const SIZE_BITS: u32 = 18;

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
    /// The place of a frame's first block.
    pub const FIRST: Self = Self { position: 0, tag: 0, link: VERSION as u32 };
}

/// What stands in front of each block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub place: Place,
    pub size: usize,
    pub coded_size: usize,
    /// Whether the block ends its frame.
    pub last: bool,
    /// The CRC-32 of the decoded bytes.
    pub checksum: u32,
}

impl Header {
    pub const LEN: usize = 24;
    /// How many bytes the check covers: all before it.
    const CHECKED: usize = 20;

    pub fn to_bytes(self) -> [u8; Self::LEN] {
        let sizes = self.size as u64
            | (self.coded_size as u64) << SIZE_BITS
            | u64::from(self.last) << (2 * SIZE_BITS);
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
        let sizes = little_endian(&bytes[5..10]);
        let size = (sizes % (1 << SIZE_BITS)) as usize;
        let coded_size = ((sizes >> SIZE_BITS) % (1 << SIZE_BITS)) as usize;
        let flags = sizes >> (2 * SIZE_BITS);
        let possible = match size {
            0 => coded_size == 0 && flags == 1,
            _ => size <= MAX_SIZE && (1..=max_coded_size(size)).contains(&coded_size) && flags <= 1,
        };
        // The cheap test goes first, since recovery tries every offset.
        if !possible {
            return Err("its header gives impossible sizes or flags");
        }
        if u64::from(crc32fast::hash(&bytes[..Self::CHECKED])) != little_endian(&bytes[Self::CHECKED..]) {
            return Err("its header fails its check");
        }
        let place = Place {
            position: little_endian(&bytes[0..5]),
            tag: little_endian(&bytes[10..12]) as u16,
            link: little_endian(&bytes[12..16]) as u32,
        };
        Ok(Self { place, size, coded_size, last: flags == 1, checksum: little_endian(&bytes[16..20]) as u32 })
    }

    pub fn is_first(self) -> bool {
        self.place == Place::FIRST
    }

    /// The tag of this block's frame.
    pub fn frame_tag(self) -> u16 {
        if self.is_first() { self.checksum as u16 } else { self.place.tag }
    }

    /// The place of the block after this one, which may start another frame.
    pub fn next_place(self) -> Place {
        if self.last {
            return Place::FIRST;
        }
        Place {
            position: (self.place.position + self.size as u64) % POSITION_MODULUS,
            tag: self.frame_tag(),
            link: little_endian(&self.to_bytes()[Self::CHECKED..]) as u32,
        }
    }
}

fn little_endian(bytes: &[u8]) -> u64 {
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
        let header = Header { place, size: 100, coded_size: 101, last: false, checksum: 5 };
        assert_eq!(Header::parse(&header.to_bytes()), Ok(header));
        assert_eq!(header.next_place().position, 0);
        assert_ne!(header.next_place(), Place::FIRST);
    }
}
