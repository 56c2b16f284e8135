//! The choices that are made while fields are written: shifts, classes, and a coding for each string.
//!
//! The thresholds were set by hand, and none is derived.

use super::shifts::Sizes;
use super::{atoms, bits, classes};
use crate::block::bytes::Output;
use crate::block::contexts::search as contexts;
use crate::block::effort::Care;
use crate::block::entropy::{self, cost};
use crate::block::fields::{Choices, Classes, Layout, Scale, Strand, Symbols};
use crate::block::writer::{Writer, store};
use crate::kernel::{BIT, Kernel};

/// A list of fewer numbers is not worth a code.
const MIN_CODED: usize = 16;

/// Residuals that are all multiples of something have low bits that are far from uniform. A shift of up to
/// this many bits is dropped if that saves this much on each, in units of [`BIT`].
const MOST_LATTICE_SHIFT: u32 = 5;
const LATTICE_GAIN: u32 = BIT / 3;

/// A string of at most this many bytes gets one code.
const SHORT: usize = 4096;

/// Order-1 contexts are tried on a string whose code takes more than this many bytes, and less than this many
/// percent of its length.
const MIN_FOR_CONTEXTS: usize = 64;
const MOST_PERCENT_FOR_CONTEXTS: usize = 75;

/// They take about five times as long to decode, so they have to save one part in this many.
const CONTEXTS_GAIN_PARTS: usize = 32;

pub(super) struct Residuals<'a> {
    pub(super) kernel: Kernel,
    pub(super) care: Care,
    pub(super) layout: &'a Layout,
}

impl Choices for Residuals<'_> {
    fn scale(&mut self, sample: &[i64], len: usize, bits: u32) -> Scale {
        // A byte is its own symbol.
        if bits == 8 || len < MIN_CODED {
            return Scale { centre: if bits == 8 { 0 } else { sample[0] }, shift: bits - 8 };
        }
        let centre = bits::centre(sample);
        let centred: Vec<i64> = sample.iter().map(|value| value.wrapping_sub(centre)).collect();
        let shift = Sizes::of(&centred, len).best_shift(bits as usize - 8) as u32;
        let cost = |shift: u32| {
            let shifted: Vec<f32> = centred.iter().map(|value| (value >> shift) as f32).collect();
            bits::of_errors(self.kernel, &shifted) + shift * BIT
        };
        let is_lattice = (1..=MOST_LATTICE_SHIFT).contains(&shift) && cost(0) + LATTICE_GAIN < cost(shift);
        let atoms = (shift > 0 && !is_lattice).then(|| atoms::centre(sample, || cost(shift))).flatten();
        Scale {
            centre: atoms.unwrap_or(centre),
            shift: if is_lattice || atoms.is_some() { 0 } else { shift },
        }
    }

    fn classes(&mut self, writer: &mut Writer, symbols: &Symbols) -> Option<Classes> {
        (self.care == Care::Thorough).then(|| classes::find(writer, self.layout, symbols)).flatten()
    }

    fn write(&mut self, writer: &mut Writer, strand: Strand, bytes: &[u8], out: &mut Output) {
        if bytes.len() <= SHORT {
            let counts = self.kernel.count(bytes);
            let is_constant =
                bytes.first().is_some_and(|&first| counts[usize::from(first)] as usize == bytes.len());
            // Building a code takes longer than finding that it cannot pay.
            return match is_constant
                || cost::of_sequence(self.kernel, &counts) < bytes.len() as u32 * cost::BYTE
            {
                true => self.with_contexts(writer, bytes, out, |writer, care, out| {
                    entropy::write_one(writer, care, bytes, &counts, out)
                }),
                false => store(bytes, out),
            };
        }
        if strand == Strand::LowBytes && self.looks_random(bytes) {
            return store(bytes, out);
        }
        self.with_contexts(writer, bytes, out, |writer, care, out| entropy::write(writer, care, bytes, out));
    }
}

impl Residuals<'_> {
    fn looks_random(&self, bytes: &[u8]) -> bool {
        let mut sample = [[0; 64]; 16];
        for (run, start) in sample.iter_mut().zip(super::spread(0..bytes.len() - 64, 16)) {
            run.copy_from_slice(&bytes[start..][..64]);
        }
        let sample = sample.as_flattened();
        cost::of_sample(self.kernel, &self.kernel.count(sample)) >= sample.len() as u32 * cost::BYTE
    }

    /// Runs `write`, and at the best levels tries order-1 contexts against it.
    fn with_contexts(
        &mut self,
        writer: &mut Writer,
        bytes: &[u8],
        out: &mut Output,
        write: impl FnOnce(&mut Writer, Care, &mut Output),
    ) {
        let start = out.len();
        write(writer, self.care, out);
        let size = out.len() - start;
        if self.care == Care::Thorough
            && size > MIN_FOR_CONTEXTS
            && 100 * size < MOST_PERCENT_FOR_CONTEXTS * bytes.len()
        {
            out.challenge(start, size / CONTEXTS_GAIN_PARTS, |out| contexts::write(writer, bytes, size, out));
        }
    }
}
