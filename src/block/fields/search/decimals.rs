//! Finding floats that were read from decimal text, such as 21.37.

use super::spread;
use crate::block::fields::Format;
use crate::kernel::{Divisor, Word};

/// How many records are looked at.
const SAMPLE: usize = 64;

pub(super) struct Decimal {
    /// Where in the record it starts. It may run on into the next.
    start: usize,
    pub(super) format: Format,
}

impl Decimal {
    pub(super) fn covers(&self, place: usize, width: usize) -> bool {
        (place + width - self.start) % width < self.format.size
    }

    /// The place of its least significant byte.
    pub(super) fn lowest(&self, width: usize) -> usize {
        (self.start + if self.format.big_endian { self.format.size - 1 } else { 0 }) % width
    }
}

/// The decimals in records of `width` bytes, for one byte order. They do not overlap.
pub(super) fn find(bytes: &[u8], width: usize, big_endian: bool) -> Vec<Decimal> {
    let mut found: Vec<Decimal> = Vec::new();
    if width < 4 {
        return found;
    }
    // In an order that puts far-apart records first, since most candidates are dropped after a few.
    let records: Vec<usize> =
        spread(0..(bytes.len() - 8) / width - 1, SAMPLE).map(|index| index * width).collect();
    let records: Vec<usize> = (0..SAMPLE).map(|index| records[index * 27 % SAMPLE]).collect();
    let is_top = |place: &usize| {
        let tops = || records[..12].iter().map(|record| bytes[record + place] & 0x7f);
        tops().filter(|top| !matches!(top, 0 | 0x30..=0x4f | 0x7f)).count() <= 1
            && tops().filter(|top| matches!(top, 0x30..=0x4f)).count() >= 2
    };
    let tops: Vec<usize> = (0..width).filter(is_top).collect();
    for size in [8, 4].into_iter().filter(|&size| size <= width) {
        for &top in &tops {
            let start = if big_endian { top } else { (top + width + 1 - size) % width };
            let clashes =
                |other: &Decimal| (start..start + size).any(|place| other.covers(place % width, width));
            if found.iter().any(clashes) {
                continue;
            }
            let floats = records.iter().map(|record| &bytes[record + start..]);
            let places = match size {
                8 => places(floats.map(|bytes| {
                    i64::from_ne_bytes(*bytes.first_chunk().expect("a record follows")).ordered(big_endian)
                })),
                _ => places(floats.map(|bytes| {
                    i32::from_ne_bytes(*bytes.first_chunk().expect("a record follows")).ordered(big_endian)
                })),
            };
            found.extend(
                places.map(|places| Decimal {
                    start,
                    format: Format { size, big_endian, places: Some(places) },
                }),
            );
        }
    }
    found
}

/// How many decimal places serve nearly all of the floats, if they have digits to spare.
fn places<W: Word>(floats: impl Iterator<Item = W>) -> Option<u8> {
    // Any float is a decimal if it may have as many digits as its precision.
    let limit: f64 = if W::SIZE == 4 { 4e6 } else { 1e14 };
    let mut needs: Vec<u8> = Vec::with_capacity(SAMPLE);
    let (mut misses, mut changes, mut last) = (0, 0, W::of(0));
    for float in floats {
        let value = if W::SIZE == 4 {
            f32::from_bits(float.get() as u32).into()
        } else {
            f64::from_bits(float.get() as u64)
        };
        if value == 0.0 || !value.is_finite() {
            continue;
        }
        let scales = std::iter::successors(Some(Divisor::new(0)), |divisor| Some(divisor.next()));
        let mut scales = (0..=Divisor::max_exponent(W::SIZE))
            .zip(scales)
            .take_while(|(_, divisor)| divisor.scaled(value).abs() < limit);
        match scales.find(|(_, divisor)| divisor.float(divisor.integer(float)) == float) {
            Some((places, _)) => needs.push(places),
            None => misses += 1,
        }
        if misses > 2 + needs.len() / 8 {
            return None;
        }
        changes += usize::from(std::mem::replace(&mut last, float) != float);
    }
    needs.sort_unstable();
    // An exception costs as much as one more place for about 20 values.
    (changes >= 4 && needs.len() >= 8).then(|| needs[needs.len() - 1 - needs.len() / 40])
}
