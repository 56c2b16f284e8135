//! A code's tree, ready to be drawn.

use std::ops::Range;

use anyhow::{Result, ensure};

use super::Codebook;
use crate::cli::designer::names::shown;
use crate::cli::designer::output::number::decimal;

const MAX_NODES: usize = 1 << 16;
const MAX_DEPTH: u32 = 1024;
/// Characters of a name that a drawing shows.
const MAX_NAME: usize = 200;

/// Nodes in pre-order, digit 0 first.
pub(super) struct Tree {
    pub nodes: Vec<Node>,
}

pub(super) struct Node {
    /// The root is its own parent.
    pub parent: usize,
    pub depth: usize,
    /// The digit on the branch from the parent.
    pub digit: char,
    /// Empty, or one for each digit.
    pub children: Vec<usize>,
    /// The words that end here. Only if the code is not prefix-free can such a node have children.
    pub word: Option<Word>,
    pub probability: Option<f64>,
}

pub(super) struct Word {
    /// Safe for a terminal.
    pub name: String,
    pub digits: String,
}

impl Node {
    pub(super) fn is_unused(&self) -> bool {
        self.children.is_empty() && self.word.is_none()
    }

    pub(super) fn probability_text(&self) -> String {
        self.probability.map(decimal).unwrap_or_default()
    }
}

impl Tree {
    pub(super) fn new(book: &Codebook) -> Result<Self> {
        let (code, lengths) = (book.code, book.code.lengths());
        let too_large = || {
            format!(
                "the tree is too large to draw (over {MAX_NODES} nodes or {MAX_DEPTH} levels); use --format table"
            )
        };
        ensure!(lengths.iter().all(|&length| length <= MAX_DEPTH), too_large());

        let mut nodes: Vec<Node> = Vec::new();
        let mut pending: Vec<(usize, usize, u8, Range<usize>)> = vec![(0, 0, 0, 0..lengths.len())];
        while let Some((parent, depth, digit, below)) = pending.pop() {
            let index = nodes.len();
            ensure!(index < MAX_NODES, too_large());
            let symbols = &code.sorted[below.clone()];
            let ending = &symbols[..symbols.partition_point(|&symbol| lengths[symbol] as usize == depth)];
            if ending.len() < symbols.len() {
                let branch = |digit: u8| (index, depth + 1, digit, code.child(below.clone(), depth, digit));
                pending.extend((0..code.radix() as u8).rev().map(branch));
            }
            nodes.push(Node {
                parent,
                depth,
                digit: char::from_digit(digit.into(), code.radix()).expect("a digit is below the radix"),
                children: Vec::new(),
                word: ending
                    .first()
                    .map(|&first| Word { name: names(book, ending), digits: code.word(first).to_string() }),
                probability: ending
                    .iter()
                    .filter_map(|&symbol| Some(book.probability(symbol)?.to_f64()))
                    .reduce(|a, b| a + b),
            });
            if index > 0 {
                nodes[parent].children.push(index);
            }
        }
        for index in (1..nodes.len()).rev() {
            if let Some(probability) = nodes[index].probability {
                let parent = nodes[index].parent;
                *nodes[parent].probability.get_or_insert(0.0) += probability;
            }
        }
        Ok(Self { nodes })
    }
}

fn names(book: &Codebook, symbols: &[usize]) -> String {
    let mut names = symbols.iter().map(|&symbol| shown(&book.name(symbol))).collect::<Vec<_>>().join(", ");
    if let Some((end, _)) = names.char_indices().nth(MAX_NAME) {
        names.replace_range(end.., "…");
    }
    names
}
