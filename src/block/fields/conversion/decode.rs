//! From a field's integers to its values.

use super::{Conversion, Factor, Meaning, palette};
use crate::block::bytes::Input;
use crate::block::fields::numbers;
use crate::block::{BlockDecoder, Fault};
use crate::kernel::{Word, as_words_mut};

/// Replaces each integer by its value, and reads the lists that this takes.
pub(in crate::block::fields) fn to_values<W: Word>(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    conversion: Conversion,
    words: &mut [W],
) -> Result<(), Fault> {
    if let Some(Factor { multiplier, base }) = conversion.factor {
        let (multiplier, base) = (W::of(multiplier), W::of(base));
        decoder.kernel.update(words, move |integer| integer.times(multiplier).plus(base));
        add_list(decoder, input, words)?;
    }
    match conversion.meaning {
        Meaning::Integer => {}
        Meaning::Float(unit) => decoder.kernel.make_floats(unit, words),
        Meaning::Index => palette::look_up(decoder, input, words)?,
    }
    if conversion.meaning.allows_corrections() {
        add_list(decoder, input, words)?;
    }
    put_exceptions(decoder, input, words)
}

/// Adds the remainders or the corrections, if there are any.
fn add_list<W: Word>(decoder: &mut BlockDecoder, input: &mut Input, words: &mut [W]) -> Result<(), Fault> {
    let flag = input.byte()?;
    Fault::unless(flag <= 1, "a list is neither there nor left out")?;
    if flag == 1 {
        let mut buffer = decoder.pool.take(size_of_val(words));
        let addends = &mut as_words_mut::<W>(&mut buffer)[..words.len()];
        numbers::read(decoder, input, addends, None)?;
        decoder.kernel.combine(words, addends, W::plus);
        decoder.pool.give_back([buffer]);
    }
    Ok(())
}

fn put_exceptions<W: Word>(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    words: &mut [W],
) -> Result<(), Fault> {
    let count = input.size(words.len())?;
    if count == 0 {
        return Ok(());
    }
    let (mut gaps, mut values) = (vec![0_i32; count], vec![W::of(0); count]);
    numbers::read(decoder, input, &mut gaps, None)?;
    numbers::read(decoder, input, &mut values, None)?;
    let mut rest = words.iter_mut();
    for (gap, value) in gaps.into_iter().zip(values) {
        let word = rest.nth(gap as u32 as usize);
        *word.ok_or(Fault::Malformed("an exception lies past the last record"))? = value;
    }
    Ok(())
}
