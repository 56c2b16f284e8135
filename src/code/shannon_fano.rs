//! The two methods that came before Huffman's. Both take weights in ascending order.

use dashu_int::UBig;

use super::Error;

/// Shannon's lengths: the least `l` for which `radix^-l` is at most the probability.
pub(super) fn shannon_lengths(leaves: &[UBig], total: &UBig, radix: u32) -> Result<Vec<u32>, Error> {
    if leaves[0].is_zero() {
        return Err(Error::ShannonZeroWeight);
    }
    let mut lengths = vec![0; leaves.len()];
    let (mut length, mut least_weight) = (0, total.clone());
    for (weight, slot) in leaves.iter().zip(&mut lengths).rev() {
        while *weight < least_weight {
            least_weight = (least_weight + (radix - 1)) / radix;
            length += 1;
        }
        *slot = length;
    }
    Ok(lengths)
}

/// Fano's lengths: cut the sorted symbols where the two sides weigh most nearly the same, and do so
/// again on each side. Of two cuts that are as good, the one with fewer heavy symbols wins.
/// `cuts` gets the start, the cut and the end of each split.
pub(super) fn fano_lengths(leaves: &[UBig], cuts: &mut Vec<[usize; 3]>) -> Vec<u32> {
    let mut below = vec![UBig::ZERO];
    for (index, weight) in leaves.iter().enumerate() {
        below.push(&below[index] + weight);
    }
    let mut lengths = vec![0; leaves.len()];
    let mut parts = vec![(0, leaves.len(), 0)];
    while let Some((start, end, depth)) = parts.pop() {
        if end - start == 1 {
            lengths[start] = depth;
        } else {
            let cut = start + best_cut(&below[start..=end]);
            cuts.push([start, cut, end]);
            parts.extend([(start, cut, depth + 1), (cut, end, depth + 1)]);
        }
    }
    lengths
}

/// `below[i]` is the weight below cut `i`. The first and last cuts, with an empty side, are no choice.
fn best_cut(below: &[UBig]) -> usize {
    let last = below.len() - 1;
    if below[0] == below[last] {
        return last / 2;
    }
    let twice_middle = &below[0] + &below[last];
    let above = below.partition_point(|weight| weight * 2u8 <= twice_middle);
    let nearest = if &below[above - 1] + &below[above] <= twice_middle { above } else { above - 1 };
    nearest.clamp(1, last - 1)
}
