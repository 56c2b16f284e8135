//! The spacing of floats that are all about multiples of one number: their approximate GCD.
//!
//! It is Euclid's algorithm, with a bound on the rounding error carried along. The error grows with the
//! quotients, so it starts on the smallest gaps between the floats. Each larger length that turns out to be a
//! multiple then gives the spacing more digits. The thresholds were set by hand, and none is derived.

/// A length is known to be a certain multiple only while the error is below this share of the spacing.
const MOST_ERROR: f64 = 0.25;

/// After this many gaps, another may make the spacing at most this many times finer. Any stray value would
/// be a multiple of something finer still.
const FIRST_GAPS: usize = 3;
const MOST_REFINEMENT: f64 = 16.0;

/// A positive number, and how far it may be from the true one.
#[derive(Clone, Copy)]
pub(super) struct Length {
    pub(super) size: f64,
    error: f64,
}

/// The spacing of some distinct `values`, each of which may be off by `precision` times itself.
pub(super) fn spacing(values: impl Iterator<Item = f64>, precision: f64) -> Option<Length> {
    let mut values: Vec<f64> = values.collect();
    // The caller sorted them by their bits, which leaves two runs.
    values.sort_by(f64::total_cmp);
    let between =
        |low: f64, high: f64| Length { size: high - low, error: (low.abs() + high.abs()) * precision };
    let mut gaps: Vec<Length> = values.windows(2).map(|pair| between(pair[0], pair[1])).collect();
    gaps.retain(|gap| gap.error < gap.size * MOST_ERROR);
    gaps.sort_unstable_by_key(|gap| (gap.size.to_bits(), gap.error.to_bits()));
    // A stray value cuts a gap in two, so the smallest gaps are the likeliest to be wrong.
    let rough =
        [0, gaps.len() / 8, gaps.len() / 3].into_iter().find_map(|skipped| of_gaps(&gaps[skipped..]))?;
    let middle = values[values.len() / 2];
    let spans = values.iter().filter(|&&value| value > middle).map(|&value| between(middle, value));
    let lengths = spans.chain(values.iter().map(|value| between(0.0, value.abs())));
    Some(lengths.fold(rough, |spacing, length| spacing.joined(length, MOST_REFINEMENT).unwrap_or(spacing)))
}

/// The spacing of most of the `gaps`, which ascend.
fn of_gaps(gaps: &[Length]) -> Option<Length> {
    let (mut spacing, mut misses) = (*gaps.first()?, 0);
    for (index, &gap) in gaps.iter().enumerate().skip(1) {
        match spacing.joined(gap, if index < FIRST_GAPS { f64::MAX } else { MOST_REFINEMENT }) {
            Some(joined) => spacing = joined,
            None if misses > 1 + index / 4 => return None,
            None => misses += 1,
        }
    }
    Some(spacing)
}

impl Length {
    /// The spacing that this and `other` are both multiples of, if it is certain and not too much finer.
    fn joined(self, other: Self, most_refinement: f64) -> Option<Self> {
        let (mut larger, mut gcd) = (other, self);
        loop {
            let quotient = (larger.size / gcd.size).round();
            let rest = Self {
                size: (larger.size - quotient * gcd.size).abs(),
                error: larger.error + quotient * gcd.error,
            };
            let is_certain = rest.error < gcd.size * MOST_ERROR && self.size <= gcd.size * most_refinement;
            if !is_certain {
                return None;
            } else if rest.size <= rest.error {
                break;
            }
            (larger, gcd) = (gcd, rest);
        }
        let count = (other.size / gcd.size).round();
        let finer = Self { size: other.size / count, error: other.error / count };
        (count * gcd.error < gcd.size * MOST_ERROR).then_some(if finer.error < gcd.error {
            finer
        } else {
            gcd
        })
    }

    pub(super) fn inverse(self) -> Self {
        Self { size: 1.0 / self.size, error: self.error / (self.size * self.size) }
    }

    /// The number within the error that has the fewest decimal places.
    pub(super) fn roundest(self) -> f64 {
        let powers = std::iter::successors(Some(1.0), |power| Some(power * 10.0)).take(23);
        let mut rounded = powers.map(|power: f64| (self.size * power).round() / power);
        rounded.find(|rounded| (rounded - self.size).abs() <= self.error).unwrap_or(self.size)
    }
}
