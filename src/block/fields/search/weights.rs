//! The sets of weights that are worth a trial.

use std::ops::Range;

use super::fit::Observations;
use super::recipes::Recipe;
use super::{bits, spread};
use crate::block::fields::{SLANT, Table, Tap, Taps};
use crate::kernel::{Kernel, RUN, Word, with_word};

/// A lane with fewer steps than this cannot pay for weights of its own.
const MIN_LANE: usize = 256;

/// Fits the taps of one field.
pub(super) struct Fitter<'a> {
    pub(super) kernel: Kernel,
    pub(super) table: &'a Table,
    pub(super) index: usize,
    pub(super) row: usize,
    pub(super) recipe: &'a Recipe,
    pub(super) observations: &'a mut Observations,
}

impl Fitter<'_> {
    /// One set for all lanes, and where it may pay, other sets for some. Every tap reads inside the
    /// field from the runs that start in `inside`, and those of one row do from `first` on.
    pub(super) fn fitted(&mut self, list: &[Tap], first: usize, inside: Range<usize>) -> Vec<Taps> {
        let Some(precision) = self.precision() else { return Vec::new() };
        let (len, lane_len, (runs, lane_runs)) = (self.table.len, self.row - SLANT, self.recipe.runs);
        let mut all = vec![self.fit(list, inside.clone(), runs)];
        let level: Vec<Tap> = list.iter().copied().filter(|tap| tap.up == 0).collect();
        if level.len() < list.len() && lane_len >= MIN_LANE && len < 128 * lane_len {
            // The first lane has no row above.
            let mut fitted = self.fit(&level, first.min(lane_len / 2)..lane_len - RUN, 16).into_iter();
            let first = list.iter().map(|tap| if tap.up == 0 { fitted.next().unwrap_or(0.0) } else { 0.0 });
            all[0].splice(..0, first);
        }
        if let Some(runs) = lane_runs.filter(|_| lane_len >= 5 * MIN_LANE) {
            let lane = |start: usize| start.max(inside.start)..(start + lane_len - RUN).min(inside.end);
            let lanes = (0..len).step_by(lane_len).map(lane).filter(|lane| lane.len() >= MIN_LANE);
            all.push(lanes.flat_map(|lane| self.fit(list, lane, runs)).collect());
        }
        let whole = |weight: f32| (weight * (1 << precision) as f32).round() as i16;
        let taps = |weights: Vec<f32>| Taps {
            list: list.to_vec(),
            precision,
            weights: weights.into_iter().map(whole).collect(),
        };
        all.into_iter().map(taps).collect()
    }

    fn fit(&mut self, list: &[Tap], range: Range<usize>, runs: usize) -> Vec<f32> {
        let runs = runs.min(range.len() / RUN).max(2) / 2 * 2;
        let starts: Vec<usize> = spread(range, runs).collect();
        self.observations.take(self.kernel, (self.table, self.index), (list, self.row), &starts);
        self.observations.fit(self.kernel, list.len(), self.recipe.tolerance, self.recipe.rounds)
    }

    /// How many bits of fraction the weights should have, if the sums of most steps have room for enough.
    fn precision(&self) -> Option<u32> {
        let column = &self.table.columns[self.index];
        let wanted = match column.format.size {
            1 => return Some(6),
            2 => return Some(8),
            _ => 11,
        };
        let mut room: Vec<u32> = with_word!(column.format.size, W => {
            let words = self.table.words::<W>(self.index);
            let step = |place: usize| words[place].minus(words[place - 1]).down(column.zeros).get();
            spread(1..words.len(), 32).map(|place| W::BITS.saturating_sub(bits::size(step(place)) as u32)).collect()
        });
        let room = *room.select_nth_unstable(3).1;
        (room >= 6).then(|| wanted.min(room - 2))
    }
}

/// The step above, the step of the field before, and both less the step above that.
pub(super) fn whole(list: &[Tap]) -> Vec<Taps> {
    let find = |is_own: bool, up: u8| {
        list.iter().position(|tap| (tap.back == 0) == is_own && tap.up == up && tap.left == 0)
    };
    let (above, before, corner) = (find(true, 1), find(false, 0), find(false, 1));
    let with = |terms: &[(Option<usize>, i16)]| {
        let mut weights = vec![0; list.len()];
        for &(place, weight) in terms {
            weights[place?] = weight;
        }
        Some(Taps { list: list.to_vec(), precision: 0, weights })
    };
    [with(&[(above, 1)]), with(&[(before, 1)]), with(&[(above, 1), (before, 1), (corner, -1)])]
        .into_iter()
        .flatten()
        .collect()
}

/// Drops the taps whose weights are all 0, which may be all of them.
pub(super) fn without_idle(taps: Taps) -> Option<Taps> {
    let count = taps.list.len();
    let is_used: Vec<bool> = (0..count)
        .map(|place| taps.weights[place..].iter().step_by(count).any(|&weight| weight != 0))
        .collect();
    let list: Vec<Tap> =
        taps.list.into_iter().zip(&is_used).filter_map(|(tap, &is_used)| is_used.then_some(tap)).collect();
    let weights = taps
        .weights
        .into_iter()
        .zip(is_used.iter().cycle())
        .filter_map(|(weight, &is_used)| is_used.then_some(weight));
    (!list.is_empty()).then(|| Taps { list, precision: taps.precision, weights: weights.collect() })
}
