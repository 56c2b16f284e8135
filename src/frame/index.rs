//! The record at the end of a long frame that says where some of its spans start.

use super::buffer::Buffer;
use super::error::{Error, Result};
use super::header::{Header, Role, SIGNATURE, little_endian};
use super::input::{ReadAt, fetch};
use crate::block::{MAX_LONG_SIZE, MAX_SIZE, MAX_SPAN};

/// The first byte of an index, which tells it from other records, and also the last, which must not be 0.
const TYPE: u8 = b'I';
const ENTRY_LEN: usize = 16;
/// The frame's length, the number of entries, and the last byte.
const TRAILER_LEN: usize = 8 + 2 + 1;

/// A frame of at most this much data has no index, as its headers are soon walked.
const LONGEST_WITHOUT: u64 = MAX_SPAN as u64;
const MIN_SPACING: u64 = 4 << 20;
const MAX_ENTRIES: usize = 4096;

/// Where a span starts, counted from the start of its frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Entry {
    /// In the archive.
    pub offset: u64,
    /// In the data.
    pub position: u64,
}

/// Some of the items that were offered, evenly spread over their positions, in bounded memory.
pub(super) struct Spread<T> {
    items: Vec<(u64, T)>,
    spacing: u64,
    most: usize,
}

impl<T> Spread<T> {
    pub fn new(spacing: u64, most: usize) -> Self {
        Self { items: Vec::new(), spacing, most }
    }

    /// Keeps `item` if it is the first in a new stretch of `spacing`. Positions must not fall.
    pub fn offer(&mut self, position: u64, item: T) {
        if position / self.spacing > self.items.last().map_or(0, |last| last.0 / self.spacing) {
            self.items.push((position, item));
        }
        while self.items.len() > self.most {
            self.spacing *= 2;
            self.items.dedup_by_key(|item| item.0 / self.spacing);
        }
    }

    /// The items at or before `position`, the nearest first.
    pub fn before(&self, position: u64) -> impl Iterator<Item = &T> {
        self.items[..self.items.partition_point(|item| item.0 <= position)].iter().rev().map(|item| &item.1)
    }
}

/// The index of a frame that is being written.
pub(super) struct IndexWriter(Spread<Entry>);

impl IndexWriter {
    pub fn new() -> Self {
        Self(Spread::new(MIN_SPACING, MAX_ENTRIES))
    }

    pub fn note_span(&mut self, entry: Entry) {
        self.0.offer(entry.position, entry);
    }

    /// The record for a frame whose blocks come to `end`, if that is long enough to have one.
    pub fn record(&self, end: Entry) -> Option<Vec<u8>> {
        let entries = &self.0.items;
        (end.position > LONGEST_WITHOUT).then(|| {
            let mut record = vec![TYPE];
            for (_, entry) in entries {
                record.extend(entry.offset.to_le_bytes());
                record.extend(entry.position.to_le_bytes());
            }
            record.extend((end.offset + len_with(entries.len() as u64)).to_le_bytes());
            record.extend((entries.len() as u16).to_le_bytes());
            record.push(TYPE);
            record
        })
    }
}

/// How long an index is, with its header.
fn len_with(entries: u64) -> u64 {
    (Header::LEN + 1 + TRAILER_LEN) as u64 + entries * ENTRY_LEN as u64
}

/// The most bytes that the index of `size` bytes of data takes.
pub(super) fn max_len(size: u64) -> u64 {
    if size > LONGEST_WITHOUT { len_with((size / MIN_SPACING).min(MAX_ENTRIES as u64)) } else { 0 }
}

/// An index that passed its checks. The headers that it leads to have yet to confirm it.
pub(super) struct Index {
    /// Where its frame starts in the archive.
    pub frame_start: u64,
    pub tag: u16,
    pub entries: Vec<Entry>,
}

impl Index {
    /// The index that ends at `end` in `file`, if a sound one does.
    pub fn ending_at(file: &dyn ReadAt, end: u64) -> Result<Option<Self>> {
        let mut trailer = [0; TRAILER_LEN];
        let Some(offset) = end.checked_sub(TRAILER_LEN as u64) else { return Ok(None) };
        file.read_exact_at(&mut trailer, offset).map_err(Error::Read)?;
        let (frame_len, len) = (little_endian(&trailer[..8]), len_with(little_endian(&trailer[8..10])));
        if trailer[10] != TYPE || len > (Header::LEN + MAX_SIZE) as u64 || !(len..=end).contains(&frame_len) {
            return Ok(None);
        }
        Ok(Self::parse(
            fetch(file, end - len, len as usize, &mut Buffer::default())?,
            end - frame_len,
            frame_len - len,
        ))
    }

    /// `bytes` are a header and a record, which start `blocks_end` bytes into their frame.
    fn parse(bytes: &[u8], frame_start: u64, blocks_end: u64) -> Option<Self> {
        let (header, record) = bytes.split_first_chunk()?;
        let header = Header::parse(header).ok()?;
        let is_index = header.role == Role::Record && header.last && record[0] == TYPE;
        if !is_index || header.coded_size != record.len() || header.checksum != crc32fast::hash(record) {
            return None;
        }
        let mut before = Entry { offset: SIGNATURE.len() as u64, position: 0 };
        let entries = record[1..record.len() - TRAILER_LEN].chunks(ENTRY_LEN).map(|bytes| {
            let entry = Entry { offset: little_endian(&bytes[..8]), position: little_endian(&bytes[8..]) };
            let most_blocks = entry.offset.checked_sub(before.offset)? / Header::LEN as u64;
            let size = entry.position.checked_sub(before.position)?;
            before = entry;
            (entry.offset < blocks_end && (1..=most_blocks).contains(&size.div_ceil(MAX_LONG_SIZE as u64)))
                .then_some(entry)
        });
        Some(Self { frame_start, tag: header.place.tag, entries: entries.collect::<Option<_>>()? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_of_a_petabyte_is_bounded_and_even() {
        let (mut index, step) = (IndexWriter::new(), 1 << 33);
        (0..1 << 17).for_each(|n| index.note_span(Entry { offset: n, position: n * step }));
        let record = index.record(Entry { offset: 1 << 17, position: 1 << 50 }).unwrap();
        assert!((record.len() + Header::LEN) as u64 <= max_len(1 << 50));
        assert!(index.0.items.windows(2).all(|pair| pair[1].0 - pair[0].0 <= 1 << 39));
    }
}
