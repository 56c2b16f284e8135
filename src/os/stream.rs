//! The standard streams, and pipes.

use std::fs::{File, Metadata};
use std::io::{self, Read, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::system;

/// A pipe that carries this much within [`QUICKLY`] is long and fast.
const STRETCH: usize = 4 << 20;
const QUICKLY: Duration = Duration::from_millis(50);
/// Room for several blocks, so that the two ends wake each other less often.
const WIDE_PIPE: i32 = 1 << 20;

/// Standard input without the standard library's buffer, and without its silence about a closed stream.
pub(crate) fn standard_input() -> io::Result<File> {
    let file = system::duplicate(io::stdin())?;
    system::check_readable(&file).map(|()| file)
}

/// The same for standard output.
pub(crate) fn standard_output() -> io::Result<File> {
    let file = system::duplicate(io::stdout())?;
    system::check_writable(&file).map(|()| file)
}

/// Reads and writes that wait, even if another program has set the stream not to block.
pub(crate) struct Waiting<'a>(pub &'a File);

impl Read for Waiting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => system::pause_for_input(self.0),
                result => return result,
            }
        }
    }
}

impl Write for Waiting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match self.0.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => system::pause_for_room(self.0),
                result => return result,
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Widens a pipe once it has proved long and fast. All of a user's pipes share a quota, and when that is
/// spent, every program of theirs gets tiny ones.
#[derive(Default)]
pub(crate) struct Pipe(Mutex<Option<Trial>>);

struct Trial {
    started: Instant,
    bytes: usize,
}

impl Pipe {
    /// Does nothing for a file of another kind.
    pub fn new(metadata: &Metadata) -> Self {
        Self(Mutex::new(system::is_fifo(metadata).then(Trial::new)))
    }

    /// Notes that `bytes` went through `file`.
    pub fn carried(&self, file: &File, bytes: usize) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(trial) = &mut *state else { return };
        trial.bytes += bytes;
        if trial.started.elapsed() > QUICKLY {
            *trial = Trial::new();
        } else if trial.bytes >= STRETCH {
            system::widen_pipe(file, WIDE_PIPE);
            *state = None;
        }
    }
}

impl Trial {
    fn new() -> Self {
        Self { started: Instant::now(), bytes: 0 }
    }
}
