//! The primitives for any CPU: free of branches, and a word at a time where that helps.

use super::loops::{self, window, window_mut, with_record_width};
use super::{CHUNK, Chunk, ChunkBits, Counts, Primitives};

pub(super) struct Portable;

/// For each byte of bits, where each of its symbols lies in 8 zeros followed by 8 ones.
static MERGE_SOURCES: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (bits, bit) = (entry / 8, entry % 8);
        let ones_before = (bits & ((1 << bit) - 1)) as u8;
        let ones_before = ones_before.count_ones() as u8;
        table[bits][bit] = if bits >> bit & 1 == 1 { 8 + ones_before } else { bit as u8 - ones_before };
        entry += 1;
    }
    table
};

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
            let mut ones_seen = 0;
            for (index, &rank) in ranks.iter().enumerate() {
                zeros[(index - ones_seen) % CHUNK] = rank;
                ones[ones_seen % CHUNK] = rank;
                ones_seen += usize::from(rank >= pivot);
            }
            at_least(ranks, pivot)
        });
    }

    unsafe fn split_leaf(&self, ranks: &[Chunk], pivot: u8, bits: &mut [ChunkBits], ones: &mut [u8]) {
        loops::split_leaf(ranks, bits, ones, |ranks, ones| {
            let mut ones_seen = 0;
            for &rank in ranks {
                ones[ones_seen % CHUNK] = rank;
                ones_seen += usize::from(rank >= pivot);
            }
            at_least(ranks, pivot)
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
        loops::merge(bits, zeros, ones, out, merge_chunk)
    }

    unsafe fn merge_leaf(&self, bits: &[ChunkBits], leaf: u8, ones: &[u8], out: &mut [Chunk]) -> usize {
        loops::merge_leaf(bits, ones, out, |bits, ones, out| merge_chunk(bits, &[leaf; CHUNK], ones, out))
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

/// Counts into several tables, so that a repeated byte does not wait for its own last increment.
pub(super) fn count(bytes: &[u8]) -> Counts {
    const TABLES: usize = 8;
    // The tables are a little longer than they need be, so that equal entries differ in their low
    // address bits, by which a CPU guesses whether a load depends on a store.
    let mut tables = [[0_u32; 256 + 8]; TABLES];
    let (runs, tail) = bytes.as_chunks::<{ 2 * TABLES }>();
    for run in runs {
        for (index, &byte) in run.iter().enumerate() {
            tables[index % TABLES][usize::from(byte)] += 1;
        }
    }
    for &byte in tail {
        tables[0][usize::from(byte)] += 1;
    }
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}

fn at_least(ranks: &Chunk, pivot: u8) -> u64 {
    let flags = ranks.map(|rank| u8::from(rank >= pivot));
    let flags = flags.as_chunks().0;
    // The product gathers the low bit of each byte in the top byte.
    let gather =
        |index: usize| (u64::from_le_bytes(flags[index]).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    u64::from_le_bytes(std::array::from_fn(gather))
}

#[inline(always)]
fn merge_chunk(bits: &ChunkBits, zeros: &Chunk, ones: &Chunk, out: &mut Chunk) {
    let mut ones_taken = 0;
    for (index, (&bits, out)) in bits.iter().zip(out.as_chunks_mut::<8>().0).enumerate() {
        let next: [[u8; 8]; 2] = [*window(zeros, 8 * index - ones_taken), *window(ones, ones_taken)];
        for (out, &source) in out.iter_mut().zip(&MERGE_SOURCES[usize::from(bits)]) {
            *out = next.as_flattened()[usize::from(source % 16)];
        }
        ones_taken += bits.count_ones() as usize;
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
