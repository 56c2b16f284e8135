//! Bytes, sizes, fields and gamma codes.

use bitvec::prelude::*;

use super::{Result, require};

pub type Bits = BitVec<u8, Lsb0>;

#[derive(Clone)]
pub struct Reader<'a> {
    bytes: &'a [u8],
    bits_read: usize,
    /// Whether the sequence being read lies within a `fields` sequence.
    pub is_in_fields: bool,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, bits_read: 0, is_in_fields: false }
    }

    pub fn is_at_end(&self) -> bool {
        self.bits_read == 8 * self.bytes.len()
    }

    /// The next `len` whole bytes, after any padding.
    pub fn bytes(&mut self, len: usize) -> Result<&'a [u8]> {
        let start = self.bits_read.div_ceil(8);
        require(start + len <= self.bytes.len(), "the bytes run out")?;
        self.bits_read = 8 * (start + len);
        Ok(&self.bytes[start..start + len])
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.bytes(1)?[0])
    }

    /// The whole bytes that have not been read.
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.bits_read.div_ceil(8)..]
    }

    /// Reads the next byte if it is this one.
    pub fn skip(&mut self, byte: u8) -> bool {
        self.rest().first() == Some(&byte) && self.byte().is_ok()
    }

    pub fn size(&mut self) -> Result<usize> {
        let mut size = 0;
        for shift in [0, 7, 14] {
            let byte = self.byte()?;
            require(shift < 14 || byte < 128, "a size takes at most three bytes")?;
            size |= usize::from(byte & 127) << shift;
            if byte < 128 {
                break;
            }
        }
        Ok(size)
    }

    pub fn signed(&mut self) -> Result<i64> {
        let mut folded = 0_u64;
        for shift in (0..70).step_by(7) {
            let byte = self.byte()?;
            require(shift < 63 || byte < 128, "a signed number takes at most ten bytes")?;
            folded |= u64::from(byte & 127) << shift;
            if byte < 128 {
                break;
            }
        }
        Ok(unfolded(folded))
    }

    pub fn field(&mut self, width: usize) -> Result<usize> {
        let range = self.bits_read..self.bits_read + width;
        require(range.end <= 8 * self.bytes.len(), "the bytes run out")?;
        self.bits_read = range.end;
        Ok(if width == 0 { 0 } else { self.bytes.view_bits::<Lsb0>()[range].load_le() })
    }

    pub fn unary(&mut self) -> Result<usize> {
        let mut zeros = 0;
        while self.field(1)? == 0 {
            zeros += 1;
        }
        Ok(zeros)
    }

    pub fn gamma(&mut self) -> Result<usize> {
        let z = self.unary()?;
        require(z <= 8, "a run passes the value 255")?;
        Ok((1 << z) + self.field(z)?)
    }
}

/// 0, −1, 1, −2, … for 0, 1, 2, 3, …
pub fn unfolded(folded: u64) -> i64 {
    if folded.is_multiple_of(2) { (folded / 2) as i64 } else { -((folded / 2) as i64) - 1 }
}

pub fn push_field(bits: &mut Bits, value: usize, width: usize) {
    (0..width).for_each(|bit| bits.push(value >> bit & 1 == 1));
}

pub fn push_unary(bits: &mut Bits, zeros: usize) {
    bits.resize(bits.len() + zeros, false);
    bits.push(true);
}

pub fn push_gamma(bits: &mut Bits, number: usize) {
    let z = number.ilog2() as usize;
    push_unary(bits, z);
    push_field(bits, number, z);
}

pub fn padded(mut bits: Bits, padding: bool) -> Vec<u8> {
    bits.resize(bits.len().next_multiple_of(8), padding);
    bits.into_vec()
}
