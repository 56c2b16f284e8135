//! The tree that both sides derive from the code lengths.
//!
//! The textbook's canonical tree has a leaf for each symbol. This one gives 2ʷ symbols of one length
//! a common leaf, w levels higher, where a w-bit field picks among them. No length changes, and one
//! table look-up takes the place of w merges.

use super::MAX_LENGTH;
use super::lengths::Lengths;
use crate::kernel::MAX_FIELD_WIDTH;

/// A length has a group for each set bit of its number of symbols, so 256 symbols make fewer than this.
const MAX_GROUPS: usize = 4 * MAX_LENGTH;

/// A leaf of the tree, with `1 << width` symbols.
///
/// A group of one symbol is always its parent's zero side: it is the first group at its depth, and
/// the first codeword of each length in a canonical code ends in 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Group {
    pub(super) depth: u8,
    pub(super) width: u8,
    first: u8,
}

pub(super) struct Shape {
    /// By length and then by value, with room to read a whole table from any of them.
    symbols: [u8; 256 + 128],
    groups: [Group; MAX_GROUPS],
    group_count: usize,
}

impl Shape {
    #[inline(always)]
    pub(super) fn new(code: &Lengths) -> Self {
        // A histogram for each half: neighbours often have one length, and increments of one counter would
        // wait for each other.
        let (lengths, half) = (code.lengths(), code.lengths().len() / 2);
        let (mut early, mut late) = ([0_u32; 32], [0_u32; 32]);
        for (first, second) in lengths[..half].iter().zip(&lengths[half..]) {
            early[usize::from(first % 32)] += 1;
            late[usize::from(second % 32)] += 1;
        }
        let odd = 2 * half..lengths.len();
        odd.clone().for_each(|index| late[usize::from(lengths[index] % 32)] += 1);
        let sizes: [usize; 32] = std::array::from_fn(|length| (early[length] + late[length]) as usize);

        // A depth has at most one group of each width, but for the two halves of a flat 8-bit code.
        let mut widths_at = [0_u8; MAX_LENGTH + 1];
        let mut starts = [0_usize; 32];
        let mut start = 0;
        for length in 1..=MAX_LENGTH {
            starts[length] = start;
            start += sizes[length];
            let mut widths = sizes[length] % 256;
            while widths != 0 {
                let width = widths.trailing_zeros() as usize;
                widths_at[length - width] |= 1 << width;
                widths &= widths - 1;
            }
        }

        let mut shape = Self { symbols: [0; _], groups: [Group::default(); _], group_count: 0 };
        for (depth, mut widths) in widths_at.into_iter().enumerate() {
            while widths != 0 {
                let width = widths.trailing_zeros() as usize;
                let in_wider_groups = sizes[depth + width] >> (width + 1) << (width + 1);
                shape.push(depth, width, starts[depth + width] + in_wider_groups);
                widths &= widths - 1;
            }
        }
        if sizes[8] == 256 {
            shape.push(1, MAX_FIELD_WIDTH, 0);
            shape.push(1, MAX_FIELD_WIDTH, 128);
        }

        let mut next = [[0_u32; 32]; 2];
        for length in 0..32 {
            (next[0][length], next[1][length]) =
                (starts[length] as u32, starts[length] as u32 + early[length]);
        }
        let symbols = &code.symbols()[..lengths.len()];
        let mut place = |side: usize, index: usize| {
            let next = &mut next[side][usize::from(lengths[index] % 32)];
            shape.symbols[*next as usize % 256] = symbols[index];
            *next += 1;
        };
        for index in 0..half {
            place(0, index);
            place(1, half + index);
        }
        odd.for_each(|index| place(1, index));
        shape
    }

    fn push(&mut self, depth: usize, width: usize, first: usize) {
        self.groups[self.group_count] = Group { depth: depth as u8, width: width as u8, first: first as u8 };
        self.group_count += 1;
    }

    /// The leaves from left to right.
    pub(super) fn groups(&self) -> &[Group] {
        &self.groups[..self.group_count]
    }

    /// A table that starts with the group's symbols.
    pub(super) fn table(&self, group: Group) -> &[u8; 128] {
        self.symbols[usize::from(group.first)..].first_chunk().expect("there is room after every symbol")
    }

    pub(super) fn symbols(&self, group: Group) -> &[u8] {
        &self.table(group)[..1 << group.width]
    }
}
