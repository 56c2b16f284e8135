//! The entropy along an input whose size is not known beforehand.

use serde::Serialize;

use super::histogram::Histogram;
use crate::Kernel;

const MAX_SEGMENTS: usize = 64;
const FIRST_SEGMENT_SIZE: u64 = 1024;

/// Histograms of equal segments. When there are too many, neighbours are added up.
pub(super) struct Profile {
    full: Vec<Histogram>,
    last: Histogram,
    segment_size: u64,
}

#[derive(Serialize)]
pub(super) struct Segment {
    pub offset: u64,
    pub size: u64,
    pub entropy: f64,
}

impl Profile {
    pub(super) fn new() -> Self {
        Self { full: Vec::new(), last: Histogram::default(), segment_size: FIRST_SEGMENT_SIZE }
    }

    pub(super) fn add(&mut self, mut bytes: &[u8], kernel: Kernel) {
        while !bytes.is_empty() {
            if self.full.len() == MAX_SEGMENTS {
                self.full = self.full.chunks(2).map(sum).collect();
                self.segment_size *= 2;
            }
            let room = self.segment_size - self.last.total();
            let part;
            (part, bytes) = bytes.split_at(room.min(bytes.len() as u64) as usize);
            self.last.add(&Histogram::of(part, kernel));
            if part.len() as u64 == room {
                self.full.push(std::mem::take(&mut self.last));
            }
        }
    }

    pub(super) fn segments(mut self) -> Vec<Segment> {
        // A short segment's entropy would be low just because it is short.
        match self.full.last_mut() {
            Some(before) if self.last.total() < self.segment_size / 2 => before.add(&self.last),
            _ if self.last.total() > 0 => self.full.push(self.last),
            _ => {}
        }
        let segment = |(histogram, index): (&Histogram, u64)| Segment {
            offset: index * self.segment_size,
            size: histogram.total(),
            entropy: histogram.entropy(),
        };
        self.full.iter().zip(0..).map(segment).collect()
    }
}

fn sum(histograms: &[Histogram]) -> Histogram {
    let mut sum = Histogram::default();
    histograms.iter().for_each(|histogram| sum.add(histogram));
    sum
}
