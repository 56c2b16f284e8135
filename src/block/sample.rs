//! The one sample of a block, which every coding reads and the memory is keyed on.

use std::ops::RangeInclusive;

use super::entropy::cost;
use super::spread::spread;
use crate::kernel::{Counts, Kernel, MAX_LAG, MAX_RECORD_WIDTH, STRIP};

/// A sample is this many strips, 1 KiB in all: enough for an entropy within a few percent, in a microsecond.
pub(super) const STRIPS: usize = 32;

/// One bit for each byte of the strips.
pub(super) const BIT_EACH: u32 = (STRIPS * STRIP) as u32;

/// Lags are measured at multiples of this many bytes, which every common width of a pixel or of an audio
/// frame divides. So each byte of a strip always meets the same channel.
pub(super) const CYCLE: usize = 3 * STRIP;

/// Fewer bytes are too few to measure lags in, and seldom pay for a layout of numbers.
pub(super) const MIN_SIZE_FOR_LAGS: usize = 2048;

/// The control characters that text does without: all but zero, white space and the escapes of terminals.
const CONTROLS: [RangeInclusive<usize>; 2] = [1..=8, 14..=26];

/// Text has at most one control character in this many bytes. Random bytes have one in 12.
const BYTES_PER_CONTROL: u32 = 256;

/// Text has at most one run of zeros in this many bytes. A tar header has one in 40, and UTF-16 one in 2.
const BYTES_PER_ZERO_RUN: u32 = 32;

/// The chi-squared distance, in bytes of the sample, from which two histograms are of different data.
/// By trial: neighbouring blocks of one kind of data are mostly under half of it.
const HISTOGRAM_CHANGE: u32 = 400;

/// The same for the bits that any lag leaves: half a bit for each byte.
const LAG_CHANGE: u32 = BIT_EACH / 2;

/// Lags that differ by this much show a period: a bit and a half for each byte. Code and prose stay under one.
const PERIOD: u32 = 3 * BIT_EACH / 2;

#[derive(Clone)]
pub(super) struct Sample {
    pub(super) counts: Counts,
    /// About how many bytes the block takes under one Huffman code, without that code's header.
    pub(super) size: usize,
    pub(super) is_text: bool,
    /// Whether its two halves have different histograms.
    pub(super) is_mixed: bool,
    /// Absent in text and in a short block.
    pub(super) lags: Option<Lags>,
}

/// How unlike the bytes are to those a little later: the mark of numbers, which a histogram does not show.
#[derive(Clone, Copy)]
pub(super) struct Lags {
    /// Where the strips start. Each has [`MAX_LAG`] and a [`CYCLE`] of bytes after it.
    pub(super) starts: [usize; STRIPS],
    /// The bits in the strips' differences at the lags 1, 2, 3, …
    pub(super) bits: [u32; MAX_RECORD_WIDTH],
}

impl Sample {
    pub(super) fn take(kernel: Kernel, block: &[u8]) -> Self {
        let mut strips = [[0; STRIP]; STRIPS];
        let bytes = if block.len() <= size_of_val(&strips) {
            block
        } else {
            for (strip, start) in strips.iter_mut().zip(spread(0..block.len() - STRIP, STRIPS)) {
                strip.copy_from_slice(&block[start..][..STRIP]);
            }
            strips.as_flattened()
        };
        let [mut counts, later] =
            <[&[u8]; 2]>::from(bytes.split_at(bytes.len() / 2)).map(|half| kernel.count(half));
        let is_mixed = distance(&counts, &later) >= HISTOGRAM_CHANGE;
        cost::add(&mut counts, &later);
        let cost = u64::from(cost::of_sample(kernel, &counts));
        let size = (cost * block.len() as u64 / (u64::from(cost::BYTE) * bytes.len() as u64)) as usize;
        let is_text = is_text(bytes, &counts);
        let lags = (!is_text && block.len() >= MIN_SIZE_FOR_LAGS).then(|| Lags::of(kernel, block));
        Self { counts, size, is_text, is_mixed, lags }
    }

    /// Whether their histograms are so close that no closer look is needed.
    pub(super) fn is_very_like(&self, other: &Self) -> bool {
        distance(&self.counts, &other.counts) < HISTOGRAM_CHANGE / 5
    }

    /// Whether the two blocks seem to hold the same kind of data.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let lags = self.lags.zip(other.lags);
        // The histogram of smooth numbers drifts with their mean, and says nothing of how to code them.
        let are_numbers = lags.is_some_and(|(own, other)| own.has_period() && other.has_period());
        self.is_text == other.is_text
            && lags.is_none_or(|(own, other)| own.are_like(&other))
            && (are_numbers || distance(&self.counts, &other.counts) < HISTOGRAM_CHANGE)
    }
}

impl Lags {
    pub(super) fn of(kernel: Kernel, block: &[u8]) -> Self {
        let starts = aligned_starts(block.len() - MAX_LAG - CYCLE, CYCLE);
        Self { starts, bits: std::array::from_fn(|index| bits_apart(kernel, block, &starts, index + 1)) }
    }

    /// Whether some lags leave far fewer bits than others, as the width of a number does.
    fn has_period(&self) -> bool {
        self.bits.iter().max().zip(self.bits.iter().min()).is_some_and(|(most, least)| most - least > PERIOD)
    }

    fn are_like(&self, other: &Self) -> bool {
        let changes = self.bits.iter().zip(other.bits).map(|(&own, other)| own as i32 - other as i32);
        let (least, most) = (changes.clone().min().unwrap_or(0), changes.max().unwrap_or(0));
        // A sample meets more or fewer flat stretches by chance, but that moves all the lags alike.
        least.abs_diff(most) < LAG_CHANGE && least.unsigned_abs().min(most.unsigned_abs()) < 2 * LAG_CHANGE
    }
}

/// Places for strips before `end`, at multiples of `alignment`.
pub(super) fn aligned_starts(end: usize, alignment: usize) -> [usize; STRIPS] {
    let mut starts = spread(0..end, STRIPS).map(|start| start / alignment * alignment);
    std::array::from_fn(|_| starts.next().expect("there are that many"))
}

/// About how many bits the differences have between the strips at `starts` and the bytes `lag` later.
pub(super) fn bits_apart(kernel: Kernel, bytes: &[u8], starts: &[usize], lag: usize) -> u32 {
    kernel.bits_apart(bytes, starts, lag).into_iter().map(u32::from).sum()
}

/// The one test for text, in any encoding that is built on ASCII.
///
/// Binary numbers are full of small values, and text has none but zeros as padding. A bright photo has none
/// either, but its histogram is smooth, where that of text has peaks at separators or the gaps of UTF-8.
fn is_text(bytes: &[u8], counts: &Counts) -> bool {
    /// Each with a value next to it that is rare in text.
    const SEPARATORS: [&[u8; 2]; 6] = [b" !", b",+", b";<", b"|}", b"\t\x08", b"\n\x0b"];
    let total = |values: RangeInclusive<usize>| counts[values].iter().sum::<u32>();
    // Chance seldom gives a value three times the count of its neighbour, and this many more.
    let margin = bytes.len() as u32 / 160;
    let has_peak = SEPARATORS
        .iter()
        .map(|pair| pair.map(|value| counts[usize::from(value)]))
        .any(|[own, next]| own > 3 * next + margin);
    let leads = total(0xc2..=0xf4);
    let is_utf8 =
        leads > 8 * margin && total(0x80..=0xbf) >= leads && total(0xc0..=0xc1) + total(0xf5..=0xff) == 0;
    let controls: u32 = CONTROLS.into_iter().map(total).sum();
    let zero_runs =
        || bytes.iter().zip(&bytes[1..]).map(|(&a, &b)| u32::from((a != 0) & (b == 0))).sum::<u32>();
    controls * BYTES_PER_CONTROL <= bytes.len() as u32
        && (has_peak || is_utf8)
        && (counts[0] == 0 || zero_runs() * BYTES_PER_ZERO_RUN <= bytes.len() as u32)
}

/// The chi-squared distance between two histograms, less what chance would give them.
fn distance(a: &Counts, b: &Counts) -> u32 {
    let term = |(&a, &b): (&u32, &u32)| {
        let (difference, sum) = (a as i32 - b as i32, (a + b) as i32);
        ((difference * difference - sum) as f32 * 16.0 / sum.max(1) as f32) as i32
    };
    (a.iter().zip(b).map(term).sum::<i32>() / 16).max(0) as u32
}
