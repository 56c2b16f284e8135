//! Removing temporary files when a signal, or a lack of memory, ends the process.
//!
//! A handler can neither wait nor allocate. So threads announce when they are changing the list of files,
//! and a signal that arrives meanwhile is acted on by the last of them to finish.

use std::collections::LinkedList;
use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicI32, AtomicUsize};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{io, thread};

use super::system::{self, RawPath};

/// Stands in for a signal's number.
const NO_MEMORY: i32 = -1;
/// How long a thread without memory waits for the others. It may be the busy one itself, so there is a limit.
const PATIENCE: Duration = Duration::from_secs(2);

/// Linked, so that nothing is allocated under the lock.
static TEMPORARIES: Mutex<LinkedList<RawPath>> = Mutex::new(LinkedList::new());
/// How many threads are between creating a file and listing it, or are taking one off the list.
static BUSY: AtomicUsize = AtomicUsize::new(0);
/// The signal that has arrived, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);

/// Runs `create`. If it succeeds, `path` is removed on any signal until [`forget_temporary`].
pub(crate) fn with_temporary<T>(path: &Path, create: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    static CATCH: Once = Once::new();
    let mut entry = LinkedList::from([system::raw_path(path)?]);
    undisturbed(|| {
        CATCH.call_once(|| system::catch_signals(on_signal));
        let created = create()?;
        temporaries().append(&mut entry);
        Ok(created)
    })
}

/// Takes back [`with_temporary`], once the file has been renamed or removed.
pub(crate) fn forget_temporary(path: &Path) {
    let Ok(path) = system::raw_path(path) else { return };
    undisturbed(|| temporaries().extract_if(|other| *other == path).next());
}

fn temporaries() -> MutexGuard<'static, LinkedList<RawPath>> {
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `action` to its end before any signal takes effect.
pub(super) fn undisturbed<T>(action: impl FnOnce() -> T) -> T {
    BUSY.fetch_add(1, SeqCst);
    let result = (SIGNAL.load(SeqCst) == 0).then(action);
    if BUSY.fetch_sub(1, SeqCst) == 1 && SIGNAL.load(SeqCst) != 0 {
        remove_all_and_end();
    }
    // Without a result, another thread is ending the process.
    result.unwrap_or_else(|| {
        loop {
            thread::sleep(PATIENCE);
        }
    })
}

extern "C" fn on_signal(signal: i32) {
    SIGNAL.store(signal, SeqCst);
    if BUSY.load(SeqCst) == 0 {
        remove_all_and_end();
    }
}

pub(super) fn end_for_lack_of_memory() -> ! {
    on_signal(NO_MEMORY);
    thread::sleep(PATIENCE);
    remove_all_and_end();
    end()
}

fn remove_all_and_end() {
    // No thread is busy, so only another call of this function can hold the lock.
    if let Ok(temporaries) = TEMPORARIES.try_lock() {
        temporaries.iter().for_each(system::remove);
        end();
    }
}

fn end() -> ! {
    match SIGNAL.load(SeqCst) {
        NO_MEMORY => system::fail_at_once("huff: out of memory\n"),
        signal => system::end_by(signal),
    }
}
