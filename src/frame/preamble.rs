//! The record that starts a frame which needs a base or far repeats, or is one of a series.

use std::ops::RangeInclusive;

use super::error::{Error, Result};
use super::header::{Header, little_endian};

/// A reach is 2 to the power of one of these.
pub(super) const REACH_BITS: RangeInclusive<u32> = 24..=31;

/// A base of at most this many bytes is also a dictionary: the history that each span starts with.
pub(super) const MAX_DICTIONARY: usize = 4 << 20;

/// What a frame's blocks may borrow from. 0 is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Needs {
    pub base_size: u64,
    pub reach: u64,
}

impl Needs {
    pub fn any(self) -> bool {
        self != Self::default()
    }

    pub fn dictionary_len(self) -> usize {
        if self.base_size <= MAX_DICTIONARY as u64 { self.base_size as usize } else { 0 }
    }
}

/// What a frame is to its neighbours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Part {
    #[default]
    Whole,
    First,
    Next,
    /// It holds no data, and ends the series.
    Closing,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Preamble {
    pub needs: Needs,
    pub part: Part,
    pub link: u32,
}

impl Preamble {
    pub const LEN: usize = 16;

    /// The frame's tag comes from these bytes, so `salt` has to tell it from other frames.
    pub fn to_bytes(self, salt: u16) -> [u8; Self::LEN] {
        let mut bytes = [0; Self::LEN];
        bytes[..8].copy_from_slice(&self.needs.base_size.to_le_bytes());
        [bytes[8], bytes[9]] = [self.needs.reach.max(1).ilog2() as u8, self.part as u8];
        bytes[10..14].copy_from_slice(&self.link.to_le_bytes());
        bytes[14..].copy_from_slice(&salt.to_le_bytes());
        bytes
    }

    /// The preamble in the `bytes` that follow `header`, or the rule that they break.
    pub fn parse(header: &Header, bytes: &[u8; Self::LEN]) -> Result<Self, &'static str> {
        const IMPOSSIBLE: &str = "its preamble is impossible";
        if crc32fast::hash(bytes) != header.checksum {
            return Err("its bytes fail their checksum");
        }
        let part = *[Part::Whole, Part::First, Part::Next, Part::Closing]
            .get(usize::from(bytes[9]))
            .ok_or(IMPOSSIBLE)?;
        let reach = match u32::from(bytes[8]) {
            0 => 0,
            bits if REACH_BITS.contains(&bits) && part == Part::Whole => 1 << bits,
            _ => return Err(IMPOSSIBLE),
        };
        let (base_size, link) = (little_endian(&bytes[..8]), little_endian(&bytes[10..14]) as u32);
        (header.last == (part == Part::Closing))
            .then_some(Self { needs: Needs { base_size, reach }, part, link })
            .ok_or(IMPOSSIBLE)
    }
}

/// Ties the frames of an rsyncable archive together. The links come from the data alone, and each but the
/// last from one frame only, so that a change does not spread through the archive.
#[derive(Clone, Copy, Default)]
pub(super) struct Series {
    /// Whether another frame has to follow.
    pub is_open: bool,
    /// CRC-32s of the blocks' checksums: in the latest frame, and in all.
    latest: u32,
    all: u32,
}

impl Series {
    /// The link that a frame must have to be this `part` of the series.
    pub fn link(&self, part: Part) -> u32 {
        match part {
            Part::Whole | Part::First => 0,
            Part::Next => self.latest,
            Part::Closing => self.all,
        }
    }

    /// Fails unless the frame with this preamble, at `offset`, is one that may come next.
    pub fn check(&self, Preamble { part, link, .. }: Preamble, offset: u64) -> Result<()> {
        match (self.is_open, matches!(part, Part::Next | Part::Closing)) {
            (true, false) => Err(Error::Truncated),
            (is_open, follows) if is_open == follows && link == self.link(part) => Ok(()),
            _ => Err(Error::Misplaced { offset }),
        }
    }

    pub fn start_frame(&mut self, part: Part) {
        let all = if part == Part::Next { self.all } else { 0 };
        *self = Self { is_open: matches!(part, Part::First | Part::Next), latest: 0, all };
    }

    pub fn note_block(&mut self, header: &Header) {
        if self.is_open && header.size > 0 {
            for digest in [&mut self.latest, &mut self.all] {
                let mut hasher = crc32fast::Hasher::new_with_initial(*digest);
                hasher.update(&header.checksum.to_le_bytes());
                *digest = hasher.finalize();
            }
        }
    }
}
