//! The primitives for any CPU: free of branches, and a word at a time.

use super::loops::{self, with_record_width};
use super::window::{window, window_mut};
use super::{Around, Chunk, ChunkBits, LEAD, Primitives};

pub(super) struct Portable;

/// Orders the 8 bytes of a word by their bits: the zeros first, then the ones backwards.
///
/// That order, unlike the plain one, can be reached by a butterfly network: three rounds that swap
/// some bytes with the ones 1, 2 and then 4 places on. A merge runs the rounds in reverse.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Butterfly {
    /// For each round, the lower byte of each pair that it swaps.
    swaps: [u64; 3],
    /// The bytes that hold zeros, once ordered.
    zeros: u64,
}

static BUTTERFLIES: [Butterfly; 256] = {
    let mut table = [Butterfly { swaps: [0; 3], zeros: 0 }; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (bits, mut place) = (entry / 8, entry % 8);
        let ones_before = (bits & ((1 << place) - 1)) as u8;
        let ones_before = ones_before.count_ones() as usize;
        let is_one = bits >> place & 1 == 1;
        let goal = if is_one { 7 - ones_before } else { place - ones_before };
        if !is_one {
            table[bits].zeros |= 0xff << (8 * goal);
        }
        let mut round = 0;
        while round < 3 {
            if (place ^ goal) >> round & 1 == 1 {
                table[bits].swaps[round] |= 0xff << (8 * (place & !(1 << round)));
                place ^= 1 << round;
            }
            round += 1;
        }
        entry += 1;
    }
    table
};

/// Not every CPU has an instruction for this.
static ONES: [u8; 256] = {
    let mut table = [0; 256];
    let mut bits = 0;
    while bits < 256 {
        table[bits] = bits.count_ones() as u8;
        bits += 1;
    }
    table
};

impl Butterfly {
    #[inline(always)]
    fn run(&self, rounds: [usize; 3], word: u64) -> u64 {
        rounds.into_iter().fold(word, |word, round| {
            let difference = (word ^ word >> (8 << round)) & self.swaps[round];
            word ^ difference ^ difference << (8 << round)
        })
    }
}

impl Primitives for Portable {
    unsafe fn map(&self, table: &[u8], bytes: &[Chunk], out: &mut [Chunk]) {
        let mut full = [0; 256];
        full[..table.len()].copy_from_slice(table);
        for (bytes, out) in bytes.iter().zip(out) {
            for (out, &byte) in out.iter_mut().zip(bytes) {
                *out = full[usize::from(byte)];
            }
        }
    }

    unsafe fn split(
        &self,
        ranks: &[Chunk],
        pivot: u8,
        bits: &mut [ChunkBits],
        zeros: &mut [u8],
        ones: &mut [u8],
    ) {
        loops::split(ranks, bits, zeros, ones, |ranks, zeros, ones| {
            split_chunk(ranks, pivot, |ordered, zeros_seen, ones_seen| {
                *window_mut(zeros, zeros_seen) = ordered.to_le_bytes();
                *window_mut(ones, ones_seen) = ordered.to_be_bytes();
            })
        });
    }

    unsafe fn split_leaf(&self, ranks: &[Chunk], pivot: u8, bits: &mut [ChunkBits], ones: &mut [u8]) {
        loops::split_leaf(ranks, bits, ones, |ranks, ones| {
            split_chunk(ranks, pivot, |ordered, _, ones_seen| {
                *window_mut(ones, ones_seen) = ordered.to_be_bytes()
            })
        });
    }

    unsafe fn pack(&self, ranks: &[Chunk], first: u8, width: usize, fields: &mut [u8]) {
        let mask = (1 << width) - 1;
        loops::pack(ranks, width, fields, |ranks, fields| {
            let values = ranks.map(|rank| rank.wrapping_sub(first) & mask);
            for (index, &values) in values.as_chunks().0.iter().enumerate() {
                // Close the gaps between pairs of fields, then between pairs of pairs, and so on.
                let mut word = u64::from_le_bytes(values);
                word = word & 0x00ff_00ff_00ff_00ff | (word & 0xff00_ff00_ff00_ff00) >> (8 - width);
                word = word & 0x0000_ffff_0000_ffff | (word & 0xffff_0000_ffff_0000) >> (16 - 2 * width);
                word = word & 0x0000_0000_ffff_ffff | (word & 0xffff_ffff_0000_0000) >> (32 - 4 * width);
                *window_mut(fields, index * (width % 8)) = word.to_le_bytes();
            }
        });
    }

    unsafe fn merge(&self, bits: &[ChunkBits], zeros: &[u8], ones: &[u8], out: &mut [Chunk]) -> usize {
        loops::merge(bits, zeros, ones, out, |bits, zeros, ones, out| {
            merge_chunk(bits, |taken| u64::from_le_bytes(*window(zeros, LEAD + taken)), ones, out);
        })
    }

    unsafe fn merge_leaf(&self, bits: &[ChunkBits], leaf: u8, ones: &[u8], out: &mut [Chunk]) -> usize {
        loops::merge_leaf(bits, ones, out, |bits, ones, out| {
            merge_chunk(bits, |_| u64::from_le_bytes([leaf; 8]), ones, out)
        })
    }

    unsafe fn unpack(&self, fields: &[u8], width: usize, symbols: &[u8; 128], out: &mut [Chunk]) {
        let mask = ((1 << width) - 1) % symbols.len();
        loops::unpack(fields, width, out, |fields, out| {
            for (index, out) in out.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                let mut word = u64::from_le_bytes(*window(fields, index * (width % 8)));
                for out in out {
                    *out = symbols[word as usize & mask];
                    word >>= width;
                }
            }
        });
    }

    unsafe fn to_planes(&self, records: &[u8], width: usize, planes: &mut [u8], stride: usize) {
        with_record_width!(width, to_planes(records, planes, stride));
    }

    unsafe fn to_records(&self, planes: &[u8], stride: usize, width: usize, records: &mut [u8]) {
        with_record_width!(width, to_records(planes, stride, records));
    }

    unsafe fn accumulate(&self, bytes: &mut [Chunk]) {
        let mut sum: u8 = 0;
        for byte in bytes.as_flattened_mut() {
            sum = sum.wrapping_add(*byte);
            *byte = sum;
        }
    }
}

/// `keep` gets each word ordered by its bits, and how many zeros and ones came before it.
#[inline(always)]
fn split_chunk(ranks: &Chunk, pivot: u8, mut keep: impl FnMut(u64, usize, usize)) -> u64 {
    let flags = ranks.map(|rank| u8::from(rank >= pivot));
    let (mut all_bits, mut ones_seen) = ([0; 8], 0);
    for (index, (&ranks, &flags)) in ranks.as_chunks().0.iter().zip(flags.as_chunks().0).enumerate() {
        // The product gathers the low bit of each byte in the top byte.
        let bits = (u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as usize;
        keep(BUTTERFLIES[bits].run([0, 1, 2], u64::from_le_bytes(ranks)), 8 * index - ones_seen, ones_seen);
        all_bits[index] = bits as u8;
        ones_seen += usize::from(ONES[bits]);
    }
    u64::from_le_bytes(all_bits)
}

/// `zeros` gives the word that starts after so many zeros.
#[inline(always)]
fn merge_chunk(bits: &ChunkBits, zeros: impl Fn(usize) -> u64, ones: &Around, out: &mut Chunk) {
    let mut ones_taken = 0;
    for (index, (&bits, out)) in bits.iter().zip(out.as_chunks_mut().0).enumerate() {
        let butterfly = &BUTTERFLIES[usize::from(bits)];
        let ones = u64::from_be_bytes(*window(ones, LEAD + ones_taken));
        let ordered = ones ^ (ones ^ zeros(8 * index - ones_taken)) & butterfly.zeros;
        *out = butterfly.run([2, 1, 0], ordered).to_le_bytes();
        ones_taken += usize::from(ONES[usize::from(bits)]);
    }
}

fn to_planes<const WIDTH: usize>(records: &[u8], planes: &mut [u8], stride: usize) {
    loops::to_planes::<WIDTH>(records, planes, stride, |records| {
        let records = records.as_flattened();
        std::array::from_fn(|plane| std::array::from_fn(|record| records[record * WIDTH + plane]))
    });
}

fn to_records<const WIDTH: usize>(planes: &[u8], stride: usize, records: &mut [u8]) {
    loops::to_records::<WIDTH>(planes, stride, records, |planes, records| {
        for (index, record) in records.as_flattened_mut().as_chunks_mut::<WIDTH>().0.iter_mut().enumerate() {
            *record = planes.map(|plane| plane[index]);
        }
    });
}
