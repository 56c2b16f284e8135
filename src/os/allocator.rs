//! A clean end when memory runs out.

#[cfg(not(target_os = "linux"))]
use std::alloc::System as Heap;
use std::alloc::{GlobalAlloc, Layout};

use super::cleanup;
#[cfg(target_os = "linux")]
use super::huge_pages::HugePages as Heap;
use crate::frame;

/// The command's allocator. Where a failure would make Rust abort, this removes the unfinished files, says
/// why and exits with 1.
pub struct Allocator;

// SAFETY: every call is passed on unchanged, and a failure ends the process without unwinding.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the ones needed.
        or_end(unsafe { Heap.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        or_end(unsafe { Heap.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: as above, and the memory came from `Heap`.
        or_end(unsafe { Heap.realloc(memory, layout, new_size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { Heap.dealloc(memory, layout) }
    }
}

fn or_end(memory: *mut u8) -> *mut u8 {
    if memory.is_null() && !frame::allocation_may_fail() {
        cleanup::end_for_lack_of_memory();
    }
    memory
}
