//! Hash tables of places in a span.

use std::ops::Range;

use crate::kernel::{Buckets, Text};

/// An entry is a place, under nine more bits of its hash. So most misses never touch the span.
pub(super) const PLACE_BITS: u32 = 23;
const _: () = assert!(crate::block::MAX_SPAN <= 1 << PLACE_BITS, "an entry must hold any place of a span");

const MIXER: u64 = 0x9e37_79b1_85eb_ca87;

/// Hashes the first `len` bytes of a word, from 1 to 8, when multiplied by it.
pub(super) const fn mixer(len: usize) -> u64 {
    MIXER << (64 - 8 * len)
}

/// For each hash, the last `WAYS` places that had it.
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
    /// The offsets from `at` to the places with this hash, nearest first. Only those that pass
    /// [`is_offset`] are real.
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

    /// Adds a bare place, with no more of its hash, and returns the one that was nearest.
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

/// Whether an offset from a table leads to a place before `at` whose hash is alike.
#[inline(always)]
pub(super) fn is_offset(offset: u32, at: usize) -> bool {
    offset.wrapping_sub(1) < at as u32
}

/// The hash of the bytes at `at` that `mixer` takes.
#[inline(always)]
pub(super) fn hash(text: Text, at: usize, mixer: u64) -> u64 {
    text.word(at).wrapping_mul(mixer)
}

/// How much of its span a finder's tables cover. They are sized by the span so far, so that a small
/// input clears small tables, and a finder may be left out for some blocks.
#[derive(Default)]
pub(super) struct Coverage {
    /// The span's size as a power of two, when the tables were last emptied; 0 in a new span.
    bits: u32,
    end: usize,
}

impl Coverage {
    /// The size of the span, as a power of two up to `most`, if the tables must be reset to that.
    pub(super) fn outgrown(&mut self, span_len: usize, most: u32) -> Option<u32> {
        let wanted = span_len.next_power_of_two().ilog2().clamp(8, most);
        (wanted > self.bits).then(|| {
            // Each reset means hashing the span again, so later ones leave room to grow.
            *self = Self { bits: if self.bits == 0 { wanted } else { (wanted + 1).min(most) }, end: 0 };
            self.bits
        })
    }

    /// Counts every place as missing.
    pub(super) fn forget(&mut self) {
        self.end = 0;
    }

    /// The places before `places` that the tables lack. From now on they count as covered, as do `places`.
    pub(super) fn advance(&mut self, places: &Range<usize>) -> Range<usize> {
        let missing = self.end..places.start.min(places.end);
        self.end = places.end;
        missing
    }
}

/// About as many of the `missing` places as a table has `room` for: the older, the fewer.
#[inline(always)]
pub(super) fn thinned(missing: Range<usize>, room: usize, mut insert: impl FnMut(usize)) {
    let mut at = missing.start;
    while at < missing.end {
        insert(at);
        at += 1 + (missing.end - at) / (room / 4);
    }
}
