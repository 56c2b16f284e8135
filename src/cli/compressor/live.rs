//! `--flush-timeout`: a stream that asks for a flush when its producer pauses.

use std::io::{self, Read};
use std::time::{Duration, Instant};

use super::source::Source;
use crate::frame::Flush;
use crate::os;

pub(super) struct Live<'a> {
    source: &'a Source<'a>,
    timeout: Duration,
    /// When the oldest byte that has not been flushed will have waited long enough.
    deadline: Option<Instant>,
}

impl<'a> Live<'a> {
    pub fn new(source: &'a Source<'a>, timeout: Duration) -> Self {
        Self { source, timeout, deadline: None }
    }
}

impl Read for Live<'_> {
    /// As in xz, a producer that keeps ahead causes no flush: it fills whole blocks soon enough.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(deadline) = self.deadline
            && !os::has_input_by(&self.source.file, deadline)?
        {
            self.deadline = None;
            return Err(io::Error::other(Flush));
        }
        let len = self.source.read(buffer)?;
        self.deadline.get_or_insert_with(|| Instant::now() + self.timeout);
        Ok(len)
    }
}
