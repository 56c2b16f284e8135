//! Whether a block is machine code that gains from absolute addresses. No ELF or PE header is needed.
//!
//! Coding the block both ways would take twice as long. So the histogram turns most data away, and then a few
//! runs are converted, to see whether more of their addresses repeat than before. In an object file fewer do,
//! since all its calls are still to offset 0.

use super::{Filter, MAX_HISTORY_RATIO};
use crate::block::bid::Block;
use crate::block::spread::spread_runs;
use crate::kernel::{Addresses, Kernel, Machine, Text};

/// How many runs are converted, and how many bytes each has.
const RUNS: usize = 12;
const RUN: usize = 1024;

/// The conversion has to make this many more of the runs' addresses repeat. Like the figures below, it was
/// set by hand.
const LEAST_GAIN: isize = 4;

/// The opcodes of x86's `mov`, and the top bytes of AArch64's commonest loads, stores, moves, adds and calls.
const X86_MARKS: &[u8] = &[0x89, 0x8b, 0x8d, 0xe8];
const ARM64_MARKS: &[u8] = &[0x91, 0x94, 0x97, 0xa9, 0xaa, 0xb9, 0xf9];

/// Code has at least this many percent of the marks that random bytes would have.
const LEAST_MARKS_PERCENT: usize = 175;

/// A second copy of a program has the relative addresses of the first, but other absolute ones. So a block is left
/// as it is if this many thousandths of it are long repeats: each byte of those loses about three times what
/// another gains.
pub(in crate::block) const MOST_REPEATED: usize = 200;

/// What LZ77 saves on filtered code at least, in thousandths of its order-0 entropy. A probe of the real bytes sees
/// less, since the addresses break its matches.
const CODE_SAVING: usize = 300;

/// What matches can be expected to save on `block`, if it is plainly code: several of the commonest opcodes stand
/// out from the values next to them, as they do in no distribution of numbers.
pub(in crate::block) fn saving(block: &Block) -> usize {
    const OPCODES: [[usize; 5]; 2] = [[0x0f, 0x48, 0x89, 0x8b, 0xe8], [0x52, 0x91, 0xaa, 0xb9, 0xf9]];
    const LEAST_PEAKS: usize = 3;
    /// A peak is this many times as high as one of its neighbours, and this many bytes of the sample more.
    const PEAK: (u32, u32) = (4, 12);
    let counts = &block.sample.counts;
    let is_peak =
        |&&opcode: &&usize| counts[opcode] >= PEAK.0 * counts[opcode - 1].min(counts[opcode + 1]) + PEAK.1;
    if OPCODES.iter().any(|opcodes| opcodes.iter().filter(is_peak).count() >= LEAST_PEAKS) {
        CODE_SAVING
    } else {
        0
    }
}

/// The filter for `block`, if one pays.
pub(in crate::block) fn find(kernel: Kernel, block: &Block) -> Option<Filter> {
    let (bytes, start, counts) = (block.bytes, block.start(), &block.sample.counts);
    if block.sample.is_text || bytes.len() < RUN || start > MAX_HISTORY_RATIO * bytes.len() {
        return None;
    }
    let sampled = counts.iter().sum::<u32>() as usize;
    let has_enough = |marks: &[u8]| {
        let count: u32 = marks.iter().map(|&mark| counts[usize::from(mark)]).sum();
        100 * 256 * count as usize >= LEAST_MARKS_PERCENT * marks.len() * sampled
    };
    let filter = |machine: Machine, skew: usize| Filter { machine, address: (start + skew) as u32 };
    let x86 = has_enough(X86_MARKS).then(|| filter(Machine::X86, 0));
    let arm64 = has_enough(ARM64_MARKS).then(|| filter(Machine::Arm64, arm64_skew(bytes, start)));
    let gains = [x86, arm64].into_iter().flatten().map(|filter| (gain(kernel, filter, bytes), filter));
    gains.filter(|&(gain, _)| gain >= LEAST_GAIN).max_by_key(|&(gain, _)| gain).map(|(_, filter)| filter)
}

/// What has to be added to positions in the span, for instructions to start at multiples of 4.
fn arm64_skew(bytes: &[u8], start: usize) -> usize {
    const SHORT_RUN: usize = 64;
    let mut marks = [0; 4];
    for first in spread_runs(bytes.len(), SHORT_RUN, RUNS) {
        for (position, byte) in (start + first..).zip(&bytes[first..][..SHORT_RUN]) {
            // An instruction's top byte is its last.
            marks[3 - position % 4] += u32::from(ARM64_MARKS.contains(byte));
        }
    }
    (0..4).max_by_key(|&skew| marks[skew]).unwrap_or(0)
}

/// How many more of the runs' addresses repeat an earlier one after the conversion than before it.
fn gain(kernel: Kernel, filter: Filter, bytes: &[u8]) -> isize {
    const TABLE_BITS: u32 = 10;
    let (mut tables, mut gain) = ([[0_u32; 1 << TABLE_BITS]; 2], 0);
    // A run and then its converted form, so that a match between them ends at the next address.
    let mut both = [0; 2 * RUN];
    for first in spread_runs(bytes.len(), RUN, RUNS) {
        let (run, converted) = both.split_at_mut(RUN);
        run.copy_from_slice(&bytes[first..][..RUN]);
        kernel.convert_calls(
            (filter.machine, Addresses::Absolute),
            filter.address + first as u32,
            run,
            converted,
        );
        let text = Text::new(kernel, &both);
        let mut at = RUN + text.whole_match(RUN, RUN);
        while at + 8 <= both.len() {
            for (table, (at, sign)) in tables.iter_mut().zip([(at - RUN, -1), (at, 1)]) {
                let address = text.word(at) as u32;
                let slot = &mut table[(address.wrapping_mul(0x9e37_79b1) >> (32 - TABLE_BITS)) as usize];
                gain += sign * isize::from(std::mem::replace(slot, address) == address);
            }
            at += 4 + text.whole_match(at + 4, RUN);
        }
    }
    gain
}
