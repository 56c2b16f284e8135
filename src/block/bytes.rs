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

    /// Reads a size of at most `limit`: a varint of up to three bytes.
    pub(super) fn size(&mut self, limit: usize) -> Result<usize, Fault> {
        let size = self.varint(3, "a size is longer than three bytes")? as usize;
        Fault::unless(size <= limit, "a part is larger than its whole").map(|()| size)
    }

    /// Reads what [`Output::put_signed`] wrote.
    pub(super) fn signed(&mut self) -> Result<i64, Fault> {
        let zigzag = self.varint(10, "a number is longer than ten bytes")?;
        Ok((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    #[inline(always)]
    fn varint(&mut self, most_bytes: u32, too_long: &'static str) -> Result<u64, Fault> {
        let mut number = 0;
        for index in 0..most_bytes {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(Fault::Malformed(too_long))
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
        varint(size as u64).for_each(|byte| self.put(&[byte]));
    }

    /// Writes a zigzag varint: 0, −1, 1, −2, … become 0, 1, 2, 3, ….
    pub(super) fn put_signed(&mut self, number: i64) {
        varint((number << 1 ^ number >> 63) as u64).for_each(|byte| self.put(&[byte]));
    }

    /// Lets `rival` write another form of all that follows `start`, and keeps it if it is shorter by
    /// more than `margin`, or the first. A rival that writes nothing has withdrawn. Returns the rival's length.
    pub(super) fn challenge(&mut self, start: usize, margin: usize, rival: impl FnOnce(&mut Self)) -> usize {
        let middle = self.len;
        rival(self);
        let rival_len = self.len - middle;
        let won = rival_len > 0 && (middle == start || rival_len + margin < middle - start);
        if won {
            self.bytes.copy_within(middle..self.len, start);
        }
        self.len = if won { start + rival_len } else { middle };
        rival_len
    }
}

/// LEB128: seven bits to a byte, lowest first; the top bit says that more follow.
pub(super) fn varint(number: u64) -> impl Iterator<Item = u8> {
    let rests = std::iter::successors(Some(number), |&rest| (rest >= 0x80).then_some(rest >> 7));
    rests.map(|rest| if rest >= 0x80 { rest as u8 | 0x80 } else { rest as u8 })
}

impl Drop for Output<'_> {
    fn drop(&mut self) {
        self.bytes.truncate(self.len);
    }
}
