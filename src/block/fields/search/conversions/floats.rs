//! Finding what made floats of integers: a power of ten, any other constant, or a formula that we do not know.
//!
//! Each candidate for the unit is judged by how many floats of the sample it gives back bit for bit. The
//! thresholds were set by hand, and none is derived.

use super::{SAMPLE, Wanted, Window, lattice};
use crate::kernel::{BIT, Unit, Word, float_of, value_of};

/// Fewer floats than this, zeros and NaNs aside, are too few to show a unit.
const MIN_FLOATS: usize = 8;

/// A field that changes less often than this in the sample costs next to nothing as it is.
const MIN_CHANGES: usize = 4;

/// An exception costs about as much as one more decimal place for this many values, with a margin.
const VALUES_PER_EXCEPTION: usize = 40;

/// A float is *near* its integer's if they are at most this many ULPs apart.
const NEAR: u64 = 4;

/// A unit has to come near this many percent of the floats.
const LEAST_NEAR_PERCENT: usize = 75;

/// About what a list of corrections takes for each float, if any needs one, in units of [`BIT`].
const CORRECTION_COST: u32 = 2 * BIT;

#[derive(Default)]
pub(super) struct Fit {
    pub(super) unit: Option<Unit>,
    /// Whether no unit is exact, and the floats repeat often enough that there may be few of them.
    pub(super) has_repeats: bool,
}

/// Any float is a multiple of something, if its integer may have as many digits as its precision. So an integer has
/// to be below the first of these, and below the second if its float is only near.
fn limits<W: Word>() -> (f64, f64) {
    if W::SIZE == 4 { (4e6, 2.5e5) } else { (1e14, 7e13) }
}

fn is_ordinary<W: Word>(float: &W) -> bool {
    value_of(*float) != 0.0 && value_of(*float).is_finite()
}

/// The best unit for the floats in `window`.
pub(super) fn fit<W: Word>(window: Window, wanted: Wanted) -> Fit {
    let mut floats = Vec::with_capacity(SAMPLE);
    floats.extend(window.sample.records.iter().map(|&record| W::of(window.at(record))).filter(is_ordinary));
    if floats.len() < MIN_FLOATS
        || floats.windows(2).filter(|pair| pair[0] != pair[1]).count() + 1 < MIN_CHANGES
    {
        return Fit::default();
    }
    let decimal = decimal(&floats);
    if wanted == Wanted::Decimals
        || decimal.is_some_and(|unit| floats.iter().all(|&float| miss(unit, float) == Some(0)))
    {
        return Fit { unit: decimal, has_repeats: false };
    }

    let count = floats.len();
    floats.sort_unstable();
    floats.dedup();
    let score = |unit: Unit| {
        let misses = floats.iter().filter_map(|&float| miss(unit, float));
        let (exact, near) =
            misses.fold((0, 0), |(exact, near), miss| (exact + usize::from(miss == 0), near + 1));
        // A decimal takes no corrections.
        (exact, if matches!(unit, Unit::Decimal(_)) { exact } else { near }, unit)
    };
    let others = candidates(&floats)
        .into_iter()
        .map(score)
        .filter(|&(_, near, _)| 100 * near >= LEAST_NEAR_PERCENT * floats.len());
    // The first of equals is the simplest.
    let best = decimal
        .map(score)
        .into_iter()
        .chain(others)
        .min_by_key(|&(exact, near, _)| usize::MAX - exact - near);
    let is_exact = best.is_some_and(|(exact, near, _)| exact == near);
    Fit { unit: best.map(|(_, _, unit)| unit), has_repeats: !is_exact && floats.len() + 2 <= count }
}

/// The integer that `float` is near to, if any.
pub(super) fn integer<W: Word>(unit: Unit, float: W) -> Option<i64> {
    miss(unit, float).map(|_| unit.integer(float).get())
}

/// About what corrections and exceptions take for each float of `window`, in units of [`BIT`].
pub(super) fn cost_of_misses<W: Word>(window: Window, unit: Unit) -> u32 {
    let floats = window.sample.records.iter().map(|&record| W::of(window.at(record))).filter(is_ordinary);
    let misses = floats.map(|float| miss(unit, float));
    let (exceptions, any_near) = misses
        .fold((0, false), |(count, any), miss| (count + u32::from(miss.is_none()), any || miss > Some(0)));
    exceptions * W::BITS * BIT / SAMPLE as u32 + u32::from(any_near) * CORRECTION_COST
}

/// How many ULPs `float` is from its integer's, if it is near.
fn miss<W: Word>(unit: Unit, float: W) -> Option<u64> {
    let ulps = float.minus(unit.float(unit.integer(float))).get().unsigned_abs();
    let limit = if ulps == 0 { limits::<W>().0 } else { limits::<W>().1 };
    (ulps <= NEAR && (value_of(float) * unit.per_one()).abs() < limit).then_some(ulps)
}

/// The decimals that have room for `float`, with the fewest places first.
fn decimals_for<W: Word>(float: W) -> impl Iterator<Item = Unit> {
    let has_room = move |unit: &Unit| (value_of(float) * unit.constant()).abs() < limits::<W>().0;
    (0..=Unit::max_places(W::SIZE)).map(Unit::Decimal).take_while(has_room)
}

/// The decimal that serves nearly all of the floats, as it does those that were read from text.
fn decimal<W: Word>(floats: &[W]) -> Option<Unit> {
    let (mut needs, mut misses) = (Vec::with_capacity(SAMPLE), 0);
    for &float in floats {
        match decimals_for(float).position(|unit| unit.float(unit.integer(float)) == float) {
            Some(places) => needs.push(places as u8),
            None => misses += 1,
        }
        if misses > 2 + needs.len() / 8 {
            return None;
        }
    }
    needs.sort_unstable();
    (needs.len() >= MIN_FLOATS)
        .then(|| Unit::Decimal(needs[needs.len() - 1 - needs.len() / VALUES_PER_EXCEPTION]))
}

/// The units that may have made these distinct floats, the likeliest first.
fn candidates<W: Word>(floats: &[W]) -> Vec<Unit> {
    let mut units = Vec::new();
    if floats.len() < MIN_FLOATS {
        return units;
    }
    let single = |constant: f64| f64::from(constant as f32);
    let precision = if W::SIZE == 4 { f32::EPSILON.into() } else { f64::EPSILON };
    if let Some(spacing) = lattice::spacing(floats.iter().map(|&float| value_of(float)), precision) {
        // People write round constants, which a program may have inverted, or rounded to a single.
        let (step, count) = (spacing.roundest(), spacing.inverse().roundest());
        units.push(Unit::Over(count));
        units.extend([step, 1.0 / count, single(step), single(1.0 / count)].map(Unit::Times));
        for ulps in [0, -1, 1, -2, 2] {
            let nudged = |constant: f64| value_of(float_of::<W>(constant).plus(W::of(ulps)));
            units.extend([Unit::Times(nudged(spacing.size)), Unit::Over(nudged(1.0 / spacing.size))]);
        }
        units.push(Unit::Times(spacing.size));
    }
    // Powers of ten can be found in integers that are too large for their spacing to show.
    let few: [W; 4] = std::array::from_fn(|index| floats[(2 * index + 1) * floats.len() / 8]);
    let steps = decimals_for(few[2]).map(|decimal| 1.0 / decimal.constant());
    let fits_few = |&unit: &Unit| few.iter().filter(|&&float| miss(unit, float) != Some(0)).nth(1).is_none();
    units.extend(steps.flat_map(|step| [step, single(step)]).map(Unit::Times).filter(fits_few).take(2));
    units.retain(|unit| Unit::CONSTANTS.contains(&unit.constant()));
    units
}
