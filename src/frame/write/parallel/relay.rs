//! The caller's side: chunks of data go to the pipeline, and its coded bytes go to the output.

use std::io::{self, Write};
use std::mem;
use std::sync::mpsc::TryRecvError;

use super::background::{Background, Event, Request};
use crate::frame::base::Base;
use crate::frame::buffer::fallibly;
use crate::frame::input::Input;
use crate::frame::options::Options;
use crate::frame::pipeline::JOB_SIZE;

/// How many bytes are handed to the threads at a time. An input of at most one chunk starts none.
const CHUNK_SIZE: usize = JOB_SIZE;
/// How many chunks may wait to be read. This also bounds the coded bytes that wait for the caller.
const MAX_UNREAD_CHUNKS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// All that was taken has been coded, or a flush has been asked for.
    Flushed,
    Writing,
    Finishing,
    Finished,
    /// The pipeline ended with an error, and data was lost with it.
    Failed,
}

pub(super) struct Relay<W> {
    pub output: W,
    options: Options,
    base: Base,
    stage: Stage,
    background: Background,
    /// The chunk that is being filled, and those that have come back.
    chunk: Vec<u8>,
    spare_chunks: Vec<Vec<u8>>,
    unread_chunks: usize,
    awaited_flushes: usize,
    /// Coded bytes, of which `output` has taken the first `sent`. The rest outlive a failed write.
    coded: Vec<u8>,
    sent: usize,
}

impl<W: Write> Relay<W> {
    pub fn new(output: W, options: Options, base: &Base) -> Self {
        Self {
            output,
            options,
            base: base.clone(),
            stage: Stage::Flushed,
            background: Background::default(),
            chunk: Vec::new(),
            spare_chunks: Vec::new(),
            unread_chunks: 0,
            awaited_flushes: 0,
            coded: Vec::new(),
            sent: 0,
        }
    }

    pub fn try_finish(&mut self) -> io::Result<()> {
        if matches!(self.stage, Stage::Flushed | Stage::Writing) {
            if self.background.is_running() {
                self.hand_over()?;
                self.background.link(self.options, &self.base)?.requests = None;
                // The pipeline flushes once more at its end.
                self.awaited_flushes += 1;
                self.stage = Stage::Finishing;
            } else {
                let mut archive = Vec::new();
                self.base.compress_input(Input::Stream(&mut &self.chunk[..]), &mut archive, self.options)?;
                (self.coded, self.stage) = (archive, Stage::Finished);
            }
        }
        self.flush()
    }

    /// Gives the chunk to the pipeline, once that has room for it. After an error it is still here.
    fn hand_over(&mut self) -> io::Result<()> {
        self.background.link(self.options, &self.base)?;
        self.relay_while(|relay| relay.unread_chunks == MAX_UNREAD_CHUNKS)?;
        if !self.chunk.is_empty() {
            let chunk = mem::replace(&mut self.chunk, self.spare_chunks.pop().unwrap_or_default());
            self.unread_chunks += 1;
            self.background.request(Request::Code(chunk));
        }
        Ok(())
    }

    /// Writes out all that is ready, and waits for more as long as it `must_wait`.
    fn relay_while(&mut self, must_wait: impl Fn(&Self) -> bool) -> io::Result<()> {
        loop {
            self.send()?;
            if self.stage == Stage::Failed {
                return Err(failed());
            }
            if !self.background.is_running() {
                return Ok(());
            }
            let waits = must_wait(self);
            let link = self.background.link(self.options, &self.base)?;
            match if waits { link.events.recv().map_err(Into::into) } else { link.events.try_recv() } {
                Ok(Event::Read(chunk)) => {
                    self.unread_chunks -= 1;
                    self.spare_chunks.push(chunk);
                }
                Ok(Event::Coded(coded)) => _ = link.spares.send(mem::replace(&mut self.coded, coded)),
                Ok(Event::Flushed) => self.awaited_flushes -= 1,
                Err(TryRecvError::Empty) => return Ok(()),
                Err(TryRecvError::Disconnected) => {
                    self.stage = Stage::Failed;
                    self.background.join()?;
                    self.stage = Stage::Finished;
                }
            }
        }
    }

    fn send(&mut self) -> io::Result<()> {
        while self.sent < self.coded.len() {
            match self.output.write(&self.coded[self.sent..]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(len) => self.sent += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.coded.clear();
        self.sent = 0;
        Ok(())
    }
}

impl<W: Write> Write for Relay<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        match self.stage {
            Stage::Flushed | Stage::Writing => {}
            Stage::Failed => return Err(failed()),
            _ => return Err(io::Error::other("the archive has been finished")),
        }
        if data.is_empty() {
            return Ok(0);
        }
        // An error must mean that none of `data` was taken, so a chunk goes out on the call after.
        if self.chunk.len() == CHUNK_SIZE {
            self.hand_over()?;
        }
        let taken = &data[..data.len().min(CHUNK_SIZE - self.chunk.len())];
        fallibly(|| self.chunk.try_reserve(taken.len()))?;
        self.chunk.extend_from_slice(taken);
        self.stage = Stage::Writing;
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.stage == Stage::Writing {
            self.hand_over()?;
            self.background.request(Request::Flush);
            self.awaited_flushes += 1;
            self.stage = Stage::Flushed;
        }
        self.relay_while(|relay| relay.awaited_flushes > 0 || relay.stage == Stage::Finishing)?;
        self.output.flush()
    }
}

fn failed() -> io::Error {
    io::Error::other("the encoder cannot go on after an error")
}
