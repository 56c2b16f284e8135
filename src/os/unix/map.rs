//! A mapped file that may change or shrink, and that takes little memory however long it is.
//!
//! Bytes only leave it by a copy, so no reference ever points to memory that another program can write.
//! Touching a page that the file has lost raises `SIGBUS`. The handler then marks the map as broken and puts
//! zeros in its place, so that the copy can finish and be thrown away.

use std::cell::Cell;
use std::collections::VecDeque;
use std::fs::{File, Metadata};
use std::ptr;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, fence};
use std::sync::{Mutex, PoisonError};

use memmap2::{MmapOptions, MmapRaw, UncheckedAdvice};

use super::process;

/// Pages are dropped by aligned regions of this size. One fault never brings in pages of two regions.
const REGION: usize = 2 << 20;

thread_local! {
    /// The map that this thread is copying from, or null.
    static COPYING: Cell<*const Map> = const { Cell::new(ptr::null()) };
}

pub(crate) struct Map {
    pages: MmapRaw,
    broken: AtomicBool,
    /// The regions that may be in memory, with the last to be used at the back.
    resident: Mutex<VecDeque<usize>>,
    max_resident: usize,
}

impl Map {
    /// Maps `file` for as many threads as `readers`, unless that fails or would do harm.
    pub fn new(file: &File, metadata: &Metadata, readers: usize) -> Option<Self> {
        // Under a limit, the map would take the room that the coder needs.
        if process::memory_limit().is_some() || would_fill_holes(file, metadata) {
            return None;
        }
        let pages = MmapOptions::new().len(metadata.len().try_into().ok()?).map_raw_read_only(file).ok()?;
        process::catch_bus_errors();
        Some(Self {
            pages,
            broken: AtomicBool::new(false),
            resident: Mutex::default(),
            max_resident: readers,
        })
    }

    /// Fills `buffer` from `offset`, and says whether it could. If not, reading the file will tell why.
    pub fn copy_to(&self, mut buffer: &mut [u8], offset: u64) -> bool {
        if offset.saturating_add(buffer.len() as u64) > self.pages.len() as u64 {
            return false;
        }
        let mut from = self.pages.as_ptr().wrapping_add(offset as usize);
        while !buffer.is_empty() && !self.broken.load(SeqCst) {
            let (piece, rest) = buffer.split_at_mut(buffer.len().min(REGION - from.addr() % REGION));
            COPYING.set(self);
            // The fences keep the copy between the two marks, and ahead of the look at `broken`.
            fence(SeqCst);
            // SAFETY: the bytes lie within the map, as checked above, and it stays readable after a fault.
            // If they change meanwhile, the copy has some of each version, and any bytes are valid.
            unsafe { ptr::copy_nonoverlapping(from, piece.as_mut_ptr(), piece.len()) };
            fence(SeqCst);
            COPYING.set(ptr::null());
            self.note_use(from.addr() / REGION);
            (from, buffer) = (from.wrapping_add(piece.len()), rest);
        }
        !self.broken.load(SeqCst)
    }

    /// Drops the pages of the region that has been idle longest, if `region` is one too many.
    fn note_use(&self, region: usize) {
        let mut resident = self.resident.lock().unwrap_or_else(PoisonError::into_inner);
        resident.retain(|&other| other != region);
        resident.push_back(region);
        let idle = if resident.len() > self.max_resident { resident.pop_front() } else { None };
        drop(resident);
        let Some(idle) = idle else { return };
        let offset_of = |region: usize| (region * REGION).saturating_sub(self.pages.as_ptr().addr());
        let (start, end) = (offset_of(idle), offset_of(idle + 1).min(self.pages.len()));
        // SAFETY: the range lies within the map, which is never written to, so its pages come back as they were.
        let _ = unsafe { self.pages.unchecked_advise_range(UncheckedAdvice::DontNeed, start, end - start) };
    }
}

/// For the signal handler: lets this thread go on, if `address` is in a map that it is copying from.
pub(super) fn survive_fault(address: usize) -> bool {
    // SAFETY: the pointer is only set while `copy_to` borrows the map.
    let Some(map) = (unsafe { COPYING.get().as_ref() }) else { return false };
    let (start, len) = (map.pages.as_mut_ptr(), map.pages.len());
    if !(start.addr()..start.addr() + len).contains(&address) {
        return false;
    }
    map.broken.store(true, SeqCst);
    let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANON;
    // SAFETY: this replaces the map's own pages and no others, and nothing holds a reference to them.
    unsafe { libc::mmap(start.cast(), len, libc::PROT_READ, flags, -1, 0) != libc::MAP_FAILED }
}

/// On a tmpfs, a hole that is read through a map takes up memory for as long as the file lasts.
#[cfg(target_os = "linux")]
fn would_fill_holes(file: &File, metadata: &Metadata) -> bool {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::MetadataExt;

    // SAFETY: all zeros is a valid `statfs`, and the call only fills it in.
    let is_in_memory = || unsafe {
        let mut system: libc::statfs = std::mem::zeroed();
        libc::fstatfs(file.as_raw_fd(), &mut system);
        i128::from(system.f_type) == i128::from(libc::TMPFS_MAGIC)
    };
    metadata.blocks() * 512 < metadata.len() && is_in_memory()
}

#[cfg(not(target_os = "linux"))]
fn would_fill_holes(_file: &File, _metadata: &Metadata) -> bool {
    false
}
