//! A list of 64-bit integers, whose arithmetic wraps.
//!
//! What is left of each after its prediction is split as in DEFLATE's distances: a symbol for the Huffman coder
//! has its sign, its bit length and a few bits below the top one, and the rest are stored as they are. That
//! is close to the entropy of any smooth distribution, long tails too, and needs no search for a shift.

use super::streams::{Sink, Source};
use crate::block::Fault;
use crate::block::entropy::cost;
use crate::kernel::{BIT, Counts, Kernel};

/// The symbol of a residual that is too large for any other. All its 64 bits are stored.
const ESCAPE: u8 = 255;

const MAX_PRECISION: u32 = 6;

/// The bits of a list's first byte. The lowest three are the precision.
const HAS_DELTA: u8 = 0x08;
const HAS_KEY: u8 = 0x10;
const HAS_BASE: u8 = 0x20;
const HAS_CENTRE: u8 = 0x40;
const HAS_DIVISOR: u8 = 0x80;

/// What each integer is predicted from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Relation {
    /// How many columns back the integers lie that are subtracted first, row by row.
    pub(super) base: Option<u8>,
    pub(super) delta: Delta,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Delta {
    #[default]
    None,
    Above,
    /// From the last row in which the column this far back had the same pick.
    Keyed(u8),
}

/// The earlier columns, as far as relations need them. Each gives nothing unless it has `count` rows.
pub(super) trait Neighbours {
    fn integers(&self, back: u8, count: usize) -> Option<&[i64]>;
    /// The column's picks, and how many entries its dictionary has.
    fn keys(&self, back: u8, count: usize) -> Option<(&[u32], usize)>;

    fn earlier_rows(&self, back: u8, count: usize) -> Option<Vec<u32>> {
        self.keys(back, count).map(|(keys, key_count)| super::earlier_rows(keys, key_count))
    }
}

/// No columns at all.
impl Neighbours for () {
    fn integers(&self, _: u8, _: usize) -> Option<&[i64]> {
        None
    }

    fn keys(&self, _: u8, _: usize) -> Option<(&[u32], usize)> {
        None
    }
}

pub(super) const UNRELATED: Fault = Fault::Malformed("a column refers to one that does not fit it");

/// How residuals become symbols: less the centre, over the divisor, with `precision` bits below the top one.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    centre: i64,
    pub(super) divisor: i64,
    precision: u32,
}

/// The symbol of `residual`, and how many of the low bits of its magnitude are stored.
#[inline(always)]
fn split(residual: i64, precision: u32) -> (u32, u32) {
    // The magnitudes of −1, −2, … are 0, 1, …, as in a zigzag code.
    let magnitude = (residual ^ (residual >> 63)) as u64;
    let stored = (magnitude >> precision | 1).ilog2();
    (((stored << precision) + (magnitude >> stored) as u32) << 1 | u32::from(residual < 0), stored)
}

impl Scale {
    /// A scale for a list of `count` residuals, of which `sample` holds at least one. Also gives what the
    /// list is then expected to take, in bytes.
    pub(super) fn fit(kernel: Kernel, sample: &[i64], count: usize) -> (Self, usize) {
        /// How many of the sample give its quartiles and its divisor.
        const FEW: usize = 31;
        let mut few: Vec<i64> = sample.iter().step_by(sample.len().div_ceil(FEW)).copied().collect();
        few.sort_unstable();
        let [low, median, high] = [1, 2, 3].map(|quarter| few[few.len() * quarter / 4]);
        // Symbols are finest around the centre. Zero is often the commonest residual, so it takes a lot to move.
        let centre = if median.unsigned_abs() / 2 >= high.abs_diff(low) { median } else { 0 };
        let mut divisor = 0;
        for &residual in few.iter().chain(sample) {
            divisor = gcd(divisor, residual.wrapping_sub(centre).unsigned_abs());
            if divisor == 1 {
                break;
            }
        }
        let divisor = i64::try_from(divisor).unwrap_or(1).max(1);
        let reduce = |residual: i64| match divisor {
            1 => residual.wrapping_sub(centre),
            _ => residual.wrapping_sub(centre) / divisor,
        };

        // More symbols fit the distribution better, and take a longer header. One outlier may escape.
        let mut largest = [0, 0];
        for &residual in sample {
            let magnitude = reduce(residual).unsigned_abs().min(i64::MAX as u64) as i64;
            largest = [largest[0].max(magnitude), largest[1].max(largest[0].min(magnitude))];
        }
        let fits = |precision: &u32| split(largest[1].saturating_mul(2), *precision).0 < u32::from(ESCAPE);
        let finest = (count.ilog2().saturating_sub(4) / 2).min(MAX_PRECISION);
        let precision = (1..=finest).rev().find(fits).unwrap_or(0);

        let (mut counts, mut stored_bits): (Counts, u64) = ([0; 256], 0);
        // A sample cannot show more than a few bits of detail.
        let judged = precision.min(sample.len().ilog2().saturating_sub(4) / 2);
        for &residual in sample {
            let (symbol, stored) = split(reduce(residual), judged);
            counts[symbol.min(ESCAPE.into()) as usize] += 1;
            stored_bits += u64::from(stored);
        }
        let symbols = u64::from(cost::of_share(kernel, &counts, 0, (sample.len(), count)));
        let size = (symbols + stored_bits * u64::from(BIT)) * count as u64
            / (sample.len() as u64 * u64::from(cost::BYTE));
        (Self { centre, divisor, precision }, size as usize)
    }
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// How many of a list's residuals its scale is fitted to.
const SAMPLE: usize = 256;

/// Writes `integers`, of which there may be none.
pub(super) fn write(sink: &mut Sink, integers: &[i64], relation: Relation, neighbours: &dyn Neighbours) {
    let (count, kernel) = (integers.len(), sink.writer.kernel);
    if count == 0 {
        return;
    }
    let mut residuals = integers.to_vec();
    if let Some(back) = relation.base {
        let base = neighbours.integers(back, count).expect("the search saw that column");
        kernel.combine(&mut residuals, base, i64::wrapping_sub);
    }
    let first = residuals[0];
    match relation.delta {
        Delta::None => {}
        Delta::Above => kernel.differences(&mut residuals),
        Delta::Keyed(back) => {
            let earlier = neighbours.earlier_rows(back, count).expect("the search saw that column");
            for (row, &earlier) in earlier.iter().enumerate().rev() {
                residuals[row] = residuals[row].wrapping_sub(residuals[earlier as usize]);
            }
        }
    }
    let has_delta = relation.delta != Delta::None;
    let skipped = usize::from(has_delta && count > 1);
    let sample: Vec<i64> = crate::block::spread::spread(skipped..count, (count - skipped).min(SAMPLE))
        .map(|row| residuals[row])
        .collect();
    let (Scale { centre, mut divisor, mut precision }, _) = Scale::fit(kernel, &sample, count);
    if has_delta {
        residuals[0] = centre;
    }
    kernel.update(&mut residuals, move |residual| residual.wrapping_sub(centre));
    if divisor > 1 && residuals.iter().all(|residual| residual % divisor == 0) {
        residuals.iter_mut().for_each(|residual| *residual /= divisor);
    } else if divisor > 1 {
        (divisor, precision) = (1, precision.min(2));
    }

    let flag = |flag: u8, is_set: bool| if is_set { flag } else { 0 };
    let key = if let Delta::Keyed(back) = relation.delta { Some(back) } else { None };
    let directory = &mut sink.directory;
    directory.put(&[precision as u8
        | flag(HAS_DELTA, has_delta)
        | flag(HAS_KEY, key.is_some())
        | flag(HAS_BASE, relation.base.is_some())
        | flag(HAS_CENTRE, centre != 0)
        | flag(HAS_DIVISOR, divisor != 1)]);
    key.into_iter().chain(relation.base).for_each(|back| directory.put(&[back]));
    let numbers = [(has_delta, first.wrapping_sub(centre)), (centre != 0, centre), (divisor != 1, divisor)];
    numbers.into_iter().filter(|(is_set, _)| *is_set).for_each(|(_, number)| directory.put_signed(number));

    let [mut symbols, mut bits] = [count, 8 * count + 16].map(|len| sink.writer.pool.take(len));
    let size = kernel.vectorised(
        #[inline(always)]
        || pack(&residuals, precision, &mut symbols[..count], &mut bits),
    );
    sink.put_symbols(&symbols[..count]);
    sink.out(count).put(&bits[..size]);
    sink.writer.pool.give_back([symbols, bits]);
}

/// Returns how many bytes of `bits` it has filled.
#[inline(always)]
fn pack(residuals: &[i64], precision: u32, symbols: &mut [u8], bits: &mut [u8]) -> usize {
    let (mut size, mut pending, mut pending_len) = (0, 0_u64, 0);
    let mut put = |field: u64, len: u32| {
        (pending, pending_len) = (pending | field << pending_len, pending_len + len);
        bits[size..size + 8].copy_from_slice(&pending.to_le_bytes());
        (size, pending, pending_len) =
            (size + pending_len as usize / 8, pending >> (pending_len & !7), pending_len % 8);
    };
    for (&residual, symbol) in residuals.iter().zip(symbols) {
        let (wide_symbol, stored) = split(residual, precision);
        let field = (residual ^ (residual >> 63)) as u64 & ((1 << stored) - 1);
        if wide_symbol < u32::from(ESCAPE) && stored <= 56 {
            *symbol = wide_symbol as u8;
            put(field, stored);
        } else {
            let (field, stored) =
                if wide_symbol < u32::from(ESCAPE) { (field, stored) } else { (residual as u64, 64) };
            *symbol = wide_symbol.min(ESCAPE.into()) as u8;
            put(field & 0xffff_ffff, 32);
            put(field >> 32, stored - 32);
        }
    }
    size + usize::from(pending_len > 0)
}

/// Reads `count` integers.
pub(super) fn read(
    source: &mut Source,
    count: usize,
    neighbours: &dyn Neighbours,
) -> Result<Vec<i64>, Fault> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let (directory, kernel) = (&mut source.directory, source.decoder.kernel);
    let flags = directory.byte()?;
    let precision = u32::from(flags & 7);
    Fault::unless(precision <= MAX_PRECISION, "a precision is above 6")?;
    Fault::unless(flags & (HAS_KEY | HAS_DELTA) != HAS_KEY, "integers have a key but no differences")?;
    let mut back = |flag: u8| (flags & flag != 0).then(|| directory.byte()).transpose();
    let (key, base) = (back(HAS_KEY)?, back(HAS_BASE)?);
    let mut number = |flag: u8, usual: i64| if flags & flag != 0 { directory.signed() } else { Ok(usual) };
    let (first, centre, divisor) = (number(HAS_DELTA, 0)?, number(HAS_CENTRE, 0)?, number(HAS_DIVISOR, 1)?);

    let mut symbols = source.decoder.pool.take(count);
    source.symbols(&mut symbols[..count])?;
    let input = source.input(count);
    let (mut integers, size) = kernel.vectorised(
        #[inline(always)]
        || unpack(&symbols[..count], precision, input.0),
    )?;
    input.take(size)?;
    source.decoder.pool.give_back([symbols]);

    match divisor {
        1 if centre == 0 => {}
        1 => kernel.update(&mut integers, move |residual| residual.wrapping_add(centre)),
        _ => {
            kernel.update(&mut integers, move |residual| residual.wrapping_mul(divisor).wrapping_add(centre))
        }
    }
    integers[0] = integers[0].wrapping_add(first);
    if let Some(back) = key {
        for (row, earlier) in
            neighbours.earlier_rows(back, count).ok_or(UNRELATED)?.into_iter().enumerate().skip(1)
        {
            integers[row] = integers[row].wrapping_add(integers[earlier as usize]);
        }
    } else if flags & HAS_DELTA != 0 {
        kernel.running_sums(&mut integers);
    }
    if let Some(back) = base {
        kernel.combine(&mut integers, neighbours.integers(back, count).ok_or(UNRELATED)?, i64::wrapping_add);
    }
    Ok(integers)
}

/// The residuals of `symbols`, and how many bytes of `bits` they took. Bits past the end read as 0.
#[inline(always)]
fn unpack(symbols: &[u8], precision: u32, bits: &[u8]) -> Result<(Vec<i64>, usize), Fault> {
    let stored_bits = |symbol: u8| (u32::from(symbol >> 1) >> precision).saturating_sub(1);
    let top = |symbol: u8| {
        let stored = stored_bits(symbol);
        let magnitude = u64::from(u32::from(symbol >> 1) - (stored << precision)).wrapping_shl(stored);
        magnitude as i64 ^ -i64::from(symbol & 1)
    };
    let largest = symbols.iter().fold(0, |largest, &symbol| symbol.max(largest));
    if stored_bits(largest) == 0 && largest != ESCAPE {
        let residual = |&symbol: &u8| i64::from((symbol >> 1) as i8 ^ -((symbol & 1) as i8));
        return Ok((symbols.iter().map(residual).collect(), 0));
    }
    let word_at = |at: usize| match bits.get(at / 8..).and_then(<[u8]>::first_chunk) {
        Some(word) => u64::from_le_bytes(*word) >> (at % 8),
        None => last_word(bits, at / 8) >> (at % 8),
    };
    // For each symbol: the residual if its stored bits are 0, and how many those are.
    let (mut tops, mut lens) = ([0; 256], [64_u8; 256]);
    for symbol in 0..=largest.min(ESCAPE - 1) {
        (tops[usize::from(symbol)], lens[usize::from(symbol)]) = (top(symbol), stored_bits(symbol) as u8);
    }
    let (mut residuals, mut at, mut is_valid) = (vec![0; symbols.len()], 0, true);
    for (residual, &symbol) in residuals.iter_mut().zip(symbols) {
        let len = usize::from(lens[usize::from(symbol)]);
        let field = if len <= 56 {
            word_at(at) & ((1 << len) - 1)
        } else {
            is_valid &= symbol == ESCAPE || len as u32 + precision < 63;
            (word_at(at) & 0xffff_ffff | word_at(at + 32) << 32) & u64::MAX >> (64 - len.min(64))
        };
        (*residual, at) = (tops[usize::from(symbol)] ^ field as i64, at + len);
    }
    Fault::unless(is_valid, "an integer has more than 64 bits").map(|()| (residuals, at.div_ceil(8)))
}

#[cold]
fn last_word(bytes: &[u8], at: usize) -> u64 {
    bytes.get(at..).unwrap_or_default().iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}
