//! The values of all the fields, as the encoder and its search see them.

use super::conversion::{self, Extras};
use super::records::Records;
use super::{Format, Layout};
use crate::block::pool::{Buffer, Pool};
use crate::kernel::{Kernel, Word, as_words, as_words_mut, padded, with_word};

pub(in crate::block) struct Table {
    /// The number of records.
    pub(in crate::block) len: usize,
    pub(in crate::block) columns: Vec<Column>,
    words: Buffer,
}

/// One field's words: its values less the first, in their top bits.
pub(in crate::block) struct Column {
    pub(in crate::block) format: Format,
    /// How many low bits are 0 in all the words.
    pub(in crate::block) zeros: u32,
    pub(in crate::block) is_constant: bool,
    pub(in crate::block) extras: Extras,
    pub(super) first: i64,
    offset: usize,
}

impl Table {
    /// Reads the whole records of `bytes`, of which there is at least one.
    pub(in crate::block) fn read(kernel: Kernel, pool: &mut Pool, bytes: &[u8], layout: &Layout) -> Self {
        let width = layout.width();
        let len = (bytes.len() - layout.phase) / width;
        let bytes = &bytes[layout.phase..][..len * width];
        let room = |format: Format| padded(len * format.word_size());
        let words = pool.take(layout.fields.iter().map(|field| room(field.format)).sum());
        let mut table = Self { len, columns: Vec::with_capacity(layout.fields.len()), words };
        let mut records = Records::new(kernel, pool, layout.fields[0].format, width, len);
        records.open(bytes);
        let (mut in_record, mut offset) = (0, 0);
        for format in layout.fields.iter().map(|field| field.format) {
            table.columns.push(with_word!(format.size, W => {
                let words = &mut as_words_mut::<W>(&mut table.words[offset..])[..len];
                records.take(bytes, in_record, format, words);
                Column::of(kernel, pool, format, offset, words)
            }));
            (in_record, offset) = (in_record + format.size, offset + room(format));
        }
        records.release(pool);
        table
    }

    pub(in crate::block) fn release(self, pool: &mut Pool) {
        pool.give_back([self.words]);
    }

    pub(in crate::block) fn words<W: Word>(&self, index: usize) -> &[W] {
        &as_words(&self.words[self.columns[index].offset..])[..self.len]
    }

    /// Delta codes a field's words, and drops their common low zeros. That leaves its steps.
    pub(super) fn take_differences<W: Word>(&mut self, kernel: Kernel, index: usize, order: u8) {
        let Column { offset, zeros, .. } = self.columns[index];
        let words = &mut as_words_mut::<W>(&mut self.words[offset..])[..self.len];
        (0..order).for_each(|_| kernel.differences(words));
        if zeros > 0 {
            kernel.update(words, move |word| word.down(zeros));
        }
    }
}

impl Column {
    fn of<W: Word>(kernel: Kernel, pool: &mut Pool, format: Format, offset: usize, words: &mut [W]) -> Self {
        let extras = format
            .conversion
            .map(|conversion| conversion::to_integers(kernel, pool, conversion, words))
            .unwrap_or_default();
        let first = words[0];
        kernel.update(words, move |word| word.minus(first));
        let union = kernel.union(words).get();
        let spare = W::BITS - 8 * format.size as u32;
        let zeros = if union == 0 { spare } else { union.trailing_zeros() };
        Self { format, zeros, is_constant: union == 0, extras, first: first.down(spare).get(), offset }
    }
}
