//! Fitting a predictor's weights to a sample, by iteratively reweighted least squares.

use crate::block::fields::{Table, Tap};
use crate::kernel::{Kernel, RUN, Run, with_word};

/// After the first round, an observation counts half at a squared error of this many times the median, plus
/// the square of half a unit. Set by hand.
const ERROR_TOLERANCE: f32 = 4.0;
const LEAST_ERROR: f32 = 0.25;

/// Ridge regularisation: the diagonal grows by this share and this amount. That outweighs the rounding of the
/// sums, and gives 0 to a tap that reads nothing.
const RIDGE_SHARE: f64 = 1e-6;
const RIDGE: f64 = 1e-3;

/// A weight this large comes from equations that are nearly singular, and is dropped.
const WILD_WEIGHT: f64 = 1e3;

/// The design matrix: for a sample of a field's steps, what each tap reads.
#[derive(Default)]
pub(super) struct Observations {
    /// A column for each tap, then the steps themselves.
    columns: Vec<Run>,
    runs: usize,
}

impl Observations {
    /// Observes the runs at `starts`, an even number, of the field `index`.
    pub(super) fn take(
        &mut self,
        kernel: Kernel,
        (table, index): (&Table, usize),
        (taps, row): (&[Tap], usize),
        starts: &[usize],
    ) {
        self.runs = starts.len();
        self.columns.resize(self.columns.len().max((taps.len() + 1) * self.runs), [0.0; RUN]);
        let own = Tap { back: 0, up: 0, left: 0 };
        for (tap, column) in taps.iter().chain([&own]).zip(self.columns.chunks_mut(self.runs)) {
            let index = index - usize::from(tap.back);
            let source = &table.columns[index];
            with_word!(source.format.size, W => {
                kernel.gather_steps::<W>((table.words(index), source.zeros), (starts, tap.distance(row)), column)
            });
        }
    }

    fn column(&self, index: usize) -> &[f32] {
        self.columns[index * self.runs..][..self.runs].as_flattened()
    }

    /// The prediction error of each step. `weights` gives the weights for the run with an index.
    pub(super) fn errors<'a>(&self, kernel: Kernel, weights: impl Fn(usize) -> &'a [f32]) -> Vec<Run> {
        kernel.vectorised(
            #[inline(always)]
            || {
                let mut errors = vec![[0.0; RUN]; self.runs];
                for (run, errors) in errors.iter_mut().enumerate() {
                    let weights = weights(run);
                    let mut rest = self.columns[weights.len() * self.runs + run];
                    for (tap, weight) in weights.iter().enumerate() {
                        let read = self.columns[tap * self.runs + run];
                        (0..RUN).for_each(|lane| rest[lane] -= weight * read[lane]);
                    }
                    *errors = rest;
                }
                errors
            },
        )
    }

    /// The weights of `taps` taps. Plain least squares would chase the outliers, so an observation counts for
    /// less the further its energy exceeds `tolerance` times the median, and in each later round the larger
    /// its error was. It overwrites the observations.
    pub(super) fn fit(&mut self, kernel: Kernel, taps: usize, tolerance: f32, rounds: usize) -> Vec<f32> {
        let mut sizes = vec![0.0; self.runs * RUN];
        for column in 0..=taps {
            kernel.combine(&mut sizes, self.column(column), |size, value| size + value * value);
        }
        let floor = tolerance * (typical(&sizes) + taps as f32);
        kernel.update(&mut sizes, move |size| (floor / (floor + size)).sqrt());
        let mut weights = self.solve(kernel, taps, &sizes);
        for _ in 1..rounds {
            let mut errors = self.errors(kernel, |_| &weights).into_flattened();
            kernel.update(&mut errors, |error| error * error);
            let floor = typical(&errors) * ERROR_TOLERANCE + LEAST_ERROR;
            kernel.update(&mut errors, move |error| (floor / (floor + error)).sqrt());
            weights = self.solve(kernel, taps, &errors);
        }
        weights
    }

    /// Multiplies each observation by its scale, and solves the normal equations.
    fn solve(&mut self, kernel: Kernel, taps: usize, scales: &[f32]) -> Vec<f32> {
        let columns = &mut self.columns[..(taps + 1) * self.runs];
        for column in columns.chunks_mut(self.runs) {
            kernel.combine(column.as_flattened_mut(), scales, |value, scale| value * scale);
        }
        // Only the upper triangle, and the right-hand side after it.
        let side = taps + 1;
        let mut matrix = vec![0.0; taps * side];
        for (tap, equation) in matrix.chunks_mut(side).enumerate() {
            let later = &columns[tap * self.runs..];
            kernel.dot_products(later, &later[..self.runs], &mut equation[tap..]);
            equation[tap] = equation[tap] * (1.0 + RIDGE_SHARE) + RIDGE;
        }
        for pivot in 0..taps {
            let (above, below) = matrix.split_at_mut((pivot + 1) * side);
            let above = &above[pivot * side..];
            for (tap, equation) in (pivot + 1..).zip(below.chunks_mut(side)) {
                let factor = above[tap] / above[pivot];
                equation[tap..].iter_mut().zip(&above[tap..]).for_each(|(own, above)| *own -= factor * above);
            }
        }
        let mut weights = vec![0.0_f32; taps];
        for (tap, equation) in matrix.chunks(side).enumerate().rev() {
            let known: f64 = (tap + 1..taps).map(|later| equation[later] * f64::from(weights[later])).sum();
            let weight = (equation[taps] - known) / equation[tap];
            weights[tap] = if weight.abs() < WILD_WEIGHT { weight as f32 } else { 0.0 };
        }
        weights
    }
}

/// About the median of some values that are not negative.
fn typical(values: &[f32]) -> f32 {
    let mut few: [u32; 15] = std::array::from_fn(|index| values[index * (values.len() - 1) / 14].to_bits());
    f32::from_bits(*few.select_nth_unstable(7).1)
}
