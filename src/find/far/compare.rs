//! Comparing the bytes at hand with those of a source, which is read only as far as they agree.

use std::ops::Range;

use super::{Origin, Sources};

/// A comparison reads this many bytes at first, and four times as many each time that they all agree.
const FIRST_READ: usize = 128;
const LONGEST_READ: usize = 32 * 1024;

pub(crate) struct Comparer<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) sources: &'a mut dyn Sources,
}

impl Comparer<'_> {
    /// The part of `range` that `origin` has bytes for. If there is none, it is empty.
    pub(super) fn within(&self, origin: Origin, range: Range<usize>) -> Range<usize> {
        let extent = self.sources.extent(origin.source);
        let place = |address: i64| (address - origin.shift).clamp(0, self.bytes.len() as i64) as usize;
        range.start.max(place(extent.start))..range.end.min(place(extent.end))
    }

    /// What `origin` has for `range`, which must be [within](Self::within) it.
    pub(crate) fn view(&mut self, origin: Origin, range: Range<usize>) -> &[u8] {
        self.sources.view(origin.source, range.start as i64 + origin.shift..range.end as i64 + origin.shift)
    }

    /// Where the bytes from `start` on first differ from those of `origin`.
    pub(super) fn match_end(&mut self, origin: Origin, start: usize) -> usize {
        let (bytes, range) = (self.bytes, self.within(origin, start..usize::MAX));
        let (mut end, mut step) = (start, FIRST_READ);
        while range.contains(&end) {
            let part = end..range.end.min(end + step);
            end += common_prefix(&bytes[part.clone()], self.view(origin, part.clone()));
            if end < part.end {
                break;
            }
            step = LONGEST_READ.min(4 * step);
        }
        end
    }

    /// How far back the bytes before `end` are those of `origin`, as far as `floor`.
    pub(super) fn match_start(&mut self, origin: Origin, end: usize, floor: usize) -> usize {
        let (bytes, range) = (self.bytes, self.within(origin, floor..end));
        let (mut start, mut step) = (end, FIRST_READ);
        while range.start < start && start <= range.end {
            let part = range.start.max(start.saturating_sub(step))..start;
            let pairs = bytes[part.clone()].iter().zip(self.view(origin, part.clone()));
            start -= pairs.rev().take_while(|(own, other)| own == other).count();
            if start > part.start {
                break;
            }
            step = LONGEST_READ.min(4 * step);
        }
        start
    }

    /// The first of every eighth place in `starts` where eight bytes are those of `origin`.
    pub(super) fn equal_word(&mut self, origin: Origin, starts: Range<usize>) -> Option<usize> {
        let (bytes, range) = (self.bytes, self.within(origin, starts.start..starts.end + 7));
        if range.is_empty() {
            return None;
        }
        let (own, other) = (bytes[range.clone()].as_chunks::<8>().0, self.view(origin, range.clone()));
        let index = own.iter().zip(other.as_chunks::<8>().0).position(|(own, other)| own == other)?;
        Some(range.start + 8 * index)
    }
}

fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let stretches = a.as_chunks::<32>().0.iter().zip(b.as_chunks::<32>().0);
    let whole = 32 * stretches.take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}
