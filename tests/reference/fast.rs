//! "What `huff` writes": the choices of `-1`.

use std::collections::BTreeSet;

use super::code::{Lengths, cost, write_lengths};
use super::write::{Huffman, constant, stored};
use super::{MAX_BLOCK, MAX_SPAN, frame};

/// `bytes` must be too few for the index to be thinned.
pub fn compress(bytes: &[u8]) -> Vec<u8> {
    if bytes.len() <= MAX_SPAN {
        return without_index(frame::VERSION, bytes);
    }
    with_index(frame::VERSION, bytes)
}

pub fn with_index(version: u8, bytes: &[u8]) -> Vec<u8> {
    let (mut writer, mut entries) = (frame::Writer::new(version), Vec::new());
    for (position, block) in (0..).step_by(MAX_BLOCK).zip(bytes.chunks(MAX_BLOCK)) {
        if position > 0 && position % (4 << 20) == 0 {
            entries.push((writer.file.len() as u64, position));
        }
        writer.block(block, &sequence(block), 0);
    }
    writer.index(&entries).take()
}

pub fn without_index(version: u8, bytes: &[u8]) -> Vec<u8> {
    let mut blocks: Vec<&[u8]> = bytes.chunks(MAX_BLOCK).collect();
    if bytes.len().is_multiple_of(MAX_BLOCK) {
        blocks.push(&[]);
    }
    let coded = |block: &[u8]| if block.is_empty() { vec![] } else { sequence(block) };
    frame::write_as(version, blocks.into_iter().map(|block| (block, coded(block))))
}

pub fn sequence(string: &[u8]) -> Vec<u8> {
    let n = string.len();
    if n <= 1 {
        return stored(string);
    }
    if string.iter().all(|&byte| byte == string[0]) {
        return constant(string[0]);
    }
    let huffman = huffman(string);
    let lengths = write_lengths(&huffman.lengths, huffman.k).len().div_ceil(8);
    let codewords = cost(&huffman.lengths, string).div_ceil(8);
    let coded = huffman.plain(string);
    if lengths + codewords + n / 1024 >= n || coded.len() > n { stored(string) } else { coded }
}

/// The minimum-variance code of a string with two or more different bytes.
pub fn huffman(string: &[u8]) -> Huffman {
    let mut counts = [0_usize; 256];
    string.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    // A node is its weight, its place in a tie, and its symbols. Subtrees take the places from 256 on.
    let leaves = (0..256).filter(|&symbol| counts[symbol] > 0);
    let mut nodes: BTreeSet<_> = leaves.map(|symbol| (counts[symbol], symbol, vec![symbol as u8])).collect();
    let mut lengths = Lengths::new();
    for place in 256..255 + nodes.len() {
        let (a, b) = (nodes.pop_first().unwrap(), nodes.pop_first().unwrap());
        let symbols = [a.2, b.2].concat();
        symbols.iter().for_each(|&symbol| *lengths.entry(symbol).or_default() += 1);
        nodes.insert((a.0 + b.0, place, symbols));
    }
    let k = (0..4).min_by_key(|&k| write_lengths(&lengths, k).len()).unwrap();
    Huffman { lengths, k, padding: false }
}
