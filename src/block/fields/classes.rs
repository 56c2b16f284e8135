//! Context modelling of a field's symbols, as in JPEG-LS: they are sorted into classes by how large their
//! neighbours are.
//!
//! Large residuals come together: at the edges in a photo, or in the fields of one odd record. Each
//! class gets a code that suits it.

use std::ops::Range;

use super::{Choices, Strand, Tap};
use crate::block::bytes::{Input, Output};
use crate::block::pool::{Buffer, Pool};
use crate::block::writer::Writer;
use crate::block::{BlockDecoder, Fault};
use crate::kernel::Kernel;

const MAX_CLASSES: usize = 16;
const MAX_NEIGHBOURS: usize = 16;

pub(in crate::block) struct Classes {
    /// A symbol's *activity* is the sum of these symbols, up to 255.
    pub(in crate::block) neighbours: Vec<Tap>,
    /// The least activity of each class but the first.
    pub(in crate::block) thresholds: Vec<u8>,
}

/// The symbols of the fields so far.
pub(in crate::block) struct Symbols {
    kernel: Kernel,
    bytes: Buffer,
    len: usize,
    row: usize,
    /// The field that is being coded.
    pub(super) index: usize,
}

impl Symbols {
    pub(super) fn new(kernel: Kernel, pool: &mut Pool, fields: usize, len: usize, row: usize) -> Self {
        Self { kernel, bytes: pool.take(fields * len), len, row, index: 0 }
    }

    pub(super) fn release(self, pool: &mut Pool) {
        pool.give_back([self.bytes]);
    }

    /// The index of the field that is being coded, and its symbols.
    pub(in crate::block) fn current(&self) -> (usize, &[u8]) {
        (self.index, &self.bytes[self.own()])
    }

    /// Fills `activities` with those of the current field's symbols from `start` on.
    pub(in crate::block) fn activities(&self, neighbours: &[Tap], start: usize, activities: &mut [u8]) {
        activities.fill(0);
        for tap in neighbours {
            let symbols = &self.bytes[(self.index - usize::from(tap.back)) * self.len..][..self.len];
            let from = start as isize - tap.distance(self.row);
            let (missing, from) = (from.min(0).unsigned_abs(), from.max(0) as usize);
            if let (Some(activities), Some(symbols)) = (activities.get_mut(missing..), symbols.get(from..)) {
                self.kernel.combine(activities, symbols, u8::saturating_add);
            }
        }
    }

    pub(super) fn write(
        &mut self,
        writer: &mut Writer,
        choices: &mut dyn Choices,
        symbols: &[u8],
        out: &mut Output,
    ) {
        let own = self.own();
        self.bytes[own].copy_from_slice(symbols);
        let Some(classes) = choices.classes(writer, self) else {
            out.put(&[0]);
            return choices.write(writer, Strand::Symbols, symbols, out);
        };
        out.put(&[classes.thresholds.len() as u8]);
        out.put(&classes.thresholds);
        out.put(&[classes.neighbours.len() as u8]);
        classes.neighbours.iter().for_each(|tap| tap.write(out));

        let [mut activities, mut sorted] = [(); 2].map(|()| writer.pool.take(self.len));
        self.activities(&classes.neighbours, 0, &mut activities[..self.len]);
        let class_of = classes.table();
        let mut sizes = [0; MAX_CLASSES];
        for (&class, count) in class_of.iter().zip(self.kernel.count(&activities[..self.len])) {
            sizes[usize::from(class)] += count as usize;
        }
        sizes[..classes.thresholds.len()].iter().for_each(|&size| out.put_size(size));
        let bounds = bounds(&sizes);
        let mut next = bounds;
        for (&symbol, &activity) in symbols.iter().zip(&activities[..]) {
            let next = &mut next[usize::from(class_of[usize::from(activity)]) % MAX_CLASSES];
            sorted[*next] = symbol;
            *next += 1;
        }
        for class in 0..=classes.thresholds.len() {
            choices.write(writer, Strand::Symbols, &sorted[bounds[class]..bounds[class + 1]], out);
        }
        writer.pool.give_back([activities, sorted]);
    }

    pub(super) fn read(&mut self, decoder: &mut BlockDecoder, input: &mut Input) -> Result<&[u8], Fault> {
        let own = self.own();
        match self.read_classes(input)? {
            None => decoder.unlisted_sequence(input, &mut self.bytes[own.clone()])?,
            Some(classes) => self.read_sorted(decoder, input, &classes)?,
        }
        Ok(&self.bytes[own])
    }

    fn read_classes(&self, input: &mut Input) -> Result<Option<Classes>, Fault> {
        let count = usize::from(input.byte()?);
        if count == 0 {
            return Ok(None);
        }
        Fault::unless(count < MAX_CLASSES, "the number of classes is out of range")?;
        let thresholds = input.take(count)?.to_vec();
        let count = usize::from(input.byte()?);
        Fault::unless((1..=MAX_NEIGHBOURS).contains(&count), "the number of taps is out of range")?;
        let neighbours =
            (0..count).map(|_| Tap::read(input, self.index)).collect::<Result<Vec<Tap>, Fault>>()?;
        for tap in &neighbours {
            Fault::unless(tap.up == 0 || self.row > 0, "a tap needs rows")?;
            Fault::unless(tap.back > 0 || tap.up > 0, "a class depends on its own row")?;
        }
        Ok(Some(Classes { neighbours, thresholds }))
    }

    fn read_sorted(
        &mut self,
        decoder: &mut BlockDecoder,
        input: &mut Input,
        classes: &Classes,
    ) -> Result<(), Fault> {
        let (mut sizes, mut rest) = ([0; MAX_CLASSES], self.len);
        for size in &mut sizes[..classes.thresholds.len()] {
            *size = input.size(rest)?;
            rest -= *size;
        }
        sizes[classes.thresholds.len()] = rest;
        let bounds = bounds(&sizes);
        // In bad input a class may run out. It then reads on into the others or the spare half, and is caught
        // at the end.
        let [mut activities, mut sorted] = [1, 2].map(|times| decoder.pool.take(times * self.len));
        for class in 0..=classes.thresholds.len() {
            decoder.unlisted_sequence(input, &mut sorted[bounds[class]..bounds[class + 1]])?;
        }

        // A run is short enough that its neighbours in the same field all come before it.
        let own_distances =
            classes.neighbours.iter().filter(|tap| tap.back == 0).map(|tap| tap.distance(self.row));
        let run = own_distances.min().map_or(self.len, isize::unsigned_abs);
        let (class_of, own) = (classes.table(), self.own());
        let mut next = bounds;
        for start in (0..self.len).step_by(run) {
            let activities = &mut activities[..run.min(self.len - start)];
            self.activities(&classes.neighbours, start, activities);
            let sorted: &[u8] = &sorted;
            for (symbol, &activity) in self.bytes[own.start + start..].iter_mut().zip(&*activities) {
                let next = &mut next[usize::from(class_of[usize::from(activity)]) % MAX_CLASSES];
                *symbol = sorted[*next];
                *next += 1;
            }
        }
        decoder.pool.give_back([activities, sorted]);
        Fault::unless(next[..MAX_CLASSES] == bounds[1..], "a class runs out of bytes")
    }

    fn own(&self) -> Range<usize> {
        self.index * self.len..(self.index + 1) * self.len
    }
}

impl Classes {
    /// The class of each activity: how many of the thresholds it reaches.
    fn table(&self) -> [u8; 256] {
        let mut classes = [0; 256];
        for &threshold in &self.thresholds {
            classes[usize::from(threshold)..].iter_mut().for_each(|class| *class += 1);
        }
        classes
    }
}

/// Where each class starts, and where the last ends.
fn bounds(sizes: &[usize; MAX_CLASSES]) -> [usize; MAX_CLASSES + 1] {
    let mut bounds = [0; MAX_CLASSES + 1];
    (0..MAX_CLASSES).for_each(|class| bounds[class + 1] = bounds[class] + sizes[class]);
    bounds
}
