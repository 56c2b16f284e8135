//! The Huffman tree builder, shared by the compressor and the code designer.

use std::ops::AddAssign;

/// Which of the optimal codes to build when weights tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Variance {
    /// The least variance of the codeword length, and the shortest longest word.
    #[default]
    Min,
    /// The greatest variance.
    Max,
}

/// A Huffman tree. Nodes are numbered with the leaves first, lightest first, and then the subtrees
/// in the order that they were made; the last node is the root. One value can be rebuilt many times
/// without allocating.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree<W> {
    /// The weight of each subtree.
    pub(crate) sums: Vec<W>,
    /// The parent of each node. The root is its own.
    pub(crate) parents: Vec<u32>,
    depths: Vec<u32>,
}

impl<W: Default + Ord + for<'a> AddAssign<&'a W>> Tree<W> {
    /// Builds an optimal tree over `leaves`, which must be in ascending order, and returns each
    /// leaf's depth. A lone leaf is the root, at depth 0.
    ///
    /// Huffman's method merges the `radix` lightest nodes until one is left. Subtrees are made in
    /// ascending order, so two queues stand in for the textbook's heap. A leaf that wins a tie
    /// against a subtree, and an older subtree against a newer, keeps the tree as shallow as an
    /// optimal tree can be.
    #[inline]
    pub(crate) fn build(&mut self, leaves: &[W], radix: usize, variance: Variance) -> &[u32] {
        debug_assert!(radix >= 2 && leaves.is_sorted());
        let leaf_count = leaves.len();
        let merges = leaf_count.saturating_sub(1).div_ceil(radix - 1);
        let node_count = leaf_count + merges;
        self.sums.clear();
        self.parents.clear();
        self.parents.resize(node_count, node_count.saturating_sub(1) as u32);

        let (mut next_leaf, mut next_subtree) = (0, 0);
        let mut children = radix - unused_leaves(leaf_count, radix);
        for parent in leaf_count..node_count {
            let mut sum = W::default();
            for _ in 0..children {
                let take_leaf = match (leaves.get(next_leaf), self.sums.get(next_subtree)) {
                    (Some(leaf), Some(subtree)) if variance == Variance::Min => leaf <= subtree,
                    (Some(leaf), Some(subtree)) => leaf < subtree,
                    (leaf, _) => leaf.is_some(),
                };
                let (node, weight) = if take_leaf {
                    (next_leaf, &leaves[next_leaf])
                } else {
                    (leaf_count + next_subtree, &self.sums[next_subtree])
                };
                sum += weight;
                self.parents[node] = parent as u32;
                next_leaf += usize::from(take_leaf);
                next_subtree += usize::from(!take_leaf);
            }
            self.sums.push(sum);
            children = radix;
        }

        self.depths.clear();
        self.depths.resize(node_count, 0);
        for node in (0..node_count.saturating_sub(1)).rev() {
            self.depths[node] = self.depths[self.parents[node] as usize] + 1;
        }
        &self.depths[..leaf_count]
    }
}

/// How many branches of the first merge stay empty, so that every later merge is full.
pub(crate) fn unused_leaves(leaf_count: usize, radix: usize) -> usize {
    match leaf_count {
        0 | 1 => 0,
        _ => radix - 2 - (leaf_count - 2) % (radix - 1),
    }
}
