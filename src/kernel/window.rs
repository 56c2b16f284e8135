//! Bounds-checked views of a fixed size, which are all the memory that a kernel touches.

use std::marker::PhantomData;

use super::{CHUNK, Chunk};

/// The `N` bytes from `start` on.
#[inline(always)]
pub(super) fn window<const N: usize>(bytes: &[u8], start: usize) -> &[u8; N] {
    bytes[start..start + N].try_into().expect("the range has this length")
}

/// The `N` bytes from `start` on.
#[inline(always)]
pub(super) fn window_mut<const N: usize>(bytes: &mut [u8], start: usize) -> &mut [u8; N] {
    (&mut bytes[start..start + N]).try_into().expect("the range has this length")
}

/// A window of `N` bytes that slides along a slice. It costs one comparison a step, where a shrinking
/// slice would also have a length to keep.
pub(super) struct Slider<Slice, const N: usize> {
    first: *mut u8,
    next: *mut u8,
    /// The last place where the whole window fits.
    last: *mut u8,
    slice: PhantomData<Slice>,
}

pub(super) type Reader<'a, const N: usize> = Slider<&'a [u8], N>;
pub(super) type Writer<'a> = Slider<&'a mut [u8], CHUNK>;

impl<Slice, const N: usize> Slider<Slice, N> {
    #[inline(always)]
    fn over(first: *mut u8, len: usize) -> Self {
        let last = first.wrapping_add(len.checked_sub(N).expect("the window fits"));
        Self { first, next: first, last, slice: PhantomData }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, bytes: u32) {
        // A step within a window that fits ends inside the slice, so `next` cannot wrap around. Both checks
        // fold away: the caller has just used the window, and steps by a count of bits.
        assert!(bytes as usize <= N, "a kernel stepped past its window");
        self.next = self.checked().cast::<u8>().wrapping_add(bytes as usize);
    }

    #[inline(always)]
    pub(super) fn position(&self) -> usize {
        self.next.addr() - self.first.addr()
    }

    #[inline(always)]
    fn checked(&self) -> *mut [u8; N] {
        assert!(self.next <= self.last, "a kernel ran out of room");
        self.next.cast()
    }
}

impl<'a, const N: usize> Reader<'a, N> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self::over(bytes.as_ptr().cast_mut(), bytes.len())
    }

    #[inline(always)]
    pub(super) fn window(&self) -> &'a [u8; N] {
        // SAFETY: `next` only moves forward, and `checked` saw that the window fits from there.
        unsafe { &*self.checked() }
    }
}

impl<'a> Writer<'a> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a mut [u8]) -> Self {
        Self::over(bytes.as_mut_ptr(), bytes.len())
    }

    #[inline(always)]
    pub(super) fn window(&mut self) -> &mut Chunk {
        // SAFETY: as for a reader, and the slice is borrowed uniquely.
        unsafe { &mut *self.checked() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "stepped past its window")]
    fn a_long_step_is_refused() {
        Reader::<8>::new(&[0; 64]).advance(9);
    }

    #[test]
    #[should_panic(expected = "ran out of room")]
    fn a_step_from_beyond_the_end_is_refused() {
        let mut reader = Reader::<8>::new(&[0; 8]);
        reader.advance(8);
        reader.advance(8);
    }
}
