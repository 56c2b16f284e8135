//! How long a record is: the distance at which bytes are most alike.

use super::spread;
use crate::kernel::{Kernel, MAX_LAG, MAX_RECORD_WIDTH, STRIP};

/// How many strips a width is judged by.
const STRIPS: usize = 32;

/// One bit for each byte of those strips.
const BIT_EACH: u32 = (STRIPS * STRIP) as u32;

/// Every width of a pixel or of a frame of sound that [`channels`] tells apart divides this.
const CYCLE: usize = 3 * STRIP;

pub(super) struct Record {
    pub(super) width: usize,
    /// Whether a record tells something of the next. Otherwise only decimals can beat columns.
    pub(super) has_trend: bool,
}

/// The widths that are worth a closer look: none, one or two.
pub(super) fn candidates(kernel: Kernel, bytes: &[u8]) -> Vec<Record> {
    let mut starts = spread(0..bytes.len() / 2, STRIPS).map(|start| start / 8 * 8);
    let near_start: [usize; STRIPS] = std::array::from_fn(|_| starts.next().expect("there are that many"));
    let mut starts = spread(0..bytes.len() - MAX_LAG - CYCLE, STRIPS).map(|start| start / CYCLE * CYCLE);
    let starts: [usize; STRIPS] = std::array::from_fn(|_| starts.next().expect("there are that many"));
    if is_text(bytes, &starts) {
        return Vec::new();
    }
    let total = |strip: [u8; STRIP]| strip.iter().map(|&sum| u32::from(sum)).sum::<u32>();
    let apart = |lag: usize| total(kernel.bits_apart(bytes, &starts, lag));
    let narrow: [u32; MAX_RECORD_WIDTH] = std::array::from_fn(|index| apart(index + 1));
    let unrelated = apart(MAX_LAG - 5).max(narrow.into_iter().max().unwrap_or_default());

    // A multiple of the true width is about as near, and may be nearer by chance.
    let simplest = |(least, best): (u32, usize)| {
        let slack = unrelated.saturating_sub(least) / 8;
        let measured = |width: usize| (narrow.get(width - 1).copied().unwrap_or_else(|| apart(width)), width);
        let divisors = (1..=best / 2).filter(|&width| best as u16 % width as u16 == 0);
        divisors.map(measured).find(|&(bits, _)| bits <= least + slack).unwrap_or((least, best))
    };
    let (narrow_bits, narrow_width) = simplest(narrow.into_iter().zip(1..).min().expect("there are widths"));
    let lags = likely_lags(kernel, bytes, &starts);
    let wide = lags.into_iter().map(|lag| (apart(lag), lag)).min().expect("there are lags");
    let wide = (wide.0 + BIT_EACH / 4 < narrow_bits)
        .then(|| simplest(wide))
        .filter(|wide| wide.1 > MAX_RECORD_WIDTH);

    // Records that are far apart show what the bytes have in common with no help from their neighbours.
    let far_lag = (bytes.len() * 3 / 8) / (8 * narrow_width) * (8 * narrow_width);
    let far = total(kernel.bits_apart(bytes, &near_start, far_lag));
    let near = total(kernel.bits_apart(bytes, &near_start, narrow_width));
    let trend = far.saturating_sub(near);
    let is_signed_noise = has_signed_floats(kernel, bytes, &starts, narrow_width);
    let has_trend = trend * narrow_width as u32 > BIT_EACH / 3 && trend > BIT_EACH / 12 && !is_signed_noise;

    let mut records = Vec::new();
    if let Some((_, width)) = wide {
        records.push(Record { width, has_trend: true });
    }
    // The rows of a narrow image look like records, but its pixels are alike too.
    if wide.is_none_or(|(bits, width)| {
        has_trend && width.is_multiple_of(narrow_width) && trend > narrow_bits.saturating_sub(bits)
    }) {
        let width = if has_trend { channels(kernel, bytes, &starts, narrow_width) } else { narrow_width };
        records.push(Record { width, has_trend });
    }
    records
}

/// Whether a sample has spaces, commas or line ends, but no other control characters. A bright photo has
/// no small values either, but then no spaces, and its commas are no commoner than the values beside them.
fn is_text(bytes: &[u8], starts: &[usize]) -> bool {
    let (mut marks, mut beside) = (0, 0);
    for &start in starts.iter().step_by(2) {
        let strip: &[u8; STRIP] = bytes[start..].first_chunk().expect("the starts leave room");
        let count = |is_wanted: fn(u8) -> bool| {
            u32::from(strip.iter().fold(0, |sum, &byte| sum + u8::from(is_wanted(byte))))
        };
        if count(|byte| (byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r')) > 0 {
            return false;
        }
        marks += count(|byte| (byte == b' ') | (byte == b',') | (byte == b'\n'));
        beside += count(|byte| (byte == b'!') | (byte == b'+'));
    }
    marks > 3 + 3 * beside
}

/// The few wide lags that a small sample favours.
fn likely_lags(kernel: Kernel, bytes: &[u8], starts: &[usize; STRIPS]) -> [usize; 4] {
    let gaps = kernel
        .gaps_by_lag(bytes, std::array::from_fn(|index| starts[4 * index + 2] + index * STRIP % CYCLE / 2));
    let mut best = [(u16::MAX, MAX_LAG); 4];
    for (lag, &gap) in (1..).zip(&gaps).skip(MAX_RECORD_WIDTH) {
        if gap < best[3].0 {
            best[3] = (gap, lag);
            best.sort_unstable();
        }
    }
    best.map(|(_, lag)| lag)
}

/// Whether the records look like floats that often change sign, as the weights of a model do.
fn has_signed_floats(kernel: Kernel, bytes: &[u8], starts: &[usize], width: usize) -> bool {
    if !width.is_multiple_of(2) {
        return false;
    }
    let flips = kernel.sign_flips(bytes, starts, width);
    let at = |place: usize| flips[place..].iter().step_by(8).map(|&count| u32::from(count)).sum::<u32>();
    // Random bytes do so once in 15 times.
    (0..8).any(|place| 5 * at(place) > BIT_EACH / 8)
}

/// A multiple of `width`, if its parts behave differently. The channels of a grey-looking photo or of
/// stereo sound are more like each other than like their own past, but each step from one to the next
/// has a size of its own.
fn channels(kernel: Kernel, bytes: &[u8], starts: &[usize], width: usize) -> usize {
    let mut profile = [0_u32; CYCLE];
    // Several times the usual sample, since the differences may be slight.
    for shift in [0, 1, 2, 3] {
        let later = starts
            .iter()
            .map(|start| start + shift * CYCLE)
            .filter(|start| start + CYCLE + width <= bytes.len());
        let later: Vec<usize> = later.collect();
        for (part, sums) in profile.chunks_mut(STRIP).enumerate() {
            let bits = kernel.bits_apart(&bytes[part * STRIP..], &later, width);
            sums.iter_mut().zip(bits).for_each(|(sum, bits)| *sum += u32::from(bits));
        }
    }
    let mean = |period: usize, place: usize| {
        profile[place % period..].iter().step_by(period).sum::<u32>() * period as u32
    };
    let unevenness =
        |period: usize| (0..period).map(|place| mean(period, place).abs_diff(mean(width, place))).max();
    let periods = [2, 3, 4, 6, 8, 12]
        .map(|count| count * width)
        .into_iter()
        .filter(|period| CYCLE.is_multiple_of(*period));
    let one_bit = (4 * STRIPS * CYCLE) as u32;
    // The longer the period, the fewer bytes are behind each mean, and the more it has to show.
    let excess = |period: usize| {
        unevenness(period)
            .unwrap_or(0)
            .saturating_sub(one_bit * (8 + 3 * period.isqrt() as u32 + period as u32) / 100)
    };
    periods
        .map(|period| (excess(period), period))
        .filter(|&(excess, _)| excess > 0)
        .max()
        .map_or(width, |(_, period)| period)
}
