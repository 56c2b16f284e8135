//! "Calls", in both directions.

use super::bits::Reader;
use super::{CALLS, Result, read, require};

pub const X86: u8 = 0;
pub const ARM64: u8 = 1;

/// The `n` bytes that follow `history`. The kind has been read.
pub(super) fn read(input: &mut Reader, n: usize, history: &[u8]) -> Result<Vec<u8>> {
    let machine = input.byte()?;
    require(machine <= ARM64, "the machine is 0 or 1")?;
    let address = u32::from_le_bytes(input.bytes(4)?.try_into().unwrap());
    require(history.len() <= 128 * n, "the history is at most 128 n bytes")?;
    let history = convert(history, machine, address.wrapping_sub(history.len() as u32), 1);
    Ok(convert(&read::with_history(input, n, &history)?, machine, address, -1))
}

/// The sequence around `inner`, which stands for the converted bytes.
pub fn write(machine: u8, address: u32, inner: &[u8]) -> Vec<u8> {
    [&[CALLS, machine], &address.to_le_bytes()[..], inner].concat()
}

/// Converts a string whose first byte is at `address` if `sign` is 1, and undoes that if it is −1.
pub fn convert(string: &[u8], machine: u8, address: u32, sign: i64) -> Vec<u8> {
    let (mut string, mut start) = (string.to_vec(), 0);
    while start < string.len() {
        let address = i64::from(address.wrapping_add(start as u32));
        let end = string.len().min(start + 4096 - address as usize % 4096);
        (if machine == X86 { x86 } else { arm64 })(&mut string[start..end], address, sign);
        start = end;
    }
    string
}

fn x86(page: &mut [u8], address: i64, sign: i64) {
    let mut at = 0;
    while at < page.len() {
        at += match page[at..] {
            [0xe8, ..] => 1,
            [0x88..=0x8f, mode, ..] if mode & 0xc7 == 5 => 2,
            _ => {
                at += 1;
                continue;
            }
        };
        let Some(operand) = page[at..].first_chunk_mut() else { return };
        at += 4;
        let (old, half) = (i64::from(i32::from_le_bytes(*operand)), 1 << 27);
        if (-half..half).contains(&old) {
            let new = (old + sign * (address + at as i64) + half).rem_euclid(2 * half) - half;
            *operand = (new as i32).to_le_bytes();
        }
    }
}

fn arm64(page: &mut [u8], address: i64, sign: i64) {
    for at in (0..page.len()).filter(|&at| (address + at as i64) % 4 == 0) {
        let Some(bytes) = page[at..].first_chunk_mut() else { return };
        let (word, address) = (u32::from_le_bytes(*bytes), address + at as i64);
        // The bits of the number, lowest first, and what is added to it.
        let (bits, addend): (Vec<u32>, i64) = match (word >> 26, word >> 31, word >> 24 & 31) {
            (0b100101, ..) => ((0..26).collect(), address / 4),
            (_, 1, 0b10000) => ([29, 30].into_iter().chain(5..24).collect(), address / 4096),
            _ => continue,
        };
        let old: i64 = (0..).zip(&bits).map(|(place, bit)| i64::from(word >> bit & 1) << place).sum();
        let new = old + sign * addend;
        let set =
            |word: u32, (place, bit): (u32, &u32)| word & !(1 << bit) | ((new >> place & 1) as u32) << bit;
        *bytes = (0..).zip(&bits).fold(word, set).to_le_bytes();
    }
}
