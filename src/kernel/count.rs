//! Histograms.
//!
//! An increment in memory takes a cycle at best. So where a few values make up most of the bytes, a
//! vector kernel counts all bytes by their low bits alone, in *slots*. Each slot has a *tag*, the
//! value that is commonest in a sample; the few bytes that miss their tag are set aside and counted
//! one by one, and the rest of the slot must be the tag.

use super::{CHUNK, Chunk, Counts};

/// How many chunks a vector kernel counts in a step.
pub(super) const BATCH: usize = 16;

pub(super) type Batch = [Chunk; BATCH];

/// How many batches it is given at a time. They and their misses stay in the first-level cache.
pub(super) const TILE: usize = 8;

/// Room for the misses of a tile.
pub(super) type Misses = [u8; (TILE * BATCH + 1) * CHUNK];

/// Below this many bytes, setting up costs more than it saves.
pub(super) const SHORT: usize = 4096;

const SAMPLE_RUNS: usize = 16;
const SAMPLE_RUN: usize = 16;

/// Counts with an increment for each byte.
pub(super) fn one_by_one(bytes: &[u8]) -> Counts {
    if bytes.len() < SHORT { Tally::<2>::of(bytes) } else { Tally::<8>::of(bytes) }
}

/// Counts by slots, unless a sample says that fewer than `least_hits` sixteenths of the bytes would
/// hit. `count_slots` adds a tile to the slots' counts, and returns how many misses it set aside.
#[inline(always)]
pub(super) fn by_slots<const SLOTS: usize>(
    bytes: &[u8],
    least_hits: usize,
    count_slots: impl Fn(&[Batch], &[u8; SLOTS], &mut [u32; SLOTS], &mut Misses) -> usize,
) -> Option<Counts> {
    let tags = choose_tags(bytes, least_hits)?;
    let batches: &[Batch] = bytes.as_chunks().0.as_chunks().0;
    let (mut slots, mut misses, mut tally) = ([0; SLOTS], [0; _], Tally::<4>::new());
    for tile in batches.chunks(TILE) {
        let missed = count_slots(tile, &tags, &mut slots, &mut misses);
        tally.add(&misses[..missed]);
    }
    let mut counts = tally.sum();
    for missed in counts.as_chunks::<SLOTS>().0 {
        slots.iter_mut().zip(missed).for_each(|(slot, missed)| *slot -= missed);
    }
    for (&tag, hits) in tags.iter().zip(slots) {
        counts[usize::from(tag)] = hits;
    }
    for &byte in &bytes[size_of_val(batches)..] {
        counts[usize::from(byte)] += 1;
    }
    Some(counts)
}

#[inline(always)]
fn choose_tags<const SLOTS: usize>(bytes: &[u8], least_hits: usize) -> Option<[u8; SLOTS]> {
    if bytes.len() < SHORT {
        return None;
    }
    // A key is a count above its value, so that the greatest key in a slot names the tag.
    let mut keys: [u32; 256] = std::array::from_fn(|value| value as u32);
    let step = (bytes.len() - SAMPLE_RUN) / SAMPLE_RUNS;
    for run in 0..SAMPLE_RUNS {
        bytes[run * step..][..SAMPLE_RUN].iter().for_each(|&byte| keys[usize::from(byte)] += 256);
    }
    let best: [u32; SLOTS] = std::array::from_fn(|slot| {
        (0..256 / SLOTS).fold(0, |best, high| keys[high * SLOTS + slot].max(best))
    });
    let hits = best.iter().map(|key| key >> 8).sum::<u32>() as usize;
    (16 * hits >= least_hits * SAMPLE_RUNS * SAMPLE_RUN).then(|| best.map(|key| key as u8))
}

/// Several tables in turn, so that a repeated byte does not wait for its own last increment. They
/// are a little longer than they need be, so that equal entries differ in their low address bits,
/// by which a CPU guesses whether a load depends on a store.
struct Tally<const TABLES: usize>([[u32; 256 + 8]; TABLES]);

impl<const TABLES: usize> Tally<TABLES> {
    #[inline(always)]
    fn new() -> Self {
        Self([[0; _]; _])
    }

    fn of(bytes: &[u8]) -> Counts {
        let mut tally = Self::new();
        tally.add(bytes);
        tally.sum()
    }

    #[inline(always)]
    fn add(&mut self, bytes: &[u8]) {
        let (runs, tail) = bytes.as_chunks::<16>();
        for run in runs {
            for (index, &byte) in run.iter().enumerate() {
                self.0[index % TABLES][usize::from(byte)] += 1;
            }
        }
        for &byte in tail {
            self.0[0][usize::from(byte)] += 1;
        }
    }

    #[inline(always)]
    fn sum(&self) -> Counts {
        let mut counts = [0; 256];
        for (value, count) in counts.iter_mut().enumerate() {
            *count = self.0.iter().map(|table| table[value]).sum();
        }
        counts
    }
}
