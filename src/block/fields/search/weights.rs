//! The candidate weights for a field's taps: fitted ones, and the classic integer predictors.
//!
//! The thresholds were set by hand, and none is derived.

use std::ops::Range;

use super::fit::Observations;
use super::recipes::Recipe;
use super::{bits, spread};
use crate::block::fields::{SLANT, Table, Tap, Taps};
use crate::kernel::{Kernel, RUN, Word, with_word};

/// A lane with fewer steps than this cannot pay for weights of its own.
const MIN_LANE: usize = 256;

/// Weights for each lane are tried where a lane has this many steps.
const MIN_LANE_FOR_OWN_WEIGHTS: usize = 5 * MIN_LANE;

/// The first lane of a grid has no row above. With fewer lanes than this it gets weights of its own, which are
/// fitted to this many runs.
const MANY_LANES: usize = 128;
const FIRST_LANE_RUNS: usize = 16;

/// The bits of fraction in the weights of fields of one byte, of two, and of more.
const PRECISIONS: [u32; 3] = [6, 8, 11];

/// The sums of wide fields have only the bits to spare that their steps leave. They keep this many against
/// overflow, and taps are of no use unless that leaves this many for the fraction.
const GUARD_BITS: u32 = 2;
const LEAST_PRECISION: u32 = 4;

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
    /// The candidates: one set of weights for all lanes and, where it may pay, a set for each. For a run that
    /// starts in `inside`, every tap reads within the field. Taps in the same row do so from `first` on.
    pub(super) fn fitted(&mut self, list: &[Tap], first: usize, inside: Range<usize>) -> Vec<Taps> {
        let Some(precision) = self.precision() else { return Vec::new() };
        let (len, lane_len, (runs, lane_runs)) = (self.table.len, self.row - SLANT, self.recipe.runs);
        let mut all = vec![self.fit(list, inside.clone(), runs)];
        let level: Vec<Tap> = list.iter().copied().filter(|tap| tap.up == 0).collect();
        if level.len() < list.len() && lane_len >= MIN_LANE && len < MANY_LANES * lane_len {
            let mut fitted =
                self.fit(&level, first.min(lane_len / 2)..lane_len - RUN, FIRST_LANE_RUNS).into_iter();
            let first = list.iter().map(|tap| if tap.up == 0 { fitted.next().unwrap_or(0.0) } else { 0.0 });
            all[0].splice(..0, first);
        }
        if let Some(runs) = lane_runs.filter(|_| lane_len >= MIN_LANE_FOR_OWN_WEIGHTS) {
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
            1 => return Some(PRECISIONS[0]),
            2 => return Some(PRECISIONS[1]),
            _ => PRECISIONS[2],
        };
        let mut room: Vec<u32> = with_word!(column.format.size, W => {
            let words = self.table.words::<W>(self.index);
            let step = |place: usize| words[place].minus(words[place - 1]).down(column.zeros).get();
            spread(1..words.len(), 32).map(|place| W::BITS.saturating_sub(bits::size(step(place)) as u32)).collect()
        });
        let room = *room.select_nth_unstable(3).1;
        (room >= LEAST_PRECISION + GUARD_BITS).then(|| wanted.min(room - GUARD_BITS))
    }
}

/// The integer predictors: the step above, the step of the field before, and the gradient of the two.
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
