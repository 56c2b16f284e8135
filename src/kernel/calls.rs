//! Branch filters, like xz's BCJ: relative addresses in machine code become absolute, and back.
//!
//! Each page is converted by itself, and for any bytes the two directions undo each other.

use super::window::window;
use super::{Kernel, STRETCH};

/// A page starts at each address that is a multiple of this. Nothing that crosses its end is converted.
pub(crate) const PAGE: usize = 4096;

/// An x86 displacement is converted if it fits in this many bits, with its sign. Other bytes after an opcode's
/// are seldom an address. xz has 25, which misses most calls in a program of 100 MB.
const X86_BITS: u32 = 28;

const CALL: u8 = 0xe8;

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Machine {
    X86,
    Arm64,
}

/// What addresses are to become.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Addresses {
    Absolute,
    Relative,
}

impl Kernel {
    /// Copies `from`, whose first byte is at `address`, to `to`, and converts the addresses in it.
    pub(crate) fn convert_calls(
        self,
        (machine, wanted): (Machine, Addresses),
        address: u32,
        from: &[u8],
        to: &mut [u8],
    ) {
        // The instruction's own address is added or subtracted.
        let sign = if wanted == Addresses::Absolute { 1 } else { u32::MAX };
        self.specialised(
            #[inline(always)]
            |kernel| {
                let (mut done, mut opcodes) = (0, [0; PAGE + OPCODES_AT_ONCE]);
                while done < from.len() {
                    let address = address.wrapping_add(done as u32);
                    let end = from.len().min(done + PAGE - address as usize % PAGE);
                    let (from, to) = (&from[done..end], &mut to[done..end]);
                    match machine {
                        Machine::X86 => {
                            let count = copy_and_find(kernel, from, to, &mut opcodes);
                            convert_x86(&opcodes[..count], address, sign, from, to);
                        }
                        Machine::Arm64 => convert_arm64(address, sign, from, to),
                    }
                    done = end;
                }
            },
        );
    }
}

/// Positions are stored this many at a time, whether there are so many or not, since the end of a loop over
/// each would be mispredicted. 64 bytes of code seldom have more.
const OPCODES_AT_ONCE: usize = 6;

/// Copies a page, and lists the positions of what may be a `call`, or a `mov` or `lea` relative to RIP.
/// Returns how many. In one loop, the work hides the cache misses of the copy.
#[inline(always)]
fn copy_and_find(
    kernel: Kernel,
    page: &[u8],
    copy: &mut [u8],
    positions: &mut [u16; PAGE + OPCODES_AT_ONCE],
) -> usize {
    const STEP: usize = 2 * STRETCH;
    let (mut count, mut last) = (0, [0; STEP + 1]);
    for start in (0..page.len()).step_by(STEP) {
        let bytes: &[u8; STEP + 1] = match page[start..].first_chunk() {
            Some(bytes) => {
                copy[start..][..STEP].copy_from_slice(&bytes[..STEP]);
                bytes
            }
            None => {
                copy[start..].copy_from_slice(&page[start..]);
                last[..page.len() - start].copy_from_slice(&page[start..]);
                &last
            }
        };
        let mut found = 0;
        for half in [0, STRETCH] {
            let (opcodes, modes): (&[u8; STRETCH], &[u8; STRETCH]) =
                (window(bytes, half), window(bytes, half + 1));
            let mut flags = [0; STRETCH];
            for lane in 0..STRETCH {
                let is_relative_to_rip = (opcodes[lane] & 0xf8 == 0x88) & (modes[lane] & 0xc7 == 0x05);
                flags[lane] = if (opcodes[lane] == CALL) | is_relative_to_rip { u8::MAX } else { 0 };
            }
            found |= u64::from(kernel.at_least(&flags, 0x80)) << half;
        }
        let (mut next, end) = (count, count + found.count_ones() as usize);
        loop {
            for position in &mut positions[next..next + OPCODES_AT_ONCE] {
                *position = start as u16 + found.trailing_zeros() as u16;
                found &= found.wrapping_sub(1);
            }
            next += OPCODES_AT_ONCE;
            if found == 0 {
                break;
            }
        }
        count = end;
    }
    count
}

/// An opcode inside the displacement before it is passed over, even if that one was not converted. So no byte
/// that can change is ever taken for an opcode, and both directions find the same ones.
#[inline(always)]
fn convert_x86(opcodes: &[u16], address: u32, sign: u32, from: &[u8], to: &mut [u8]) {
    let narrowed = |number: u32| (((number << (32 - X86_BITS)) as i32) >> (32 - X86_BITS)) as u32;
    let mut end = 0;
    for opcode in opcodes.iter().map(|&opcode| usize::from(opcode)) {
        if opcode < end {
            continue;
        }
        let start = opcode + 1 + usize::from(from[opcode] != CALL);
        end = start + 4;
        let Some(bytes) = from.get(start..end) else { break };
        let old = u32::from_le_bytes(*window(bytes, 0));
        let new = narrowed(old.wrapping_add(address.wrapping_add(end as u32).wrapping_mul(sign)));
        let new = std::hint::select_unpredictable(narrowed(old) == old, new, old);
        to[start..end].copy_from_slice(&new.to_le_bytes());
    }
}

/// Converts `BL`, which counts in instructions, and `ADRP`, which counts in pages.
#[inline(always)]
fn convert_arm64(address: u32, sign: u32, from: &[u8], to: &mut [u8]) {
    let head = from.len().min(address.wrapping_neg() as usize % 4);
    let ((words, tail), page) = (from[head..].as_chunks(), (address / PAGE as u32).wrapping_mul(sign));
    to[..head].copy_from_slice(&from[..head]);
    to[from.len() - tail.len()..].copy_from_slice(tail);
    let mut instruction = (address.wrapping_add(head as u32) / 4).wrapping_mul(sign);
    for (from, to) in words.iter().zip(to[head..].as_chunks_mut().0) {
        let old = u32::from_le_bytes(*from);
        let call = old & 0xfc00_0000 | old.wrapping_add(instruction) & 0x03ff_ffff;
        let pages = (old >> 29 & 3 | old >> 3 & 0x001f_fffc).wrapping_add(page);
        let page_address = old & 0x9f00_001f | (pages & 3) << 29 | (pages & 0x001f_fffc) << 3;
        let new = if old & 0xfc00_0000 == 0x9400_0000 { call } else { old };
        *to = if old & 0x9f00_0000 == 0x9000_0000 { page_address } else { new }.to_le_bytes();
        instruction = instruction.wrapping_add(sign);
    }
}
