//! Codewords of any length and radix, packed into bits.

use std::fmt::{self, Write};

use bitvec::{slice::BitSlice, vec::BitVec};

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
        (start..start + self.bits_per_digit).fold(0, |digit, at| digit << 1 | u8::from(self.bits[at]))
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
        let mut text = String::with_capacity(self.length());
        text.extend(self.characters());
        formatter.pad(&text)
    }
}

impl fmt::Debug for Codeword<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.characters().try_for_each(|character| formatter.write_char(character))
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
        for digit in digits {
            for bit in (0..self.bits_per_digit).rev() {
                self.bits.push(digit >> bit & 1 == 1);
            }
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
