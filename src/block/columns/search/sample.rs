//! Choosing each plane's transform by the entropy that it leaves in a sample of the records.
//!
//! The thresholds were set by hand, and none is derived.

use crate::block::columns::Transform;
use crate::block::entropy::cost;
use crate::block::spread::spread_runs;
use crate::kernel::{BIT, Counts, Coupling, Kernel, Predictor};

/// A plane that costs less than this is left as it is. Like the next five, it is in units of [`BIT`] for each
/// byte.
const NEARLY_CONSTANT: u32 = BIT / 16;

/// No other predictor is tried if a plain delta costs this much more than the plane as it is,
const HOPELESS_LOSS: u32 = BIT / 4;

/// or if it costs this much, which is about what random bytes do.
const NEARLY_RANDOM: u32 = 63 * BIT / 8;

/// A second-order delta is tried with carries if without them it is within this of a first-order one.
const CARRY_GAIN: u32 = BIT;

/// A plane is tried as a float's exponent if it costs this much less than the plane before it.
const EXPONENT_LEAD: u32 = BIT;

/// A difference in cost that may well be sampling noise.
const NOISE: u32 = BIT / 32;

/// A sample is made of runs of this many records.
const RUN: usize = 48;

/// The first records of a run only warm the predictors up, and are not counted.
const LEAD_IN: usize = 3;

pub(super) struct Sample {
    kernel: Kernel,
    width: usize,
    plane_len: usize,
    /// The last plane, shifted by one record, and then all the planes. So every plane, even the first, has
    /// before it the bytes that precede its own in the data.
    planes: Vec<u8>,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) transform: Transform,
    pub(super) cost: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) best: Candidate,
    /// The best that does not use the plane before.
    pub(super) alone: Candidate,
}

impl Sample {
    pub(super) fn take(kernel: Kernel, bytes: &[u8], width: usize, runs: usize) -> Self {
        let mut records = Vec::with_capacity(runs * RUN * width);
        for start in spread_runs(bytes.len() / width, RUN, runs) {
            records.extend_from_slice(&bytes[start * width..][..RUN * width]);
        }
        let plane_len = records.len() / width;
        let mut planes = vec![0; plane_len + records.len()];
        kernel.to_planes(&records, width, &mut planes[plane_len..], plane_len);
        planes.copy_within(width * plane_len..(width + 1) * plane_len - 1, 1);
        Self { kernel, width, plane_len, planes }
    }

    /// How many bytes the costs are for.
    pub(super) fn size(&self) -> usize {
        self.width * self.plane_len / RUN * (RUN - LEAD_IN)
    }

    /// The cost of the sample as it is, and a choice for each plane.
    pub(super) fn choose_transforms(&self, thorough: bool) -> (u32, Vec<Choice>) {
        let mut all_counts = [0; 256];
        let mut choices = Vec::with_capacity(self.width);
        for plane in 0..self.width {
            let counts = self.count(self.plane(plane));
            cost::add(&mut all_counts, &counts);
            let untouched =
                Candidate { transform: Transform::None, cost: cost::of_sample(self.kernel, &counts) };
            choices.push(Choice { best: untouched, alone: untouched });
        }
        for (plane, choice) in choices.iter_mut().enumerate() {
            self.try_predictors(plane, choice, thorough);
        }
        for plane in (0..self.width).rev().filter(|_| self.width > 1) {
            let before = self.before(plane);
            match (choices[before].best.transform, choices[plane].best.transform) {
                (Transform::None, Transform::None) => self.try_rotation(plane, &mut choices),
                // On a steep but steady slope, only the second-order delta of a low byte is small.
                (Transform::None, Transform::Predict(predictor)) if predictor.second_order => {
                    self.try_predictor(before, &mut choices[before], true, Coupling::None);
                    self.try_predictor(before, &mut choices[before], true, Coupling::Carry);
                }
                _ => {}
            }
        }
        (cost::of_sample(self.kernel, &all_counts), choices)
    }

    fn try_predictors(&self, plane: usize, choice: &mut Choice, thorough: bool) {
        let untouched = choice.best.cost;
        if untouched < self.each(NEARLY_CONSTANT) {
            return;
        }
        let first = self.try_predictor(plane, choice, false, Coupling::None);
        // The other predictors refine a plain delta, and cannot help where that is of no use at all.
        if first > (untouched + self.each(HOPELESS_LOSS)).min(self.each(NEARLY_RANDOM)) {
            return;
        }
        let second = self.try_predictor(plane, choice, true, Coupling::None);
        if self.width > 1 {
            self.try_predictor(plane, choice, false, Coupling::Carry);
            self.try_predictor(plane, choice, false, Coupling::Channel);
            if thorough || second < first + self.each(CARRY_GAIN) {
                self.try_predictor(plane, choice, true, Coupling::Carry);
            }
            if thorough || second < first {
                self.try_predictor(plane, choice, true, Coupling::Channel);
            }
        }
    }

    /// Updates `choice` if the predictor is better, and returns its cost.
    fn try_predictor(
        &self,
        plane: usize,
        choice: &mut Choice,
        second_order: bool,
        coupling: Coupling,
    ) -> u32 {
        let predictor = Predictor { second_order, coupling };
        let mut residuals = vec![0; self.plane_len];
        self.kernel.predict(predictor, self.plane_before(plane), self.plane(plane), &mut residuals);
        let candidate = Candidate { transform: Transform::Predict(predictor), cost: self.cost(&residuals) };
        if candidate.cost + self.each(NOISE) < choice.best.cost {
            choice.best = candidate;
        }
        if coupling == Coupling::None && candidate.cost + self.each(NOISE) < choice.alone.cost {
            choice.alone = candidate;
        }
        candidate.cost
    }

    fn try_rotation(&self, plane: usize, choices: &mut [Choice]) {
        let before = self.before(plane);
        let (low_cost, high_cost) = (choices[before].best.cost, choices[plane].best.cost);
        // An exponent is far more skewed than the mantissa below it, and no rotation overlaps another.
        let is_taken = choices[(plane + 1) % self.width].best.transform == Transform::Rotate;
        if is_taken || high_cost + self.each(EXPONENT_LEAD) > low_cost {
            return;
        }
        let (mut low, mut high) = (self.plane_before(plane).to_vec(), self.plane(plane).to_vec());
        self.kernel.rotate_left(&mut low, &mut high);
        let (new_low, new_high) = (self.cost(&low), self.cost(&high));
        if new_low + new_high + self.each(NOISE) / 2 < low_cost + high_cost {
            let untouched = Candidate { transform: Transform::None, cost: new_low };
            choices[before] = Choice { best: untouched, alone: untouched };
            choices[plane].best = Candidate { transform: Transform::Rotate, cost: new_high };
            choices[plane].alone.cost = u32::MAX;
        }
    }

    fn plane(&self, index: usize) -> &[u8] {
        self.plane_before(index + 1)
    }

    fn plane_before(&self, index: usize) -> &[u8] {
        &self.planes[index * self.plane_len..][..self.plane_len]
    }

    fn before(&self, plane: usize) -> usize {
        (plane + self.width - 1) % self.width
    }

    /// The cost of a plane in which each byte costs this much.
    fn each(&self, cost: u32) -> u32 {
        (self.size() / self.width) as u32 * cost
    }

    fn cost(&self, plane: &[u8]) -> u32 {
        cost::of_sample(self.kernel, &self.count(plane))
    }

    fn count(&self, plane: &[u8]) -> Counts {
        let mut counts = self.kernel.count(plane);
        for run in plane.as_chunks::<RUN>().0 {
            run[..LEAD_IN].iter().for_each(|&byte| counts[usize::from(byte)] -= 1);
        }
        counts
    }
}
