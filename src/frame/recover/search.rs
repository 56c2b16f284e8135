//! Finding the next block after damage, without taking an archive that is mere data for the real one.

use super::window::Window;
use crate::block::{MAX_LONG_SIZE, MAX_SIZE, max_coded_size};
use crate::frame::error::Result;
use crate::frame::header::{Header, MAGIC, POSITION_MODULUS, Place, SIGNATURE};

const SIGNATURE_LEN: u64 = SIGNATURE.len() as u64;
const HEADER_LEN: u64 = Header::LEN as u64;
/// The furthest that an ordinary block's header is from the next. A long block stores no more than this in
/// one piece either, so no chain of headers that are data runs further.
const MAX_STRIDE: u64 = HEADER_LEN + max_coded_size(MAX_SIZE) as u64;
/// The furthest that a long block's header is from the next.
const MAX_LONG_STRIDE: u64 = HEADER_LEN + MAX_LONG_SIZE as u64;

/// What the last sound header says about the block after it.
#[derive(Clone, Copy)]
pub(super) struct Expected {
    /// Where that block starts, or its frame if it is the first.
    pub offset: u64,
    /// Absent between frames.
    pub place: Option<Place>,
    /// The end of what is known to be good. A block that failed may have lost bytes, so this lies before it.
    pub verified: u64,
    /// A leap in the frame's positions that was too long to believe. Later blocks may go back on it.
    pub leap: u64,
    /// Whether any block so far was long, so that a lost one may well be.
    pub has_long_blocks: bool,
}

impl Expected {
    pub fn in_frame(&self) -> bool {
        self.place.is_some()
    }

    pub fn header_offset(&self) -> u64 {
        if self.in_frame() { self.offset } else { self.offset + SIGNATURE_LEN }
    }

    /// How many bytes are missing before a block of this frame, unless its place has been passed.
    fn gap_before(&self, place: Place, skipped: bool) -> Option<u64> {
        let due = self.place?;
        if place.position == due.position {
            // Another link is of another frame, unless a record was lost, which has no size.
            return (place == due || skipped).then_some(0);
        }
        let gap = place.position.wrapping_sub(due.position);
        [gap, gap.wrapping_add(self.leap)]
            .map(|gap| gap % POSITION_MODULUS)
            .into_iter()
            .find(|&gap| gap < POSITION_MODULUS / 2)
    }
}

pub(super) struct Found {
    pub header: Header,
    pub offset: u64,
    /// Where the bytes that make sense start: at the header, or at a signature before it.
    pub start: u64,
    pub same_frame: bool,
    /// How many bytes of its frame are missing before it.
    pub gap: u64,
}

/// The first header after the verified bytes that can be trusted to be one.
pub(super) fn search(window: &mut Window, expected: &Expected) -> Result<Option<Found>> {
    // Headers of other frames up to here belong to a chain that was already turned down.
    let mut refused = None;
    for offset in expected.verified.. {
        let before = offset.saturating_sub(SIGNATURE_LEN);
        window.release(before);
        let Some(bytes) = window.header_bytes(offset)? else { break };
        let Ok(header) = Header::parse(&bytes) else { continue };
        let signed = is_signed(window, before, header)?;
        let start = if signed { before } else { offset };

        if expected.place.is_some_and(|due| due.tag == header.frame_tag()) && !signed {
            if let Some(gap) = expected.gap_before(header.place, offset > expected.offset + HEADER_LEN) {
                return Ok(Some(Found { header, offset, start, same_frame: true, gap }));
            }
        } else if Some(offset) > refused {
            let found = Found { header, offset, start, same_frame: false, gap: header.place.position };
            let chain = Chain::follow(window, offset, header)?;
            if chain.vouches_for(&found, expected) {
                return Ok(Some(found));
            }
            refused = Some(if chain.end == End::Sound { chain.last_in_frame } else { chain.last });
        }
    }
    Ok(None)
}

/// Whether `header` starts a frame, and the signature at `offset` agrees.
pub(super) fn is_signed(window: &mut Window, offset: u64, header: Header) -> Result<bool> {
    let Some(version) = header.version() else { return Ok(false) };
    Ok(window.get(offset, SIGNATURE.len())?.strip_prefix(&MAGIC) == Some(&[version]))
}

/// The headers that follow from one, for a little further than a single block could enclose them.
struct Chain {
    /// The offset of the last header in the frame that the chain starts in.
    last_in_frame: u64,
    /// The offset of the last header of all.
    last: u64,
    end: End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    /// It goes on, or ends with a whole frame at the end of the input.
    Sound,
    /// As sound, but with padding, which is just as common between archives that are data.
    Padded,
    /// The input ends inside a frame.
    Cut,
    Broken,
}

impl Chain {
    fn follow(window: &mut Window, start: u64, mut header: Header) -> Result<Self> {
        let mut chain = Self { last_in_frame: start, last: start, end: End::Sound };
        while chain.last - start < MAX_STRIDE {
            let mut offset = chain.last + HEADER_LEN + header.coded_size as u64;
            if header.last {
                let zeros = window.zeros_at(offset)?;
                if zeros > 0 {
                    (offset, chain.end) = (offset + zeros, End::Padded);
                }
                if window.ends_at(offset)? || zeros >= MAX_STRIDE {
                    break;
                }
                if !MAGIC.starts_with(window.get(offset, MAGIC.len())?) {
                    return Ok(Self { end: End::Broken, ..chain });
                }
                offset += SIGNATURE_LEN;
            }
            let Some(bytes) = window.header_bytes(offset)? else {
                let first_is_whole = chain.last > start || offset <= window.end();
                return Ok(Self { end: if first_is_whole { End::Cut } else { End::Broken }, ..chain });
            };
            match Header::parse(&bytes) {
                Ok(next) if header.next_place().map_or(next.is_first(), |due| due == next.place) => {
                    header = next
                }
                _ => return Ok(Self { end: End::Broken, ..chain }),
            }
            if chain.last_in_frame == chain.last && !header.is_first() {
                chain.last_in_frame = offset;
            }
            chain.last = offset;
        }
        Ok(chain)
    }

    /// Whether `found`, which starts this chain, is a real block rather than data inside a damaged one.
    fn vouches_for(&self, found: &Found, expected: &Expected) -> bool {
        if self.last_in_frame - found.offset >= MAX_STRIDE {
            return true;
        }
        let starts_frame = found.start < found.offset;
        let sequence_start = expected.header_offset() + HEADER_LEN;
        let after_failure = expected.verified < expected.offset;
        if starts_frame && found.start < sequence_start && !expected.in_frame() && !after_failure {
            // There is no room for a block around it.
            return true;
        }
        // A stored block has one byte in front of its data.
        if starts_frame
            && (found.start == sequence_start + 1 || after_failure && found.start == expected.verified + 1)
        {
            return false;
        }
        let stride = if expected.has_long_blocks { MAX_LONG_STRIDE } else { MAX_STRIDE };
        let past_damaged_block =
            found.offset >= expected.offset + if expected.in_frame() { stride } else { 0 };
        match self.end {
            End::Sound => past_damaged_block || starts_frame,
            End::Padded | End::Cut => past_damaged_block,
            End::Broken => false,
        }
    }
}
