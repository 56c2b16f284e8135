//! Sorting a finder's matches into the format's strings, a batch at a time.

use super::{FAR_MARK, offset_bytes, token};
use crate::block::bytes::varint;
use crate::find::{BATCH, Batch, Search, Sink};
use crate::kernel::{Kernel, Matches, Recent, padded};

/// How many literals are copied at once.
const STEP: usize = 16;

/// The strings of one block. Their memory is kept for the next.
#[derive(Default)]
pub(in crate::block) struct Strings {
    literals: Filling,
    tokens: Filling,
    gaps: Filling,
    lens: Filling,
    additions: Vec<u8>,
    high: Filling,
    middle: Filling,
    low: Filling,
    leave_the_block: bool,
    open_offset: Option<u32>,
}

/// A string with room after it, for loops that write past its end.
#[derive(Default)]
struct Filling {
    bytes: Vec<u8>,
    len: usize,
}

impl Filling {
    fn empty(&mut self, capacity: usize) {
        if self.bytes.len() < capacity {
            self.bytes = vec![0; capacity];
        }
        self.len = 0;
    }

    #[inline(always)]
    fn room(&mut self) -> &mut [u8; BATCH] {
        self.bytes[self.len..].first_chunk_mut().expect("there is room for a batch")
    }

    /// Appends those of the first `count` of `bytes` that are at least `least`.
    #[inline(always)]
    fn keep(&mut self, kernel: Kernel, bytes: &[u8; BATCH], count: usize, least: u8) {
        let mut bits = [0; padded(BATCH / 8)];
        kernel.split((bytes, count), least, &mut bits, None, &mut self.bytes[self.len..]);
        self.len += kernel.count_ones(&bits, count);
    }

    fn get(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl Strings {
    /// Replaces the strings by those of the matches that `find` gives its sink.
    pub(in crate::block) fn collect(&mut self, search: Search, find: impl FnOnce(Sink)) {
        let len = search.span.len() - search.start;
        self.literals.empty(len + STEP);
        for string in [
            &mut self.tokens,
            &mut self.gaps,
            &mut self.lens,
            &mut self.high,
            &mut self.middle,
            &mut self.low,
        ] {
            string.empty(len / Matches::MIN_LEN + padded(BATCH));
        }
        self.additions.clear();
        self.leave_the_block = false;
        let (mut end, mut recent) = (search.start, Recent::FIRST);
        find(&mut |batch, count| self.add(search, batch, count, &mut end, &mut recent));
        let rest = &search.span[end..];
        self.open_offset = rest.is_empty().then_some(recent.at(0));
        self.literals.bytes[self.literals.len..][..rest.len()].copy_from_slice(rest);
        self.literals.len += rest.len();
    }

    /// Each step is a loop of its own, and all but the first two are vector code.
    fn add(&mut self, search: Search, batch: &Batch, count: usize, end: &mut usize, recent: &mut Recent) {
        search.kernel.vectorised(
            #[inline(always)]
            || {
                let (count, mut gaps, mut ranks) = (count.min(BATCH), [0; BATCH], [0; BATCH]);
                *end = self.add_literals(search.span, batch, count, *end, &mut gaps);
                self.add_offsets(&batch.offsets[..count], recent, &mut ranks);
                self.add_counts(search.kernel, &gaps[..count], &batch.lens[..count], &ranks[..count]);
                let sources =
                    batch.starts[..count].iter().zip(&batch.offsets).map(|(start, offset)| start - offset);
                self.leave_the_block |= (sources.fold(u32::MAX, u32::min) as usize) < search.start;
            },
        );
    }

    /// Returns where the last match ends.
    #[inline(always)]
    fn add_literals(
        &mut self,
        span: &[u8],
        batch: &Batch,
        count: usize,
        mut end: usize,
        gaps: &mut [u32; BATCH],
    ) -> usize {
        let (literals, mut len) = (&mut self.literals.bytes[..], self.literals.len);
        let (span_room, literal_room) =
            (span.len().saturating_sub(STEP), literals.len().saturating_sub(STEP));
        for (index, gap_slot) in gaps[..count].iter_mut().enumerate() {
            let start = batch.starts[index] as usize;
            let gap = start - end;
            if gap <= STEP && end < span_room && len < literal_room {
                literals[len..len + STEP].copy_from_slice(&span[end..end + STEP]);
            } else {
                copy_long(&span[end..start], &mut literals[len..]);
            }
            (*gap_slot, len, end) = (gap as u32, len + gap, start + batch.lens[index] as usize);
        }
        self.literals.len = len;
        end
    }

    /// Branch-free: it stores an offset for every match, and advances only past the new ones.
    #[inline(always)]
    fn add_offsets(&mut self, offsets: &[u32], recent: &mut Recent, ranks: &mut [u8; BATCH]) {
        let (mut new, mut count, mut latest) = ([0; BATCH], 0, *recent);
        if are_all_new(offsets) {
            count = offsets.len();
            new[..count].copy_from_slice(offsets);
            *ranks = [Recent::NEW as u8; BATCH];
            latest = Recent([1, 2, 3].map(|back| offsets[count - back]));
        } else {
            for (&offset, rank) in offsets.iter().zip(ranks) {
                *rank = latest.note(offset) as u8;
                new[count % BATCH] = offset;
                count += usize::from(usize::from(*rank) == Recent::NEW);
            }
        }
        *recent = latest;
        let (count, high, low, mut middles) =
            (count.min(BATCH), self.high.room(), self.low.room(), [0; BATCH]);
        for index in 0..count {
            [high[index], middles[index], low[index]] = offset_bytes(new[index]);
        }
        let (middle, mut far_count) = (self.middle.room(), 0);
        for index in 0..count {
            middle[far_count % BATCH] = middles[index];
            far_count += usize::from(high[index] >= FAR_MARK);
        }
        self.high.len += count;
        self.middle.len += far_count;
        self.low.len += count;
    }

    #[inline(always)]
    fn add_counts(&mut self, kernel: Kernel, gaps: &[u32], lens: &[u32], ranks: &[u8]) {
        let (mut gap_bytes, mut len_bytes, tokens) = ([0; BATCH], [0; BATCH], self.tokens.room());
        let (count, more, mut greatest) = (gaps.len().min(BATCH), u32::from(Matches::MORE), 0);
        let extra = |index: usize| lens[index].wrapping_sub(Matches::MIN_LEN as u32);
        for index in 0..count {
            (gap_bytes[index], len_bytes[index]) =
                (gaps[index].min(more) as u8, extra(index).min(more) as u8);
        }
        for index in 0..count {
            tokens[index] = token::of(ranks[index], gap_bytes[index], len_bytes[index]);
            greatest = greatest.max(gap_bytes[index].max(len_bytes[index]));
        }
        self.tokens.len += count;
        self.gaps.keep(kernel, &gap_bytes, count, token::LONG_GAP);
        self.lens.keep(kernel, &len_bytes, count, token::LONG_LEN);
        if greatest == Matches::MORE {
            for index in (0..count).filter(|&index| gap_bytes[index].max(len_bytes[index]) == Matches::MORE) {
                for beyond in
                    [gaps[index], extra(index)].into_iter().filter_map(|count| count.checked_sub(more))
                {
                    self.additions.extend(varint(beyond.into()));
                }
            }
        }
    }

    pub(in crate::block) fn literals(&self) -> &[u8] {
        self.literals.get()
    }

    /// One for each match.
    pub(in crate::block) fn tokens(&self) -> &[u8] {
        self.tokens.get()
    }

    /// The offset of the last match, if that runs up to the end of the block.
    pub(in crate::block) fn open_offset(&self) -> Option<u32> {
        self.open_offset
    }

    /// Whether any match copies from before the block.
    pub(in crate::block) fn leave_the_block(&self) -> bool {
        self.leave_the_block
    }

    /// How many of the matches have a repeat offset.
    pub(in crate::block) fn recent_count(&self) -> usize {
        self.tokens.len - self.high.len
    }

    pub(super) fn gaps(&self) -> &[u8] {
        self.gaps.get()
    }

    pub(super) fn lens(&self) -> &[u8] {
        self.lens.get()
    }

    pub(super) fn additions(&self) -> &[u8] {
        &self.additions
    }

    /// The high, middle and low bytes of the new offsets.
    pub(super) fn offset_planes(&self) -> [&[u8]; 3] {
        [self.high.get(), self.middle.get(), self.low.get()]
    }
}

/// Whether this is a full batch in which no offset repeats one of the three before, as is usual in prose.
#[inline(always)]
fn are_all_new(offsets: &[u32]) -> bool {
    let Ok(offsets) = <&[u32; BATCH]>::try_from(offsets) else { return false };
    let mut repeats = 0_u32;
    for index in 3..BATCH {
        let offset = offsets[index];
        repeats += u32::from(
            (offset == offsets[index - 1]) | (offset == offsets[index - 2]) | (offset == offsets[index - 3]),
        );
    }
    repeats == 0
}

#[inline(never)]
fn copy_long(source: &[u8], target: &mut [u8]) {
    target[..source.len()].copy_from_slice(source);
}
