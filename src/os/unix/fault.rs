//! Copying from a map whose file may shrink.
//!
//! Touching a page that the file has lost raises `SIGBUS`. The handler then marks the map as broken and puts
//! zeros in its place, so that the copy can finish and be thrown away.

use std::cell::Cell;
use std::ptr;
use std::sync::atomic::Ordering::{Acquire, SeqCst};
use std::sync::atomic::{AtomicBool, compiler_fence, fence};

use memmap2::MmapRaw;

thread_local! {
    /// The map that this thread is copying from, or null.
    static COPYING: Cell<*const Guarded> = const { Cell::new(ptr::null()) };
}

/// A map that is only read by copying, so no reference ever points to memory that another program can write.
pub(super) struct Guarded {
    pub pages: MmapRaw,
    broken: AtomicBool,
}

impl Guarded {
    /// The handler of `SIGBUS` must call [`survive`].
    pub fn new(pages: MmapRaw) -> Self {
        Self { pages, broken: AtomicBool::new(false) }
    }

    /// Fills `buffer` from `offset`, and says whether those were the file's bytes.
    pub fn copy_to(&self, buffer: &mut [u8], offset: usize) -> bool {
        if offset.saturating_add(buffer.len()) > self.pages.len() {
            return false;
        }
        COPYING.set(self);
        // The handler runs on this thread, so only the compiler could move the copy from between the marks.
        compiler_fence(SeqCst);
        // SAFETY: the bytes lie within the map, as checked above, and it stays readable after a fault.
        // If they change meanwhile, the copy has some of each version, and any bytes are valid.
        unsafe {
            ptr::copy_nonoverlapping(self.pages.as_ptr().add(offset), buffer.as_mut_ptr(), buffer.len())
        };
        compiler_fence(SeqCst);
        COPYING.set(ptr::null());
        // If the copy met zeros that another thread's fault put there, this load comes after it and tells.
        fence(Acquire);
        !self.broken.load(SeqCst)
    }
}

/// For the signal handler: lets this thread go on, if `address` is in a map that it is copying from.
pub(super) fn survive(address: usize) -> bool {
    // SAFETY: the pointer is only set while `copy_to` borrows the map.
    let Some(map) = (unsafe { COPYING.get().as_ref() }) else { return false };
    let (start, len) = (map.pages.as_mut_ptr(), map.pages.len());
    if !(start.addr()..start.addr() + len).contains(&address) {
        return false;
    }
    map.broken.store(true, SeqCst);
    let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANON;
    // SAFETY: this replaces the map's own pages and no others, and nothing holds a reference to them.
    // POSIX does not list `mmap` as async-signal-safe, but that matters only where a handler interrupts
    // another unsafe function. This fault comes from the copy above, which holds no lock and no `errno`.
    unsafe { libc::mmap(start.cast(), len, libc::PROT_READ, flags, -1, 0) != libc::MAP_FAILED }
}
