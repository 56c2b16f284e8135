//! The record of Huffman's merges, for showing how a code came about.

use dashu_int::UBig;

use super::{Fraction, tree::Tree};

/// Something that Huffman's method merges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// The symbol, or block of an extension, with this index.
    Symbol(usize),
    /// The subtree that the merge with this index made.
    Merge(usize),
}

/// One step of Huffman's method.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merge {
    /// What was merged: symbols and then subtrees, each lightest first. Only the first merge can
    /// have fewer than the radix.
    pub children: Vec<Node>,
    /// The sum of their probabilities.
    pub probability: Fraction,
}

/// A built tree, and the symbol at each of its leaves.
#[derive(Clone, Debug)]
pub(super) struct Merges {
    pub(super) tree: Tree<UBig>,
    pub(super) symbols: Vec<u32>,
}

impl Merges {
    pub(super) fn list(&self, total: &UBig) -> Vec<Merge> {
        let leaf_count = self.symbols.len();
        let mut merges: Vec<Merge> = (self.tree.sums.iter())
            .map(|sum| Merge {
                children: Vec::new(),
                probability: Fraction::ratio(sum.clone(), total.clone()),
            })
            .collect();
        let below_root = &self.tree.parents[..self.tree.parents.len() - 1];
        for (node, &parent) in below_root.iter().enumerate() {
            merges[parent as usize - leaf_count].children.push(match self.symbols.get(node) {
                Some(&symbol) => Node::Symbol(symbol as usize),
                None => Node::Merge(node - leaf_count),
            });
        }
        merges
    }
}
