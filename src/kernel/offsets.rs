//! The offsets of matches: three recent ones, kept in the order of their last use, or a new one.

use std::hint::select_unpredictable;

use super::Kernel;

/// How many matches get their offsets in one step.
pub(super) const QUAD: usize = 4;

/// How many matches get theirs between two bounds checks.
pub(crate) const OFFSET_RUN: usize = 4 * QUAD;

/// The three offsets that were used last, latest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Recent(pub(crate) [u32; 3]);

impl Recent {
    /// What each block starts with.
    pub(crate) const FIRST: Self = Self([1, 4, 8]);

    /// The rank of an offset that is not recent.
    pub(crate) const NEW: usize = 3;

    /// The offset of this `rank`, without the index that would keep all three in memory.
    #[inline(always)]
    pub(crate) fn at(self, rank: usize) -> u32 {
        let [first, second, third] = self.0;
        select_unpredictable(rank == 0, first, select_unpredictable(rank == 1, second, third))
    }

    /// Moves `offset` to the front, and returns the rank that it had.
    #[inline(always)]
    pub(crate) fn note(&mut self, offset: u32) -> usize {
        let [first, second, third] = self.0;
        let not_first = offset != first;
        let not_second = not_first & (offset != second);
        let not_third = not_second & (offset != third);
        self.0 = [
            offset,
            select_unpredictable(not_first, first, second),
            select_unpredictable(not_second, second, third),
        ];
        usize::from(not_first) + usize::from(not_second) + usize::from(not_third)
    }
}

/// Where a quad's offsets, and the recent ones after it, come from. Sources 0 to 2 are the recent
/// offsets before it, and 4 to 7 the next new ones. A source is spelt out as the numbers of its four
/// bytes, with the top bit set for a new one: so it is the control of a shuffle.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Sources(pub(super) [u8; 32]);

/// For each four ranks of two bits, the first lowest: their sources, and how many are new.
static QUADS: ([Sources; 256], [u8; 256]) = {
    let (mut all, mut new_counts, mut ranks) = ([Sources([0; 32]); 256], [0; 256], 0);
    while ranks < 256 {
        let (mut sources, mut index) = ([0, 0, 0, 0, 0, 1, 2, 0], 0);
        while index < QUAD {
            let mut rank = ranks >> (2 * index) & 3;
            sources[index] = if rank == Recent::NEW { 4 + new_counts[ranks] } else { sources[QUAD + rank] };
            new_counts[ranks] += (rank == Recent::NEW) as u8;
            while rank > 0 {
                sources[QUAD + rank] = sources[QUAD + rank - 1];
                rank -= 1;
            }
            sources[QUAD] = sources[index];
            index += 1;
        }
        let mut byte = 0;
        while byte < 32 {
            let source = sources[byte / 4];
            all[ranks].0[byte] = source / 4 * 0x80 + source % 4 * 4 + byte as u8 % 4;
            byte += 1;
        }
        ranks += 1;
    }
    (all, new_counts)
};

impl Kernel {
    /// Gives each of `tokens` its offset, by the rank in its top two bits. `new` must have two runs more
    /// than the ranks ask for.
    pub(crate) fn resolve(
        self,
        tokens: &[[u8; OFFSET_RUN]],
        mut new: &[u32],
        offsets: &mut [[u32; OFFSET_RUN]],
    ) {
        self.specialised(
            #[inline(always)]
            move |kernel| {
                let [first, second, third] = Recent::FIRST.0;
                let mut recent = [first, second, third, 0];
                for (tokens, offsets) in tokens.iter().zip(offsets) {
                    let next: &[u32; OFFSET_RUN + QUAD] =
                        new.first_chunk().expect("there are offsets to spare");
                    // In prose nearly all are new.
                    if u128::from_le_bytes(*tokens) | u128::from_le_bytes([0x3f; OFFSET_RUN]) == u128::MAX {
                        offsets.copy_from_slice(&next[..OFFSET_RUN]);
                        recent = [next[OFFSET_RUN - 1], next[OFFSET_RUN - 2], next[OFFSET_RUN - 3], 0];
                        new = &new[OFFSET_RUN..];
                        continue;
                    }
                    let mut taken = 0;
                    for (tokens, offsets) in tokens.as_chunks().0.iter().zip(offsets.as_chunks_mut().0) {
                        // The multiplication moves the four ranks into the top byte.
                        let ranks =
                            (u32::from_le_bytes(*tokens) & 0xc0c0_c0c0).wrapping_mul(0x0004_1041) >> 24;
                        let next = next[taken % OFFSET_RUN..].first_chunk().expect("a quad follows each");
                        [*offsets, recent] = kernel.pick(&QUADS.0[ranks as usize], recent, next);
                        taken += usize::from(QUADS.1[ranks as usize]);
                    }
                    new = &new[taken..];
                }
            },
        );
    }
}

/// The eight numbers that `sources` name.
#[inline(always)]
pub(super) fn pick_one_by_one(sources: &Sources, recent: [u32; QUAD], new: &[u32; QUAD]) -> [[u32; QUAD]; 2] {
    let (pool, mut picked) = ([recent, *new], [[0; QUAD]; 2]);
    for (picked, source) in picked.as_flattened_mut().iter_mut().zip(sources.0.as_chunks::<4>().0) {
        *picked = pool[usize::from(source[0] >> 7)][usize::from(source[0] >> 2) % QUAD];
    }
    picked
}
