//! A list of integers as strings of bytes.
//!
//! As in a Rice code, each number is split at a shift. Its high part is a zigzag *symbol* of one byte for the
//! Huffman coder, and its low bits are kept apart. High parts that do not fit a symbol *escape* to another
//! such list, with a shift of its own.

use super::{Choices, Symbols};
use crate::block::bytes::{Input, Output};
use crate::block::spread::spread;
use crate::block::writer::Writer;
use crate::block::{BlockDecoder, Fault};
use crate::kernel::{Word, padded};

/// How many lists may follow one another by escapes.
const MAX_TIERS: usize = 4;

const ESCAPE: u8 = 255;
const HAS_ESCAPES: u8 = 0x80;

/// How many of a list's numbers its scale is chosen from.
const SAMPLE: usize = 256;

const IDENTITY: [u8; 128] = {
    let (mut table, mut index) = ([0; 128], 0);
    while index < table.len() {
        table[index] = index as u8;
        index += 1;
    }
    table
};

/// What is subtracted from each number of a list, and how many of its low bits are then kept apart.
#[derive(Clone, Copy)]
pub(in crate::block) struct Scale {
    pub(in crate::block) centre: i64,
    pub(in crate::block) shift: u32,
}

/// What a string of bytes holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::block) enum Strand {
    Symbols,
    /// Eight of the bits that were shifted out.
    LowBytes,
}

/// Writes `words`, of which there is at least one, and overwrites them. A field's residuals have `symbols`.
pub(super) fn write<W: Word>(
    writer: &mut Writer,
    choices: &mut dyn Choices,
    words: &mut [W],
    symbols: Option<&mut Symbols>,
    out: &mut Output,
) {
    write_tier(writer, choices, 1, words, symbols, out);
}

fn write_tier<W: Word>(
    writer: &mut Writer,
    choices: &mut dyn Choices,
    tier: usize,
    words: &mut [W],
    kept: Option<&mut Symbols>,
    out: &mut Output,
) {
    let (kernel, len) = (writer.kernel, words.len());
    let sample: Vec<i64> = spread(0..len, len.min(SAMPLE)).map(|index| words[index].get()).collect();
    let Scale { centre, mut shift } = choices.scale(&sample, len, W::BITS);
    let centre = W::of(centre);
    if centre != W::of(0) {
        kernel.update(words, move |word| word.minus(centre));
    }
    let shift_for_all = kernel.longest(words).saturating_sub(7);
    shift = if tier == MAX_TIERS { shift_for_all } else { shift.min(shift_for_all) };
    let has_escapes = shift < shift_for_all;
    out.put(&[shift as u8 | if has_escapes { HAS_ESCAPES } else { 0 }]);
    out.put_signed(centre.get());

    let [mut symbols, mut bytes] = [(); 2].map(|()| writer.pool.take(padded(len)));
    kernel.combine(&mut symbols[..len], words, move |_, word| symbol(word.down(shift)));
    match kept {
        Some(kept) => kept.write(writer, choices, &symbols[..len], out),
        None => choices.write(writer, Strand::Symbols, &symbols[..len], out),
    }
    if has_escapes {
        let places = kernel.find_all(&symbols[..len], ESCAPE);
        let mut escaped: Vec<W> = places.iter().map(|&place| words[place as usize].down(shift)).collect();
        write_tier(writer, choices, tier + 1, &mut escaped, None, out);
    }
    let (whole_bytes, odd_bits) = (shift / 8, shift as usize % 8);
    if odd_bits > 0 {
        let mask = (1 << odd_bits) - 1;
        kernel
            .combine(&mut bytes[..len], words, move |_, word| word.down(8 * whole_bytes).get() as u8 & mask);
        let size = (len * odd_bits).div_ceil(8);
        kernel.pack((&bytes, len), 0, odd_bits, out.room(padded(size + 1)));
        out.set_len(out.len() + size);
    }
    for byte in (0..whole_bytes).rev() {
        kernel.combine(&mut bytes[..len], words, move |_, word| word.down(8 * byte).get() as u8);
        choices.write(writer, Strand::LowBytes, &bytes[..len], out);
    }
    writer.pool.give_back([symbols, bytes]);
}

/// Fills `words`. A field's residuals have `symbols`.
pub(super) fn read<W: Word>(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    words: &mut [W],
    symbols: Option<&mut Symbols>,
) -> Result<(), Fault> {
    read_tier(decoder, input, 1, words, symbols)
}

fn read_tier<W: Word>(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    tier: usize,
    words: &mut [W],
    kept: Option<&mut Symbols>,
) -> Result<(), Fault> {
    let (kernel, len) = (decoder.kernel, words.len());
    let first = input.byte()?;
    let (shift, has_escapes) = (u32::from(first & !HAS_ESCAPES), first & HAS_ESCAPES != 0);
    Fault::unless(shift < W::BITS, "a shift is wider than its numbers")?;
    Fault::unless(!has_escapes || tier < MAX_TIERS, "numbers escape too often")?;
    let centre = W::of(input.signed()?);

    let mut bytes = decoder.pool.take(padded(len));
    let symbols = match kept {
        Some(kept) => kept.read(decoder, input)?,
        None => decoder.unlisted_sequence(input, &mut bytes[..len]).map(|()| &bytes[..len])?,
    };
    kernel.combine(words, symbols, |_, symbol| W::of(((symbol >> 1) as i8 ^ -((symbol & 1) as i8)).into()));
    if has_escapes {
        let places = kernel.find_all(symbols, ESCAPE);
        let mut escaped = vec![W::of(0); places.len()];
        read_tier(decoder, input, tier + 1, &mut escaped, None)?;
        places.into_iter().zip(escaped).for_each(|(place, word)| words[place as usize] = word);
    }
    let odd_bits = shift % 8;
    if odd_bits > 0 {
        let packed = input.0;
        input.take((len * odd_bits as usize).div_ceil(8))?;
        kernel.unpack(packed, odd_bits as usize, &IDENTITY, &mut bytes[..len]);
        kernel.combine(words, &bytes, move |word, bits| word.up(odd_bits) | W::of(bits.into()));
    }
    for _ in 0..shift / 8 {
        decoder.unlisted_sequence(input, &mut bytes[..len])?;
        kernel.combine(words, &bytes, |word, byte| word.up(8) | W::of(byte.into()));
    }
    if centre != W::of(0) {
        kernel.update(words, move |word| word.plus(centre));
    }
    decoder.pool.give_back([bytes]);
    Ok(())
}

/// The zigzag code of `word`, or [`ESCAPE`] for −128 and all that is out of range.
#[inline(always)]
fn symbol<W: Word>(word: W) -> u8 {
    let near = word.max(W::of(-128)).min(W::of(127));
    let byte = if near == word { word.get() as i8 } else { -128 };
    (byte << 1 ^ byte >> 7) as u8
}
