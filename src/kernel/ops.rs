//! The primitives for arrays of any length, behind safe methods.

use super::{CHUNK, Chunk, ChunkBits, Counts, Kernel, MAX_FIELD_WIDTH, padded};

/// The symbols on the zero side of a merge.
#[derive(Clone, Copy)]
pub(crate) enum Branch<'a> {
    /// They are all this one.
    Leaf(u8),
    /// They are these, laid out like the ones.
    Symbols(&'a [u8]),
}

impl Kernel {
    /// How often each byte value occurs in `bytes`, which must be shorter than 4 GiB.
    pub(crate) fn count(self, bytes: &[u8]) -> Counts {
        // SAFETY: a `Kernel` exists only where the CPU has its instructions.
        unsafe { self.primitives().count(bytes) }
    }

    /// How many of the first `len` bits are set.
    pub(crate) fn count_ones(self, bits: &[u8], len: usize) -> usize {
        let (chunks, rest) = bits.split_at(len / (8 * CHUNK) * CHUNK);
        // SAFETY: a `Kernel` exists only where the CPU has its instructions.
        let count = |last: &Chunk| unsafe {
            self.primitives().count_ones(chunks.as_chunks().0, last, len % (8 * CHUNK))
        };
        rest.first_chunk().map_or_else(|| count(&zero_padded(rest)), count)
    }

    /// Writes the entry in `table` of each of `bytes` to the [`padded`] buffer `out`. A table whose
    /// upper half is all 0 is faster.
    pub(crate) fn map(self, table: &[u8; 256], bytes: &[u8], out: &mut [u8]) {
        let table = if table[128..] == [0; 128] { &table[..128] } else { table };
        let (chunks, tail) = bytes.as_chunks();
        let (out, out_tail) = out.as_chunks_mut().0.split_at_mut(chunks.len());
        // SAFETY: a `Kernel` exists only where the CPU has its instructions.
        let map = |chunks: &[Chunk], out: &mut [Chunk]| unsafe { self.primitives().map(table, chunks, out) };
        map(chunks, out);
        if !tail.is_empty() {
            map(&[zero_padded(tail)], &mut out_tail[..1]);
        }
    }

    /// Sets a bit for each of the first `len` ranks that is at least `pivot`, and copies the ranks to
    /// `zeros` or `ones` by that bit. All the buffers are [`padded`]; the last byte's spare bits are 0.
    pub(crate) fn split(
        self,
        (ranks, len): (&[u8], usize),
        pivot: u8,
        bits: &mut [u8],
        zeros: Option<&mut [u8]>,
        ones: &mut [u8],
    ) {
        let ranks = &ranks.as_chunks().0[..len.div_ceil(CHUNK)];
        let words = &mut bits.as_chunks_mut().0[..ranks.len()];
        // SAFETY: a `Kernel` exists only where the CPU has its instructions.
        unsafe {
            match zeros {
                Some(zeros) => self.primitives().split(ranks, pivot, words, zeros, ones),
                None => self.primitives().split_leaf(ranks, pivot, words, ones),
            }
        }
        clear_spare_bits(bits, len);
    }

    /// Writes each of the first `len` ranks, less `first`, as a field of `width` bits. Both buffers
    /// are [`padded`]; the last byte's spare bits are 0.
    pub(crate) fn pack(self, (ranks, len): (&[u8], usize), first: u8, width: usize, fields: &mut [u8]) {
        debug_assert!((1..=MAX_FIELD_WIDTH).contains(&width));
        let ranks = &ranks.as_chunks().0[..len.div_ceil(CHUNK)];
        // SAFETY: a `Kernel` exists only where the CPU has its instructions.
        unsafe { self.primitives().pack(ranks, first, width, fields) };
        clear_spare_bits(fields, len * width);
    }

    /// Fills `out` with the next of `zeros` or of `ones`, as each bit says. The ones are [`padded`],
    /// and come after a [`super::LEAD`]. Bits past the end of `bits` read as 0.
    pub(crate) fn merge(self, bits: &[u8], zeros: Branch, ones: &[u8], out: &mut [u8]) {
        let merge = |words: &[ChunkBits], zeros_taken: usize, ones: &[u8], out: &mut [Chunk]| {
            // SAFETY: a `Kernel` exists only where the CPU has its instructions.
            unsafe {
                match zeros {
                    Branch::Leaf(leaf) => self.primitives().merge_leaf(words, leaf, ones, out),
                    Branch::Symbols(zeros) => {
                        self.primitives().merge(words, &zeros[zeros_taken..], ones, out)
                    }
                }
            }
        };
        let chunks = (out.len() / CHUNK).min(bits.len() / 8);
        let (words, last_bits) = bits.split_at(chunks * 8);
        let (out, tail) = out.split_at_mut(chunks * CHUNK);
        let ones_taken = merge(words.as_chunks().0, 0, ones, out.as_chunks_mut().0);
        if !tail.is_empty() {
            let mut last = [[0; CHUNK]];
            merge(&[zero_padded(last_bits)], out.len() - ones_taken, &ones[ones_taken..], &mut last);
            tail.copy_from_slice(&last[0][..tail.len()]);
        }
    }

    /// Fills `out` with the entry in `symbols` of each field of `width` bits. Up to a chunk of fields
    /// past the end of `fields` read as 0.
    pub(crate) fn unpack(self, fields: &[u8], width: usize, symbols: &[u8; 128], out: &mut [u8]) {
        debug_assert!((1..=MAX_FIELD_WIDTH).contains(&width));
        let unpack = |fields: &[u8], out: &mut [Chunk]| {
            // SAFETY: a `Kernel` exists only where the CPU has its instructions.
            unsafe { self.primitives().unpack(fields, width, symbols, out) }
        };
        let step = 8 * width;
        let mut chunks = out.len() / CHUNK;
        while chunks > 0 && (chunks - 1) * step + CHUNK > fields.len() {
            chunks -= 1;
        }
        let (out, tail) = out.split_at_mut(chunks * CHUNK);
        if chunks > 0 {
            unpack(fields, out.as_chunks_mut().0);
        }
        if !tail.is_empty() {
            // Either less than a chunk of symbols or less than a chunk of fields is left.
            let mut last = [[0; CHUNK]; 8];
            let last_fields: [u8; padded(CHUNK)] = zero_padded(&fields[chunks * step..]);
            unpack(&last_fields, &mut last[..tail.len().div_ceil(CHUNK)]);
            tail.copy_from_slice(&last.as_flattened()[..tail.len()]);
        }
    }
}

/// The first `N` of `bytes`, with zeros for those that are missing.
#[inline(always)]
fn zero_padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    bytes.first_chunk().copied().unwrap_or_else(|| {
        let mut all = [0; N];
        all[..bytes.len()].copy_from_slice(bytes);
        all
    })
}

fn clear_spare_bits(bits: &mut [u8], len: usize) {
    bits[len / 8] &= (1 << (len % 8)) - 1;
}
