//! A clean end when memory runs out.

use std::alloc::{GlobalAlloc, Layout, System};

use super::cleanup;
use crate::frame;

/// The system's allocator. Where a failure would make Rust abort, this removes the unfinished files, says
/// why and exits with 1.
pub struct Allocator;

// SAFETY: every call is passed on unchanged, and a failure ends the process without unwinding.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the ones needed.
        or_end(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        or_end(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: as above, and the memory came from `System`.
        or_end(unsafe { System.realloc(memory, layout, new_size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}

fn or_end(memory: *mut u8) -> *mut u8 {
    if memory.is_null() && !frame::allocation_may_fail() {
        cleanup::end_for_lack_of_memory();
    }
    memory
}
