//! Channels: fields of one size that are correlated, as colours and the two sides of stereo are.
//!
//! The thresholds were set by hand, and none is derived.

use super::{bits, spread};
use crate::block::fields::Table;
use crate::kernel::{Kernel, RUN, Word, with_word};

/// A record with more fields than this, or than half as many single bytes, is taken for a row of a table.
pub(super) const MAX_CHANNELS: usize = 16;

/// Fewer records say too little.
const MIN_LEN: usize = 512;

/// Two correlations are a tie if they differ by less than one part in this many.
const TIE_PARTS: u32 = 16;

/// How many channels the table has, if all its fields that change are channels.
pub(super) fn count(table: &Table) -> Option<usize> {
    let mut sizes =
        table.columns.iter().filter(|column| !column.is_constant).map(|column| column.format.size);
    let (count, first) = (sizes.clone().count(), sizes.next()?);
    let most = if first == 1 { MAX_CHANNELS / 2 } else { MAX_CHANNELS };
    (count <= most && table.len >= MIN_LEN && sizes.all(|size| size == first)).then_some(count)
}

/// The field that a record should start with: the one whose deltas correlate least with those of the field
/// before it, which then belongs to another pixel or audio frame.
pub(super) fn first(kernel: Kernel, table: &Table) -> usize {
    let count = table.columns.len();
    let starts: Vec<usize> = spread(2..table.len - RUN, 32).collect();
    let steps = |index: usize, distance: isize| {
        let (column, mut runs) = (&table.columns[index], vec![[0.0; RUN]; starts.len()]);
        with_word!(column.format.size, W => {
            kernel.gather_steps::<W>((table.words(index), column.zeros), (&starts, distance), &mut runs)
        });
        runs
    };
    let directions = |index: usize, distance: isize| {
        let mut runs = steps(index, distance);
        kernel.update(runs.as_flattened_mut(), |step| step / (step.abs() + 2.0));
        runs
    };
    let link = |&index: &usize| {
        let before = if index == 0 { directions(count - 1, 1) } else { directions(index - 1, 0) };
        let mut product = [0.0];
        kernel.dot_products(&before, &directions(index, 0), &mut product);
        // A constant channel, such as an opaque alpha, comes last.
        (table.columns[index].is_constant, product[0].abs() as u32)
    };
    let links = Vec::from_iter((0..count).map(|index| link(&index)));
    if let [(false, left), (false, right)] = links[..]
        && left.abs_diff(right) < left / TIE_PARTS
    {
        // In smooth stereo each side is as like the other's past as its present. The louder then predicts best.
        let loudness =
            |index: usize| steps(index, 0).as_flattened().iter().map(|step| step.abs()).sum::<f32>();
        return usize::from(loudness(1) > loudness(0));
    }
    (0..count).min_by_key(|&index| links[index]).unwrap_or(0)
}

/// Whether the table's only field may be two interleaved channels. In one smooth channel, deltas at lag 2 are
/// larger than at lag 1, and the odd ones are like the even ones.
pub(super) fn may_be_pairs(table: &Table) -> bool {
    const SAMPLE: usize = 512;
    /// By how many bits the odd deltas of the whole sample have to differ from the even ones.
    const UNEVEN_BITS: usize = SAMPLE / 4;
    /// By how many bits twice those at lag 2 have to exceed both together, in one channel.
    const SMOOTH_BITS: usize = SAMPLE / 3;
    let mut sizes = [0; 3];
    with_word!(table.columns[0].format.size, W => {
        let words = table.words::<W>(0);
        for start in spread(0..table.len / 2 - 1, SAMPLE).map(|pair| 2 * pair) {
            for (size, (from, to)) in sizes.iter_mut().zip([(0, 1), (1, 2), (0, 2)]) {
                *size += bits::size(words[start + to].minus(words[start + from]).down(table.columns[0].zeros).get());
            }
        }
    });
    let [even, odd, double] = sizes;
    even.abs_diff(odd) > UNEVEN_BITS || 2 * double < even + odd + SMOOTH_BITS
}
