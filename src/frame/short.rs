//! The short frame: one small block and a dictionary, in 17 bytes of framing.

use super::header::{Header, MAGIC, Place, Role, SIGNATURE, VERSION, little_endian};
use super::preamble::Needs;
use crate::block::max_coded_size;

/// What stands in place of the version.
pub(super) const MARK: u8 = b's';

/// The check, the three sizes and the checksum. They count among the block's coded bytes.
const FIELDS_LEN: usize = 12;
pub(super) const FRAMING: usize = SIGNATURE.len() + FIELDS_LEN;

const SIZE_BITS: u32 = 14;

/// The most bytes in a short frame, such that their coded size fits too.
const MAX_SHORT_SIZE: usize = (1 << SIZE_BITS) - 1 - max_coded_size(0);
pub(super) const MAX_SHORT_BASE: usize = 1 << (48 - 2 * SIZE_BITS);

/// Whether an input of `size` bytes can have a short frame.
pub(super) fn fits(size: usize, needs: Needs) -> bool {
    (1..=MAX_SHORT_SIZE).contains(&size) && (1..=MAX_SHORT_BASE).contains(&needs.dictionary_len())
}

pub(super) fn starts(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC) && bytes.get(MAGIC.len()) == Some(&MARK)
}

/// Appends the frame for `data`, whose `sequence` has a dictionary of this length as its history.
pub(super) fn write(data: &[u8], sequence: &[u8], dictionary_len: usize, out: &mut Vec<u8>) {
    let sizes = [data.len(), sequence.len(), dictionary_len - 1];
    let sizes = sizes.into_iter().rfold(0, |higher, size| higher << SIZE_BITS | size as u64);
    out.extend(MAGIC.into_iter().chain([MARK, 0, 0]));
    let checked = out.len();
    out.extend(sizes.to_le_bytes()[..6].iter().chain(&crc32fast::hash(data).to_le_bytes()));
    out.extend_from_slice(sequence);
    let check = crc32fast::hash(&out[checked..]) as u16;
    out[checked - 2..checked].copy_from_slice(&check.to_le_bytes());
}

/// What the `framing` says, as the header of an ordinary block, or the rule that it breaks.
pub(super) fn parse(framing: &[u8; FRAMING]) -> Result<(Header, Needs), &'static str> {
    let fields = &framing[SIGNATURE.len()..];
    let (sizes, checksum) = (little_endian(&fields[2..8]), little_endian(&fields[8..]) as u32);
    let [size, sequence_len] = [0, SIZE_BITS].map(|shift| (sizes >> shift) as usize % (1 << SIZE_BITS));
    if size == 0 || !(1..=max_coded_size(size)).contains(&sequence_len) {
        return Err(Header::IMPOSSIBLE);
    }
    let (place, coded_size) = (Place::first(VERSION), FIELDS_LEN + sequence_len);
    let header = Header { place, size, coded_size, role: Role::Opens, last: true, checksum };
    Ok((header, Needs { base_size: (sizes >> (2 * SIZE_BITS)) + 1, reach: 0 }))
}

/// The sequence in the `coded` bytes of a short frame, if they pass their check.
pub(super) fn sequence(coded: &[u8]) -> Option<&[u8]> {
    let (check, checked) = coded.split_first_chunk()?;
    (u16::from_le_bytes(*check) == crc32fast::hash(checked) as u16).then(|| &coded[FIELDS_LEN..])
}
