//! Counting, and the steps of the walks over a tree.

use bitvec::prelude::*;

use super::{Guarded, for_each_case, noise};
use crate::kernel::{Branch, LEAD, MAX_FIELD_WIDTH, padded};

/// The fields as bytes, with zeros for padding.
fn packed(fields: impl Iterator<Item = u8>, width: usize) -> Vec<u8> {
    let mut bits: BitVec<u8> =
        fields.flat_map(|field| (0..width).map(move |bit| field >> bit & 1 == 1)).collect();
    bits.set_uninitialized(false);
    bits.into_vec()
}

#[test]
fn count() {
    for_each_case(|kernel, len, rng| {
        // From one value to all of them, since the vector kernels choose their method by the skew.
        for (common, share) in [(1, 100), (1, 90), (16, 100), (16, 70), (64, 95), (1, 0)] {
            let first = rng.u8(..);
            let mut bytes = noise(len, rng);
            for byte in bytes.iter_mut().filter(|_| rng.u8(..100) < share) {
                *byte = first.wrapping_add(*byte % common);
            }
            let mut expected = [0; 256];
            bytes.iter().for_each(|&byte| expected[usize::from(byte)] += 1);
            assert_eq!(kernel.count(&bytes), expected);
        }
    });
}

#[test]
fn count_ones() {
    for_each_case(|kernel, len, rng| {
        for spare in [0, 100] {
            let bits = noise(len.div_ceil(8) + spare, rng);
            assert_eq!(kernel.count_ones(&bits, len), bits.view_bits::<Lsb0>()[..len].count_ones());
        }
    });
}

#[test]
fn map() {
    for_each_case(|kernel, len, rng| {
        for entries in [128, 256] {
            let (mut table, bytes, mut out) = (noise(256, rng), noise(len, rng), noise(padded(len), rng));
            table[entries..].fill(0);
            kernel.map(table.first_chunk().unwrap(), &bytes, &mut out);
            assert_eq!(out[..len], Vec::from_iter(bytes.iter().map(|&byte| table[usize::from(byte)])));
        }
    });
}

#[test]
fn split() {
    for_each_case(|kernel, len, rng| {
        for (pivot, keeps_zeros) in
            [0, 1, 128, 255, rng.u8(..)].into_iter().flat_map(|p| [(p, true), (p, false)])
        {
            let ranks = noise(padded(len), rng);
            let (high, low): (Vec<u8>, Vec<u8>) = ranks[..len].iter().partition(|&&rank| rank >= pivot);
            let [mut bits, mut zeros, mut ones] =
                [len.div_ceil(8), low.len(), high.len()].map(|len| noise(padded(len), rng));
            kernel.split((&ranks, len), pivot, &mut bits, keeps_zeros.then_some(&mut *zeros), &mut ones);
            assert_eq!(
                bits[..len.div_ceil(8)],
                packed(ranks[..len].iter().map(|&rank| (rank >= pivot).into()), 1)
            );
            assert_eq!(ones[..high.len()], high);
            assert!(!keeps_zeros || zeros[..low.len()] == low);
        }
    });
}

#[test]
fn pack() {
    for_each_case(|kernel, len, rng| {
        for width in 1..=MAX_FIELD_WIDTH {
            let (ranks, first) = (noise(padded(len), rng), rng.u8(..));
            let expected = packed(ranks[..len].iter().map(|rank| rank.wrapping_sub(first)), width);
            let mut fields = noise(padded(expected.len()), rng);
            kernel.pack((&ranks, len), first, width, &mut fields);
            assert_eq!(fields[..expected.len()], expected);
        }
    });
}

#[test]
fn merge() {
    for_each_case(|kernel, len, rng| {
        for (share, leaf) in
            [0, 5, 50, 95, 100].into_iter().flat_map(|share| [(share, None), (share, Some(share))])
        {
            // The padding bits are as random as the others.
            let bits = Guarded::new(&packed(
                (0..len.next_multiple_of(8)).map(|_| (rng.u8(..100) < share).into()),
                1,
            ));
            let used = &bits.view_bits::<Lsb0>()[..len];
            let [zeros, ones] =
                [used.count_zeros(), used.count_ones()].map(|len| noise(LEAD + padded(len), rng));
            let mut out = noise(len, rng);
            kernel.merge(&bits, leaf.map_or(Branch::Symbols(&zeros), Branch::Leaf), &ones, &mut out);

            let [mut zeros, mut ones] = [&zeros, &ones].map(|source| source[LEAD..].iter().copied());
            let expected =
                used.iter().by_vals().map(|bit| if bit { ones.next() } else { leaf.or(zeros.next()) });
            assert_eq!(*out, Vec::from_iter(expected.flatten()));
        }
    });
}

#[test]
fn unpack() {
    for_each_case(|kernel, len, rng| {
        for width in 1..=MAX_FIELD_WIDTH {
            let (fields, symbols) = (noise((len * width).div_ceil(8), rng), noise(128, rng));
            let indices = fields.view_bits::<Lsb0>().chunks(width).take(len).map(BitSlice::load_le::<usize>);
            let expected = Vec::from_iter(indices.map(|index| symbols[index]));
            // A node below the root is decoded in whole chunks, past the end of its fields.
            for out_len in [len, len.next_multiple_of(64)] {
                let mut out = noise(out_len, rng);
                kernel.unpack(&fields, width, symbols.first_chunk().unwrap(), &mut out);
                assert_eq!(out[..len], expected);
            }
        }
    });
}
