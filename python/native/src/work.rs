//! Running the coder without the GIL, in a way that Ctrl-C can stop.

use std::cell::Cell;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use crate::error::{Fault, HuffError};

/// Taking the GIL from a busy thread costs 5 ms, so this is as often as is cheap.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

thread_local! {
    /// When this thread next looks for signals. The coder's own threads never do.
    static NEXT_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Runs `work` without the GIL.
pub fn run<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Fault> + Send) -> Result<T, Fault> {
    NEXT_LOOK.set(Some(Instant::now() + SIGNAL_INTERVAL));
    py.detach(|| catch_unwind(AssertUnwindSafe(work)))
        .unwrap_or_else(|_| Err(HuffError::new_err("the coder failed, which is a bug in huff").into()))
}

/// Whether [`check_signals`] has something to do.
pub fn signals_are_due() -> bool {
    NEXT_LOOK.get().is_some_and(|due| Instant::now() >= due)
}

/// Now and then runs Python's signal handlers, and fails with what they raise. Every source calls this, so
/// to the coder Ctrl-C is a read that fails.
pub fn check_signals() -> io::Result<()> {
    if signals_are_due() {
        // A daemon thread may outlive the interpreter.
        Python::try_attach(|py| py.check_signals()).transpose().map_err(io::Error::other)?;
        NEXT_LOOK.set(Some(Instant::now() + SIGNAL_INTERVAL));
    }
    Ok(())
}

/// Calls into Python from within [`run`]. An exception comes out as one that nothing will retry.
pub fn with_gil<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    Python::attach(call).map_err(io::Error::other)
}

/// State that Python's threads use in turn.
pub struct Guarded<T> {
    state: Mutex<T>,
    user: Mutex<Option<ThreadId>>,
}

impl<T: Send> Guarded<T> {
    pub fn new(state: T) -> Self {
        Self { state: Mutex::new(state), user: Mutex::new(None) }
    }

    /// The state, once no other thread is at work on it.
    pub fn lock(&self, py: Python<'_>) -> PyResult<MutexGuard<'_, T>> {
        // A signal handler or a file's method may call back, and would wait for itself.
        if *self.user() == Some(thread::current().id()) {
            return Err(PyRuntimeError::new_err("reentrant call"));
        }
        Ok(self.state.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner))
    }

    /// Like [`run`], on the state.
    pub fn run<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut T) -> Result<R, Fault> + Send,
    ) -> Result<R, Fault> {
        let state = &mut *self.lock(py)?;
        *self.user() = Some(thread::current().id());
        let result = run(py, || work(state));
        *self.user() = None;
        result
    }

    fn user(&self) -> MutexGuard<'_, Option<ThreadId>> {
        self.user.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
