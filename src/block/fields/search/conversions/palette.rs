//! Whether floats that have no exact unit take few enough values for a palette.
//!
//! The thresholds were set by hand, and none is derived.

use super::{Candidate, Window};
use crate::block::fields::{Conversion, MAX_ENTRIES, Meaning};
use crate::block::spread::spread;
use crate::kernel::BIT;

/// The sample that counts the entries has this many records.
const SAMPLE: usize = 512;

/// A palette needs this many records for each entry.
const RECORDS_PER_ENTRY: usize = 8;

/// An entry takes about this many bits for each byte of its float.
const ENTRY_BITS: usize = 3;

pub(super) fn candidate(window: Window) -> Option<Candidate> {
    let (bytes, width) = (window.sample.bytes, window.sample.width);
    let records = (bytes.len() - 8) / width;
    // Negative floats fall as their bits rise.
    let key = |float: i64| float ^ (float >> 63 & i64::MAX);
    let mut keys: Vec<i64> =
        spread(0..records, SAMPLE.min(records)).map(|record| key(window.at(record * width))).collect();
    keys.sort_unstable();
    let seen = |times: usize| keys.chunk_by(i64::eq).filter(|run| run.len() == times).count();
    // Chao's estimate of how many values a sample has not met.
    let unseen = seen(1).pow(2) / (2 * seen(2) + 1);
    keys.dedup();
    let entries = keys.len() + unseen;
    if entries > MAX_ENTRIES.min(records / RECORDS_PER_ENTRY) {
        return None;
    }
    let index =
        |float: i64| Some((keys.partition_point(|&other| other < key(float)) * entries / keys.len()) as i64);
    let extra = (entries * ENTRY_BITS * window.size * BIT as usize / records) as u32;
    window.judge(Conversion { factor: None, meaning: Meaning::Index }, extra, index)
}
