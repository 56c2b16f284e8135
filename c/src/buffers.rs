//! The caller's memory as slices.

#![expect(unsafe_code, reason = "buffers are raw memory")]

use std::ffi::c_void;
use std::ops::Range;
use std::{io, slice};

use huff::ReadAt;

use crate::error::{ErrorCode, Result};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct InBuffer {
    pub src: *const c_void,
    pub size: usize,
    pub pos: usize,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct OutBuffer {
    pub dst: *mut c_void,
    pub size: usize,
    pub pos: usize,
}

/// Whether there are any bytes. A size that no object can have is most likely an error that went unchecked.
fn has_bytes(start: *const c_void, size: usize) -> Result<bool> {
    match size {
        0 => Ok(false),
        _ if start.is_null() => Err(ErrorCode::NullPointer),
        _ if size > isize::MAX as usize || start.addr().checked_add(size).is_none() => {
            Err(ErrorCode::Argument)
        }
        _ => Ok(true),
    }
}

/// # Safety
///
/// Unless `src` is null, it must lead to `size` bytes that stay as they are for `'a`.
pub unsafe fn input<'a>(src: *const c_void, size: usize) -> Result<&'a [u8]> {
    // SAFETY: the caller vouches for all that is not checked.
    Ok(if has_bytes(src, size)? { unsafe { slice::from_raw_parts(src.cast(), size) } } else { &[] })
}

/// Refuses memory that overlaps `input`.
///
/// # Safety
///
/// Unless `dst` is null, it must lead to `size` bytes that nothing but `input` may reach during `'a`.
pub unsafe fn output<'a>(dst: *mut c_void, size: usize, input: &[u8]) -> Result<&'a mut [u8]> {
    if !has_bytes(dst, size)? {
        return Ok(&mut []);
    }
    if overlaps(dst, size, input) {
        return Err(ErrorCode::Argument);
    }
    // SAFETY: the caller vouches for all that is not checked. The coder reads only bytes that it has written.
    Ok(unsafe { slice::from_raw_parts_mut(dst.cast(), size) })
}

fn overlaps(dst: *const c_void, size: usize, input: &[u8]) -> bool {
    let input = input.as_ptr_range();
    input.start.addr().max(dst.addr()) < input.end.addr().min(dst.addr() + size)
}

/// Gives `step` what is left of both buffers, and moves their positions as far as it moves the slices.
///
/// # Safety
///
/// Each pointer must be null or valid, and so must the one inside it, as for [`input`] and [`output`].
pub unsafe fn advancing(
    to: *mut OutBuffer,
    from: *mut InBuffer,
    step: impl FnOnce(&mut &mut [u8], &mut &[u8]) -> Result<usize>,
) -> Result<usize> {
    // SAFETY: the caller vouches for them.
    let (to, from) = unsafe { to.as_mut().zip(from.as_mut()) }.ok_or(ErrorCode::NullPointer)?;
    // SAFETY: as above.
    let mut src = unsafe { input(from.src, from.size) }?.get(from.pos..).ok_or(ErrorCode::Argument)?;
    // SAFETY: as above.
    let mut dst = unsafe { output(to.dst, to.size, src) }?.get_mut(to.pos..).ok_or(ErrorCode::Argument)?;
    let result = step(&mut dst, &mut src);
    (to.pos, from.pos) = (to.size - dst.len(), from.size - src.len());
    result
}

/// The bytes of a base, which C keeps alive. Unlike a reference, this may outlive them while it is not read.
pub struct Borrowed(*const [u8]);

// SAFETY: the bytes are only read, and do not change.
unsafe impl Send for Borrowed {}
// SAFETY: as above.
unsafe impl Sync for Borrowed {}

impl Borrowed {
    /// # Safety
    ///
    /// `bytes` must stay as they are for as long as this is read.
    pub unsafe fn new(bytes: &[u8]) -> Self {
        Self(bytes)
    }

    fn bytes(&self) -> &[u8] {
        // SAFETY: the caller of `new` vouches for them.
        unsafe { &*self.0 }
    }
}

impl ReadAt for Borrowed {
    fn len(&self) -> u64 {
        self.0.len() as u64
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.bytes().read_exact_at(buffer, offset)
    }

    fn lend(&self, range: Range<u64>) -> Option<&[u8]> {
        self.bytes().lend(range)
    }
}
