//! A dictionary of the few floats that occur, for any formula that made them of small integers.
//!
//! It is sorted by value, so indices are as smooth as the floats were, and prediction works on them. Evenly
//! spaced entries have next to no second-order deltas, which is the form that they are written in.

use crate::block::bytes::Input;
use crate::block::fields::numbers;
use crate::block::{BlockDecoder, Fault};
use crate::kernel::{Kernel, Word};

/// The most entries that the encoder makes: enough for three channels of 8 bits, each with a scale of its own.
pub(in crate::block) const MAX_ENTRIES: usize = 1024;

/// The hash table has 2 to the power of this many slots, so it is at most a quarter full.
const TABLE_BITS: u32 = 12;

/// A value that finds no slot in this many probes is left out, which bounds the time on any input.
const MAX_PROBES: usize = 16;

/// Replaces each float by its index, and returns the palette as it is written. `misses` mark those that got none.
pub(super) fn index<W: Word>(kernel: Kernel, words: &mut [W], misses: &mut [W]) -> Vec<i64> {
    const FREE: u16 = u16::MAX;
    let (mut slots, mut entries) = ([FREE; (1 << TABLE_BITS) + MAX_PROBES], Vec::new());
    let mut number = |value: W| {
        let hash = (value.get() as u64).wrapping_mul(0x9e37_79b1_85eb_ca87) >> (64 - TABLE_BITS);
        for slot in &mut slots[hash as usize..][..MAX_PROBES] {
            if *slot == FREE && entries.len() < MAX_ENTRIES {
                *slot = entries.len() as u16;
                entries.push(value);
            }
            if *entries.get(usize::from(*slot))? == value {
                return Some(*slot);
            }
        }
        None
    };
    for (word, miss) in words.iter_mut().zip(misses) {
        let number = number(*word);
        (*word, *miss) = (W::of(number.unwrap_or(0).into()), W::of(number.is_none().into()));
    }

    let mut order: Vec<usize> = (0..entries.len()).collect();
    // Negative floats fall as their bits rise.
    order.sort_unstable_by_key(|&number| entries[number].get() ^ (entries[number].get() >> 63 & i64::MAX));
    let mut indices = [W::of(0); MAX_ENTRIES];
    (0..).zip(&order).for_each(|(index, &number)| indices[number] = W::of(index));
    words.iter_mut().for_each(|word| *word = indices[word.get() as usize % MAX_ENTRIES]);
    let mut palette: Vec<W> = order.into_iter().map(|number| entries[number]).collect();
    (0..2).for_each(|_| kernel.differences(&mut palette));
    palette.into_iter().map(W::get).collect()
}

/// Reads a palette, and replaces each index by its entry.
pub(super) fn look_up<W: Word>(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    words: &mut [W],
) -> Result<(), Fault> {
    let mut entries = vec![W::of(0); input.size(words.len())?];
    numbers::read(decoder, input, &mut entries, None)?;
    (0..2).for_each(|_| decoder.kernel.running_sums(&mut entries));
    for word in words {
        let entry = usize::try_from(word.get()).ok().and_then(|index| entries.get(index));
        *word = *entry.ok_or(Fault::Malformed("an index is outside its palette"))?;
    }
    Ok(())
}
