//! Memory to read into and write from.

const LINE: usize = 64;

/// Grows but never shrinks, so that it is not zeroed again for each block.
#[derive(Default)]
pub(super) struct Buffer(Box<[u8]>);

impl Buffer {
    /// Room for `len` bytes that lie at `offset` in a file. It is as far into a cache line as they are,
    /// which makes the system's copy a fifth faster. Asking again, or for less, gives the same bytes.
    pub fn at(&mut self, offset: u64, len: usize) -> &mut [u8] {
        if self.0.len() < len + LINE {
            self.0 = vec![0; len.next_power_of_two() + LINE].into_boxed_slice();
        }
        let start = (offset as usize).wrapping_sub(self.0.as_ptr().addr()) % LINE;
        &mut self.0[start..][..len]
    }

    pub fn first(&mut self, len: usize) -> &mut [u8] {
        self.at(0, len)
    }
}
