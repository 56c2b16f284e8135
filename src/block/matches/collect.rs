//! Taking matches apart into strings as a finder gives them.

use super::{FAR_MARK, offset_bytes, token};
use crate::block::bytes::size_bytes;
use crate::find::{Search, Sink};
use crate::kernel::{Kernel, Matches, Recent};

/// How many literals are copied at once.
const STEP: usize = 16;

/// The strings of one block. Their memory is kept for the next.
#[derive(Default)]
pub(in crate::block) struct Strings {
    literals: Vec<u8>,
    tokens: Vec<u8>,
    gaps: Vec<u8>,
    lens: Vec<u8>,
    additions: Vec<u8>,
    offsets: Vec<u32>,
    /// The high, middle and low bytes of the offsets.
    offset_planes: [Vec<u8>; 3],
    counts: Counts,
    far_count: usize,
    leave_the_block: bool,
}

/// How much of each string is in use.
#[derive(Clone, Copy, Default)]
struct Counts {
    literals: usize,
    tokens: usize,
    gaps: usize,
    lens: usize,
    offsets: usize,
}

/// Writes to every string for every match, and moves on only in those that needed it: a branch would
/// be mispredicted too often.
pub(in crate::block) struct Collector<'a> {
    span: &'a [u8],
    end: usize,
    earliest_source: usize,
    recent: Recent,
    literals: &'a mut [u8],
    tokens: &'a mut [u8],
    gaps: &'a mut [u8],
    lens: &'a mut [u8],
    additions: &'a mut Vec<u8>,
    offsets: &'a mut [u32],
    counts: Counts,
}

impl Strings {
    /// Replaces the strings by those of the matches that `find` gives its collector.
    pub(in crate::block) fn collect(
        &mut self,
        search: Search,
        find: impl for<'a> FnOnce(Collector<'a>) -> Collector<'a>,
    ) {
        let len = search.span.len() - search.start;
        let most_matches = len / Matches::MIN_LEN;
        self.additions.clear();
        let collector = find(Collector {
            span: search.span,
            end: search.start,
            earliest_source: search.start,
            recent: Recent::FIRST,
            literals: room(&mut self.literals, len + STEP),
            tokens: room(&mut self.tokens, most_matches),
            gaps: room(&mut self.gaps, most_matches),
            lens: room(&mut self.lens, most_matches),
            additions: &mut self.additions,
            offsets: room(&mut self.offsets, most_matches),
            counts: Counts::default(),
        });
        let rest = &search.span[collector.end..];
        (self.counts, self.leave_the_block) = (collector.counts, collector.earliest_source < search.start);
        self.literals[self.counts.literals..][..rest.len()].copy_from_slice(rest);
        self.counts.literals += rest.len();
        self.part_offsets(search.kernel, most_matches);
    }

    fn part_offsets(&mut self, kernel: Kernel, most: usize) {
        let offsets = &self.offsets[..self.counts.offsets];
        let [high, middle, low] =
            self.offset_planes.each_mut().map(|plane| &mut room(plane, most)[..offsets.len()]);
        kernel.vectorised(
            #[inline(always)]
            || {
                for (((&offset, high), middle), low) in
                    offsets.iter().zip(&mut *high).zip(&mut *middle).zip(low)
                {
                    [*high, *middle, *low] = offset_bytes(offset);
                }
            },
        );
        let mut far_count = 0;
        for (index, &high) in high.iter().enumerate() {
            middle[far_count] = middle[index];
            far_count += usize::from(high >= FAR_MARK);
        }
        self.far_count = far_count;
    }

    pub(in crate::block) fn literals(&self) -> &[u8] {
        &self.literals[..self.counts.literals]
    }

    /// One for each match.
    pub(in crate::block) fn tokens(&self) -> &[u8] {
        &self.tokens[..self.counts.tokens]
    }

    /// Whether any match copies from before the block.
    pub(in crate::block) fn leave_the_block(&self) -> bool {
        self.leave_the_block
    }

    /// How many of the matches have a recent offset.
    pub(in crate::block) fn recent_count(&self) -> usize {
        self.counts.tokens - self.counts.offsets
    }

    pub(super) fn gaps(&self) -> &[u8] {
        &self.gaps[..self.counts.gaps]
    }

    pub(super) fn lens(&self) -> &[u8] {
        &self.lens[..self.counts.lens]
    }

    pub(super) fn additions(&self) -> &[u8] {
        &self.additions
    }

    /// The high, middle and low bytes of the new offsets.
    pub(super) fn offset_planes(&self) -> [&[u8]; 3] {
        let [high, middle, low] = &self.offset_planes;
        [&high[..self.counts.offsets], &middle[..self.far_count], &low[..self.counts.offsets]]
    }
}

/// At least `len` items, with whatever they held.
fn room<T: Clone + Default>(items: &mut Vec<T>, len: usize) -> &mut [T] {
    if items.len() < len {
        *items = vec![T::default(); len];
    }
    &mut items[..len]
}

impl Sink for Collector<'_> {
    #[inline(always)]
    fn push(&mut self, start: usize, len: usize, offset: usize) {
        let (counts, gap, extra) = (&mut self.counts, start - self.end, len - Matches::MIN_LEN);
        match self.span[self.end..].first_chunk::<STEP>() {
            Some(literals) if gap <= STEP => {
                self.literals[counts.literals..][..STEP].copy_from_slice(literals)
            }
            _ => self.literals[counts.literals..][..gap].copy_from_slice(&self.span[self.end..start]),
        }
        counts.literals += gap;
        self.end = start + len;
        self.earliest_source = self.earliest_source.min(start - offset);

        let rank = self.recent.note(offset as u32);
        self.tokens[counts.tokens] = token::of(rank, gap, extra);
        counts.tokens += 1;
        self.offsets[counts.offsets] = offset as u32;
        counts.offsets += usize::from(rank == Recent::NEW);
        (self.gaps[counts.gaps], self.lens[counts.lens]) = (gap as u8, extra as u8);
        if gap.max(extra) >= Matches::MORE.into() {
            [self.gaps[counts.gaps], self.lens[counts.lens]] = add_long_counts(self.additions, [gap, extra]);
        }
        counts.gaps += usize::from(gap >= token::LONG_GAP.into());
        counts.lens += usize::from(extra >= token::LONG_LEN.into());
    }

    #[inline(always)]
    fn end(&self) -> usize {
        self.end
    }

    #[inline(always)]
    fn recent(&self) -> Recent {
        self.recent
    }
}

/// Appends what each count has beyond a byte, and returns the bytes.
#[cold]
fn add_long_counts(additions: &mut Vec<u8>, counts: [usize; 2]) -> [u8; 2] {
    counts.map(|count| {
        if let Some(more) = count.checked_sub(Matches::MORE.into()) {
            additions.extend(size_bytes(more));
        }
        count.min(Matches::MORE.into()) as u8
    })
}
