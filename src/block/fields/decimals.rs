//! Floats as integers over a power of ten, and the list of those that are not.

use super::{Choices, numbers};
use crate::block::bytes::{Input, Output};
use crate::block::pool::Pool;
use crate::block::writer::Writer;
use crate::block::{BlockDecoder, Fault};
use crate::kernel::{Divisor, Kernel, Word, as_words_mut};

/// The floats that no integer stands for.
#[derive(Default)]
pub(in crate::block) struct Exceptions {
    /// How many records come between each and the one before.
    pub(in crate::block) gaps: Vec<i32>,
    pub(in crate::block) floats: Vec<i64>,
}

/// Replaces each float by its integer. An exception repeats the integer before it.
pub(super) fn to_integers<W: Word>(
    kernel: Kernel,
    pool: &mut Pool,
    places: u8,
    words: &mut [W],
) -> Exceptions {
    let divisor = Divisor::new(places);
    let mut buffer = pool.take(size_of_val(words));
    let floats = &mut as_words_mut::<W>(&mut buffer)[..words.len()];
    floats.copy_from_slice(words);
    kernel.update(words, move |float| divisor.integer(float));
    let mut exceptions = Exceptions::default();
    let (mut last, mut gap) = (W::of(0), 0);
    for (word, &float) in words.iter_mut().zip(&*floats) {
        if divisor.float(*word) == float {
            (last, gap) = (*word, gap + 1);
        } else {
            exceptions.gaps.push(gap);
            exceptions.floats.push(float.get());
            (*word, gap) = (last, 0);
        }
    }
    pool.give_back([buffer]);
    exceptions
}

impl Exceptions {
    pub(super) fn write<W: Word>(&self, writer: &mut Writer, choices: &mut dyn Choices, out: &mut Output) {
        out.put_size(self.gaps.len());
        if !self.gaps.is_empty() {
            let mut floats: Vec<W> = self.floats.iter().map(|&float| W::of(float)).collect();
            numbers::write(writer, choices, &mut self.gaps.clone(), None, out);
            numbers::write(writer, choices, &mut floats, None, out);
        }
    }
}

/// Replaces each integer by its float, then reads the exceptions and puts them in place.
pub(super) fn to_floats<W: Word>(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    places: u8,
    words: &mut [W],
) -> Result<(), Fault> {
    let divisor = Divisor::new(places);
    decoder.kernel.update(words, move |integer| divisor.float(integer));
    let count = input.size(words.len())?;
    if count == 0 {
        return Ok(());
    }
    let (mut gaps, mut floats) = (vec![0_i32; count], vec![W::of(0); count]);
    numbers::read(decoder, input, &mut gaps, None)?;
    numbers::read(decoder, input, &mut floats, None)?;
    let mut rest = words.iter_mut();
    for (gap, float) in gaps.into_iter().zip(floats) {
        let word = rest.nth(gap as u32 as usize);
        *word.ok_or(Fault::Malformed("an exception lies past the last record"))? = float;
    }
    Ok(())
}
