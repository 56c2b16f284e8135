//! The encoder's walk: map the bytes to ranks, then split them on the way down.
//!
//! A symbol's rank is its position in the tree from left to right, so each node's test is `rank >= pivot`.

use super::shape::{Group, Shape};
use super::{MAX_LENGTH, NO_EXTENSION, header, walk_buffer_size};
use crate::block::bytes::Output;
use crate::block::kind;
use crate::block::writer::Writer;
use crate::kernel::{Counts, padded};

/// A code has to save one byte in this many to be worth decoding. The format's page fixes it for `-1`.
const LEAST_GAIN_PARTS: usize = 1024;

/// A node that has just been written.
#[derive(Clone, Copy)]
pub(in crate::block) struct Node {
    /// Where its bytes start in the output.
    pub(in crate::block) start: usize,
    /// How many zeros and ones it has, unless it is a group, whose fields are about uniform.
    pub(in crate::block) branches: Option<[usize; 2]>,
}

/// May replace the bytes of a node by a shorter sequence that stands for them.
type Extend<'a> = &'a dyn Fn(&mut Writer, Node, &mut Output);

/// Writes `bytes`, which have two or more values, or nothing if storing them is about as small.
pub(in crate::block) fn encode(
    writer: &mut Writer,
    bytes: &[u8],
    counts: &Counts,
    out: &mut Output,
    extend: Extend,
) {
    let code = writer.codes.build(counts);
    let header = header::write(&code);
    let payload_size = code.total_bits(counts).div_ceil(8);
    if header.bytes().len() + payload_size + bytes.len() / LEAST_GAIN_PARTS >= bytes.len() {
        return;
    }
    out.put(&[kind::HUFFMAN]);
    out.put(header.bytes());
    let extension_slot = out.len();
    out.put(&[NO_EXTENSION]);
    // One allocation for all the nodes, each of which may end in a byte of padding.
    out.room(padded(payload_size) + 256);

    let shape = Shape::new(&code);
    let (rank_of, leaves) = rank(&shape, counts);
    let [mut ranks, mut spare] = [(); 2].map(|()| writer.pool.take(walk_buffer_size(bytes.len())));
    writer.kernel.map(&rank_of, bytes, &mut ranks);
    let mut walk = Walk { writer, out, extend, next_node: 0, extension_slot };
    walk.node(0, &leaves, bytes.len(), &mut ranks, &mut spare);
    writer.pool.give_back([ranks, spare]);
}

struct Leaf {
    group: Group,
    first_rank: u8,
    /// How many of the bytes end here.
    len: usize,
}

fn rank(shape: &Shape, counts: &Counts) -> ([u8; 256], Vec<Leaf>) {
    let mut rank_of = [0; 256];
    let mut next_rank: u8 = 0;
    let leaves = shape.groups().iter().map(|&group| {
        let mut leaf = Leaf { group, first_rank: next_rank, len: 0 };
        for &symbol in shape.symbols(group) {
            rank_of[usize::from(symbol)] = next_rank;
            next_rank = next_rank.wrapping_add(1);
            leaf.len += counts[usize::from(symbol)] as usize;
        }
        leaf
    });
    let leaves = leaves.collect();
    (rank_of, leaves)
}

struct Walk<'a, 'out> {
    writer: &'a mut Writer,
    out: &'a mut Output<'out>,
    extend: Extend<'a>,
    next_node: u8,
    /// Where the number of the next extended node goes.
    extension_slot: usize,
}

impl Walk<'_, '_> {
    /// Writes the node at `depth` above `leaves`, whose `len` ranks are at the front of `ranks`.
    fn node(&mut self, depth: usize, leaves: &[Leaf], len: usize, ranks: &mut [u8], spare: &mut [u8]) {
        let kernel = self.writer.kernel;
        if let [leaf] = leaves {
            let width = usize::from(leaf.group.width);
            let fields = self.out.room(padded(len * width / 8 + 1));
            kernel.pack((ranks, len), leaf.first_rank, width, fields);
            // Two symbols alone get a bit each, however skewed they are.
            let ones = (depth == 0 && width == 1).then(|| kernel.count_ones(fields, len));
            return self.close_node(len * width, ones.map(|ones| [len - ones, ones]));
        }

        let (left, right) = halve(depth, leaves);
        let zeros: usize = left.iter().map(|leaf| leaf.len).sum();
        let ones = len - zeros;
        let left_is_a_symbol = left[0].group.width == 0 && left.len() == 1;
        // The zeros go last, so that their subtree has the room after them.
        let (right_ranks, left_ranks) = spare.split_at_mut(padded(ones));
        let bits = self.out.room(padded(len / 8 + 1));
        let wanted_zeros = (!left_is_a_symbol).then_some(&mut *left_ranks);
        kernel.split((ranks, len), right[0].first_rank, bits, wanted_zeros, right_ranks);
        self.close_node(len, Some([zeros, ones]));

        if !left_is_a_symbol {
            self.node(depth + 1, left, zeros, left_ranks, ranks);
        }
        self.node(depth + 1, right, ones, spare, ranks);
    }

    /// Claims the node that was just written, and lets it be extended.
    fn close_node(&mut self, bits: usize, branches: Option<[usize; 2]>) {
        let (start, size) = (self.out.len(), bits.div_ceil(8));
        self.out.set_len(start + size);
        (self.extend)(self.writer, Node { start, branches }, self.out);
        if self.out.len() < start + size {
            self.out.since(self.extension_slot)[0] = self.next_node;
            self.extension_slot = self.out.len();
            self.out.put(&[NO_EXTENSION]);
        }
        self.next_node += 1;
    }
}

/// The leaves under each child of a node at `depth`: each half has the same Kraft sum.
fn halve(depth: usize, leaves: &[Leaf]) -> (&[Leaf], &[Leaf]) {
    let (mut missing, mut count): (u32, usize) = (1 << (MAX_LENGTH - depth - 1), 0);
    while missing > 0 {
        missing -= 1 << (MAX_LENGTH - usize::from(leaves[count].group.depth));
        count += 1;
    }
    leaves.split_at(count)
}
