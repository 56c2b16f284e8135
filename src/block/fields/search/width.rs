//! Finding how long a record is: the lag at which bytes are most alike.
//!
//! Likeness is measured as the bits in the differences of a sample, so the thresholds are in units of
//! [`BIT_EACH`]. They were set by hand, and none is derived.

use crate::block::sample::{BIT_EACH, CYCLE, Lags, STRIPS, aligned_starts, bits_apart};
use crate::kernel::{Kernel, MAX_LAG, MAX_RECORD_WIDTH, STRIP};

/// A wide record has to leave this much less than the best narrow one.
const WIDE_MARGIN: u32 = BIT_EACH / 4;

/// Records have a trend if neighbours are this much more alike than distant ones: in all their bytes
/// together, and in each.
const LEAST_RECORD_TREND: u32 = BIT_EACH / 3;
const LEAST_BYTE_TREND: u32 = BIT_EACH / 12;

/// A wide record may be a row of pixels if it gains less than this many times their trend.
const ROW_TRENDS: u32 = 3;

/// A divisor of the best lag is taken if it loses at most one part in this many of that lag's gain.
const DIVISOR_SLACK_PARTS: u32 = 8;

/// A byte is the top of a signed float if it flips its top bit, and little else, once in this many records.
/// Random bytes do so once in 15.
const RECORDS_PER_SIGN_FLIP: u32 = 5;

/// Channels have to differ by this many hundredths of a bit, and by more the longer their period is, since
/// fewer bytes are then behind each mean.
const LEAST_UNEVENNESS: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Record {
    pub(super) width: usize,
    /// Whether a record tells something of the next. Otherwise only a conversion can beat columns.
    pub(super) has_trend: bool,
}

/// A width, after the bits in the differences at that lag.
type Scored = (u32, usize);

/// The widths that are worth a closer look.
pub(super) fn candidates(kernel: Kernel, bytes: &[u8], lags: &Lags) -> Vec<Record> {
    let (search, starts) = (Search { kernel, bytes, lags }, &lags.starts);
    let unrelated = lags.bits.into_iter().fold(search.apart(MAX_LAG - 5), u32::max);
    let best = lags.bits.into_iter().zip(1..).min().expect("there are widths");
    let (narrow_bits, narrow) = search.simplest(best, unrelated);
    let wide = likely_lags(kernel, bytes, starts).map(|lag| (search.apart(lag), lag)).into_iter().min();
    let wide = wide.filter(|&(bits, _)| bits + WIDE_MARGIN < narrow_bits);
    let wide =
        wide.map(|wide| search.simplest(wide, unrelated)).filter(|&(_, width)| width > MAX_RECORD_WIDTH);

    let trend = search.trend(narrow);
    let has_trend = trend * narrow as u32 > LEAST_RECORD_TREND
        && trend > LEAST_BYTE_TREND
        && !has_signed_floats(kernel, bytes, starts, narrow);
    let mut records = Vec::from_iter(wide.map(|(_, width)| Record { width, has_trend: true }));
    // The rows of a narrow image look like records, but its pixels are alike too.
    let may_be_rows = |(bits, width): Scored| {
        has_trend && width.is_multiple_of(narrow) && bits + ROW_TRENDS * trend > narrow_bits
    };
    if wide.is_none_or(may_be_rows) {
        let width = if has_trend { channels(kernel, bytes, starts, narrow) } else { narrow };
        records.push(Record { width, has_trend });
        // Stripes and the ends of short rows make the deltas uneven too, but seldom like RGB or stereo.
        let is_sure = width == narrow || matches!((narrow, width), (1, 3) | (2, 4));
        records.extend((!is_sure).then_some(Record { width: narrow, has_trend }));
    }
    records
}

struct Search<'a> {
    kernel: Kernel,
    bytes: &'a [u8],
    lags: &'a Lags,
}

impl Search<'_> {
    fn apart(&self, lag: usize) -> u32 {
        let measure = || bits_apart(self.kernel, self.bytes, &self.lags.starts, lag);
        self.lags.bits.get(lag - 1).copied().unwrap_or_else(measure)
    }

    /// A multiple of the true width is about as near, and may be nearer by chance.
    fn simplest(&self, (least, best): Scored, unrelated: u32) -> Scored {
        let slack = unrelated.saturating_sub(least) / DIVISOR_SLACK_PARTS;
        let mut divisors = (1..=best / 2)
            .filter(|&width| best.is_multiple_of(width))
            .map(|width| (self.apart(width), width));
        divisors.find(|&(bits, _)| bits <= least + slack).unwrap_or((least, best))
    }

    /// How much more alike neighbouring records are than those far apart.
    fn trend(&self, width: usize) -> u32 {
        let starts = aligned_starts(self.bytes.len() / 2, 8);
        let far_lag = (self.bytes.len() * 3 / 8) / (8 * width) * (8 * width);
        let [far, near] = [far_lag, width].map(|lag| bits_apart(self.kernel, self.bytes, &starts, lag));
        far.saturating_sub(near)
    }
}

/// The few wide lags that a small sample favours.
fn likely_lags(kernel: Kernel, bytes: &[u8], starts: &[usize; STRIPS]) -> [usize; 4] {
    let gaps = kernel
        .gaps_by_lag(bytes, std::array::from_fn(|index| starts[4 * index + 2] + index * STRIP % CYCLE / 2));
    let mut best = [u32::MAX; 4];
    for (lag, &gap) in (1..).zip(&gaps).skip(MAX_RECORD_WIDTH) {
        let mut key = u32::from(gap) << 16 | lag;
        if key < best[3] {
            best.iter_mut().for_each(|kept| (*kept, key) = (key.min(*kept), key.max(*kept)));
        }
    }
    best.map(|key| usize::from(key as u16))
}

/// Whether the records look like floats that often change sign, as the weights of a model do.
fn has_signed_floats(kernel: Kernel, bytes: &[u8], starts: &[usize], width: usize) -> bool {
    if !width.is_multiple_of(2) {
        return false;
    }
    let flips = kernel.sign_flips(bytes, starts, width);
    let at = |place: usize| flips[place..].iter().step_by(8).map(|&count| u32::from(count)).sum::<u32>();
    (0..8).any(|place| RECORDS_PER_SIGN_FLIP * at(place) > BIT_EACH / 8)
}

/// A multiple of `width`, if its parts behave differently. The channels of a grey-looking photo or of
/// stereo sound are more like each other than like their own past, but each delta from one to the next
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
    let excess = |period: usize| {
        unevenness(period)
            .unwrap_or(0)
            .saturating_sub(one_bit * (LEAST_UNEVENNESS + 3 * period.isqrt() as u32 + period as u32) / 100)
    };
    periods
        .map(|period| (excess(period), period))
        .filter(|&(excess, _)| excess > 0)
        .max()
        .map_or(width, |(_, period)| period)
}
