//! From the string to the coded bytes. The caller gives the layout, and the smaller choices are random.

use fastrand::Rng;

use super::super::FIELDS;
use super::super::bits::{Bits, padded, push_field};
use super::super::write::size;
use super::*;

pub fn write(
    string: &[u8],
    layout: &Layout,
    rng: &mut Rng,
    mut inner: impl FnMut(&[u8]) -> Vec<u8>,
) -> Vec<u8> {
    let (head, body) = string.split_at(layout.phase);
    let records = body.chunks_exact(layout.width());
    let coded = [&layout.header(), head, records.remainder()].concat();
    let mut encoder =
        Encoder { coded, rng, inner: &mut inner, row: layout.row, steps: Vec::new(), symbols: Vec::new() };
    let mut offset = 0;
    for field in &layout.fields {
        let value = |record: &[u8]| {
            let mut bytes = record[offset..][..field.size].to_vec();
            if !field.big_endian {
                bytes.reverse();
            }
            wrapped(
                bytes.into_iter().fold(0, |value, byte| value << 8 | i64::from(byte)),
                8 * field.size as u32,
            )
        };
        encoder.field(field, records.clone().map(value).collect());
        offset += field.size;
    }
    encoder.coded
}

pub fn signed(number: i64) -> Vec<u8> {
    let (mut rest, mut bytes) = (folded(number), Vec::new());
    while rest >= 128 {
        bytes.push(rest as u8 | 128);
        rest >>= 7;
    }
    [bytes, vec![rest as u8]].concat()
}

fn folded(number: i64) -> u64 {
    if number >= 0 { 2 * number as u64 } else { 2 * !number as u64 + 1 }
}

impl Layout {
    /// All that comes before the head.
    pub fn header(&self) -> Vec<u8> {
        let mut coded =
            [vec![FIELDS, (self.fields.len() - 1) as u8, self.phase as u8], size(self.row)].concat();
        for field in &self.fields {
            let flags =
                [(8, field.big_endian), (64, field.conversion.is_some()), (128, !field.sets.is_empty())];
            let flags: u8 = flags.into_iter().map(|(flag, is_set)| flag * u8::from(is_set)).sum();
            coded.push(field.size as u8 - 1 + 16 * field.order + flags);
            coded.extend(field.conversion.iter().flat_map(Conversion::bytes));
            if !field.sets.is_empty() {
                coded.extend([field.taps.len() as u8, field.precision as u8]);
                coded.extend(field.taps.iter().flat_map(Tap::bytes));
                coded.extend(size(field.sets.len()));
                coded.extend(field.sets.concat().into_iter().flat_map(signed));
            }
        }
        coded
    }
}

impl Tap {
    fn bytes(&self) -> [u8; 3] {
        [self.back as u8, self.up as u8, self.left as u8]
    }
}

pub(super) struct Encoder<'a> {
    pub(super) coded: Vec<u8>,
    pub(super) rng: &'a mut Rng,
    inner: &'a mut dyn FnMut(&[u8]) -> Vec<u8>,
    row: usize,
    /// Those of each field so far.
    steps: Vec<Vec<i64>>,
    symbols: Vec<Vec<u8>>,
}

impl Encoder<'_> {
    fn field(&mut self, field: &Field, wanted: Vec<i64>) {
        let w = field.word_bits();
        let values = field.conversion.map_or(wanted.clone(), |conversion| {
            conversion
                .integers(w, &wanted)
                .0
                .into_iter()
                .map(|integer| conversion.quotient(w, integer))
                .collect()
        });
        let first = if self.rng.bool() { values[0] } else { self.rng.i64(..) };
        let shared_zeros =
            values.iter().map(|value| value.wrapping_sub(first).trailing_zeros()).min().unwrap();
        let zeros = self.rng.u32(..=shared_zeros.min(8 * field.size as u32 - 1));
        self.coded.extend([vec![zeros as u8], signed(first)].concat());

        let mut steps = Vec::from_iter(values.iter().map(|value| value.wrapping_sub(first) >> zeros));
        for _ in 0..field.order {
            (1..steps.len()).rev().for_each(|i| steps[i] = steps[i].wrapping_sub(steps[i - 1]));
        }
        self.steps.push(steps.iter().map(|&step| wrapped(step, w)).collect());
        let residual =
            |(i, step): (usize, &i64)| step.wrapping_sub(field.prediction(&self.steps, self.row, i));
        let residuals = Vec::from_iter(steps.iter().enumerate().map(residual));
        self.numbers(&residuals, w, 1, true);

        if let Some(conversion) = field.conversion {
            self.convert(conversion, w, &wanted);
        }
    }

    pub(super) fn numbers(&mut self, numbers: &[i64], w: u32, tier: usize, has_classes: bool) {
        let centre = if self.rng.bool() { 0 } else { self.rng.choice(numbers).copied().unwrap_or(i64::MIN) };
        let numbers = Vec::from_iter(numbers.iter().map(|number| wrapped(number.wrapping_sub(centre), w)));
        let fits = |shift: &u32| numbers.iter().all(|number| folded(number >> shift) <= 255);
        let least = (0..w).find(fits).unwrap();
        let escapes = tier < MAX_TIERS && self.rng.u8(..3) > 0;
        let shift = match (escapes, self.rng.u8(..8)) {
            (true, _) => self.rng.u32(..=least),
            (false, 0) => self.rng.u32(least..w),
            (false, _) => least,
        };
        self.coded.extend([vec![shift as u8 + 128 * u8::from(escapes)], signed(centre)].concat());

        let highs = numbers.iter().map(|number| number >> shift);
        let symbols = Vec::from_iter(highs.clone().map(|high| folded(high).min(255) as u8));
        if has_classes {
            self.symbols(symbols)
        } else {
            self.sequence(&symbols)
        }
        if escapes {
            self.numbers(&Vec::from_iter(highs.filter(|&high| folded(high) >= 255)), w, tier + 1, false);
        }
        let mut bits = Bits::new();
        numbers.iter().for_each(|number| {
            push_field(&mut bits, (number >> (shift / 8 * 8)) as usize, shift as usize % 8)
        });
        self.coded.extend(padded(bits, self.rng.bool()));
        for byte in (0..shift / 8).rev() {
            self.sequence(&Vec::from_iter(numbers.iter().map(|number| (number >> (8 * byte)) as u8)));
        }
    }

    fn symbols(&mut self, symbols: Vec<u8>) {
        let index = self.symbols.len();
        self.symbols.push(symbols.clone());
        let mut neighbours =
            Vec::from_iter((0..self.rng.u8(1..=16)).map(|_| Tap::arbitrary(index, self.rng)));
        neighbours.retain(|tap| if tap.up == 0 { tap.back > 0 } else { self.row != 0 });
        if neighbours.is_empty() || self.rng.bool() {
            self.coded.push(0);
            return self.sequence(&symbols);
        }
        let thresholds =
            Vec::from_iter((0..self.rng.u8(1..=15)).map(|_| self.rng.u8(..) >> self.rng.u8(..4)));
        let mut classes = vec![Vec::new(); thresholds.len() + 1];
        for (i, symbol) in symbols.into_iter().enumerate() {
            classes[class(&thresholds, &neighbours, &self.symbols, self.row, i)].push(symbol);
        }
        self.coded.extend([&[thresholds.len() as u8], &thresholds[..], &[neighbours.len() as u8]].concat());
        self.coded.extend(neighbours.iter().flat_map(Tap::bytes));
        self.coded.extend(classes[..thresholds.len()].iter().flat_map(|class| size(class.len())));
        classes.iter().for_each(|class| self.sequence(class));
    }

    fn sequence(&mut self, string: &[u8]) {
        self.coded.extend((self.inner)(string));
    }
}
