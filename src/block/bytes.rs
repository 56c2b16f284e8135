//! Reading and writing the coded bytes of a block.

use super::Fault;

/// The coded bytes that have not been read yet.
pub(super) struct Input<'a>(pub(super) &'a [u8]);

impl<'a> Input<'a> {
    pub(super) fn take(&mut self, len: usize) -> Result<&'a [u8], Fault> {
        self.0.split_off(..len).ok_or(Fault::ENDS_EARLY)
    }

    pub(super) fn byte(&mut self) -> Result<u8, Fault> {
        self.0.split_off_first().copied().ok_or(Fault::ENDS_EARLY)
    }

    pub(super) fn fill(&mut self, out: &mut [u8]) -> Result<(), Fault> {
        out.copy_from_slice(self.take(out.len())?);
        Ok(())
    }

    /// Reads a size of at most `limit`.
    pub(super) fn size(&mut self, limit: usize) -> Result<usize, Fault> {
        let mut size = 0;
        for shift in [0, 7, 14] {
            let byte = self.byte()?;
            size |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Fault::unless(size <= limit, "a part is larger than its whole").map(|()| size);
            }
        }
        Err(Fault::Malformed("a size is longer than three bytes"))
    }

    /// Reads what [`Output::put_signed`] wrote.
    pub(super) fn signed(&mut self) -> Result<i64, Fault> {
        let mut folded = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            folded |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok((folded >> 1) as i64 ^ -((folded & 1) as i64));
            }
        }
        Err(Fault::Malformed("a number is longer than ten bytes"))
    }
}

/// Appends to a vector. The vector runs ahead of what has been written, so that the kernels have
/// room to run over and no byte is zeroed twice; dropping this cuts it back.
pub(super) struct Output<'a> {
    bytes: &'a mut Vec<u8>,
    len: usize,
}

impl<'a> Output<'a> {
    pub(super) fn new(bytes: &'a mut Vec<u8>) -> Self {
        Self { len: bytes.len(), bytes }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The next `len` bytes, to be written and then claimed by [`Output::set_len`].
    pub(super) fn room(&mut self, len: usize) -> &mut [u8] {
        if self.bytes.len() < self.len + len {
            self.bytes.resize(self.len + len, 0);
        }
        &mut self.bytes[self.len..]
    }

    pub(super) fn set_len(&mut self, len: usize) {
        self.len = len;
    }

    /// What has been written from `start` on.
    pub(super) fn since(&mut self, start: usize) -> &mut [u8] {
        &mut self.bytes[start..self.len]
    }

    pub(super) fn put(&mut self, bytes: &[u8]) {
        let (over, beyond) = bytes.split_at(bytes.len().min(self.bytes.len() - self.len));
        self.bytes[self.len..][..over.len()].copy_from_slice(over);
        self.bytes.extend_from_slice(beyond);
        self.len += bytes.len();
    }

    pub(super) fn put_size(&mut self, size: usize) {
        self.put_unsigned(size as u64);
    }

    /// Writes 0, −1, 1, −2, … as the sizes 0, 1, 2, 3, …, in up to ten bytes.
    pub(super) fn put_signed(&mut self, number: i64) {
        self.put_unsigned((number << 1 ^ number >> 63) as u64);
    }

    fn put_unsigned(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.put(&[number as u8 | 0x80]);
            number >>= 7;
        }
        self.put(&[number as u8]);
    }

    /// Lets `rival` write another form of all that follows `start`, and keeps it if it is shorter by
    /// more than `margin`. A rival that writes nothing has withdrawn. Returns the rival's length.
    pub(super) fn challenge(&mut self, start: usize, margin: usize, rival: impl FnOnce(&mut Self)) -> usize {
        let middle = self.len;
        rival(self);
        let rival_len = self.len - middle;
        let won = rival_len > 0 && rival_len + margin < middle - start;
        if won {
            self.bytes.copy_within(middle..self.len, start);
        }
        self.len = if won { start + rival_len } else { middle };
        rival_len
    }
}

/// Seven bits to a byte, lowest first; the top bit says that more follow.
pub(super) fn size_bytes(size: usize) -> impl Iterator<Item = u8> {
    let rests = std::iter::successors(Some(size), |&rest| (rest >= 0x80).then_some(rest >> 7));
    rests.map(|rest| if rest >= 0x80 { rest as u8 | 0x80 } else { rest as u8 })
}

impl Drop for Output<'_> {
    fn drop(&mut self) {
        self.bytes.truncate(self.len);
    }
}
