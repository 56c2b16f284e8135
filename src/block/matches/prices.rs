//! The optimal parse's prices, from the histograms of an earlier parse.
//!
//! The thresholds were set by hand, and none is derived.

use super::{FAR_MARK, Strings, offset_bytes, token};
use crate::find::{self, LANES, LONG_MATCH};
use crate::kernel::{BIT, Counts, Kernel, Matches, log2};

/// About what the varint after a gap of 255 or more costs, in bits.
const ADDITION_BITS: i32 = 12;

/// No symbol is priced outside this range, in units of [`BIT`], so that the next parse is not locked into the
/// choices of the last.
const LEAST_PRICE: u32 = BIT / 4;
const MOST_PRICE: u32 = 13 * BIT;

/// How common each rank of offset is taken to be before any parse.
const GUESSED_RANKS: [u32; 4] = [24, 12, 6, 48];

/// Prices are in this many parts of a bit, so that the sum for a block fits in 30 bits.
const PARTS: u32 = 64;

/// A string of fewer bytes cannot pay for a code, so it is priced as stored.
const SHORT_STRING: u32 = 48;

const GAP_CLASSES: usize = token::LONG_GAP as usize + 1;

type Table = [i32; 256];

pub(in crate::block) struct Prices {
    literals: Table,
    gaps: Table,
    /// By the token's gap code, then by its rank, then by the match length.
    lengths: [[[i32; LANES + LONG_MATCH + LANES]; 4]; GAP_CLASSES],
    offset_planes: [Table; 3],
}

impl Prices {
    /// A first guess, for a block with no parse before it.
    pub(in crate::block) fn guess(kernel: Kernel, block: &[u8]) -> Self {
        let falling = |steepness: usize| std::array::from_fn(|value| (4096 / (1 + steepness * value)) as u32);
        let tokens = std::array::from_fn(|token| GUESSED_RANKS[token >> token::RANK_SHIFT]);
        let planes = [std::array::from_fn(|high| falling(1)[high % 128]), [1; 256], [1; 256]];
        Self::from_counts([kernel.count(block), tokens, falling(1), falling(1)], planes)
    }

    pub(in crate::block) fn of(kernel: Kernel, strings: &Strings) -> Self {
        let count = |string: &[u8]| kernel.count(string);
        let others = [strings.literals(), strings.tokens(), strings.gaps(), strings.lens()];
        Self::from_counts(others.map(count), strings.offset_planes().map(count))
    }

    fn from_counts(counts: [Counts; 4], offset_planes: [Counts; 3]) -> Self {
        let mut classes = [0; 256];
        for (token, count) in counts[1].iter().enumerate() {
            classes[token >> token::GAP_SHIFT & usize::from(token::LONG_GAP)] += count;
        }
        let ([literals, tokens, mut gaps, lens], classes) = (counts.each_ref().map(table), table(&classes));
        gaps[usize::from(Matches::MORE)] += ADDITION_BITS * PARTS as i32;
        let length = |class: usize, rank: usize, len: usize| {
            let extra = len.saturating_sub(LANES + Matches::MIN_LEN);
            let more = if extra >= token::LONG_LEN.into() { lens[extra] } else { 0 };
            tokens[usize::from(token::of(rank as u8, class as u8, extra as u8))] - classes[class] + more
        };
        Self {
            literals,
            gaps: std::array::from_fn(|gap| match gap < GAP_CLASSES - 1 {
                true => classes[gap],
                false => classes[GAP_CLASSES - 1] + gaps[gap],
            }),
            lengths: std::array::from_fn(|class| {
                std::array::from_fn(|rank| std::array::from_fn(|len| length(class, rank, len)))
            }),
            offset_planes: offset_planes.each_ref().map(table),
        }
    }
}

/// The price of each byte value. Every count gets half a count more (the Krichevsky–Trofimov estimate).
fn table(counts: &Counts) -> Table {
    let total: u32 = counts.iter().sum();
    if total < SHORT_STRING {
        return [8 * PARTS as i32; 256];
    }
    let whole = log2(2 * total + 256);
    counts.map(|count| {
        (whole.saturating_sub(log2(2 * count + 1)).clamp(LEAST_PRICE, MOST_PRICE) * PARTS / BIT) as i32
    })
}

impl find::Prices for Prices {
    #[inline(always)]
    fn literal(&self, byte: u8) -> i32 {
        self.literals[usize::from(byte)]
    }

    #[inline(always)]
    fn gap(&self, gap: usize) -> i32 {
        self.gaps[gap.min(255)]
    }

    #[inline(always)]
    fn lengths(&self, gap: usize, rank: usize) -> &[i32] {
        &self.lengths[gap.min(GAP_CLASSES - 1)][rank]
    }

    #[inline(always)]
    fn offset(&self, offset: u32) -> i32 {
        let [high, middle, low] = offset_bytes(offset);
        let price = |plane: usize, byte: u8| self.offset_planes[plane][usize::from(byte)];
        price(0, high) + price(2, low) + if high >= FAR_MARK { price(1, middle) } else { 0 }
    }
}
