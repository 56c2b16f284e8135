//! Long buffers in huge pages, on Linux. A span of 4 MiB then takes two page faults rather than a thousand,
//! which were up to a third of the time for a file of that size.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_void;
use std::ptr;

const HUGE_PAGE: usize = 2 << 20;
/// Any map starts at a multiple of this.
const SMALLEST_PAGE: usize = 4096;

/// The system's allocator, but for requests that fill at least half a huge page.
pub(super) struct HugePages;

/// How long a map `size` bytes get, if they get one.
fn mapped_len(size: usize, align: usize) -> Option<usize> {
    (size >= HUGE_PAGE / 2 && align <= SMALLEST_PAGE).then(|| size.next_multiple_of(HUGE_PAGE))
}

/// A new map, which holds zeros, or null. Only an aligned stretch can become a huge page, and Linux before
/// 6.7 does not align maps. So this asks for more, and gives back both ends.
fn map(len: usize) -> *mut u8 {
    const SLACK: usize = HUGE_PAGE - SMALLEST_PAGE;
    let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: the system picks an address that is not in use, and only parts of that new map are unmapped.
    // The advice changes no contents.
    unsafe {
        let wide = or_null(libc::mmap(ptr::null_mut(), len + SLACK, access, flags, -1, 0));
        if wide.is_null() {
            return wide;
        }
        let lead = wide.addr().wrapping_neg() % HUGE_PAGE;
        let memory = wide.add(lead);
        for (end, end_len) in [(wide, lead), (memory.add(len), SLACK - lead)] {
            if end_len > 0 {
                libc::munmap(end.cast(), end_len);
            }
        }
        libc::madvise(memory.cast(), len, libc::MADV_HUGEPAGE);
        memory
    }
}

/// The map at `memory` with a new length, or null if it is left as it was.
///
/// # Safety
/// `memory` must be a map of `old` bytes that nothing else uses.
unsafe fn remap(memory: *mut u8, old: usize, new: usize) -> *mut u8 {
    // SAFETY: the caller vouches for the map, and no more is copied than the two new ones hold.
    unsafe {
        let moved = or_null(libc::mremap(memory.cast(), old, new, libc::MREMAP_MAYMOVE));
        let aligned = if moved.addr().is_multiple_of(HUGE_PAGE) { ptr::null_mut() } else { map(new) };
        if aligned.is_null() {
            return moved;
        }
        ptr::copy_nonoverlapping(moved, aligned, old.min(new));
        libc::munmap(moved.cast(), new);
        aligned
    }
}

fn or_null(map: *mut c_void) -> *mut u8 {
    if map == libc::MAP_FAILED { ptr::null_mut() } else { map.cast() }
}

// SAFETY: a block's layout alone says whether it is a map, so each goes back to where it came from.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the ones needed.
        mapped_len(layout.size(), layout.align()).map_or_else(|| unsafe { System.alloc(layout) }, map)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        mapped_len(layout.size(), layout.align()).map_or_else(|| unsafe { System.alloc_zeroed(layout) }, map)
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        let align = layout.align();
        // SAFETY: the caller vouches for the block and the new size, and no more is copied than both hold.
        unsafe {
            match (mapped_len(layout.size(), align), mapped_len(new_size, align)) {
                (None, None) => System.realloc(memory, layout, new_size),
                (Some(old), Some(new)) if old == new => memory,
                (Some(old), Some(new)) => remap(memory, old, new),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(new_size, align));
                    if !moved.is_null() {
                        ptr::copy_nonoverlapping(memory, moved, layout.size().min(new_size));
                        self.dealloc(memory, layout);
                    }
                    moved
                }
            }
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller vouches that the block has this layout, and is done with it.
        unsafe {
            match mapped_len(layout.size(), layout.align()) {
                Some(len) => _ = libc::munmap(memory.cast(), len),
                None => System.dealloc(memory, layout),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_keeps_its_bytes_and_is_aligned_on_every_way_between_the_heap_and_maps() {
        let layout = |size| Layout::from_size_align(size, 64).unwrap();
        let sizes = [100, 5000, 1 << 20, 2 << 20, (4 << 20) + 1, 3 << 20, (1 << 20) - 1];
        // SAFETY: each block is used within its size, and with the layout that it last had.
        unsafe {
            let mut memory = HugePages.alloc_zeroed(layout(sizes[0]));
            for (fill, [old, new]) in (1..).zip(sizes.array_windows().copied()) {
                memory.write_bytes(fill, old);
                memory = HugePages.realloc(memory, layout(old), new);
                assert_eq!(memory.addr() % if new >= 1 << 20 { HUGE_PAGE } else { 64 }, 0);
                assert!(std::slice::from_raw_parts(memory, old.min(new)).iter().all(|&byte| byte == fill));
            }
            HugePages.dealloc(memory, layout(sizes[6]));
            assert!(HugePages.alloc(layout(isize::MAX as usize / 2 + 1)).is_null());
        }
    }
}
