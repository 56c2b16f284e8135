//! Blocks to frames, in two steps: coding, in any order, and then sealing, in order.

use super::header::{Header, Place, SIGNATURE};
use crate::block::BlockEncoder;

/// A coded block whose header is still blank, since that depends on all the blocks before it.
pub(super) struct Draft {
    /// Where the header goes in the buffer.
    at: usize,
    header: Header,
}

impl Draft {
    /// Appends a blank header and the coded `block` to `out`. Only a last block may be empty.
    pub fn new(encoder: &mut BlockEncoder, block: &[u8], last: bool, out: &mut Vec<u8>) -> Self {
        let at = out.len();
        out.extend_from_slice(&[0; Header::LEN]);
        let checksum = crc32fast::hash(block);
        if !block.is_empty() {
            encoder.encode(block, 0, out);
        }
        let coded_size = out.len() - at - Header::LEN;
        Self { at, header: Header { place: Place::FIRST, size: block.len(), coded_size, last, checksum } }
    }

    /// Fills in the header for `place`, in the buffer that [`Draft::new`] was given, and moves `place` on.
    pub fn seal(self, place: &mut Place, out: &mut [u8]) {
        let header = Header { place: *place, ..self.header };
        out[self.at..][..Header::LEN].copy_from_slice(&header.to_bytes());
        *place = header.next_place();
    }
}

/// Takes both steps at once, for callers on one thread.
pub(super) struct Writer {
    encoder: BlockEncoder,
    place: Place,
}

impl Writer {
    pub fn new(encoder: BlockEncoder) -> Self {
        Self { encoder, place: Place::FIRST }
    }

    /// Appends `block` to `out`, after a signature if it starts a frame.
    pub fn append(&mut self, block: &[u8], last: bool, out: &mut Vec<u8>) {
        if self.place == Place::FIRST {
            out.extend_from_slice(&SIGNATURE);
        }
        Draft::new(&mut self.encoder, block, last, out).seal(&mut self.place, out);
    }
}
