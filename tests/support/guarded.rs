//! Bytes that end where an inaccessible page begins, so that a step past them is a crash.

use std::ops::{Deref, DerefMut};
use std::{ptr, slice};

pub struct Guarded {
    map: *mut u8,
    /// The length of the map up to its last page, which is the guard.
    accessible: usize,
    len: usize,
}

/// A multiple of every system's page size.
const PAGE: usize = 1 << 16;

impl Guarded {
    pub fn new(bytes: &[u8]) -> Self {
        let accessible = bytes.len().next_multiple_of(PAGE);
        let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
        // SAFETY: the map is new, and the page that loses its access is the map's last.
        let map = unsafe {
            let map = libc::mmap(ptr::null_mut(), accessible + PAGE, access, flags, -1, 0);
            assert_ne!(map, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(map.byte_add(accessible), PAGE, libc::PROT_NONE), 0);
            map.cast()
        };
        let mut guarded = Self { map, accessible, len: bytes.len() };
        guarded.copy_from_slice(bytes);
        guarded
    }
}

impl Deref for Guarded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: these are the last `len` accessible bytes of the map.
        unsafe { slice::from_raw_parts(self.map.add(self.accessible - self.len), self.len) }
    }
}

impl DerefMut for Guarded {
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `deref`, and `self` is borrowed uniquely.
        unsafe { slice::from_raw_parts_mut(self.map.add(self.accessible - self.len), self.len) }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: this is the whole map, and nothing borrows it any more.
        unsafe { libc::munmap(self.map.cast(), self.accessible + PAGE) };
    }
}
