//! Removing temporary files when a signal ends the process.
//!
//! A handler can neither wait nor allocate. So threads announce when they are changing the list of files,
//! and a signal that arrives meanwhile is acted on by the last of them to finish.

use std::io;
use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicI32, AtomicUsize};
use std::sync::{Mutex, Once, PoisonError};

use super::system::{self, RawPath};

static TEMPORARIES: Mutex<Vec<RawPath>> = Mutex::new(Vec::new());
/// How many threads are between creating a file and listing it, or are taking one off the list.
static BUSY: AtomicUsize = AtomicUsize::new(0);
/// The signal that has arrived, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);

/// Runs `create`. If it succeeds, `path` is removed on any signal until [`forget_temporary`].
pub(crate) fn with_temporary<T>(path: &Path, create: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    static CATCH: Once = Once::new();
    let path = system::raw_path(path)?;
    undisturbed(|| {
        CATCH.call_once(|| system::catch_signals(on_signal));
        let created = create()?;
        TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner).push(path);
        Ok(created)
    })
}

/// Takes back [`with_temporary`], once the file has been renamed or removed.
pub(crate) fn forget_temporary(path: &Path) {
    let Ok(path) = system::raw_path(path) else { return };
    undisturbed(|| TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner).retain(|other| *other != path));
}

fn undisturbed<T>(action: impl FnOnce() -> T) -> T {
    BUSY.fetch_add(1, SeqCst);
    let result = (SIGNAL.load(SeqCst) == 0).then(action);
    if BUSY.fetch_sub(1, SeqCst) == 1 && SIGNAL.load(SeqCst) != 0 {
        remove_all_and_end();
    }
    // Without a result, another thread is ending the process.
    result.unwrap_or_else(|| {
        loop {
            std::thread::park();
        }
    })
}

extern "C" fn on_signal(signal: i32) {
    SIGNAL.store(signal, SeqCst);
    if BUSY.load(SeqCst) == 0 {
        remove_all_and_end();
    }
}

fn remove_all_and_end() {
    // No thread is busy, so only another call of this function can hold the lock.
    if let Ok(temporaries) = TEMPORARIES.try_lock() {
        temporaries.iter().for_each(system::remove);
        system::end_by(SIGNAL.load(SeqCst));
    }
}
