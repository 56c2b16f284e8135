//! Coding one block.

use crate::block::BlockEncoder;
use crate::frame::header::{Header, Place, Role, VERSION};

/// A coded block whose header is still blank, since its place depends on all the blocks before it.
pub(super) struct Draft {
    /// Where the header goes in the buffer.
    pub at: usize,
    pub header: Header,
}

impl Draft {
    /// Appends a blank header and the coded `span[history..]` to `out`. `encoder` must have coded the
    /// span's earlier blocks just before. Only a last block may be empty.
    pub fn new(
        encoder: &mut BlockEncoder,
        span: &[u8],
        history: usize,
        last: bool,
        out: &mut Vec<u8>,
    ) -> Self {
        let (at, block) = (out.len(), &span[history..]);
        out.extend_from_slice(&[0; Header::LEN]);
        let checksum = encoder.kernel().crc32(block);
        let copies = !block.is_empty() && encoder.encode(span, history, out);
        let role = match copies {
            _ if history == 0 || block.is_empty() => Role::Opens,
            false => Role::Joins,
            true => Role::Copies,
        };
        let (place, coded_size) = (Place::first(VERSION), out.len() - at - Header::LEN);
        Self { at, header: Header { place, size: block.len(), coded_size, role, last, checksum } }
    }
}
