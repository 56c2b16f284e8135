//! The matches coding: LZ77 over the span, with three repeat offsets.
//!
//! Tokens, literal runs (*gaps*), match lengths, offsets and literals each go to a string of bytes, which is
//! entropy coded by itself. So the decoder gets whole strings from the vector kernels, and is left with a
//! loop that only copies.

mod collect;
mod decode;
mod encode;
mod prices;
pub(super) mod search;

pub(super) use collect::Strings;
pub(super) use decode::{Scratch, decode};
pub(super) use encode::{Role, encode};
pub(super) use prices::Prices;

/// A token is a byte for each match, as in LZ4: the *rank* of its offset (which repeat offset, or 3 for a new
/// one), its gap and its length. The greatest value of either count is an escape to another string.
mod token {
    pub(super) const RANK_SHIFT: u32 = 6;
    pub(super) const GAP_SHIFT: u32 = 4;
    pub(super) const LONG_GAP: u8 = 3;
    pub(super) const LONG_LEN: u8 = 15;

    /// `len` is the match length less the minimum.
    #[inline(always)]
    pub(super) fn of(rank: u8, gap: u8, len: u8) -> u8 {
        rank << RANK_SHIFT | gap.min(LONG_GAP) << GAP_SHIFT | len.min(LONG_LEN)
    }
}

/// Offsets from here on take three bytes, and nearer ones two.
const FAR: u32 = 1 << 15;

/// The least high byte of a far offset.
const FAR_MARK: u8 = 128;

/// The high, middle and low bytes of an offset. Only a far one has use for the middle.
#[inline(always)]
fn offset_bytes(offset: u32) -> [u8; 3] {
    let beyond = offset.wrapping_sub(FAR);
    let high = if offset < FAR { offset >> 8 } else { beyond >> 16 | u32::from(FAR_MARK) };
    [high as u8, (beyond >> 8) as u8, offset as u8]
}

#[inline(always)]
fn offset_of(high: u8, middle: u8, low: u8) -> u32 {
    // In bytes, of which a vector holds four times as many. Adding `FAR` flips the middle's top bit, with a carry.
    let if_far = (high as i8 >> 7) as u8;
    let second = (middle ^ 0x80) & if_far | high & !if_far;
    let third = (high & !FAR_MARK).wrapping_add(middle >> 7) & if_far;
    u32::from_le_bytes([low, second, third, 0])
}
