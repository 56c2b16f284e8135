//! Starting threads, as far as the caller and the system allow.

use std::hint::black_box;
use std::num::NonZero;
use std::thread::{self, Scope};

use crate::frame::buffer::fallibly;

/// More threads than this would only use up memory.
const MAX_THREADS: usize = 256;
/// The address space that a thread may come to use: its stack, spans and tables.
const THREAD_MEMORY: usize = 48 << 20;
/// What the C library sets aside at once for a new thread's allocations.
const THREAD_ARENA: usize = 64 << 20;

/// How many threads a request for `threads` gets, where 0 asks for one on each core.
pub(crate) fn thread_count(threads: usize) -> usize {
    match threads {
        0 => thread::available_parallelism().map_or(1, NonZero::get),
        _ => threads,
    }
    .min(MAX_THREADS)
}

pub(super) struct Crew {
    size: usize,
    requested: usize,
    /// Counting the cores takes time, so it waits until a second thread is wanted.
    most: Option<usize>,
}

impl Crew {
    /// The caller's thread alone.
    pub fn new(requested: usize) -> Self {
        Self { size: 1, requested, most: None }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Starts one more thread on `work`, if it can. If not, those that are running do the work.
    pub fn grow<'scope>(&mut self, scope: &'scope Scope<'scope, '_>, work: impl FnOnce() + Send + 'scope) {
        let most = self.most.get_or_insert_with(|| thread_count(self.requested));
        if self.size < *most
            && has_memory_for(self.size + 1)
            && thread::Builder::new().spawn_scoped(scope, work).is_ok()
        {
            self.size += 1;
        } else {
            *most = self.size;
        }
    }
}

/// A small allocation that fails aborts the process, so threads must not take the last of the memory.
fn has_memory_for(threads: usize) -> bool {
    let mut untouched = Vec::<u8>::new();
    let len = threads.saturating_mul(THREAD_MEMORY).saturating_add(THREAD_ARENA);
    let reserved = fallibly(|| untouched.try_reserve_exact(len));
    black_box(&untouched);
    reserved.is_ok()
}
