//! "Fields": what reading and writing share.

mod arbitrary;
mod conversion;
mod read;
mod write;

pub use conversion::{Conversion, Meaning};
pub(super) use read::read;
pub use write::{signed, write};

const ESCAPE: u8 = 255;
const MAX_TIERS: usize = 4;

pub struct Layout {
    pub phase: usize,
    pub row: usize,
    pub fields: Vec<Field>,
}

#[derive(Clone, Default)]
pub struct Field {
    pub size: usize,
    pub big_endian: bool,
    pub order: u8,
    pub conversion: Option<Conversion>,
    pub taps: Vec<Tap>,
    pub precision: u32,
    /// The sets of weights.
    pub sets: Vec<Vec<i64>>,
}

#[derive(Clone, Copy)]
pub struct Tap {
    pub back: usize,
    pub up: usize,
    pub left: i64,
}

impl Layout {
    fn width(&self) -> usize {
        self.fields.iter().map(|field| field.size).sum()
    }
}

impl Field {
    /// The *w* of the page.
    fn word_bits(&self) -> u32 {
        8 * self.size.next_power_of_two() as u32
    }

    /// The prediction of step `i` of the last field in `steps`.
    fn prediction(&self, steps: &[Vec<i64>], row: usize, i: usize) -> i64 {
        if self.taps.is_empty() {
            return 0;
        }
        let lane_len = row - 2;
        let (lane, place) = (i / lane_len, (i % lane_len) as i64);
        let read = |tap: &Tap| {
            let place = usize::try_from(place - tap.wait()).ok().filter(|&place| place < lane_len)?;
            steps[steps.len() - 1 - tap.back].get(lane.checked_sub(tap.up)? * lane_len + place).copied()
        };
        let weights = &self.sets[lane.min(self.sets.len() - 1)];
        let terms =
            self.taps.iter().zip(weights).map(|(tap, &weight)| weight.wrapping_mul(read(tap).unwrap_or(0)));
        let sum = terms.fold((1 << self.precision) / 2, i64::wrapping_add);
        wrapped(sum, self.word_bits().max(32)).div_euclid(1 << self.precision)
    }
}

impl Tap {
    fn wait(&self) -> i64 {
        2 * self.up as i64 + self.left
    }
}

/// The low `bits` of `number`, read as signed.
fn wrapped(number: i64, bits: u32) -> i64 {
    number << (64 - bits) >> (64 - bits)
}

/// The class of symbol `i` of the last field in `symbols`.
fn class(thresholds: &[u8], neighbours: &[Tap], symbols: &[Vec<u8>], row: usize, i: usize) -> usize {
    let read = |tap: &Tap| {
        let place = usize::try_from(i as i64 - (tap.up * row) as i64 - tap.left).ok()?;
        symbols[symbols.len() - 1 - tap.back].get(place).map(|&symbol| usize::from(symbol))
    };
    let activity = neighbours.iter().filter_map(read).sum::<usize>().min(255);
    thresholds.iter().filter(|&&threshold| usize::from(threshold) <= activity).count()
}
