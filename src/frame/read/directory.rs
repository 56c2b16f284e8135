//! Finding the way into the middle of a file: by its indexes, and by its headers where it has none.

use std::mem;

use super::parser::{PADDING_READ, Parser};
use super::spans::Spans;
use crate::frame::error::{Error, Result};
use crate::frame::header::SIGNATURE;
use crate::frame::index::{Index, Spread};
use crate::frame::input::ReadAt;

const MARK_SPACING: u64 = 1 << 20;
/// These two bound the memory. Past them, more headers are walked.
const MAX_MARKS: usize = 32 * 1024;
const MAX_INDEXED_FRAMES: usize = 64 * 1024;

/// Places where spans start. It explores the file from the front, as far as it is asked to.
///
/// An index is only used once that walk arrives at the start of its frame. So one that belongs to an
/// archive stored inside this one is never believed, and every length comes from a header. An entry that
/// leads to no such header as it promises is passed over.
pub(super) struct Directory {
    start: Parser,
    marks: Spread<Parser>,
    frontier: Parser,
    /// Where the frontier was before each leap that no header has yet confirmed. That takes a read, which a
    /// seek to an earlier span is spared.
    retreats: Vec<Parser>,
    /// Where the frames with an index start and end, the last first. Absent until they are first needed.
    indexed: Option<Vec<(u64, u64)>>,
}

impl Directory {
    pub fn new(limit: u64) -> Self {
        let start = Parser::new(limit);
        Self {
            start,
            marks: Spread::new(MARK_SPACING, MAX_MARKS),
            frontier: start,
            retreats: Vec::new(),
            indexed: None,
        }
    }

    /// How many bytes the archive holds.
    pub fn len(&mut self, file: &dyn ReadAt) -> Result<u64> {
        self.explore(file, u64::MAX)?;
        Ok(self.frontier.size())
    }

    /// The spans from one that starts at `position`, or not long before.
    pub fn spans_near(&mut self, file: &dyn ReadAt, position: u64) -> Result<Spans> {
        if position >= MARK_SPACING {
            self.explore(file, position)?;
        }
        for mark in self.marks.before(position) {
            if mark.is_confirmed(file)? {
                return Ok(Spans::new(*mark));
            }
        }
        Ok(Spans::new(self.start))
    }

    fn explore(&mut self, file: &dyn ReadAt, position: u64) -> Result<()> {
        let indexed = match &mut self.indexed {
            Some(indexed) => indexed,
            none => none.insert(indexed_frames(file)?),
        };
        while self.frontier.size() < position {
            if !self.retreats.is_empty() {
                match self.frontier.is_confirmed(file)? {
                    true => self.retreats.clear(),
                    false => self.frontier = self.retreats.pop().unwrap_or(self.start),
                }
                continue;
            }
            let before = self.frontier;
            let Some(block) = self.frontier.next_at(file)? else { break };
            if block.history == 0 {
                self.marks.offer(block.start, before);
            }
            // A series can only be checked by all its headers.
            if block.header.version().is_none_or(|version| version == 1)
                || block.is_rsyncable()
                || block.ends_frame()
            {
                continue;
            }
            let frame_start = block.offset - SIGNATURE.len() as u64;
            if let Some((_, end)) = indexed.pop_if(|frame| frame.0 == frame_start)
                && let Some(index) = Index::ending_at(file, end)?
                && (index.frame_start, index.tag) == (frame_start, block.header.frame_tag())
            {
                for entry in index.entries {
                    self.retreats.push(mem::replace(&mut self.frontier, before.leap(&block, entry)));
                    self.marks.offer(self.frontier.size(), self.frontier);
                }
            }
        }
        Ok(())
    }
}

/// Where the first frame of `file` starts whose index a reader would use, and its headers contradict.
#[cfg(feature = "cli")]
pub(crate) fn frame_with_wrong_index(file: &dyn ReadAt) -> Result<Option<u64>> {
    use crate::frame::index::Entry;

    let (mut indexed, mut parser) = (indexed_frames(file)?, Parser::new(u64::MAX));
    // Where the frame starts in the archive and in the data, and the entries that are still to be met.
    let (mut frame_start, mut data_start, mut entries) = (0, 0, Vec::new());
    while !(indexed.is_empty() && entries.is_empty())
        && let Some(block) = parser.next_at(file)?
    {
        if block.header.is_first() {
            (frame_start, data_start) = (block.offset - SIGNATURE.len() as u64, block.start);
            if let Some((_, end)) = indexed.pop_if(|frame| frame.0 == frame_start) {
                entries = Index::ending_at(file, end)?.map_or(Vec::new(), |index| index.entries);
                entries.reverse();
            }
        }
        let here = Entry { offset: block.offset - frame_start, position: block.start - data_start };
        entries.pop_if(|entry| *entry == here && block.history == 0);
        if block.ends_frame() && !entries.is_empty() {
            return Ok(Some(frame_start));
        }
    }
    Ok(None)
}

/// Follows the indexes from the back of `file`, as far as each frame has one.
fn indexed_frames(file: &dyn ReadAt) -> Result<Vec<(u64, u64)>> {
    let (mut frames, mut start) = (Vec::new(), file.len());
    while frames.len() < MAX_INDEXED_FRAMES
        && let end = start_of_padding(file, start)?
        && let Some(index) = Index::ending_at(file, end)?
    {
        start = index.frame_start;
        frames.push((start, end));
    }
    Ok(frames)
}

/// Where the zeros before `end` start.
fn start_of_padding(file: &dyn ReadAt, mut end: u64) -> Result<u64> {
    let (mut buffer, mut len) = ([0; PADDING_READ], 1);
    while end > 0 {
        let bytes = &mut buffer[..end.min(len) as usize];
        end -= bytes.len() as u64;
        file.read_exact_at(bytes, end).map_err(Error::Read)?;
        if let Some(last) = bytes.iter().rposition(|&byte| byte != 0) {
            return Ok(end + last as u64 + 1);
        }
        len = PADDING_READ as u64;
    }
    Ok(0)
}
