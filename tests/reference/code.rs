//! "The lengths" and "The tree".

use std::collections::BTreeMap;

use super::bits::{Bits, Reader, push_field, push_gamma, push_unary};
use super::{Result, require};

/// The length of each symbol's codeword.
pub type Lengths = BTreeMap<u8, usize>;

pub const MAX_LENGTH: usize = 24;

pub(super) fn read_lengths(input: &mut Reader) -> Result<Lengths> {
    let m = input.field(8)? + 1;
    let k = input.field(2)?;

    let mut symbols: Vec<usize> = Vec::new();
    while symbols.len() < m {
        let (gap, length) = (input.gamma()?, input.gamma()?);
        let start = symbols.last().map_or(gap - 1, |last| last + 1 + gap);
        symbols.extend(start..start + length);
        require(start + length <= 256, "a run passes the value 255")?;
        require(symbols.len() <= m, "a run makes too many symbols")?;
    }

    let low_parts = (0..m).map(|_| input.field(k)).collect::<Result<Vec<_>>>()?;
    let (mut lengths, mut length) = (Lengths::new(), 8_usize);
    for (symbol, low) in symbols.into_iter().zip(low_parts) {
        let step = input.unary()? << k | low;
        length = if step % 2 == 0 { length + step / 2 } else { length.saturating_sub(step.div_ceil(2)) };
        require((1..=MAX_LENGTH).contains(&length), "every length is 1 to 24")?;
        lengths.insert(symbol as u8, length);
    }
    let kraft_sum: usize = lengths.values().map(|length| 1 << (MAX_LENGTH - length)).sum();
    require(kraft_sum == 1 << MAX_LENGTH, "the Kraft sum is 1")?;
    Ok(lengths)
}

pub fn write_lengths(lengths: &Lengths, k: usize) -> Bits {
    let symbols: Vec<usize> = lengths.keys().map(|&symbol| symbol.into()).collect();
    let mut runs = Vec::new();
    let mut after_run = None;
    for run in symbols.chunk_by(|a, b| a + 1 == *b) {
        runs.push((after_run.map_or(run[0] + 1, |after| run[0] - after), run.len()));
        after_run = Some(run[0] + run.len());
    }
    let step =
        |(&now, &last): (&usize, &usize)| if now >= last { 2 * (now - last) } else { 2 * (last - now) - 1 };
    let steps: Vec<usize> =
        lengths.values().zip([&8].into_iter().chain(lengths.values())).map(step).collect();
    write_fields(k, &runs, &steps)
}

/// The lengths from their `runs`, each a gap and a length, and their `steps`, valid or not.
pub fn write_fields(k: usize, runs: &[(usize, usize)], steps: &[usize]) -> Bits {
    let mut bits = Bits::new();
    push_field(&mut bits, steps.len() - 1, 8);
    push_field(&mut bits, k, 2);
    for &(gap, length) in runs {
        push_gamma(&mut bits, gap);
        push_gamma(&mut bits, length);
    }
    steps.iter().for_each(|&step| push_field(&mut bits, step, k));
    steps.iter().for_each(|&step| push_unary(&mut bits, step >> k));
    bits
}

/// How many bits the codewords of `bytes` take.
pub fn cost(lengths: &Lengths, bytes: &[u8]) -> usize {
    bytes.iter().map(|byte| lengths[byte]).sum()
}

pub(super) enum Tree {
    Inner(Box<Tree>, Box<Tree>),
    Group(Vec<u8>),
}

impl Tree {
    pub fn new(lengths: &Lengths) -> Self {
        let mut groups = Vec::new();
        for length in 1..=MAX_LENGTH {
            let mut symbols =
                Vec::from_iter(lengths.iter().filter(|(_, l)| **l == length).map(|(symbol, _)| *symbol));
            while !symbols.is_empty() {
                let width = symbols.len().ilog2().min(7) as usize;
                groups.push((length - width, length, symbols.drain(..1 << width).collect()));
            }
        }
        groups.sort();
        groups.reverse();
        Self::grow(0, &mut groups)
    }

    /// Takes leaves from the end of `groups` until the subtree at `depth` is full.
    fn grow(depth: usize, groups: &mut Vec<(usize, usize, Vec<u8>)>) -> Self {
        match groups.pop_if(|group| group.0 == depth) {
            Some((_, _, symbols)) => Self::Group(symbols),
            None => Self::Inner(Self::grow(depth + 1, groups).into(), Self::grow(depth + 1, groups).into()),
        }
    }

    pub fn symbols(&self) -> Vec<u8> {
        match self {
            Self::Inner(left, right) => [left.symbols(), right.symbols()].concat(),
            Self::Group(symbols) => symbols.clone(),
        }
    }
}
