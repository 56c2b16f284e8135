//! A mapped file that may change or shrink, and that takes little memory however long it is.

use std::collections::VecDeque;
use std::fs::{File, Metadata};
use std::sync::{Mutex, PoisonError};

use memmap2::{MmapOptions, UncheckedAdvice};

use super::fault::Guarded;
use super::process;

/// Pages are dropped by aligned regions of this size. One fault never brings in pages of two regions.
const REGION: usize = 2 << 20;

pub(crate) struct Map {
    guarded: Guarded,
    /// The regions that may be in memory, with the last to be used at the back.
    resident: Mutex<VecDeque<usize>>,
    max_resident: Option<usize>,
}

impl Map {
    /// Maps `file`, unless that fails or would do harm. With a number of `readers` that each go through it in
    /// order, pages are dropped behind them. Without, pages stay until the system needs their room.
    pub fn new(file: &File, metadata: &Metadata, readers: Option<usize>) -> Option<Self> {
        // Under a limit, the map would take the room that the coder needs.
        if process::memory_limit().is_some() || would_fill_holes(file, metadata) {
            return None;
        }
        let pages = MmapOptions::new().len(metadata.len().try_into().ok()?).map_raw_read_only(file).ok()?;
        process::catch_bus_errors();
        Some(Self { guarded: Guarded::new(pages), resident: Mutex::default(), max_resident: readers })
    }

    /// Fills `buffer` from `offset`, and says whether it could. If not, reading the file will tell why.
    pub fn copy_to(&self, mut buffer: &mut [u8], offset: u64) -> bool {
        let Ok(mut offset) = usize::try_from(offset) else { return false };
        while !buffer.is_empty() {
            let address = self.guarded.pages.as_ptr().addr().wrapping_add(offset);
            let (piece, rest) = buffer.split_at_mut(buffer.len().min(REGION - address % REGION));
            if !self.guarded.copy_to(piece, offset) {
                return false;
            }
            self.note_use(address / REGION);
            (offset, buffer) = (offset + piece.len(), rest);
        }
        true
    }

    /// Drops the pages of the region that has been idle longest, if `region` is one too many.
    fn note_use(&self, region: usize) {
        let Some(max_resident) = self.max_resident else { return };
        let mut resident = self.resident.lock().unwrap_or_else(PoisonError::into_inner);
        resident.retain(|&other| other != region);
        resident.push_back(region);
        let idle = if resident.len() > max_resident { resident.pop_front() } else { None };
        drop(resident);
        let Some(idle) = idle else { return };
        let pages = &self.guarded.pages;
        let offset_of = |region: usize| (region * REGION).saturating_sub(pages.as_ptr().addr());
        let (start, end) = (offset_of(idle), offset_of(idle + 1).min(pages.len()));
        // SAFETY: the range lies within the map, which is never written to, so its pages come back as they were.
        let _ = unsafe { pages.unchecked_advise_range(UncheckedAdvice::DontNeed, start, end - start) };
    }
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
