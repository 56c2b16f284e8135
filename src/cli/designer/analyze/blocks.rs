//! The entropy of runs of two and three bytes, as estimates of the entropy rate.

use std::collections::HashMap;

use serde::Serialize;

use super::histogram::{Histogram, information};

/// An estimate from fewer samples than this for each different block is much too low.
const SAMPLES_PER_BLOCK: u64 = 10;

/// Counts of all overlapping triples of bytes.
pub(super) struct Triples {
    /// The low 16 bits of each count: 32 MiB, of which only the pages in use are ever touched.
    low: Vec<u16>,
    /// The rest of the few counts that have more.
    high: HashMap<u32, u64>,
    /// How often each pair occurs, which also says which rows of `low` are in use.
    pairs: Vec<u64>,
    /// The last three bytes, and how many bytes there have been, up to two.
    window: u32,
    warm_up: usize,
}

#[derive(Serialize)]
pub(super) struct Estimate {
    /// Bytes in a block.
    pub length: usize,
    /// The entropy of a block, over its length.
    pub entropy: f64,
    /// The entropy of a block's last byte, given those before it.
    pub conditional_entropy: f64,
    pub distinct: u64,
    pub sample_too_small: bool,
}

impl Triples {
    pub(super) fn new() -> Self {
        Self { low: vec![0; 1 << 24], high: HashMap::new(), pairs: vec![0; 1 << 16], window: 0, warm_up: 0 }
    }

    pub(super) fn add(&mut self, bytes: &[u8]) {
        let (first, rest) = bytes.split_at(bytes.len().min(2 - self.warm_up));
        for &byte in first {
            self.window = self.window << 8 | u32::from(byte);
            self.warm_up += 1;
            self.pairs[self.window as usize] += u64::from(self.warm_up == 2);
        }
        let mut window = self.window;
        for &byte in rest {
            window = (window << 8 | u32::from(byte)) & 0xff_ffff;
            self.pairs[window as usize & 0xffff] += 1;
            let low = &mut self.low[window as usize];
            *low = low.wrapping_add(1);
            if *low == 0 {
                *self.high.entry(window).or_default() += 1 << 16;
            }
        }
        self.window = window;
    }

    pub(super) fn estimates(&self, bytes: &Histogram) -> [Estimate; 3] {
        let singles = bytes.present().map(|(_, count)| count).collect();
        let pairs = self.pairs.chunks(256).map(<[u64]>::to_vec);
        let triples = (0..self.pairs.len()).filter(|&pair| self.pairs[pair] > 0).map(|pair| self.after(pair));
        [estimate(1, [singles]), estimate(2, pairs), estimate(3, triples)]
    }

    /// How often each byte follows `pair`.
    fn after(&self, pair: usize) -> Vec<u64> {
        let may_overflow = self.pairs[pair] > u16::MAX.into();
        let high =
            |triple: usize| may_overflow.then(|| self.high.get(&(triple as u32))).flatten().unwrap_or(&0);
        (pair << 8..(pair + 1) << 8).map(|triple| u64::from(self.low[triple]) + high(triple)).collect()
    }
}

/// `rows` holds, for each context of `length - 1` bytes, the counts of the byte that follows it.
fn estimate(length: usize, rows: impl IntoIterator<Item = Vec<u64>>) -> Estimate {
    let (mut contexts, mut last_byte_bits, mut distinct) = (Vec::new(), 0.0, 0);
    for row in rows {
        contexts.push(row.iter().sum::<u64>());
        distinct += row.iter().filter(|&&count| count > 0).count() as u64;
        last_byte_bits += information(row);
    }
    let samples: u64 = contexts.iter().sum();
    let per_sample = |bits: f64| bits / samples.max(1) as f64;
    Estimate {
        length,
        entropy: per_sample(information(contexts) + last_byte_bits) / length as f64,
        conditional_entropy: per_sample(last_byte_bits),
        distinct,
        sample_too_small: samples < distinct.max(1) * SAMPLES_PER_BLOCK,
    }
}
