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

    /// Starts a frame in `out`, with this `preamble`, which may also be its `last` block.
    pub fn after_preamble(preamble: &[u8], last: bool, out: &mut Vec<u8>) -> Self {
        let mut sealer = Self { is_signed: true, ..Self::new() };
        out.extend_from_slice(&SIGNATURE);
        sealer.append_record(Role::Preamble, preamble, last, out);
        sealer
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
        self.append_record(Role::Record, &record, true, out);
    }

    fn append_record(&mut self, role: Role, record: &[u8], last: bool, out: &mut Vec<u8>) {
        let (at, coded_size, checksum) = (out.len(), record.len(), crc32fast::hash(record));
        out.extend([0; Header::LEN].iter().chain(record));
        self.chain(Header { place: self.place, size: 0, coded_size, role, last, checksum }, &mut out[at..]);
        self.next.offset += (Header::LEN + coded_size) as u64;
    }

    fn chain(&mut self, header: Header, out: &mut [u8]) {
        let header = Header { place: self.place, ..header };
        out[..Header::LEN].copy_from_slice(&header.to_bytes());
        self.place = header.next_place().unwrap_or(self.place);
    }
}
