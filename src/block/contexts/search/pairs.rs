//! The order-1 histogram: how often each byte value follows each other.
//!
//! The thresholds were set by hand, and none is derived.

use crate::block::contexts::COLUMNS;
use crate::kernel::{Counts, Kernel, log2};

type Row = [u8; COLUMNS];

/// Samples take runs of rows from groups of this many.
const GROUP: usize = 64;

/// Enough rows to tell whether bytes depend on those before them.
const TEST_ROWS: usize = 256;

/// Enough rows to find good classes.
const SAMPLE_ROWS: usize = 3072;

/// The byte before has to lower a byte's collision entropy by one part in this many.
const LEAST_DEPENDENCE_PARTS: u32 = 20;

/// Kept between blocks, because it is large.
#[derive(Default)]
pub(in crate::block) struct Pairs {
    follow: Vec<Counts>,
    /// The bytes that were counted, so that only their entries have to be read or cleared.
    occurring: Vec<u8>,
}

impl Pairs {
    /// Whether a byte tells enough of the next to be worth a closer look.
    ///
    /// If bytes are independent, the collision entropy (Rényi's, of order 2) of a pair is twice that of a
    /// byte. Unlike Shannon's entropy, that can be estimated from a small sample.
    pub(super) fn are_dependent(&mut self, kernel: Kernel, rows: &[Row]) -> bool {
        let sample = sample(rows, TEST_ROWS);
        let counts = kernel.count(sample.as_flattened());
        let follow = self.reset(&counts);
        let mut equal_pairs = 0;
        for row in &sample {
            for column in 1..COLUMNS {
                let count = &mut follow[usize::from(row[column - 1])][usize::from(row[column])];
                equal_pairs += u64::from(*count);
                *count += 1;
            }
        }
        let ways = |count: usize| (count * count.saturating_sub(1) / 2) as u64;
        let equal_bytes = counts.iter().map(|&count| ways(count as usize)).sum();
        // Dividing by 4 keeps the arguments of `log2` in its range.
        let surprise =
            |equal: u64, of: usize| log2((ways(of) / 4) as u32).saturating_sub(log2((equal / 4) as u32));
        let (byte, pair) = (
            surprise(equal_bytes, sample.len() * COLUMNS),
            surprise(equal_pairs, sample.len() * (COLUMNS - 1)),
        );
        pair + byte / LEAST_DEPENDENCE_PARTS < 2 * byte
    }

    /// Counts the pairs within a sample of `rows`. Returns how many rows it took, and their bytes' counts.
    pub(super) fn count(&mut self, kernel: Kernel, rows: &[Row]) -> (usize, Counts) {
        let sample = sample(rows, SAMPLE_ROWS);
        let counts = kernel.count(sample.as_flattened());
        let follow = self.reset(&counts);
        for row in &sample {
            for column in 1..COLUMNS {
                follow[usize::from(row[column - 1])][usize::from(row[column])] += 1;
            }
        }
        (sample.len(), counts)
    }

    pub(super) fn occurring(&self) -> &[u8] {
        &self.occurring
    }

    pub(super) fn after(&self, byte: u8) -> &Counts {
        &self.follow[usize::from(byte)]
    }

    fn reset(&mut self, counts: &Counts) -> &mut [Counts; 256] {
        self.follow.resize(256, [0; 256]);
        self.occurring.drain(..).for_each(|byte| self.follow[usize::from(byte)] = [0; 256]);
        self.occurring.extend((0..256).filter(|&byte| counts[byte] > 0).map(|byte| byte as u8));
        self.follow.first_chunk_mut().expect("there are counts for each byte")
    }
}

/// About `wanted` of the rows, or all if there are fewer.
fn sample(rows: &[Row], wanted: usize) -> Vec<Row> {
    let run = (GROUP * wanted).div_ceil(rows.len());
    rows.chunks(GROUP).map(|group| &group[..run.min(group.len())]).collect::<Vec<_>>().concat()
}
