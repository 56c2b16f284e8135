//! The self-test at selection notices a fault in any primitive.

use crate::kernel::portable::Portable;
use crate::kernel::self_test::verify;
use crate::kernel::{Chunk, ChunkBits, Counts, KernelError, Primitives, Turn};

/// The portable kernel, with one wrong bit in the output of the primitive that has this name.
struct Faulty(&'static str);

impl Faulty {
    fn spoil(&self, primitive: &str, out: &mut [u8]) {
        out[0] ^= u8::from(self.0 == primitive);
    }
}

#[allow(unsafe_op_in_unsafe_fn, reason = "any CPU runs the portable kernel")]
impl Primitives for Faulty {
    unsafe fn count(&self, bytes: &[u8]) -> Counts {
        let mut counts = Portable.count(bytes);
        counts[9] += u32::from(self.0 == "count");
        counts
    }

    unsafe fn count_ones(&self, chunks: &[Chunk], last: &Chunk, last_len: usize) -> usize {
        Portable.count_ones(chunks, last, last_len) + usize::from(self.0 == "count_ones")
    }

    unsafe fn map(&self, table: &[u8], bytes: &[Chunk], out: &mut [Chunk]) {
        Portable.map(table, bytes, out);
        self.spoil("map", &mut out[0]);
    }

    unsafe fn split(
        &self,
        ranks: &[Chunk],
        pivot: u8,
        bits: &mut [ChunkBits],
        zeros: &mut [u8],
        ones: &mut [u8],
    ) {
        Portable.split(ranks, pivot, bits, zeros, ones);
        self.spoil("split", zeros);
    }

    unsafe fn split_leaf(&self, ranks: &[Chunk], pivot: u8, bits: &mut [ChunkBits], ones: &mut [u8]) {
        Portable.split_leaf(ranks, pivot, bits, ones);
        self.spoil("split_leaf", ones);
    }

    unsafe fn pack(&self, ranks: &[Chunk], first: u8, width: usize, fields: &mut [u8]) {
        Portable.pack(ranks, first, width, fields);
        self.spoil("pack", fields);
    }

    unsafe fn merge(&self, bits: &[ChunkBits], zeros: &[u8], ones: &[u8], out: &mut [Chunk]) -> usize {
        let taken = Portable.merge(bits, zeros, ones, out);
        self.spoil("merge", &mut out[0]);
        taken
    }

    unsafe fn merge_leaf(&self, bits: &[ChunkBits], leaf: u8, ones: &[u8], out: &mut [Chunk]) -> usize {
        let taken = Portable.merge_leaf(bits, leaf, ones, out);
        self.spoil("merge_leaf", &mut out[0]);
        taken
    }

    unsafe fn unpack(&self, fields: &[u8], width: usize, symbols: &[u8; 128], out: &mut [Chunk]) {
        Portable.unpack(fields, width, symbols, out);
        self.spoil("unpack", &mut out[0]);
    }

    unsafe fn to_planes(&self, records: &[u8], width: usize, planes: &mut [u8], stride: usize) {
        Portable.to_planes(records, width, planes, stride);
        self.spoil("to_planes", planes);
    }

    unsafe fn to_records(&self, planes: &[u8], stride: usize, width: usize, records: &mut [u8]) {
        Portable.to_records(planes, stride, width, records);
        self.spoil("to_records", records);
    }

    unsafe fn turn(&self, size: usize, turn: Turn, from: &[u8], to: &mut [u8]) {
        Portable.turn(size, turn, from, to);
        self.spoil("turn", to);
    }

    unsafe fn accumulate_words(&self, size: usize, words: &mut [Chunk]) {
        Portable.accumulate_words(size, words);
        self.spoil("accumulate_words", &mut words[0]);
    }

    unsafe fn accumulate(&self, bytes: &mut [Chunk]) {
        Portable.accumulate(bytes);
        self.spoil("accumulate", &mut bytes[0]);
    }
}

#[test]
fn a_kernel_with_any_faulty_primitive_is_refused() {
    // SAFETY: any CPU runs the portable kernel.
    let verdict = |fault| unsafe { verify("neon", &Faulty(fault)) };
    assert_eq!(verdict("nothing"), Ok(()));
    let all =
        "count count_ones map split split_leaf pack merge merge_leaf unpack to_planes to_records accumulate";
    for primitive in all.split(' ').chain(["turn", "accumulate_words"]) {
        assert_eq!(verdict(primitive), Err(KernelError::Faulty("neon".to_owned())), "{primitive}");
    }
}
