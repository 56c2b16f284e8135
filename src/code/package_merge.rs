//! Optimal codes under a length cap, by Larmore and Hirschberg's package-merge.

use std::iter;

use bitvec::vec::BitVec;
use dashu_int::{UBig, ops::BitTest};

use super::{Error, Variance, limits, tree::unused_leaves};

/// The lengths of a cheapest code with no word longer than `max_length`. `leaves` are two or more
/// weights in ascending order.
///
/// Each symbol offers one coin at every depth, at the price of its weight. From the deepest level
/// up, coins are bundled `radix` at a time and compete with the coins of the level above. The
/// cheapest coins at the top are then unpacked, and a symbol's length is the number of its coins
/// among them. A package holds deeper coins than a leaf of the same price, so the tie rule picks
/// the least or the greatest variance, as it does in Huffman's method.
pub(super) fn lengths(
    leaves: &[UBig],
    radix: usize,
    max_length: u32,
    variance: Variance,
) -> Result<Vec<u32>, Error> {
    let words = leaves.len();
    let least = (words - 1).ilog(radix) + 1;
    if max_length < least {
        return Err(Error::MaxLengthTooSmall { max_length, words, least });
    }
    let steps_each = leaves[words - 1].bit_len().div_ceil(64) as u64;
    if (words as u64 * u64::from(max_length)).saturating_mul(steps_each) > limits::PACKAGE_MERGE_STEPS {
        return Err(Error::MaxLengthTooCostly { max_length, words });
    }

    let unused = unused_leaves(words, radix);
    let zero = UBig::ZERO;
    let coins: Vec<&UBig> = iter::repeat_n(&zero, unused).chain(leaves).collect();
    let mut packages = Vec::new();
    let mut levels = Vec::new();
    for _ in 0..max_length {
        let is_leaf;
        (is_leaf, packages) = merge_and_package(&coins, &packages, radix, variance);
        levels.push(is_leaf);
    }

    let mut lengths = vec![0; coins.len()];
    let mut taken = (coins.len() - 1) / (radix - 1) * radix;
    for is_leaf in levels.iter().rev() {
        let leaves_taken = is_leaf[..taken].count_ones();
        lengths[..leaves_taken].iter_mut().for_each(|length| *length += 1);
        taken = (taken - leaves_taken) * radix;
    }
    Ok(lengths.split_off(unused))
}

/// Merges one level in order of price. Returns which of its items are leaves, and its packages.
fn merge_and_package(
    leaves: &[&UBig],
    packages: &[UBig],
    radix: usize,
    variance: Variance,
) -> (BitVec, Vec<UBig>) {
    let item_count = leaves.len() + packages.len();
    let mut is_leaf = BitVec::with_capacity(item_count);
    let mut bundled = vec![UBig::ZERO; item_count / radix];
    let (mut leaves, mut packages) = (leaves.iter().copied().peekable(), packages.iter().peekable());
    for index in 0..item_count {
        let leaf = leaves.next_if(|leaf| match (packages.peek(), variance) {
            (Some(package), Variance::Min) => leaf <= package,
            (Some(package), Variance::Max) => leaf < package,
            (None, _) => true,
        });
        is_leaf.push(leaf.is_some());
        if let (Some(price), Some(bundle)) =
            (leaf.or_else(|| packages.next()), bundled.get_mut(index / radix))
        {
            *bundle += price;
        }
    }
    (is_leaf, bundled)
}
