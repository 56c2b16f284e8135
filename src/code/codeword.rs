//! Codewords of any length and radix, packed into bits.

use std::fmt;

use bitvec::{field::BitField, slice::BitSlice, vec::BitVec};

/// One word of a [`Code`](super::Code). It displays as its digits: `0`–`9`, then `a`–`z`.
#[derive(Clone, Copy)]
pub struct Codeword<'a> {
    bits: &'a BitSlice,
    bits_per_digit: usize,
}

impl<'a> Codeword<'a> {
    /// The value of each digit, first digit first.
    pub fn digits(self) -> impl ExactSizeIterator<Item = u8> + 'a {
        (0..self.length()).map(move |place| self.digit(place))
    }

    /// The number of digits: at least one.
    pub fn length(self) -> usize {
        self.bits.len() / self.bits_per_digit
    }

    pub(super) fn digit(self, place: usize) -> u8 {
        let start = place * self.bits_per_digit;
        match self.bits_per_digit {
            1 => self.bits[place].into(),
            width => self.bits[start..start + width].load_le(),
        }
    }

    pub(super) fn starts_with(self, prefix: Self) -> bool {
        self.bits.starts_with(prefix.bits)
    }

    pub(super) fn characters(self) -> impl Iterator<Item = char> + 'a {
        self.digits().map(|digit| char::from(b"0123456789abcdefghijklmnopqrstuvwxyz"[usize::from(digit)]))
    }
}

impl fmt::Display for Codeword<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&self.characters().collect::<String>())
    }
}

impl fmt::Debug for Codeword<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// Codewords laid end to end, so that a million of them are one allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Words {
    bits: BitVec,
    /// Where each word starts in `bits`, and where the last one ends.
    bounds: Vec<usize>,
    bits_per_digit: usize,
}

impl Words {
    pub(super) fn new(radix: u32) -> Self {
        Self { bits: BitVec::new(), bounds: vec![0], bits_per_digit: (radix - 1).ilog2() as usize + 1 }
    }

    pub(super) fn push(&mut self, digits: &[u8]) {
        for run in digits.chunks(u64::BITS as usize / self.bits_per_digit) {
            let packed =
                run.iter().rev().fold(0, |packed, &digit| packed << self.bits_per_digit | u64::from(digit));
            let start = self.bits.len();
            self.bits.resize(start + run.len() * self.bits_per_digit, false);
            self.bits[start..].store_le(packed);
        }
        self.bounds.push(self.bits.len());
    }

    pub(super) fn get(&self, index: usize) -> Codeword<'_> {
        Codeword {
            bits: &self.bits[self.bounds[index]..self.bounds[index + 1]],
            bits_per_digit: self.bits_per_digit,
        }
    }
}
