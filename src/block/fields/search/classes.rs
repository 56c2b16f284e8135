//! Choosing the contexts of a field's symbols: which neighbours to add up, and how to quantise their sum.
//!
//! The thresholds were set by hand, and none is derived.

use crate::block::entropy::cost;
use crate::block::fields::{Classes, Layout, Symbols, Tap};
use crate::block::writer::Writer;
use crate::kernel::{Counts, Kernel};

/// The least activity of each of the classes that a search starts from.
const LEVELS: [u8; 16] = [0, 1, 2, 4, 6, 9, 13, 18, 25, 35, 50, 70, 100, 140, 200, 255];

/// Shorter fields cannot pay for several codes.
const MIN_LEN: usize = 1024;

/// Nor can a field that costs less than this without classes.
const MIN_COST: u32 = 128 * cost::BYTE;

/// Classes are slower to decode, so they have to save this much on each symbol, and this much for each class.
const SYMBOL_TOLL: u32 = cost::BYTE / 256;
const CLASS_TOLL: u32 = 8 * cost::BYTE;

/// In records without rows, each of this many earlier fields is tried as the context.
const EARLIER_FIELDS: usize = 8;

/// The classes for the current field, if they gain enough to be worth a slower decoding.
pub(super) fn find(writer: &mut Writer, layout: &Layout, symbols: &Symbols) -> Option<Classes> {
    let (kernel, (index, own)) = (writer.kernel, symbols.current());
    let plain = cost::of_sequence(kernel, &kernel.count(own));
    if own.len() < MIN_LEN || plain < MIN_COST {
        return None;
    }
    let mut activities = writer.pool.take(own.len());
    let trials = neighbourhoods(layout, index).into_iter().map(|neighbours| {
        symbols.activities(&neighbours, 0, &mut activities[..own.len()]);
        let (cost, thresholds) = part(kernel, own, &activities);
        (cost, Classes { neighbours, thresholds })
    });
    let best = trials.min_by_key(|trial| trial.0);
    writer.pool.give_back([activities]);
    let toll = own.len() as u32 * SYMBOL_TOLL;
    best.filter(|(cost, classes)| cost + toll < plain && !classes.thresholds.is_empty()).map(|trial| trial.1)
}

fn neighbourhoods(layout: &Layout, index: usize) -> Vec<Vec<Tap>> {
    let taps = |back: usize, places: &[(u8, i8)]| -> Vec<Tap> {
        places.iter().map(|&(up, left)| Tap { back: back as u8, up, left }).collect()
    };
    if !layout.is_grid() {
        return (1..=index.min(EARLIER_FIELDS)).map(|back| taps(back, &[(0, 0)])).collect();
    }
    let above = taps(0, &[(1, 0), (1, 0), (1, 1), (1, -1), (1, 2), (1, -2), (2, 0), (2, 1), (2, -1)]);
    let before = || [&above[..7], &taps(1, &[(0, 0), (0, 0), (0, 1), (0, -1)])].concat();
    let mut all: Vec<Vec<Tap>> = (index > 0).then(before).into_iter().collect();
    all.push(above);
    all
}

/// Merges neighbouring levels greedily while that costs less. Returns the cost, and the thresholds that are
/// left.
fn part(kernel: Kernel, symbols: &[u8], activities: &[u8]) -> (u32, Vec<u8>) {
    let mut level_of = [0_u8; 256];
    (0..).zip(LEVELS).for_each(|(level, least)| level_of[usize::from(least)..].fill(level));
    let mut counts = [[0; 256]; LEVELS.len()];
    for (&symbol, &activity) in symbols.iter().zip(activities) {
        counts[usize::from(level_of[usize::from(activity)]) % LEVELS.len()][usize::from(symbol)] += 1;
    }
    let cost = |counts: &Counts| cost::of_sequence(kernel, counts) + CLASS_TOLL;
    let mut classes: Vec<(u8, Counts, u32)> =
        LEVELS.into_iter().zip(counts).map(|(least, counts)| (least, counts, cost(&counts))).collect();
    loop {
        let joined = |index: usize| {
            let mut counts = classes[index - 1].1;
            cost::add(&mut counts, &classes[index].1);
            (classes[index - 1].0, counts, cost(&counts))
        };
        let gain = |index: usize| (classes[index - 1].2 + classes[index].2).saturating_sub(joined(index).2);
        let Some((1.., index)) = (1..classes.len()).map(|index| (gain(index), index)).max() else { break };
        classes[index - 1] = joined(index);
        classes.remove(index);
    }
    (classes.iter().map(|class| class.2).sum(), classes[1..].iter().map(|class| class.0).collect())
}
