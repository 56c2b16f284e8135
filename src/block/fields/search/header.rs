//! Where a header ends, in front of the numbers.
//!
//! Read as records, its bytes make a few huge deltas in every field. They would cost more than themselves: even
//! the rarest symbol takes room in a Huffman code, up to a fifth of a bit for each number. The thresholds were
//! set by hand.

use super::{bits, spread};
use crate::block::fields::Table;
use crate::kernel::{Word, with_word};

/// A header is looked for in this many bytes.
const MAX_LEN: usize = 1024;

/// A delta is an outlier if it has this many bits more than any in a sample of this many.
const MARGIN_BITS: usize = 2;
const SAMPLE: usize = 32;

/// At least one in this many of a header's values is an outlier.
const VALUES_PER_OUTLIER: usize = 4;

/// How many of the first records of `width` bytes are a header.
pub(super) fn records(table: &Table, width: usize) -> usize {
    let mut outliers = vec![0; (MAX_LEN / width).min(table.len / 16)];
    for (index, column) in table.columns.iter().enumerate() {
        with_word!(column.format.size, W => {
            let words = table.words::<W>(index);
            let size = |record: usize| bits::size(words[record + 1].minus(words[record]).down(column.zeros).get());
            let usual = spread(outliers.len()..table.len - 1, SAMPLE).map(size).max().unwrap_or(0);
            for (record, outliers) in outliers.iter_mut().enumerate() {
                *outliers += usize::from(size(record) >= usual + MARGIN_BITS);
            }
        });
    }
    let (mut total, mut header) = (0, 0);
    for (records, count) in (1..).zip(outliers) {
        total += count;
        if count > 0 && VALUES_PER_OUTLIER * total >= records * table.columns.len() {
            header = records;
        }
    }
    header
}
