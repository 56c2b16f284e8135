//! Picking a dictionary from samples.
//!
//! The ideal is the bytes that leave the samples smallest, which no search can afford. As in zstd's COVER,
//! a segment is instead worth the counts of its substrings that no earlier pick has. Here the picks are
//! greedy over all the samples, and the best go last, where offsets are short.

use std::collections::BinaryHeap;

use crate::frame::short::MAX_SHORT_BASE;

/// The length of the substrings that are counted.
const GRAM: usize = 8;

/// A segment should hold a whole record, so that one offset serves all of its fields.
const SEGMENT: usize = 1024;
const SEGMENT_STEP: usize = SEGMENT / 4;

/// A long sample is taken as several of this length.
const LONGEST_SAMPLE: usize = 16 * SEGMENT;

/// How many bytes of the samples are looked at.
const MOST_SAMPLED: usize = 16 << 20;

/// Bounds the table of counts at 32 MiB.
const MOST_SLOTS: usize = 4 << 20;

/// Picks a base of at most `max_len` bytes for documents like the `samples`. About 100 KB serves most, from a
/// hundred times as much in samples. A sample may also be a file of many documents.
///
/// It is at most 1 MiB, and empty if the samples have nothing in common.
///
/// ```
/// let record = |n: u32| format!(r#"{{"sensor": "north-{}", "unit": "degrees Celsius", "state": "calibrated", "reading": {n}}}"#, n % 7);
/// let base = huff::Base::new(huff::train(&Vec::from_iter((0..1000).map(record)), 4096));
/// let document = record(123_456).into_bytes();
/// let archive = base.compress(&document)?;
/// assert!(archive.len() < document.len() / 2);
/// assert_eq!(base.decompress(&archive)?, document);
/// # Ok::<(), huff::Error>(())
/// ```
pub fn train(samples: &[impl AsRef<[u8]>], max_len: usize) -> Vec<u8> {
    let parts = Vec::from_iter(samples.iter().flat_map(|sample| sample.as_ref().chunks(LONGEST_SAMPLE)));
    pick(&parts, max_len.min(MAX_SHORT_BASE))
}

fn pick(samples: &[&[u8]], mut room: usize) -> Vec<u8> {
    let len: usize = samples.iter().map(|sample| sample.len()).sum();
    let step = len.div_ceil(MOST_SAMPLED).max(1);
    let samples = Vec::from_iter(samples.iter().copied().step_by(step));
    let mut counts = Counts::new(len);
    let mut segments = Vec::new();
    for sample in samples {
        sample.chunks(SEGMENT).for_each(|part| counts.add(part));
        let starts = (0..sample.len().saturating_sub(SEGMENT - SEGMENT_STEP).max(1)).step_by(SEGMENT_STEP);
        segments.extend(starts.map(|start| &sample[start..sample.len().min(start + SEGMENT)]));
    }
    let mut queue = BinaryHeap::from_iter(
        segments.iter().enumerate().map(|(index, segment)| (counts.worth(segment), index)),
    );
    let mut picked = Vec::new();
    while room > 0
        && let Some((stale @ 1.., index)) = queue.pop()
    {
        // A segment only loses worth, so one that is still the best when weighed again is the best of all.
        let worth = counts.worth(segments[index]);
        if worth < stale {
            queue.push((worth, index));
            continue;
        }
        let segment = &segments[index][..room.min(segments[index].len())];
        counts.forget(segment);
        room -= segment.len();
        picked.push(segment);
    }
    picked.reverse();
    picked.concat()
}

/// For each hash of a substring, in how many stretches of the samples it occurs.
struct Counts {
    slots: Vec<Slot>,
    /// The number of the present pass over some bytes, in which each substring counts once.
    pass: u32,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    count: u32,
    last_pass: u32,
}

impl Counts {
    /// A substring in fewer stretches is likely to be chance, or several with one hash.
    const LEAST: u32 = 3;

    /// Counts for samples of `len` bytes, in which few substrings share a slot.
    fn new(len: usize) -> Self {
        Self {
            slots: vec![Slot::default(); len.saturating_mul(64).min(MOST_SLOTS).next_power_of_two()],
            pass: 0,
        }
    }

    fn add(&mut self, bytes: &[u8]) {
        self.visit(bytes, |count| *count += 1);
    }

    fn forget(&mut self, bytes: &[u8]) {
        self.visit(bytes, |count| *count = 0);
    }

    /// The counts in `segment`, for each KiB of the dictionary that it would take.
    fn worth(&mut self, segment: &[u8]) -> u64 {
        let mut sum = 0;
        self.visit(segment, |count| sum += u64::from(count.saturating_sub(Self::LEAST - 1)));
        sum * 1024 / (segment.len() + SEGMENT_STEP / 4) as u64
    }

    fn visit(&mut self, bytes: &[u8], mut visit: impl FnMut(&mut u32)) {
        self.pass = self.pass.wrapping_add(1);
        for gram in bytes.array_windows::<GRAM>() {
            let hash = u64::from_le_bytes(*gram).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
            let index = (hash * self.slots.len() as u64) >> 32;
            let slot = &mut self.slots[index as usize];
            if std::mem::replace(&mut slot.last_pass, self.pass) != self.pass {
                visit(&mut slot.count);
            }
        }
    }
}
