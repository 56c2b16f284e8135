//! The pipeline on a thread of its own, between two channels.

use std::io::{self, Cursor, Read, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::{mem, panic, process};

use crate::frame::base::Base;
use crate::frame::buffer::fallibly;
use crate::frame::error::Result;
use crate::frame::input::{Flush, Input};
use crate::frame::options::Options;

/// From the caller to the pipeline. Hanging up ends the input.
pub(super) enum Request {
    Code(Vec<u8>),
    Flush,
}

/// From the pipeline to the caller. It hangs up when it has ended.
pub(super) enum Event {
    /// A chunk that has been read, to fill again.
    Read(Vec<u8>),
    Coded(Vec<u8>),
    Flushed,
}

/// The thread that runs the pipeline, from its start until it is joined.
#[derive(Default)]
pub(super) struct Background(Option<Link>);

pub(super) struct Link {
    /// Absent once the input has ended.
    pub requests: Option<Sender<Request>>,
    pub events: Receiver<Event>,
    /// Empty buffers for coded bytes.
    pub spares: Sender<Vec<u8>>,
    thread: JoinHandle<Result<()>>,
    process: u32,
}

impl Background {
    pub fn is_running(&self) -> bool {
        self.0.is_some()
    }

    /// The way to the thread, which the first call starts.
    pub fn link(&mut self, options: Options, base: &Base) -> io::Result<&mut Link> {
        let link = match &mut self.0 {
            Some(link) => link,
            none => none.insert(Link::start(options, base.clone())?),
        };
        if link.process != process::id() {
            return Err(io::Error::other("the archive is being written by the threads of a parent process"));
        }
        Ok(link)
    }

    /// A pipeline that no longer listens has failed, which its hanging up will show.
    pub fn request(&self, request: Request) {
        if let Some(Link { requests: Some(requests), .. }) = &self.0 {
            let _ = requests.send(request);
        }
    }

    pub fn join(&mut self) -> Result<()> {
        let Some(link) = self.0.take() else { return Ok(()) };
        link.thread.join().unwrap_or_else(|panic| panic::resume_unwind(panic))
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let Some(link) = self.0.take() else { return };
        if link.process != process::id() {
            // The thread is not in this process, and may have held a channel's lock at the fork.
            return mem::forget(link);
        }
        // With nobody to write to, the pipeline stops at its next step.
        drop((link.events, link.requests));
        let _ = link.thread.join();
    }
}

impl Link {
    fn start(options: Options, base: Base) -> io::Result<Self> {
        let (requests, requested) = mpsc::channel();
        let (reports, events) = mpsc::channel();
        let (spares, returned) = mpsc::channel();
        let mut input = Inlet { requests: requested, events: reports.clone(), chunk: Cursor::default() };
        let mut output = Outlet { events: reports, spares: returned };
        let thread = thread::Builder::new()
            .spawn(move || base.compress_input(Input::Stream(&mut input), &mut output, options))?;
        Ok(Self { requests: Some(requests), events, spares, thread, process: process::id() })
    }
}

/// The requests, as the stream that the pipeline reads.
struct Inlet {
    requests: Receiver<Request>,
    events: Sender<Event>,
    chunk: Cursor<Vec<u8>>,
}

impl Read for Inlet {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.get_ref().is_empty() {
            match self.requests.recv() {
                Ok(Request::Code(chunk)) => self.chunk = Cursor::new(chunk),
                Ok(Request::Flush) => return Err(io::Error::other(Flush)),
                Err(_) => return Ok(0),
            }
        }
        let len = self.chunk.read(buffer)?;
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let mut chunk = mem::take(&mut self.chunk).into_inner();
            chunk.clear();
            report(&self.events, Event::Read(chunk))?;
        }
        Ok(len)
    }
}

/// The events, as the output that the pipeline writes.
struct Outlet {
    events: Sender<Event>,
    spares: Receiver<Vec<u8>>,
}

impl Write for Outlet {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let mut coded = self.spares.try_recv().unwrap_or_default();
        fallibly(|| coded.try_reserve(data.len()))?;
        coded.extend_from_slice(data);
        report(&self.events, Event::Coded(coded)).map(|()| data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        report(&self.events, Event::Flushed)
    }
}

fn report(events: &Sender<Event>, event: Event) -> io::Result<()> {
    events.send(event).map_err(|_| io::ErrorKind::BrokenPipe.into())
}
