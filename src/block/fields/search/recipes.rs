//! For each kind of data, which taps its linear predictor has, and how much work goes into their weights.
//!
//! The figures were set by hand, as a trade between size and speed.

use crate::block::effort::Care;
use crate::block::fields::Tap;
use crate::kernel::BIT;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Rows of values, each row like the one above.
    Grid,
    /// A few channels of one size, such as those of sound.
    Signal,
    Table,
}

/// Neighbours, each as rows up and records to the left.
type Places = &'static [(u8, i8)];

pub(super) struct Recipe {
    /// The neighbours in the rows above, in the field itself.
    above: Places,
    /// The LPC order: how many of the field's own last steps are read.
    past: i8,
    /// The neighbours in the nearest earlier field of the same size, and in the one before that.
    others: [Places; 2],
    /// How many runs of the sample the shared weights are fitted to, and those of each lane if it may have
    /// its own.
    pub(super) runs: (usize, Option<usize>),
    /// How many runs a predictor is judged by. It is odd, so that they are not those of the fit.
    pub(super) trial_runs: usize,
    /// An observation is an outlier, and gets less weight in the fit, from this many times the median energy
    /// on. The edges in a picture are what its predictor is for, but a loud moment of audio is not.
    pub(super) tolerance: f32,
    /// How many rounds of reweighted least squares there are.
    pub(super) rounds: usize,
    /// What taps have to save on each value, in units of [`BIT`]. They take about as long to undo as all the
    /// rest.
    pub(super) toll: u32,
}

const GRID: Recipe = Recipe {
    above: &[(2, 0), (1, 1), (1, 0), (1, -1)],
    past: 2,
    others: [&[(0, 0), (1, 0), (0, 1), (0, 2), (1, 1), (1, -1)], &[(0, 0), (1, 0), (0, 1)]],
    runs: (96, None),
    trial_runs: 47,
    tolerance: 24.0,
    rounds: 1,
    toll: BIT / 16,
};

const SIGNAL: Recipe = Recipe {
    above: &[],
    past: 8,
    others: [&[(0, 0), (0, 1), (0, 2), (0, 3), (0, 4), (0, -1)], &[(0, 0), (0, 1), (0, 2)]],
    runs: (48, Some(20)),
    tolerance: 2.0,
    ..GRID
};

const TABLE: Recipe = Recipe {
    past: 3,
    others: [&[(0, 0), (0, 1)]; 2],
    runs: (16, None),
    trial_runs: 11,
    toll: BIT / 4,
    ..SIGNAL
};

const THOROUGH_GRID: Recipe = Recipe {
    above: &[(2, 1), (2, 0), (2, -1), (2, -2), (1, 2), (1, 1), (1, 0), (1, -1)],
    past: 3,
    others: [&[(0, 0), (1, 0), (0, 1), (0, 2), (1, 1), (1, -1), (0, -1), (2, 0), (1, 2), (2, -1)]; 2],
    runs: (384, None),
    trial_runs: 235,
    tolerance: 24.0,
    rounds: 2,
    toll: BIT / 32,
};

const THOROUGH_SIGNAL: Recipe = Recipe {
    above: &[],
    past: 16,
    others: [
        &[(0, 0), (0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (0, 6), (0, 7), (0, -1), (0, -2)],
        SIGNAL.others[0],
    ],
    runs: (384, Some(256)),
    tolerance: 2.0,
    ..THOROUGH_GRID
};

const THOROUGH_TABLE: Recipe =
    Recipe { past: 6, others: [SIGNAL.others[0]; 2], runs: (64, None), trial_runs: 55, ..THOROUGH_SIGNAL };

impl Recipe {
    pub(super) fn of(kind: Kind, care: Care) -> Self {
        match (kind, care == Care::Thorough) {
            (Kind::Grid, false) => GRID,
            (Kind::Signal, false) => SIGNAL,
            (Kind::Table, false) => TABLE,
            (Kind::Grid, true) => THOROUGH_GRID,
            (Kind::Signal, true) => THOROUGH_SIGNAL,
            (Kind::Table, true) => THOROUGH_TABLE,
        }
    }

    /// A cheap recipe, which is only good enough to compare kinds by.
    pub(super) fn rough(kind: Kind) -> Self {
        Self { runs: (32, None), toll: 0, ..Self::of(kind, Care::Quick) }
    }

    /// The taps, given how far back the fields are that could serve, nearest first.
    pub(super) fn taps(&self, sources: impl Iterator<Item = u8>) -> Vec<Tap> {
        let at = |back: u8, places: Places| places.iter().map(move |&(up, left)| Tap { back, up, left });
        let others = sources.zip(self.others).flat_map(|(back, places)| at(back, places));
        // The nearest comes last, since the decoder has to wait longest for it.
        let past = (1..=self.past).rev().map(|left| Tap { back: 0, up: 0, left });
        others.chain(at(0, self.above)).chain(past).collect()
    }
}
