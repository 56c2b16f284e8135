//! From a field's values to its integers, and the lists that make up the difference.

use super::{Conversion, Factor, Meaning, palette};
use crate::block::bytes::Output;
use crate::block::fields::{Choices, numbers};
use crate::block::pool::Pool;
use crate::block::writer::Writer;
use crate::kernel::{Kernel, Unit, Word, as_words_mut};

/// A float that is this many ULPs from its integer's, or fewer, may be corrected. That keeps to one symbol.
const MAX_CORRECTION: i64 = 100;

/// A list of corrections takes about as much as exceptions do for one value in this many.
const VALUES_PER_EXCEPTION: usize = 512;

/// What a field needs besides its integers. Any list may be empty.
#[derive(Default)]
pub(in crate::block) struct Extras {
    pub(in crate::block) remainders: Vec<i64>,
    pub(in crate::block) corrections: Vec<i64>,
    /// The second-order deltas of the palette's entries.
    pub(in crate::block) palette: Vec<i64>,
    pub(in crate::block) exceptions: Vec<i64>,
    /// How many records come between each exception and the one before.
    gaps: Vec<i64>,
}

/// Replaces each value by its integer.
pub(in crate::block::fields) fn to_integers<W: Word>(
    kernel: Kernel,
    pool: &mut Pool,
    conversion: Conversion,
    words: &mut [W],
) -> Extras {
    let mut buffers = [(); 2].map(|()| pool.take(size_of_val(words)));
    // A miss is not 0 where the integer does not give the value.
    let [values, misses] = buffers.each_mut().map(|buffer| &mut as_words_mut::<W>(buffer)[..words.len()]);
    let mut extras = Extras::default();
    values.copy_from_slice(words);
    match conversion.meaning {
        Meaning::Integer => misses.fill(W::of(0)),
        Meaning::Float(unit) => round(kernel, unit, values, words, misses),
        Meaning::Index => extras.palette = palette::index(kernel, words, misses),
    }
    if kernel.union(misses) != W::of(0) {
        if conversion.meaning.allows_corrections() {
            extras.take_corrections(misses);
        }
        extras.take_exceptions(values, words, misses);
    }
    if let Some(factor) = conversion.factor {
        values.copy_from_slice(words);
        if !divide_exactly(kernel, factor, values, words, misses) {
            if conversion.meaning == Meaning::Integer && are_markers(values, misses) {
                extras.take_exceptions(values, words, misses);
            } else {
                extras.remainders = divide(factor, values, words);
            }
        }
    }
    pool.give_back(buffers);
    extras
}

/// Leaves in `misses` how many ULPs each of the `floats` is above its integer's.
fn round<W: Word>(kernel: Kernel, unit: Unit, floats: &[W], words: &mut [W], misses: &mut [W]) {
    kernel.make_integers(unit, words);
    misses.copy_from_slice(words);
    kernel.make_floats(unit, misses);
    kernel.combine(misses, floats, |rounded, float| float.minus(rounded));
}

/// Divides by multiplying with the modular inverse, which is right for the multiples and gives the other values
/// away by a quotient that is too large. Says whether all were multiples.
fn divide_exactly<W: Word>(
    kernel: Kernel,
    factor: Factor,
    values: &[W],
    words: &mut [W],
    misses: &mut [W],
) -> bool {
    let twos = factor.multiplier.trailing_zeros();
    let odd = factor.multiplier >> twos;
    // Newton's iteration doubles the number of right bits, from 3.
    let inverse =
        (0..5).fold(odd, |inverse, _| inverse.wrapping_mul(2_i64.wrapping_sub(odd.wrapping_mul(inverse))));
    let (inverse, base) = (W::of(inverse), W::of(factor.base));
    let (most, low_bits) = ((u64::MAX >> (64 - W::BITS)) / factor.multiplier as u64, W::of((1 << twos) - 1));
    let (least, most) = (W::of(-(most as i64)), W::of(most as i64));
    kernel.update(words, move |value| value.minus(base).times(inverse).down(twos));
    misses.copy_from_slice(words);
    kernel.combine(misses, values, move |quotient, value| {
        quotient ^ quotient.max(least).min(most) | value.minus(base) & low_bits
    });
    kernel.union(misses) == W::of(0)
}

/// Rounds each quotient to the nearest, and returns the remainders.
fn divide<W: Word>(Factor { multiplier, base }: Factor, values: &[W], words: &mut [W]) -> Vec<i64> {
    let remainder = |(word, value): (&mut W, &W)| {
        let offset = value.minus(W::of(base));
        *word = W::of(offset.get().wrapping_add(multiplier / 2).div_euclid(multiplier));
        offset.minus(word.times(W::of(multiplier))).get()
    };
    words.iter_mut().zip(values).map(remainder).collect()
}

/// Whether most of the values that were missed are one and the same, such as a marker for missing data.
fn are_markers<W: Word>(values: &[W], misses: &[W]) -> bool {
    let (mut last, mut lead) = (None, 0_isize);
    for (&value, _) in values.iter().zip(misses).filter(|(_, miss)| **miss != W::of(0)) {
        lead += if last.replace(value).is_none_or(|last| last == value) { 1 } else { -1 };
    }
    lead > 0
}

impl Extras {
    /// Takes the small `misses` as corrections, if there are enough of them.
    fn take_corrections<W: Word>(&mut self, misses: &mut [W]) {
        let is_small = |miss: W| (-MAX_CORRECTION..=MAX_CORRECTION).contains(&miss.get());
        let count = misses.iter().filter(|&&miss| miss != W::of(0) && is_small(miss)).count();
        if count > misses.len() / VALUES_PER_EXCEPTION {
            let take = |miss: &mut W| if is_small(*miss) { std::mem::take(miss).get() } else { 0 };
            self.corrections = misses.iter_mut().map(take).collect();
        }
    }

    /// An exception repeats the integer before it, which leaves a delta of 0.
    fn take_exceptions<W: Word>(&mut self, values: &[W], words: &mut [W], misses: &[W]) {
        let first_hit = misses.iter().position(|&miss| miss == W::of(0));
        let (mut last, mut gap) = (first_hit.map_or(W::of(0), |index| words[index]), 0);
        for ((word, value), &miss) in words.iter_mut().zip(values).zip(misses) {
            if miss == W::of(0) {
                (last, gap) = (*word, gap + 1);
            } else {
                self.gaps.push(gap);
                self.exceptions.push(value.get());
                (*word, gap) = (last, 0);
            }
        }
    }

    pub(in crate::block::fields) fn write<W: Word>(
        &self,
        conversion: Conversion,
        writer: &mut Writer,
        choices: &mut dyn Choices,
        out: &mut Output,
    ) {
        if conversion.factor.is_some() {
            out.put(&[u8::from(!self.remainders.is_empty())]);
            write_list::<W>(&self.remainders, writer, choices, out);
        }
        if conversion.meaning == Meaning::Index {
            out.put_size(self.palette.len());
            write_list::<W>(&self.palette, writer, choices, out);
        }
        if conversion.meaning.allows_corrections() {
            out.put(&[u8::from(!self.corrections.is_empty())]);
            write_list::<W>(&self.corrections, writer, choices, out);
        }
        out.put_size(self.gaps.len());
        write_list::<i32>(&self.gaps, writer, choices, out);
        write_list::<W>(&self.exceptions, writer, choices, out);
    }
}

/// An empty list is left out.
fn write_list<W: Word>(list: &[i64], writer: &mut Writer, choices: &mut dyn Choices, out: &mut Output) {
    if !list.is_empty() {
        let mut words: Vec<W> = list.iter().map(|&number| W::of(number)).collect();
        numbers::write(writer, choices, &mut words, None, out);
    }
}
