//! The finders' hash tables, which map a hash of some bytes to their positions in the span.

use std::ops::Range;

use crate::kernel::{Buckets, Text};

/// An entry is a position of this many bits, under a tag of nine more bits of its hash. So most false
/// candidates are rejected without a read of the span.
pub(super) const PLACE_BITS: u32 = 23;
const _: () = assert!(crate::block::MAX_SPAN <= 1 << PLACE_BITS, "an entry must hold any place of a span");

/// An odd multiplier with well-mixed bits, for multiplicative hashing.
const MIXER: u64 = 0x9e37_79b1_85eb_ca87;

/// The multiplier that hashes the first `len` bytes of a word, from 1 to 8.
pub(super) const fn mixer(len: usize) -> u64 {
    MIXER << (64 - 8 * len)
}

/// For each hash, a bucket of the last `WAYS` positions that had it.
#[derive(Default)]
pub(super) struct Table<const WAYS: usize>(Vec<[u32; WAYS]>);

impl<const WAYS: usize> Table<WAYS> {
    /// Empties the table, and gives it 2 to the power of `bits` buckets.
    pub(super) fn reset(&mut self, bits: u32) {
        if self.0.capacity() < 1 << bits {
            self.0 = Vec::new();
            self.0 = vec![[0; WAYS]; 1 << bits];
        } else {
            self.0.clear();
            self.0.resize(1 << bits, [0; WAYS]);
        }
    }

    #[inline(always)]
    pub(super) fn view(&mut self) -> View<'_, WAYS> {
        View(Buckets::new(&mut self.0))
    }
}

/// A table in the form that a loop can keep in registers.
pub(super) struct View<'a, const WAYS: usize>(Buckets<'a, [u32; WAYS]>);

impl<const WAYS: usize> View<'_, WAYS> {
    /// The offsets from `at` to the candidates with this hash, nearest first. A wrong tag gives an offset
    /// that fails [`is_offset`].
    #[inline(always)]
    pub(super) fn get(&self, hash: u64, at: usize) -> [u32; WAYS] {
        let mut offsets = *self.0.get(hash);
        for offset in &mut offsets {
            *offset = entry(hash, at).wrapping_sub(*offset);
        }
        offsets
    }

    #[inline(always)]
    pub(super) fn put(&mut self, hash: u64, at: usize) {
        self.push(hash, entry(hash, at));
    }

    /// [`View::get`], then [`View::put`].
    #[inline(always)]
    pub(super) fn swap(&mut self, hash: u64, at: usize) -> [u32; WAYS] {
        let offsets = self.get(hash, at);
        self.put(hash, at);
        offsets
    }

    /// Inserts `entry` as it is, with no tag added, and returns the entry that was newest.
    #[inline(always)]
    pub(super) fn push(&mut self, hash: u64, entry: u32) -> u32 {
        let bucket = self.0.get_mut(hash);
        let old = *bucket;
        if let (Ok(bucket), Ok(&[a, b, c, _])) =
            (<&mut [u32; 4]>::try_from(&mut bucket[..]), <&[u32; 4]>::try_from(&old[..]))
        {
            *bucket = [entry, a, b, c];
        } else {
            bucket[1..].copy_from_slice(&old[..WAYS - 1]);
            bucket[0] = entry;
        }
        old[0]
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u64) {
        self.0.prefetch(hash);
    }
}

#[inline(always)]
fn entry(hash: u64, at: usize) -> u32 {
    (hash >> 12) as u32 >> PLACE_BITS << PLACE_BITS | at as u32
}

/// Whether an offset from a table leads to a position before `at` with the same tag.
#[inline(always)]
pub(super) fn is_offset(offset: u32, at: usize) -> bool {
    offset.wrapping_sub(1) < at as u32
}

/// The hash of as many bytes at `at` as `mixer` was made for.
#[inline(always)]
pub(super) fn hash(text: Text, at: usize, mixer: u64) -> u64 {
    text.word(at).wrapping_mul(mixer)
}

/// How much of the span a finder has inserted into its tables. They are sized by the span so far, so that a
/// small input clears small tables. A finder that sits out some blocks catches up later.
#[derive(Default)]
pub(super) struct Coverage {
    /// The span's size as a power of two, when the tables were last emptied; 0 in a new span.
    bits: u32,
    end: usize,
}

impl Coverage {
    pub(super) fn has_passed(&self, position: usize) -> bool {
        self.end > position
    }

    /// The size of the span, as a power of two up to `most`, if the tables must be reset to that.
    pub(super) fn outgrown(&mut self, span_len: usize, most: u32) -> Option<u32> {
        let wanted = span_len.next_power_of_two().ilog2().clamp(8, most);
        (wanted > self.bits).then(|| {
            // Each reset means hashing the span again, so later ones leave room to grow.
            *self = Self { bits: if self.bits == 0 { wanted } else { (wanted + 1).min(most) }, end: 0 };
            self.bits
        })
    }

    /// Marks every position as not inserted.
    pub(super) fn forget(&mut self) {
        self.end = 0;
    }

    /// The positions before `places` that were never inserted. From now on they count as inserted, as do
    /// `places`.
    pub(super) fn advance(&mut self, places: &Range<usize>) -> Range<usize> {
        let missing = self.end..places.start.min(places.end);
        self.end = places.end;
        missing
    }
}

/// Inserts a subset of the `missing` positions, more sparsely the older they are, so that a table with `room`
/// entries is not overrun.
#[inline(always)]
pub(super) fn thinned(missing: Range<usize>, room: usize, mut insert: impl FnMut(usize)) {
    let mut at = missing.start;
    while at < missing.end {
        insert(at);
        at += 1 + (missing.end - at) / (room / 4);
    }
}
