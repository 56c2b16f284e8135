//! Choosing what a list of integers is predicted from.

use super::picks::Key;
use crate::block::cells::earlier_rows;
use crate::block::cells::integers::{Delta, Relation, Scale};
use crate::block::spread::spread;
use crate::kernel::{BIT, Kernel, log2};

/// An earlier column that may be subtracted: how far back it is, and its integers.
pub(super) type Base<'a> = (u8, &'a [i64]);

/// What a relation has to save for each row, in units of [`BIT`]: less is the noise of a sample, and not worth the time.
const DELTA_TOLL: u32 = BIT / 3;
const BASE_TOLL: u32 = BIT / 2;
const KEY_TOLL: u32 = BIT;

/// The best relation for `integers`, judged by `sampled` rows, and about how many bytes `count` such integers take.
pub(super) fn choose(
    kernel: Kernel,
    integers: &[i64],
    bases: &[Base],
    keys: &[Key],
    sampled: usize,
    count: usize,
) -> (Relation, usize) {
    if integers.len() < 2 {
        return (Relation::default(), 4 * count);
    }
    let rows: Vec<usize> = spread(1..integers.len(), sampled.min(integers.len() - 1)).collect();
    let mut best: Option<(u32, Relation, Vec<i64>)> = None;
    let mut consider = |relation: Relation, toll: u32, residuals: Vec<i64>| {
        let bits = spread_of(&residuals) + toll;
        if best.as_ref().is_none_or(|(least, ..)| bits < *least) {
            best = Some((bits, relation, residuals));
        }
    };
    for base in [None].into_iter().chain(bases.iter().map(Some)) {
        let at = |row: usize| integers[row].wrapping_sub(base.map_or(0, |(_, base)| base[row]));
        let (base, toll) = (base.map(|&(back, _)| back), base.map_or(0, |_| BASE_TOLL));
        consider(Relation { base, delta: Delta::None }, toll, rows.iter().map(|&row| at(row)).collect());
        let differences = rows.iter().map(|&row| at(row).wrapping_sub(at(row - 1)));
        consider(Relation { base, delta: Delta::Above }, toll + DELTA_TOLL, differences.collect());
    }
    // Finding the earlier rows takes a pass, so keys are judged by the first rows only.
    let probed = integers.len().min(8 * sampled);
    for &(back, keys, key_count) in keys.iter().filter(|&&(_, _, key_count)| key_count <= integers.len() / 2)
    {
        let earlier = earlier_rows(&keys[..probed], key_count);
        let differences = |from: &dyn Fn(usize) -> usize| -> Vec<i64> {
            spread(probed / 2..probed, rows.len().min(probed / 2))
                .map(|row| integers[row].wrapping_sub(integers[from(row)]))
                .collect()
        };
        let keyed = differences(&|row| earlier[row] as usize);
        if spread_of(&keyed) + KEY_TOLL < spread_of(&differences(&|row| row - 1)) {
            consider(Relation { base: None, delta: Delta::Keyed(back) }, KEY_TOLL, keyed);
        }
    }
    let (_, relation, residuals) = best.expect("there is always the plain one");
    let (Scale { divisor, .. }, size) = Scale::fit(kernel, &residuals, count.max(residuals.len()));
    // One integer that the sample lacks can spoil its divisor.
    let is_spoilt = divisor > 1
        && relation.base.is_none()
        && integers.iter().any(|integer| integer.wrapping_sub(integers[1]) % divisor != 0);
    (relation, size + if is_spoilt { count * divisor.ilog2() as usize / 8 } else { 0 })
}

/// The mean logarithm of the residuals' distances from their middle, in units of [`BIT`]. It ranks relations
/// about as their entropy does, in a tenth of the time.
fn spread_of(residuals: &[i64]) -> u32 {
    let mut few = [0, 1, 2, 3, 4].map(|index| residuals[(2 * index + 1) * residuals.len() / 10]);
    few.sort_unstable();
    let bits = |residual: &i64| {
        let distance = residual.abs_diff(few[2]);
        let shift = (distance | 1).ilog2().saturating_sub(16);
        log2(2 * (distance >> shift) as u32 + 1) + shift * BIT
    };
    residuals.iter().map(bits).sum::<u32>() / residuals.len() as u32
}
