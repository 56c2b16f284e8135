//! Finding the numbers in a record that stand for smaller integers, before the record is cut into fields.
//!
//! Their bytes look like noise, so the carries that `cuts` goes by would not show where they are. Instead
//! each position is read as a number, in a sample of the records: a *window*. `floats` and `factors` turn
//! most windows away within a few values. Part of a number often passes too, so `choice` picks among the
//! rest.
//!
//! The thresholds were set by hand, and none is derived.

mod array;
mod choice;
mod factors;
mod floats;
mod lattice;
mod palette;

pub(super) use array::{Array, widths};

use choice::Candidate;

use super::bits;
use crate::block::fields::{Conversion, Format, Meaning};
use crate::block::spread::spread;
use crate::kernel::{BIT, MAX_RECORD_WIDTH, Unit, Word};

/// How many records are looked at.
const SAMPLE: usize = 64;

/// A conversion has to save this much on each value, in units of [`BIT`], against the number as it is. In an
/// array it only has to do no harm, since it also shows where the numbers start.
const LEAST_GAIN: u32 = 2 * BIT;

/// In a record, a factor is this much at least besides its 2s. Bytes that are mostly 0 mimic those.
const LEAST_ODD_FACTOR: i64 = 5;

/// A window that leaves no more than this for each byte needs no rivals.
const CONVINCING: u32 = 2 * BIT;

/// In a record of more bytes than this, a double whose lower half looks like a float is taken for two singles,
/// unless it is a decimal.
const WIDE_RECORD: usize = 32;

/// Which conversions are looked for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// These are far quicker to rule out than the others.
    Decimals,
    All,
}

/// A number with a conversion.
#[derive(Clone, Copy)]
pub(super) struct Found {
    /// Where in the record it starts. It may run on into the next.
    start: usize,
    pub(super) format: Format,
}

impl Found {
    pub(super) fn covers(&self, place: usize, width: usize) -> bool {
        (place + width - self.start) % width < self.format.size
    }

    fn overlaps(&self, start: usize, size: usize, width: usize) -> bool {
        self.covers(start, width) || (self.start + width - start) % width < size
    }

    /// The position of its least significant byte.
    pub(super) fn lowest(&self, width: usize) -> usize {
        (self.start + if self.format.big_endian { self.format.size - 1 } else { 0 }) % width
    }
}

/// What is found in records of `width` bytes, if they are little-endian and if they are big-endian. No two
/// overlap, and one of the lists is empty.
pub(super) fn find(bytes: &[u8], width: usize, wanted: Wanted) -> [Vec<Found>; 2] {
    if width == 1 {
        return Default::default();
    }
    let sample = Sample::take(bytes, width, wanted);
    let mut candidates = sample.floats();
    if wanted == Wanted::Decimals {
        return choice::best(&candidates, width);
    }
    for size in [8, 4].into_iter().filter(|&size| size <= width) {
        // Multiples that are convincing still have rivals: the same, shifted by a zero byte.
        let wider = candidates.len();
        for window in sample.windows(size) {
            if !window.is_settled(&candidates[..wider]) {
                candidates.extend(window.as_multiples());
            }
        }
    }
    if candidates.is_empty() && width.is_multiple_of(2) && width <= MAX_RECORD_WIDTH {
        // Any two bytes that move together look like a 16-bit multiple. So all the record has to be, and exactly.
        candidates.extend(sample.windows(2).filter_map(Window::as_multiples).filter(|one| one.is_exact));
        let found = choice::best(&candidates, width);
        return if 2 * found.concat().len() == width { found } else { Default::default() };
    }
    choice::best(&candidates, width)
}

struct Sample<'a> {
    bytes: &'a [u8],
    width: usize,
    wanted: Wanted,
    /// Where the records start. Each has another and 8 bytes after it, and any few in a row lie far apart.
    records: [usize; SAMPLE],
}

/// The bytes at one position of every record, read as a number.
#[derive(Clone, Copy)]
struct Window<'a> {
    sample: &'a Sample<'a>,
    start: usize,
    size: usize,
    big_endian: bool,
}

impl<'a> Sample<'a> {
    fn take(bytes: &'a [u8], width: usize, wanted: Wanted) -> Self {
        let mut records = [0; SAMPLE];
        for (index, record) in spread(0..(bytes.len() - 8) / width - 1, SAMPLE).enumerate() {
            records[index * 19 % SAMPLE] = record * width;
        }
        Self { bytes, width, wanted, records }
    }

    fn windows(&self, size: usize) -> impl Iterator<Item = Window<'_>> {
        (0..self.width).flat_map(move |start| {
            [false, true].map(|big_endian| Window { sample: self, start, size, big_endian })
        })
    }

    /// How often the byte at `place` changes, if it looks like the top of floats of everyday size, zeros and NaNs.
    fn as_top_of_float(&self, place: usize) -> Option<usize> {
        let tops = || self.records[..12].iter().map(|record| self.bytes[record + place] & 0x7f);
        let fits = tops().filter(|top| !matches!(top, 0 | 0x30..=0x4f | 0x7f)).nth(1).is_none()
            && tops().filter(|top| matches!(top, 0x30..=0x4f)).count() >= 2;
        fits.then(|| tops().zip(tops().skip(1)).filter(|(top, next)| top != next).count())
    }

    fn floats(&self) -> Vec<Candidate> {
        let (width, mut candidates, mut repeating) = (self.width, Vec::new(), Vec::new());
        let mut tops =
            Vec::from_iter((0..width).filter_map(|place| Some((self.as_top_of_float(place)?, place))));
        // The steadiest are the likeliest, and may spare the work on the others.
        tops.sort_unstable();
        for size in [8, 4].into_iter().filter(|&size| size <= width) {
            for &(_, top) in &tops {
                for (big_endian, start) in [(false, (top + width + 1 - size) % width), (true, top)] {
                    let window = Window { sample: self, start, size, big_endian };
                    if window.is_settled(&candidates) {
                        continue;
                    }
                    let lower_top = (if big_endian { top + 4 } else { top + width - 4 }) % width;
                    let is_pair = size == 8 && tops.iter().any(|top| top.1 == lower_top);
                    let wanted = if is_pair && width > WIDE_RECORD { Wanted::Decimals } else { self.wanted };
                    let fit = if size == 8 {
                        floats::fit::<i64>(window, wanted)
                    } else {
                        floats::fit::<i32>(window, wanted)
                    };
                    candidates.extend(fit.unit.and_then(|unit| window.as_floats(unit)));
                    // Two singles that move together would make a fine palette, and hide from each other's taps.
                    repeating.extend((fit.has_repeats && !is_pair).then_some(window));
                }
            }
        }
        for window in repeating {
            if !window.is_settled(&candidates) {
                candidates.extend(palette::candidate(window));
            }
        }
        candidates
    }
}

impl Window<'_> {
    /// The number in the record that starts at `record`, with its sign.
    fn at(self, record: usize) -> i64 {
        let bytes = *self.sample.bytes[record + self.start..].first_chunk().expect("a record follows");
        let (word, spare) = (i64::from_ne_bytes(bytes).ordered(self.big_endian), 64 - 8 * self.size);
        (if self.big_endian { word } else { word << spare }) >> spare
    }

    /// The number in each record of the sample, and that in the record after it.
    fn pairs(self) -> impl Iterator<Item = (i64, i64)> + Clone {
        self.sample.records.iter().map(move |&record| (self.at(record), self.at(record + self.sample.width)))
    }

    /// Whether it overlaps a convincing candidate that is at least as wide.
    fn is_settled(self, candidates: &[Candidate]) -> bool {
        candidates.iter().any(|&Candidate { found, cost, is_exact }| {
            let size = found.format.size;
            is_exact
                && size >= self.size
                && cost <= CONVINCING * size as u32
                && found.overlaps(self.start, self.size, self.sample.width)
        })
    }

    fn is_whole_record(self) -> bool {
        self.size == self.sample.width
    }

    fn as_multiples(self) -> Option<Candidate> {
        let (estimate, mask) = factors::of_integers(self)?;
        let multiplier = estimate.factor.multiplier;
        let odd = multiplier >> multiplier.trailing_zeros();
        // Neighbours that move together, or against each other, look like one multiple of 65,537 or the like.
        let is_copy = self.size > 2
            && (odd.to_le_bytes().iter().all(|&byte| byte <= 1) || (odd > 0x7f && odd & (odd + 1) == 0));
        if !self.is_whole_record() && (odd < LEAST_ODD_FACTOR || is_copy) {
            return None;
        }
        let integer = |value: i64| {
            (!factors::is_marker(value, 8 * self.size as u32)).then(|| estimate.quotient(value & mask))
        };
        self.judge(
            Conversion { factor: Some(estimate.factor), meaning: Meaning::Integer },
            estimate.cost,
            integer,
        )
    }

    /// Floats with this unit, and with a factor if their integers have one.
    fn as_floats(self, unit: Unit) -> Option<Candidate> {
        let integer = |float: i64| {
            if self.size == 8 { floats::integer(unit, float) } else { floats::integer(unit, float as i32) }
        };
        let sampled = if self.sample.wanted == Wanted::All { SAMPLE } else { 0 };
        let pairs = Vec::from_iter(
            self.pairs().take(sampled).filter_map(|(float, next)| integer(float).zip(integer(next))),
        );
        // A decimal has no room for a factor, but a division by its power of ten does the same.
        let general = if matches!(unit, Unit::Decimal(_)) { Unit::Over(unit.constant()) } else { unit };
        let estimate = factors::find(pairs.into_iter(), 8 * self.size as u32, u64::MAX);
        let extra = if self.size == 8 {
            floats::cost_of_misses::<i64>(self, unit)
        } else {
            floats::cost_of_misses::<i32>(self, unit)
        };
        match estimate.filter(|_| Unit::CONSTANTS.contains(&general.constant())) {
            Some(estimate) => {
                let conversion =
                    Conversion { factor: Some(estimate.factor), meaning: Meaning::Float(general) };
                self.judge(conversion, extra + estimate.cost, |float| {
                    Some(estimate.quotient(integer(float)?))
                })
            }
            None => self.judge(Conversion { factor: None, meaning: Meaning::Float(unit) }, extra, integer),
        }
    }

    /// The candidate, if it gains enough. `integer` converts a value, and `extra` is what its lists take for each.
    fn judge(
        self,
        conversion: Conversion,
        extra: u32,
        integer: impl Fn(i64) -> Option<i64>,
    ) -> Option<Candidate> {
        let both =
            self.pairs().filter_map(|(value, next)| Some(((value, next), (integer(value)?, integer(next)?))));
        let (values, integers): (Vec<_>, Vec<_>) = both.unzip();
        let cost = cost_of(&integers)? + extra;
        // A decimal is seldom one by chance, and this estimate is too rough to overrule that.
        let is_decimal = matches!(conversion.meaning, Meaning::Float(Unit::Decimal(_)));
        let Self { start, size, big_endian, .. } = self;
        let found = Found { start, format: Format { size, big_endian, conversion: Some(conversion) } };
        let least_gain = if self.is_whole_record() { 0 } else { LEAST_GAIN };
        (is_decimal || cost + least_gain <= cost_of(&values)?).then_some(Candidate {
            found,
            cost,
            is_exact: extra == 0,
        })
    }
}

/// Roughly what numbers like the first of each pair cost, as they are or as deltas, in units of [`BIT`].
fn cost_of(pairs: &[(i64, i64)]) -> Option<u32> {
    let first = pairs.first()?.0;
    let union = pairs
        .iter()
        .fold(0, |union, &(value, next)| union | value.wrapping_sub(first) | next.wrapping_sub(first));
    let spread_of = |number: fn(&(i64, i64)) -> i64| {
        let numbers = Vec::from_iter(pairs.iter().map(number));
        let centre = bits::median(&numbers);
        let sizes = numbers
            .iter()
            .map(|number| bits::size(number.wrapping_sub(centre) >> (union.trailing_zeros() % 64)));
        sizes.sum::<usize>() as u32 * BIT / pairs.len() as u32
    };
    Some(spread_of(|pair| pair.0).min(spread_of(|pair| pair.1.wrapping_sub(pair.0))))
}
