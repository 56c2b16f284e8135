//! Fields of a few bits, least significant bit first.

/// The longest header: runs take at most 2 bits a symbol and lengths 9, under the best Rice code.
const CAPACITY: usize = 384;

pub(super) struct BitWriter {
    bytes: [u8; CAPACITY + 8],
    whole_bytes: usize,
    pending: u64,
    pending_bits: usize,
}

impl BitWriter {
    pub(super) fn new() -> Self {
        Self { bytes: [0; CAPACITY + 8], whole_bytes: 0, pending: 0, pending_bits: 0 }
    }

    /// Writes `value` in `width` bits, at most 56.
    #[inline]
    pub(super) fn put(&mut self, value: u64, width: usize) {
        self.pending |= value << self.pending_bits;
        self.pending_bits += width;
        self.bytes[self.whole_bytes..][..8].copy_from_slice(&self.pending.to_le_bytes());
        self.whole_bytes += self.pending_bits / 8;
        self.pending >>= self.pending_bits / 8 * 8;
        self.pending_bits %= 8;
    }

    /// Writes a number of at least 1 in Elias's gamma code.
    pub(super) fn put_gamma(&mut self, value: usize) {
        let low_bits = value.ilog2() as usize;
        let low = value as u64 - (1 << low_bits);
        self.put((2 * low + 1) << low_bits, 2 * low_bits + 1);
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.whole_bytes + self.pending_bits.div_ceil(8)]
    }
}

/// Reads zeros past the end of its bytes, so a caller checks `position` once, when it has finished.
#[derive(Clone, Copy)]
pub(super) struct BitReader<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) position: usize,
}

impl BitReader<'_> {
    /// How many bits [`BitReader::peek`] gives.
    pub(super) const WINDOW: usize = 56;

    #[inline]
    pub(super) fn peek(&self) -> u64 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(word) => u64::from_le_bytes(*word),
            None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        word >> (self.position % 8) & ((1 << Self::WINDOW) - 1)
    }

    #[inline]
    pub(super) fn take(&mut self, width: usize) -> usize {
        let value = self.peek() & ((1 << width) - 1);
        self.position += width;
        value as usize
    }
}

/// Takes a number in Elias's gamma code from the bottom of `word`, and adds its bits to `used`. One of
/// 512 or more gives some number of at least 512.
#[inline(always)]
pub(super) fn take_gamma(word: &mut u64, used: &mut usize) -> usize {
    let low_bits = (*word | 512).trailing_zeros() as usize;
    let number = 1 << low_bits | (*word >> (low_bits + 1)) as usize & ((1 << low_bits) - 1);
    *word >>= 2 * low_bits + 1;
    *used += 2 * low_bits + 1;
    number
}
