//! An estimate of what LZ77 would save on a block, at a fiftieth of the cost of a search.
//!
//! Near repeats show in a greedy parse of a few short runs. Far ones could be anywhere, so each window of
//! the span has an *anchor*, a place that its own bytes pick (a minimizer), and a hash table keeps those.
//! A repeat has about the same anchors as its source, so the share of anchors that are found again is about
//! the share of the block that repeats.

use super::table::{Coverage, Table, hash, is_offset, mixer};
use super::{Lead, Search};
use crate::kernel::{ANCHOR_WINDOW, BIT, STRETCH, Text};

/// The anchors of a span of 8 MiB fit in a table with this many bits.
const TABLE_BITS: u32 = 15;

/// How many runs are parsed, and how many bytes each has. Wider records are left to the anchors.
const RUNS: usize = 6;
const RUN: usize = 128;

/// About what the token and the offset of a match cost, in units of [`BIT`].
const NEAR_PRICE: u32 = 18 * BIT;
const FAR_PRICE: u32 = 26 * BIT;

/// A match of this many bytes is passed on to the search as a lead.
const LEAD_LEN: usize = 128;

/// A match of this many bytes is a copy of a passage. The lines of a log seldom agree for so long.
const COPY_LEN: usize = 4096;

/// What the probe expects of a search, in thousandths.
#[derive(Clone, Copy, Default, Debug)]
pub(crate) struct Estimate {
    /// What matches would save of the bytes' cost as literals.
    pub(crate) saving: usize,
    /// The part of that which comes from short matches. A search finds many more of those than a probe.
    pub(crate) short_saving: usize,
    /// The share of the bytes that far matches cover. A search that misses nothing covers more.
    pub(crate) covered: usize,
    /// The share of the bytes in long repeats.
    pub(crate) repeated: usize,
    /// The share in very long ones, which have been measured and will cost nothing.
    pub(crate) copied: usize,
}

#[derive(Default)]
pub(crate) struct Probe {
    anchors: Table<1>,
    coverage: Coverage,
    /// The long repeats of the last block that was probed.
    pub(crate) leads: Vec<Lead>,
}

impl Probe {
    /// The fewest bytes that a block must have.
    pub(crate) const MIN_SIZE: usize = 16 * 1024;

    pub(crate) fn start_span(&mut self) {
        self.coverage = Coverage::default();
    }

    /// `prices` has the cost of each byte as a literal, in units of [`BIT`].
    pub(crate) fn estimate(&mut self, search: Search, prices: &[u16; 256]) -> Estimate {
        search.kernel.specialised(
            #[inline(always)]
            |kernel| {
                let search = Search { kernel, ..search };
                let far = self.far_estimate(search, search.mean_price.max(BIT));
                let near = near_estimate(search, prices);
                Estimate {
                    saving: far.saving.max(near.saving),
                    short_saving: far.short_saving.max(near.short_saving),
                    ..far
                }
            },
        )
    }

    #[inline(always)]
    fn far_estimate(&mut self, search: Search, byte_price: u32) -> Estimate {
        // A block may be probed again after later ones, and must not find itself.
        if self.coverage.has_passed(search.start) {
            self.start_span();
        }
        if let Some(bits) = self.coverage.outgrown(search.span.len() / 64, TABLE_BITS) {
            self.anchors.reset(bits);
        }
        let (text, mut table) = (Text::new(search.kernel, search.span), self.anchors.view());
        let windows = search.start..search.span.len() - ANCHOR_WINDOW - STRETCH;
        let missing = self.coverage.advance(&windows);
        for first in (missing.start.next_multiple_of(ANCHOR_WINDOW)..missing.end).step_by(ANCHOR_WINDOW) {
            let (at, key) = anchor(text, search, first, byte_price);
            table.put(key, at);
        }

        // The look-ups get a loop of their own, in which their cache misses overlap.
        let mut anchors = Vec::with_capacity(windows.len().div_ceil(ANCHOR_WINDOW));
        for first in windows.step_by(ANCHOR_WINDOW) {
            let (at, key) = anchor(text, search, first, byte_price);
            table.prefetch(key);
            anchors.push((at, key));
        }
        let (mut saved, mut saved_by_short, mut hits) = (0, 0, 0);
        for &(at, key) in &anchors {
            let [offset] = table.swap(key, at);
            if is_offset(offset, at) {
                let ahead = text.short_match(at, offset as usize);
                let len = ahead + text.whole_match_before(at, offset as usize, STRETCH);
                let saving = 1000_u32.saturating_sub(1000 * FAR_PRICE / (len as u32 * byte_price).max(1));
                saved += saving as usize;
                saved_by_short += if len <= STRETCH { saving as usize } else { 0 };
                hits += usize::from(ahead > 0);
                if len > STRETCH && is_long(text, at, offset) {
                    self.leads.push(Lead { at, offset: offset as usize });
                }
            }
        }
        let (count, mut copied, mut end) = (anchors.len(), 0, search.start);
        for &Lead { at, offset } in &self.leads {
            let len = if at < end { 0 } else { text.whole_match(at, offset) };
            if len >= COPY_LEN {
                copied += len + text.whole_match_before(at, offset, at - end);
            }
            end = end.max(at + len);
        }
        Estimate {
            saving: saved / count,
            short_saving: saved_by_short / count,
            covered: 1000 * hits / count,
            repeated: 1000 * self.leads.len() / count,
            copied: 1000 * copied / (search.span.len() - search.start),
        }
    }
}

/// The anchor of the window at `first`, and the hash of its key.
#[inline(always)]
fn anchor(text: Text, search: Search, first: usize, byte_price: u32) -> (usize, u64) {
    let at = first + search.kernel.anchor(search.span[first..].first_chunk().expect("the window is whole"));
    // A key has to hold enough information that it seldom repeats by chance: 5, 8 or 16 bytes.
    let key = match byte_price / BIT {
        6.. => hash(text, at, mixer(5)),
        3.. => hash(text, at, mixer(8)),
        _ => (hash(text, at, mixer(8)).rotate_left(29) ^ text.word(at + 8)).wrapping_mul(mixer(8)),
    };
    (at, key)
}

#[inline(always)]
fn is_long(text: Text, at: usize, offset: u32) -> bool {
    let bytes = text.bytes();
    bytes.get(at..at + LEAD_LEN) == Some(&bytes[at - offset as usize..][..LEAD_LEN])
}

/// A greedy parse of a few runs, each with only itself to copy from.
#[inline(always)]
fn near_estimate(search: Search, prices: &[u16; 256]) -> Estimate {
    let (text, places) = (Text::new(search.kernel, search.span), search.places());
    let price = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(prices[usize::from(byte)])).sum::<u32>();
    let (mut saved, mut saved_by_short, mut total) = (0, 0, 1);
    for run in 0..RUNS {
        let first = places.start + (places.len() - RUN) * (2 * run + 1) / (2 * RUNS);
        let (mut latest, mut at) = ([0_u8; 512], first);
        while at < first + RUN {
            let slot = &mut latest[(hash(text, at, mixer(4)) >> 55) as usize];
            let offset = at - first - usize::from(std::mem::replace(slot, (at - first) as u8));
            if text.repeats(at, offset, 4) && offset > 0 {
                let len = text.short_match(at, offset).min(first + RUN - at);
                // A match that fills a stretch goes on, and pays once.
                let toll = if len == STRETCH { NEAR_PRICE / 4 } else { NEAR_PRICE };
                let saving = price(&search.span[at..at + len]).saturating_sub(toll);
                saved += saving;
                saved_by_short += if len < STRETCH { saving } else { 0 };
                at += len;
            } else {
                at += 1;
            }
        }
        total += price(&search.span[first..first + RUN]);
    }
    let share = |saved: u32| (1000 * u64::from(saved) / u64::from(total)) as usize;
    Estimate { saving: share(saved), short_saving: share(saved_by_short), ..Estimate::default() }
}
