//! The code lengths as bits: which symbols occur, run-length coded, then each length's zigzag delta (its
//! *step*) in a Rice code. The low bits of all the steps come before all their unary high parts, so that
//! reading one does not wait for the last.

use super::bits::{BitReader, BitWriter, take_gamma};
use super::lengths::Lengths;
use crate::block::Fault;
use crate::block::bytes::Input;

/// The length that the first step starts from.
const FIRST_GUESS: u8 = 8;

const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);

pub(super) fn write(code: &Lengths) -> BitWriter {
    let mut steps = [0_u8; 256];
    let mut previous = [FIRST_GUESS; 257];
    previous[1..][..code.lengths().len()].copy_from_slice(code.lengths());
    for (step, (length, previous)) in steps.iter_mut().zip(code.lengths().iter().zip(previous)) {
        let difference = length.wrapping_sub(previous) as i8;
        *step = (difference << 1 ^ difference >> 7) as u8;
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
    // The high parts are short, so many go out in one word.
    let (mut word, mut len) = (0, 0);
    for &step in steps {
        let high = usize::from(step >> low_bits);
        if len + high >= 56 {
            bits.put(word, len);
            (word, len) = (0, 0);
        }
        word |= 1 << (len + high);
        len += high + 1;
    }
    bits.put(word, len);
    bits
}

#[inline(always)]
pub(super) fn read(input: &mut Input) -> Result<Lengths, Fault> {
    let mut bits = BitReader { bytes: input.0, position: 0 };
    let count = bits.take(8) + 1;
    let low_bits = bits.take(2);
    let symbols = read_symbols(&mut bits, count)?;
    let lows = bits;
    bits.position += count * low_bits;
    let highs = read_high_parts(&mut bits, count)?;
    let lengths = add_up_steps(highs, lows, count, low_bits)?;
    input.take(bits.position.div_ceil(8))?;
    Lengths::checked(count, symbols, lengths)
}

#[inline(always)]
fn read_symbols(bits: &mut BitReader, count: usize) -> Result<[u8; 256], Fault> {
    const STRIDE: usize = 32;
    static ASCENDING: [u8; 256 + STRIDE] = {
        let (mut values, mut value) = ([0; _], 0);
        while value < 256 {
            values[value] = value as u8;
            value += 1;
        }
        values
    };
    let mut symbols = [0; 256 + STRIDE];
    let (mut found, mut end, mut word, mut used) = (0, 0, bits.peek(), 0);
    while found < count {
        // A run takes at most 38 bits, and most take so few that one load serves several.
        if used > BitReader::WINDOW - 38 {
            bits.position += used;
            (word, used) = (bits.peek(), 0);
        }
        let start = end + take_gamma(&mut word, &mut used) - usize::from(found == 0);
        let run = take_gamma(&mut word, &mut used);
        end = start + run;
        Fault::unless(end <= 256 && found + run <= count, "a run of symbols is too long")?;
        // Most runs are short, and writing past their end is faster than a loop of unknown length.
        symbols[found..][..STRIDE].copy_from_slice(&ASCENDING[start % 256..][..STRIDE]);
        if run > STRIDE {
            symbols[found..][..run].copy_from_slice(&ASCENDING[start..end]);
        }
        found += run;
    }
    bits.position += used;
    Ok(*symbols.first_chunk().expect("the array is longer"))
}

#[inline(always)]
fn read_high_parts(bits: &mut BitReader, count: usize) -> Result<[u8; 256], Fault> {
    let mut highs = [0; 256];
    let mut found = 0;
    while found < count {
        let (mut ends, mut start) = (bits.peek(), 0);
        Fault::unless(ends != 0, "a code length is out of range")?;
        let in_window = (ends.count_ones() as usize).min(count - found);
        for high in &mut highs[found..found + in_window] {
            let end = ends.trailing_zeros();
            *high = (end - start) as u8;
            (ends, start) = (ends & (ends - 1), end + 1);
        }
        found += in_window;
        bits.position += start as usize;
    }
    Ok(highs)
}

#[inline(always)]
fn add_up_steps(
    highs: [u8; 256],
    mut lows: BitReader,
    count: usize,
    low_bits: usize,
) -> Result<[u8; 256], Fault> {
    let mut lengths = highs;
    // Eight steps to a word: spread their low bits to a byte each, and put the high parts above them.
    let mut too_high = 0;
    for steps in &mut lengths.as_chunks_mut().0[..count.div_ceil(8)] {
        let highs = u64::from_le_bytes(*steps);
        too_high |= highs & (EACH_BYTE * (0xff << (6 - low_bits) & 0xff));
        let mut low = lows.take(8 * low_bits) as u64;
        for (fields, lanes) in [(4, 1), (2, 1 | 1 << 32), (1, 0x0001_0001_0001_0001)] {
            let lower = lanes * ((1 << (fields * low_bits)) - 1);
            low = low & lower | (low & !lower) << (fields * (8 - low_bits));
        }
        let zigzag = highs << low_bits | low;
        // Undo the zigzag in each byte.
        *steps = ((zigzag >> 1 & (EACH_BYTE * 0x7f)) ^ ((zigzag & EACH_BYTE) * 0xff)).to_le_bytes();
    }
    // A step below 64 cannot wrap around into the range of lengths.
    Fault::unless(too_high == 0, "a code length is out of range")?;

    let mut length = FIRST_GUESS;
    for difference in &mut lengths[..count] {
        length = length.wrapping_add(*difference);
        *difference = length;
    }
    Ok(lengths)
}
