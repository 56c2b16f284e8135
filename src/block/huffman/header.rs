//! The code lengths as bits: which symbols occur, as runs, then each length's step from the one
//! before, in a Rice code. All the steps' low bits come before all their unary high parts, so that
//! reading one step does not wait for the last.

use super::bits::{BitReader, BitWriter};
use super::lengths::Lengths;
use crate::block::Fault;
use crate::block::bytes::Input;

/// The length that the first step starts from.
const FIRST_GUESS: u8 = 8;

pub(super) fn write(code: &Lengths) -> BitWriter {
    let mut steps = [0_u8; 256];
    let mut previous = FIRST_GUESS;
    for (step, &length) in steps.iter_mut().zip(code.lengths()) {
        let difference = length.wrapping_sub(previous) as i8;
        *step = (difference << 1 ^ difference >> 7) as u8;
        previous = length;
    }
    let steps = &steps[..code.lengths().len()];
    let size = |low_bits: &usize| {
        steps.len() * low_bits
            + usize::from(steps.iter().map(|step| u16::from(step >> low_bits)).sum::<u16>())
    };
    let low_bits = (0..4).min_by_key(size).unwrap_or_default();

    let mut bits = BitWriter::new();
    bits.put(steps.len() as u64 - 1, 8);
    bits.put(low_bits as u64, 2);
    // A run starts at least one past the end of the last, so the first is measured from -1.
    let mut end: isize = -1;
    for run in code.symbols().chunk_by(|a, b| b - a == 1) {
        bits.put_gamma((isize::from(run[0]) - end) as usize);
        bits.put_gamma(run.len());
        end = isize::from(run[0]) + run.len() as isize;
    }
    for eight in steps.chunks(8) {
        let low = |word: u64, &step: &u8| word << low_bits | u64::from(step) & ((1 << low_bits) - 1);
        bits.put(eight.iter().rev().fold(0, low), eight.len() * low_bits);
    }
    for &step in steps {
        let high = usize::from(step >> low_bits);
        bits.put(1 << high, high + 1);
    }
    bits
}

#[inline]
pub(super) fn read(input: &mut Input) -> Result<Lengths, Fault> {
    let mut bits = BitReader { bytes: input.0, position: 0 };
    let count = bits.take(8) + 1;
    let low_bits = bits.take(2);
    let symbols = read_symbols(&mut bits, count)?;
    let lengths = read_lengths(&mut bits, count, low_bits)?;
    input.take(bits.position.div_ceil(8))?;
    Lengths::checked(count, symbols, lengths)
}

#[inline]
fn read_symbols(bits: &mut BitReader, count: usize) -> Result<[u8; 256], Fault> {
    const STRIDE: usize = 16;
    let mut symbols = [0; 256 + STRIDE];
    let (mut found, mut end) = (0, 0);
    while found < count {
        let start = end + bits.take_gamma() - usize::from(found == 0);
        let run = bits.take_gamma();
        end = start + run;
        Fault::unless(end <= 256 && found + run <= count, "a run of symbols is too long")?;
        // Most runs are short, and writing past their end is faster than a loop of unknown length.
        for offset in (0..run).step_by(STRIDE) {
            let ascending: [u8; STRIDE] = std::array::from_fn(|index| (start + offset + index) as u8);
            symbols[found + offset..][..STRIDE].copy_from_slice(&ascending);
        }
        found += run;
    }
    Ok(*symbols.first_chunk().expect("the array is longer"))
}

#[inline]
fn read_lengths(bits: &mut BitReader, count: usize, low_bits: usize) -> Result<[u8; 256], Fault> {
    let mut lows = *bits;
    bits.position += count * low_bits;

    let mut lengths = [0_u8; 256];
    let mut found = 0;
    while found < count {
        let (mut ends, mut start) = (bits.peek(), 0);
        Fault::unless(ends != 0, "a code length is out of range")?;
        let in_window = (ends.count_ones() as usize).min(count - found);
        for high in &mut lengths[found..found + in_window] {
            let end = ends.trailing_zeros();
            *high = (end - start) as u8;
            (ends, start) = (ends & (ends - 1), end + 1);
        }
        found += in_window;
        bits.position += start as usize;
    }

    let (mut length, mut greatest_step) = (FIRST_GUESS, 0);
    for sixteen in lengths[..count].chunks_mut(16) {
        let mut low = lows.peek();
        lows.position += 16 * low_bits;
        for slot in sixteen {
            let step = usize::from(*slot) << low_bits | low as usize & ((1 << low_bits) - 1);
            low >>= low_bits;
            greatest_step |= step;
            length = length.wrapping_add((step >> 1 ^ (step & 1).wrapping_neg()) as u8);
            *slot = length;
        }
    }
    // A smaller step cannot wrap around into the range of lengths.
    Fault::unless(greatest_step < 64, "a code length is out of range")?;
    Ok(lengths)
}
