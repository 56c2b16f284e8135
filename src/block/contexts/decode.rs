//! Rebuilding each column from the classes of the one before.

use std::ops::Range;

use super::{COLUMNS, MAX_CLASSES, STEP, columns_size};
use crate::block::bytes::Input;
use crate::block::{BlockDecoder, Fault};
use crate::kernel::{Branch, CHUNK, Kernel, LEAD, padded};

pub(in crate::block) fn decode(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    out: &mut [u8],
) -> Result<(), Fault> {
    let (kernel, rows) = (decoder.kernel, out.len() / COLUMNS);
    let (body, tail) = out.split_at_mut(rows * COLUMNS);
    let class_count = usize::from(input.byte()?);
    Fault::unless((2..=MAX_CLASSES).contains(&class_count), "the number of classes is out of range")?;
    decoder.note(format_args!("contexts({class_count} classes)"));
    let mut bounds = [body.len() - rows; MAX_CLASSES + 1];
    bounds[0] = 0;
    for class in 1..class_count {
        bounds[class] = bounds[class - 1] + input.size(body.len() - rows - bounds[class - 1])?;
    }
    input.fill(tail)?;

    let mut class_of = [0; 256];
    decoder.unlisted_sequence(input, &mut class_of)?;
    Fault::unless(
        class_of.iter().all(|&class| usize::from(class) < class_count),
        "a byte's class is out of range",
    )?;
    let stride = padded(rows);
    let [mut columns, mut sequences] = [(); 2].map(|()| decoder.pool.take(columns_size(rows)));
    decoder.unlisted_sequence(input, &mut columns[..rows])?;
    for class in 0..class_count {
        decoder.unlisted_sequence(input, &mut sequences[LEAD..][bounds[class]..bounds[class + 1]])?;
    }

    decoder.rebuilding.reserve((class_count - 1) * (2 * (LEAD + stride) + bits_size(rows)));
    let mut rebuilder = Rebuilder { kernel, sequences: &sequences, bounds, next: bounds };
    for column in 1..COLUMNS {
        let (before, own) = columns[(column - 1) * stride..].split_at_mut(stride);
        kernel.map(&class_of, &before[..rows], own);
        rebuilder.node(0..class_count, rows, own, &mut decoder.rebuilding)?;
    }

    for (first, quarter) in sequences.chunks_mut(STEP * stride).take(STEP).enumerate() {
        kernel.to_records(&columns[first * stride..], STEP * stride, STEP, &mut quarter[..STEP * rows]);
    }
    kernel.to_records(&sequences, STEP * stride, STEP, body);
    decoder.pool.give_back([columns, sequences]);
    Ok(())
}

struct Rebuilder<'a> {
    kernel: Kernel,
    /// The classes' sequences, end to end, with a [`LEAD`] of padding before them and more after the last.
    sequences: &'a [u8],
    /// Where each class starts in `sequences`, and where the last ends.
    bounds: [usize; MAX_CLASSES + 1],
    /// Where each class's next byte is.
    next: [usize; MAX_CLASSES + 1],
}

impl<'a> Rebuilder<'a> {
    /// Replaces each of the first `len` of `items`, which are among two or more `classes`, by the
    /// next byte of that class.
    fn node(
        &mut self,
        classes: Range<usize>,
        len: usize,
        items: &mut [u8],
        scratch: &mut [u8],
    ) -> Result<(), Fault> {
        let (bits, scratch) = scratch.split_at_mut(bits_size(len));
        let (zeros, scratch) = scratch.split_at_mut(LEAD + padded(len));
        let (ones, scratch) = scratch.split_at_mut(LEAD + padded(len));
        let pivot = self.pivot(&classes);
        let wanted_zeros = (pivot - classes.start > 1).then_some(&mut zeros[LEAD..]);
        self.kernel.split((items, len), pivot as u8, bits, wanted_zeros, &mut ones[LEAD..]);
        let ones_len = self.kernel.count_ones(bits, len);
        let zeros = self.branch(classes.start..pivot, len - ones_len, zeros, scratch)?;
        let ones = self.branch(pivot..classes.end, ones_len, ones, scratch)?;
        self.kernel.merge(bits, Branch::Symbols(zeros), ones, &mut items[..len.next_multiple_of(CHUNK)]);
        Ok(())
    }

    /// The bytes for one side of a node. Those of a single class are already in order.
    fn branch<'b>(
        &mut self,
        classes: Range<usize>,
        len: usize,
        items: &'b mut [u8],
        scratch: &mut [u8],
    ) -> Result<&'b [u8], Fault>
    where
        'a: 'b,
    {
        if classes.len() == 1 {
            let start = self.next[classes.start];
            Fault::unless(start + len <= self.bounds[classes.end], "a class runs out of bytes")?;
            self.next[classes.start] += len;
            return Ok(&self.sequences[start..]);
        }
        if len > 0 {
            self.node(classes, len, &mut items[LEAD..], scratch)?;
        }
        Ok(items)
    }

    /// Any pivot gives the same bytes; one that halves them takes the fewest steps.
    fn pivot(&self, classes: &Range<usize>) -> usize {
        let middle = (self.bounds[classes.start] + self.bounds[classes.end]) / 2;
        let inner = classes.start + 1..classes.end;
        inner.min_by_key(|&class| self.bounds[class].abs_diff(middle)).expect("there are two classes")
    }
}

fn bits_size(len: usize) -> usize {
    padded(len / 8 + 1)
}
