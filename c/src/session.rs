//! What the two kinds of context share.

use std::ffi::c_int;

use crate::error::{ErrorCode, Result, without_panic};

/// Up to this many bytes of data are coded with a context's own scratch memory, and copied to the caller.
/// Longer data is worth threads, and so much work that setting up does not count.
pub const MAX_SHORT_SIZE: usize = 512 * 1024;

/// What a stream's call returns if it has not come to its end.
pub const UNFINISHED: usize = 1;

/// A context's stream.
pub enum Session<S> {
    Idle,
    Streaming(S),
    Failed(ErrorCode),
}

impl<S> Session<S> {
    pub fn check_idle(&self) -> Result<()> {
        if matches!(self, Self::Idle) { Ok(()) } else { Err(ErrorCode::Stage) }
    }

    /// Runs `step` on the stream, which `start` makes if there is none. An error or a panic fails it.
    pub fn step<T>(
        &mut self,
        start: impl FnOnce() -> S,
        step: impl FnOnce(&mut S) -> Result<T>,
    ) -> Result<T> {
        if matches!(self, Self::Idle) {
            *self = Self::Streaming(start());
        }
        match self {
            Self::Streaming(stream) => {
                without_panic(|| step(stream)).inspect_err(|&code| *self = Self::Failed(code))
            }
            Self::Failed(code) => Err(*code),
            Self::Idle => unreachable!("it has just been started"),
        }
    }
}

pub fn thread_count(threads: c_int) -> Result<usize> {
    threads.try_into().map_err(|_| ErrorCode::Argument)
}
