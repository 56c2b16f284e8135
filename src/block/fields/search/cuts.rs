//! Where a record's fields begin and end, and in which order their bytes come.
//!
//! When the low byte of a number wraps around, the next one takes a carry. So two bytes belong together if
//! the carries of the one shrink the deltas of the other.
//!
//! The thresholds were set by hand, and none is derived.

use std::ops::Range;

use super::channels::MAX_CHANNELS;
use super::conversions::Found;
use super::{spread, uniform};
use crate::block::fields::{Field, Format, Layout};
use crate::kernel::{Kernel, MAX_RECORD_WIDTH, STRIP};

/// How many records are sampled.
const SAMPLE: usize = 96;

/// A *quiet* byte changes in at most one record in this many.
const QUIET_PARTS: i32 = 32;

/// A *random* byte's deltas have more than this many tenths of a bit, where uniform noise has 60.
const RANDOM_TENTHS: i32 = 55;

/// A *jumpy* byte changes in at most this many percent of the records, and then by this many tenths of a bit.
const JUMPY_PERCENT: i32 = 90;
const JUMP_TENTHS: i32 = 35;

/// Records are not numbers if more than this many percent of the bytes that change are jumpy, unless they have
/// a conversion for each this many bytes.
const MOST_JUMPY_PERCENT: usize = 75;
const BYTES_PER_CONVERSION: usize = 32;

/// The byte order is clear if its carries save this many times what those of the other do.
const CLEAR_VOTE: i32 = 4;

/// What a sample says of one byte of the record.
#[derive(Clone, Copy, Default)]
struct Byte {
    samples: i32,
    changes: i32,
    /// The bits in its first-order deltas, and in its second-order ones.
    bits: [i32; 2],
    /// The same with carries from the byte before it (little-endian), and from the byte after (big-endian).
    linked_bits: [[i32; 2]; 2],
    carries: [i32; 2],
}

impl Byte {
    fn is_quiet(&self) -> bool {
        QUIET_PARTS * self.changes <= self.samples
    }

    fn least_bits(&self) -> i32 {
        self.bits[0].min(self.bits[1])
    }

    fn is_random(&self) -> bool {
        10 * self.least_bits() > RANDOM_TENTHS * self.samples
    }

    /// Whether it either stays or changes by much, as the bytes of text and of programs do. A number changes
    /// little and often.
    fn is_jumpy(&self) -> bool {
        100 * self.changes <= JUMPY_PERCENT * self.samples && 10 * self.bits[0] >= JUMP_TENTHS * self.changes
    }

    fn saved(&self, side: usize) -> i32 {
        self.least_bits() - self.linked_bits[side][0].min(self.linked_bits[side][1])
    }

    /// Whether the carries from one side save bits (1) or cost bits (-1) beyond sampling noise, or neither
    /// (0).
    fn evidence(&self, side: usize) -> i32 {
        let saved = self.saved(side);
        i32::from(saved.abs() > (2 * self.carries[side]).isqrt()) * saved.signum()
    }
}

/// The few likely layouts, as yet without predictors. What was `found` with a conversion is listed for each byte order, little-endian first.
pub(super) fn layouts(kernel: Kernel, bytes: &[u8], width: usize, found: &[Vec<Found>; 2]) -> Vec<Layout> {
    let record = sample(kernel, bytes, width);
    let moving = || record.iter().filter(|byte| !byte.is_quiet());
    if 100 * moving().filter(|byte| byte.is_jumpy()).count() > MOST_JUMPY_PERCENT * moving().count()
        && found.iter().all(|found| BYTES_PER_CONVERSION * found.len() < width)
    {
        return Vec::new();
    }
    let vote = |side: usize| {
        record.iter().filter(|byte| byte.evidence(side) > 0).map(|byte| byte.saved(side)).sum::<i32>()
    };
    let (little, big) = (vote(0), vote(1));
    let is_clear = little.max(big) > CLEAR_VOTE * little.min(big);
    let is_open = !is_clear && width > 1 && record.iter().any(Byte::is_random);
    let converted: usize = found.iter().flatten().map(|found| found.format.size).sum();
    let orders: &[bool] = match found.each_ref().map(|found| !found.is_empty()) {
        [false, false] if is_open => &[false, true],
        [false, false] => &[big > little],
        // Round floats seldom carry, and a few bytes of a wide record may pass for one by chance.
        _ if is_clear && width > MAX_RECORD_WIDTH && 2 * converted < width => &[big > little],
        [_, big] => &[big],
    };
    let cuts = orders.iter().map(|&big_endian| cut(&record, big_endian, &found[usize::from(big_endian)]));
    let mut layouts: Vec<Layout> = cuts.collect();
    if converted == 0 {
        layouts.extend(uniform::rival(bytes, &layouts));
    }
    layouts
}

fn sample(kernel: Kernel, bytes: &[u8], width: usize) -> Vec<Byte> {
    let mut record = vec![Byte::default(); width];
    let strips = width.div_ceil(STRIP);
    let records = (bytes.len() - 2 * width - strips * STRIP - 1) / width;
    let starts = spread(1..records, SAMPLE.min(records));
    for strip in 0..strips {
        let sums = kernel.carries(bytes, starts.clone().map(|index| index * width + strip * STRIP), width);
        for lane in 0..STRIP {
            let byte = &mut record[(strip * STRIP + lane) % width];
            byte.samples += starts.size_hint().0 as i32;
            byte.changes += i32::from(sums.changes[lane]);
            for index in 0..2 {
                byte.bits[index] += i32::from(sums.bits[index][lane]);
                for order in 0..2 {
                    byte.linked_bits[index][order] += i32::from(sums.linked_bits[index][order][lane]);
                }
                byte.carries[index] += i32::from(sums.carries[index][lane]);
            }
        }
    }
    record
}

/// The record as a ring, since its start is not known yet. It runs in the direction in which bytes grow in
/// significance.
struct Ring<'a> {
    record: &'a [Byte],
    big_endian: bool,
    /// The position of the ring's first byte in that direction.
    origin: usize,
}

impl Ring<'_> {
    /// Where in the record byte `index` of the ring is.
    fn place(&self, index: usize) -> usize {
        let ahead = (self.origin + index) % self.record.len();
        if self.big_endian { self.record.len() - 1 - ahead } else { ahead }
    }

    fn byte(&self, index: usize) -> &Byte {
        &self.record[self.place(index)]
    }

    /// Whether byte `index` is the next higher one of the number that the byte before it is in.
    fn continues(&self, index: usize) -> bool {
        let (lower, own) = (self.byte(index + self.record.len() - 1), self.byte(index));
        let side = usize::from(self.big_endian);
        // A higher byte changes far less than the one below it, unless that is noise.
        let is_calmer = lower.is_random() || 2 * own.least_bits() <= lower.bits[0].max(lower.bits[1]);
        let leans = own.saved(side) > 0 && !lower.is_quiet() && 2 * own.least_bits() <= lower.least_bits();
        let is_likely = match own.evidence(side) {
            0 => !own.is_quiet() && (lower.is_random() || leans),
            // Carries from a random byte into a noisy one seem to cost a little, but it belongs to no other
            // number.
            -1 => lower.is_random() && own.least_bits() > 2 * own.samples,
            _ => true,
        };
        is_calmer && is_likely
    }

    /// Whether the quiet byte `index` can be put on top of the number before it at no cost. A signed
    /// number would seem to wrap whenever it passes zero.
    fn can_extend(&self, index: usize) -> bool {
        self.byte(index).evidence(self.big_endian.into()) >= 0
    }
}

fn cut(record: &[Byte], big_endian: bool, found: &[Found]) -> Layout {
    let width = record.len();
    let mut ring = Ring { record, big_endian, origin: 0 };
    let found_at = |place: usize| found.iter().find(|converted| converted.covers(place, width));
    let is_lowest = |ring: &Ring, index: usize| {
        found_at(ring.place(index)).is_some_and(|converted| converted.lowest(width) == ring.place(index))
    };
    // The ring is opened where a number surely starts: best at the byte that changes most.
    ring.origin = (0..width)
        .max_by_key(|&index| (is_lowest(&ring, index), !ring.continues(index), ring.byte(index).bits[0]))
        .unwrap_or_default();

    let mut numbers: Vec<Range<usize>> = Vec::new();
    for index in 0..width {
        let converted = found_at(ring.place(index));
        let after_found = found_at(ring.place(index + width - 1)).is_some();
        let continues = if converted.is_some() {
            !is_lowest(&ring, index)
        } else {
            !after_found && ring.continues(index)
        };
        match numbers.last_mut() {
            Some(number) if continues => number.end += 1,
            _ => numbers.push(index..index + 1),
        }
    }
    // The low bytes of a long chain are noise, and lose nothing by standing apart.
    let mut numbers: Vec<Range<usize>> = numbers.into_iter().flat_map(from_the_top).collect();
    if !(found.is_empty() && make_uniform(&ring, &mut numbers)) && width > 4 {
        let is_found = |number: &Range<usize>| found_at(ring.place(number.start)).is_some();
        numbers.dedup_by(|next, number| {
            let fits =
                number.len() != 4 || (number.start..number.end).all(|index| ring.byte(index).is_quiet());
            let joins = is_quiet(&ring, next)
                && fits
                && ring.can_extend(next.start)
                && number.len() + next.len() <= 8
                && !is_found(number)
                && !is_found(next);
            if joins {
                number.end = next.end;
            }
            joins
        });
    }

    if big_endian {
        numbers.reverse();
    }
    let first = &numbers[0];
    let phase = ring.place(if big_endian { first.end - 1 } else { first.start });
    let field = |number: &Range<usize>| {
        let integer = Format { size: number.len(), big_endian, conversion: None };
        let format = found_at(ring.place(number.start)).map_or(integer, |converted| converted.format);
        Field { format, order: 1, taps: None }
    };
    Layout { phase, row: 0, fields: numbers.iter().map(field).collect() }
}

fn is_quiet(ring: &Ring, number: &Range<usize>) -> bool {
    number.clone().all(|index| ring.byte(index).is_quiet())
}

/// Cuts a chain of bytes into numbers of at most 8, of which only the lowest may be shorter.
fn from_the_top(chain: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    (0..chain.len().div_ceil(8))
        .rev()
        .map(move |part| chain.end.saturating_sub(8 * part + 8).max(chain.start)..chain.end - 8 * part)
}

/// Gives the numbers one size, if their quiet high bytes allow it. Channels of one size can predict each
/// other. Returns whether they now have one.
fn make_uniform(ring: &Ring, numbers: &mut Vec<Range<usize>>) -> bool {
    let width = ring.record.len();
    let active: Vec<&Range<usize>> = numbers.iter().filter(|number| !is_quiet(ring, number)).collect();
    let fits = |&size: &usize| {
        width.is_multiple_of(size)
            // In a table, quiet bytes are better joined to the number below them than made fields of their own.
            && (width / size <= MAX_CHANNELS || active.len() == width / size)
            && active.iter().all(|number| {
                number.start % size == 0
                    && (number.len() == size || (number.len() < size && ring.can_extend(number.end)))
            })
    };
    // Single bytes in a wide record are flags and codes, and not channels.
    let longest = if active.len() <= 1 {
        MAX_RECORD_WIDTH
    } else {
        4.max(active.iter().map(|number| number.len()).max().unwrap_or(0))
    };
    let Some(size) = (1..=longest).rev().find(fits).filter(|&size| size > 1 || width <= 4) else {
        return false;
    };
    *numbers = (0..width).step_by(size).map(|start| start..start + size).collect();
    true
}
