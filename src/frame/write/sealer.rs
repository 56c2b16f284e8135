//! Chaining coded blocks into a frame.

use std::mem;

use super::draft::{Draft, Drafter, Then};
use crate::frame::header::{Header, Place, Role, SIGNATURE, VERSION};
use crate::frame::index::{Entry, IndexWriter};

/// Fills in the headers of one frame, in order, and ends it with an index if it is long.
pub(super) struct Sealer {
    place: Place,
    /// Where the next block starts.
    next: Entry,
    index: IndexWriter,
    is_signed: bool,
}

impl Sealer {
    pub fn new() -> Self {
        let next = Entry { offset: SIGNATURE.len() as u64, position: 0 };
        Self { place: Place::first(VERSION), next, index: IndexWriter::new(), is_signed: false }
    }

    /// [`Drafter::feed`] for callers on one thread: each block is sealed at once, the first after the signature.
    pub fn append(&mut self, drafter: &mut Drafter, span: &[u8], then: Then, out: &mut Vec<u8>) {
        if !mem::replace(&mut self.is_signed, true) {
            out.extend_from_slice(&SIGNATURE);
        }
        drafter.feed(span, then, out, |draft, out| self.seal(draft, out));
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
