//! Chaining coded blocks into a frame.

use super::draft::Draft;
use crate::block::BlockEncoder;
use crate::frame::header::{Header, Place, Role, SIGNATURE, VERSION};
use crate::frame::index::{Entry, IndexWriter};

/// Fills in the headers of one frame, in order, and ends it with an index if it is long.
pub(super) struct Sealer {
    place: Place,
    /// Where the next block starts.
    next: Entry,
    index: IndexWriter,
}

impl Sealer {
    pub fn new() -> Self {
        let next = Entry { offset: SIGNATURE.len() as u64, position: 0 };
        Self { place: Place::first(VERSION), next, index: IndexWriter::new() }
    }

    /// Drafts and seals a block at once, after the signature if it is the first, for callers on one thread.
    pub fn append(
        &mut self,
        encoder: &mut BlockEncoder,
        span: &[u8],
        history: usize,
        last: bool,
        out: &mut Vec<u8>,
    ) {
        if self.next.position == 0 {
            out.extend_from_slice(&SIGNATURE);
        }
        self.seal(Draft::new(encoder, span, history, last, out), out);
    }

    /// Completes `draft` in the buffer that it was coded to.
    pub fn seal(&mut self, Draft { at, header }: Draft, out: &mut Vec<u8>) {
        if header.size > 0 {
            if header.role == Role::Opens {
                self.index.note_span(self.next);
            }
            self.next.offset += (Header::LEN + header.coded_size) as u64;
            self.next.position += header.size as u64;
        }
        let Some(record) = header.last.then(|| self.index.record(self.next)).flatten() else {
            return self.chain(header, &mut out[at..]);
        };
        // The index ends the frame, which is all that an empty block is for.
        match header.size {
            0 => out.truncate(at),
            _ => self.chain(Header { last: false, ..header }, &mut out[at..]),
        }
        let (place, coded_size, checksum) = (self.place, record.len(), crc32fast::hash(&record));
        out.extend(
            Header { place, size: 0, coded_size, role: Role::Record, last: true, checksum }.to_bytes(),
        );
        out.extend(record);
    }

    fn chain(&mut self, header: Header, out: &mut [u8]) {
        let header = Header { place: self.place, ..header };
        out[..Header::LEN].copy_from_slice(&header.to_bytes());
        self.place = header.next_place().unwrap_or(self.place);
    }
}
