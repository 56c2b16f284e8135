//! The jobs that have started and not yet been delivered, and the memory that they pass on.

use std::collections::VecDeque;
use std::mem;
use std::thread::{self, ThreadId};

use super::Stages;
use crate::block::{MAX_SIZE, MAX_SPAN};
use crate::frame::error::Error;

/// Enough to read past the longest span while another thread works on it.
const MAX_QUEUED: usize = MAX_SPAN / MAX_SIZE;

/// A job, in the hands of a thread or parked.
pub(super) struct Job<S: Stages> {
    number: u64,
    /// Absent until a thread first needs one, and once no piece is to come.
    pub worker: Option<Box<S::Worker>>,
    pub output: S::Output,
    /// Whether it was worked on since it was last delivered.
    pub has_news: bool,
    pub error: Option<Error>,
}

struct Slot<S: Stages> {
    /// The pieces that other threads read while one held the job.
    queue: VecDeque<S::Piece>,
    /// Whether all its pieces have been read.
    closed: bool,
    parked: Option<Job<S>>,
}

pub(super) struct Board<S: Stages> {
    /// The number of the job in the first slot, which is the one to deliver.
    due: u64,
    slots: VecDeque<Slot<S>>,
    workers: Spares<Box<S::Worker>>,
    outputs: Spares<S::Output>,
    pieces: Vec<S::Piece>,
}

impl<S: Stages> Board<S> {
    pub fn new() -> Self {
        Self {
            due: 0,
            slots: VecDeque::new(),
            workers: Spares(vec![]),
            outputs: Spares(vec![]),
            pieces: vec![],
        }
    }

    pub fn jobs_started(&self) -> u64 {
        self.due + self.slots.len() as u64
    }

    pub fn is_due(&self, job: &Job<S>) -> bool {
        job.number == self.due
    }

    /// Whether there is room for a piece that `continues` the last job, or else for a new job. Each thread
    /// but the one with the due job may leave one waiting for delivery.
    pub fn has_room(&self, continues: bool, threads: usize) -> bool {
        match self.slots.back() {
            Some(last) if continues => last.queue.len() < MAX_QUEUED,
            _ => self.slots.len() < 2 * threads - 1,
        }
    }

    pub fn start(&mut self) -> Job<S> {
        let (number, worker, output) = (self.jobs_started(), self.workers.take(), self.outputs.take());
        self.slots.push_back(Slot { queue: VecDeque::new(), closed: false, parked: None });
        Job { number, worker, output: output.unwrap_or_default(), has_news: false, error: None }
    }

    /// The last job, if it is parked. If not, `piece` goes to the thread that holds it, for a spare one.
    pub fn resume_or_queue(&mut self, piece: &mut S::Piece) -> Option<Job<S>> {
        let last = self.slots.back_mut().expect("a job that is continued is still open");
        if last.parked.is_none() {
            last.queue.push_back(mem::replace(piece, self.pieces.pop().unwrap_or_default()));
        }
        last.parked.take()
    }

    /// Notes that the last job gets no more pieces.
    pub fn close_last(&mut self) {
        let Some(last) = self.slots.back_mut() else { return };
        last.closed = true;
        // One that is parked and due has been delivered, so this leaves no work.
        if let Some(job) = last.parked.take() {
            self.put_down(job);
        }
    }

    /// Swaps `piece` for the next in the queue of `job`, and says whether there was one.
    pub fn dequeue(&mut self, job: &Job<S>, piece: &mut S::Piece) -> bool {
        let next = self.slots[(job.number - self.due) as usize].queue.pop_front();
        next.map(|next| self.pieces.push(mem::replace(piece, next))).is_some()
    }

    /// Parks or ends a job that has nothing to do. Gives the job that is then due, if that was parked.
    pub fn put_down(&mut self, mut job: Job<S>) -> Option<Job<S>> {
        let slot = &mut self.slots[(job.number - self.due) as usize];
        if slot.closed
            && let Some(worker) = job.worker.take()
        {
            self.workers.give(worker);
        }
        if !slot.closed || job.number != self.due {
            slot.parked = Some(job);
            return None;
        }
        self.outputs.give(job.output);
        self.slots.pop_front();
        self.due += 1;
        self.slots.front_mut()?.parked.take()
    }
}

/// Things to use again, each with the thread in whose cache it is likely to be.
struct Spares<T>(Vec<(ThreadId, T)>);

impl<T> Spares<T> {
    fn give(&mut self, spare: T) {
        self.0.push((thread::current().id(), spare));
    }

    fn take(&mut self) -> Option<T> {
        let this_thread = thread::current().id();
        let own = self.0.iter().rposition(|spare| spare.0 == this_thread);
        Some(self.0.remove(own.or(self.0.len().checked_sub(1))?).1)
    }
}
