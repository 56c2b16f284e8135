//! Valid sequences with every choice made at random. `huff` would write hardly any of them.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::code::{Lengths, MAX_LENGTH, cost};
use super::write::{self, Huffman};
use super::{MAX_BLOCK, MAX_DEPTH, SPLIT, fast, fields};

/// A block's bytes, which start with `string`, and a sequence for them.
pub fn block(string: &[u8], seed: u64) -> (Vec<u8>, Vec<u8>) {
    let mut rng = Rng::with_seed(seed);
    let mut sequence = |depth| {
        Chooser { nestings_left: rng.usize(1..16), rng: rng.fork(), is_in_fields: false }
            .sequence(string, depth)
    };
    let coded = sequence(1);
    if coded.len() <= string.len() {
        return (string.to_vec(), coded);
    }
    let (bytes, coded) = with_ballast(string, &sequence(2));
    if bytes.len() <= MAX_BLOCK { (bytes, coded) } else { (string.to_vec(), fast::sequence(string)) }
}

/// A sequence for `string` that lies at `depth`. It may be the longer of the two.
pub fn sequence(string: &[u8], depth: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    Chooser { nestings_left: rng.usize(..3), rng, is_in_fields: false }.sequence(string, depth)
}

/// A sequence may not outgrow its block. This makes room for one that does, with a part of zeros after it.
pub fn with_ballast(string: &[u8], sequence: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let coded = [&[SPLIT, 1], &write::size(string.len())[..], sequence, &write::constant(0)].concat();
    let mut bytes = string.to_vec();
    bytes.resize(string.len().max(coded.len()), 0);
    (bytes, coded)
}

struct Chooser {
    rng: Rng,
    /// Keeps the tree of sequences from growing exponentially.
    nestings_left: usize,
    is_in_fields: bool,
}

impl Chooser {
    fn sequence(&mut self, string: &[u8], depth: usize) -> Vec<u8> {
        let nests = depth < MAX_DEPTH && self.nestings_left > 0 && (depth <= 2 || self.rng.u8(..4) > 0);
        if !nests {
            return self.leaf(string);
        }
        self.nestings_left -= 1;
        let mut rng = self.rng.fork();
        if !self.is_in_fields && !string.is_empty() && rng.u8(..5) == 0 {
            self.is_in_fields = true;
            let layout = fields::Layout::arbitrary(string.len(), &mut rng);
            let coded = fields::write(string, &layout, &mut rng, |string| self.sequence(string, depth + 1));
            self.is_in_fields = false;
            return coded;
        }
        let mut inner = |string: &[u8]| self.sequence(string, depth + 1);
        match rng.u8(..7) {
            0 | 1 => {
                let one_in = rng.u8(1..6);
                huffman(string, &mut rng)
                    .extended(string, |_, node| (rng.u8(..one_in) == 0).then(|| inner(node)))
            }
            2 => write::split(string, &part_sizes(string.len(), &mut rng), inner),
            3..=5 => {
                let mut transforms = vec![rng.choice([0, 2, 3]).unwrap()];
                transforms.extend((0..rng.usize(..8)).map(|_| rng.u8(..8)));
                write::columns(string, rng.usize(..transforms.len()).min(string.len()), &transforms, inner)
            }
            _ => {
                let count = rng.u8(2..=32);
                let in_use = rng.u8(1..=count);
                write::contexts(string, count, &std::array::from_fn(|_| rng.u8(count - in_use..count)), inner)
            }
        }
    }

    fn leaf(&mut self, string: &[u8]) -> Vec<u8> {
        let first = string.first().copied().unwrap_or(self.rng.u8(..));
        match self.rng.u8(..4) {
            0 => write::stored(string),
            1 | 2 if string.iter().all(|&byte| byte == first) => write::constant(first),
            _ => huffman(string, &mut self.rng).plain(string),
        }
    }
}

fn part_sizes(n: usize, rng: &mut Rng) -> Vec<usize> {
    let count = if rng.u8(..64) == 0 { 255 } else { rng.usize(..5) };
    let mut cuts: Vec<usize> = (0..count).map(|_| rng.usize(..=n + n / 4).min(n)).chain([0]).collect();
    cuts.sort();
    cuts.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// Any complete code that covers `string` within 8 bits a byte, with symbols to spare.
fn huffman(string: &[u8], rng: &mut Rng) -> Huffman {
    let mut counts = [0_usize; 256];
    string.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let mut symbols: BTreeSet<u8> = (0..=255).filter(|&symbol| counts[usize::from(symbol)] > 0).collect();
    let m = (symbols.len() + rng.choice([0, 0, 0, 1, 2, 5, 30, 256]).unwrap()).clamp(2, 256);
    while symbols.len() < m {
        symbols.insert(rng.u8(..));
    }
    let mut commonest_first = Vec::from_iter(symbols);
    commonest_first.sort_by_key(|&symbol| std::cmp::Reverse(counts[usize::from(symbol)]));

    let mut lengths: Lengths = commonest_first.into_iter().zip(leaf_depths(m, rng)).collect();
    if cost(&lengths, string) > 8 * string.len() {
        lengths = (0..=255).map(|symbol| (symbol, 8)).collect();
    }
    Huffman { lengths, k: rng.usize(..4), padding: rng.bool() }
}

/// The depths of the `m` leaves of a full binary tree, in ascending order.
fn leaf_depths(m: usize, rng: &mut Rng) -> Vec<usize> {
    let (mut depths, shape) = (vec![1, 1], rng.u8(..3));
    while depths.len() < m {
        let can_grow = depths.partition_point(|&depth| depth < MAX_LENGTH);
        let leaf = match shape {
            0 => rng.usize(..can_grow.div_ceil(4)),
            1 if depths.len() < MAX_LENGTH + 1 => can_grow - 1,
            _ => rng.usize(..can_grow),
        };
        let deeper = depths.remove(leaf) + 1;
        let place = depths.partition_point(|&depth| depth < deeper);
        depths.splice(place..place, [deeper; 2]);
    }
    depths
}
