//! Finding that integers are multiples of something, such as timestamps in nanoseconds that hold whole seconds.
//!
//! The GCD of all their differences would be lost to one stray value. So, as in pcodec, small groups each propose
//! their own GCD, and each proposal is judged on the whole sample. Where only some of the values are round,
//! hardly any group is clean, so the powers of ten are proposed too.
//!
//! The thresholds were set by hand, and none is derived.

use super::Window;
use crate::block::fields::Factor;
use crate::block::fields::search::bits;
use crate::kernel::{BIT, log2};

/// How many values make a group. The GCD of their three differences is the true factor 5 times in 6.
const GROUP: usize = 4;

/// Unless one of this many groups has a factor, or their values look round, the rest is not read.
const FIRST_GROUPS: usize = 3;

/// The multiples in the sample have to be this unlikely by chance, in bits.
const LEAST_EVIDENCE: u32 = 24 * BIT;

/// A factor that leaves remainders has to save this much on each value.
const LEAST_GAIN: u32 = BIT / 2;

pub(super) struct Estimate {
    pub(super) factor: Factor,
    /// About what the remainders take for each value, and what the factor saves, in units of [`BIT`].
    pub(super) cost: u32,
    gain: u32,
}

impl Estimate {
    pub(super) fn quotient(&self, value: i64) -> i64 {
        value.wrapping_sub(self.factor.base) / self.factor.multiplier
    }
}

/// The best factor for the integers in `window`, and the mask that they are read with.
pub(super) fn of_integers(window: Window) -> Option<(Estimate, i64)> {
    let bits = 8 * window.size as u32;
    // Most windows in a record lie across fields, and have noise at their top. That spares them any GCD.
    let reach =
        if bits == 16 || (bits == 32 && window.sample.width == 4) { u64::MAX } else { 1 << (bits - 4) };
    // Bytes that were stretched to 16 bits fill the whole unsigned range.
    let masks: &[i64] = if bits == 16 { &[-1, 0xffff] } else { &[-1] };
    let with = |&mask: &i64| {
        Some((find(window.pairs().map(move |(value, next)| (value & mask, next & mask)), bits, reach)?, mask))
    };
    masks.iter().filter_map(with).max_by_key(|(estimate, _)| estimate.gain)
}

/// Whether a number of `bits` bits is one that often stands for missing data.
pub(super) fn is_marker(value: i64, bits: u32) -> bool {
    let greatest = i64::MAX >> (64 - bits);
    value == 0 || value == -1 || value == greatest || value == !greatest
}

/// The best factor for numbers of `bits` bits, from a sample of them, each with the one after it. A group whose
/// values are `reach` apart proposes nothing.
pub(super) fn find(
    pairs: impl Iterator<Item = (i64, i64)> + Clone,
    bits: u32,
    reach: u64,
) -> Option<Estimate> {
    let greatest = i64::MAX >> (64 - bits);
    let is_marker = move |value: i64| is_marker(value, bits);
    let values = pairs.clone().map(|pair| pair.0).filter(|&value| !is_marker(value));
    let mut first = [0; FIRST_GROUPS * GROUP];
    let count = first.iter_mut().zip(values.clone()).map(|(slot, value)| *slot = value).count();
    let multiples_of = |power: i64| first[..count].iter().filter(|&&value| value % power == 0).count();
    let looks_round = multiples_of(100) >= 2 || 2 * multiples_of(10) >= first.len();
    if !looks_round && proposals(&first[..count], reach).next().is_none() {
        return None;
    }

    let mut values: Vec<i64> = values.collect();
    let mut factors: Vec<Factor> = proposals(&values, reach).collect();
    factors.sort_by_key(|factor| factor.multiplier);
    factors.dedup_by(|a, b| {
        a.multiplier == b.multiplier && a.base.abs_diff(b.base).is_multiple_of(a.multiplier as u64)
    });
    values.sort_unstable();
    let powers = std::iter::successors(Some(10_i64), |power| power.checked_mul(10));
    let is_common =
        |&power: &i64| 8 * values.iter().filter(|&&value| value % power == 0).count() > values.len();
    factors.extend(powers.take_while(is_common).map(|multiplier| Factor { multiplier, base: 0 }));

    let deltas: Vec<i64> = pairs
        .filter(|&(value, next)| !is_marker(value) && !is_marker(next))
        .map(|(value, next)| next.wrapping_sub(value))
        .collect();
    // A counter's one delta costs nothing as it is.
    deltas.iter().find(|&&delta| delta != deltas[0])?;
    let delta_bits =
        deltas.iter().map(|&delta| bits::size(delta) as u32 * BIT).sum::<u32>() / deltas.len() as u32;
    let in_range = factors.into_iter().filter(|factor| factor.multiplier <= greatest);
    in_range.filter_map(|factor| judge(factor, &values, delta_bits)).max_by_key(|estimate| estimate.gain)
}

/// The GCD of each group's differences, unless that is a power of two.
fn proposals(values: &[i64], reach: u64) -> impl Iterator<Item = Factor> {
    values.as_chunks::<GROUP>().0.iter().filter_map(move |&[base, ref others @ ..]| {
        let differences = others.map(|other| other.abs_diff(base));
        let largest = differences.into_iter().max().filter(|&largest| largest < reach)?;
        let gcd = differences
            .into_iter()
            .try_fold(0, |all, next| Some(gcd(all, next)).filter(|gcd| !gcd.is_power_of_two()))?;
        // Any two values have a GCD.
        (gcd < largest).then_some(Factor { multiplier: i64::try_from(gcd).ok()?, base })
    })
}

/// What `factor` gains on these sorted `values`, whose deltas have `delta_bits` on average, if it is enough.
fn judge(factor: Factor, values: &[i64], delta_bits: u32) -> Option<Estimate> {
    let multiplier = factor.multiplier as u64;
    let count = values.len() as u32;
    let is_multiple = |run: &&[i64]| run[0].abs_diff(factor.base).is_multiple_of(multiplier);
    let runs = values.chunk_by(i64::eq).filter(is_multiple);
    let (distinct_hits, hits) =
        runs.fold((0_u32, 0), |(distinct, all), run| (distinct + 1, all + run.len() as u32));
    let twos = multiplier.trailing_zeros();
    let shift = twos + (multiplier >> twos).ilog2().saturating_sub(20);
    let odd_bits = log2((multiplier >> shift) as u32) + (shift - twos) * BIT;
    let all_bits = odd_bits + twos * BIT;
    // What it takes to say which values are multiples, and then the remainders of the others.
    let which = (count * log2(count)).saturating_sub(hits * log2(hits) + (count - hits) * log2(count - hits));
    let cost = (which + (count - hits) * all_bits) / count;
    // A value that repeats is no further evidence.
    let is_real = distinct_hits.saturating_sub(1) * odd_bits >= LEAST_EVIDENCE;
    // Delta coding alone gets the low bits for less where the values move slowly, and a zero byte below a number
    // is no factor of it.
    let spared = hits * all_bits.min(odd_bits * 3 / 2);
    let pays = hits == count || (cost + LEAST_GAIN <= delta_bits && which + count * LEAST_GAIN <= spared);
    (is_real && pays).then_some(Estimate { factor, cost, gain: all_bits.saturating_sub(cost) })
}

/// Stein's algorithm.
fn gcd(mut a: u64, mut b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}
