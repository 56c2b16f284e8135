//! Work on many threads, with results in order.
//!
//! The source gives *pieces*, and a *job* is a run of pieces that need one worker, as the blocks of a span
//! do. Every thread runs the same loop: take a piece, and work on its job until no piece is left for it.
//!
//! - A thread that takes a piece of another thread's job queues it there and reads on.
//! - A job with nothing to do is parked, for whichever thread next has a reason to touch it.
//! - The job that is due is delivered step by step, while its bytes are in cache. The thread that ends it
//!   goes on with the next, if that is parked.
//!
//! So no thread waits for its turn, and no output waits for a slow producer. Only the thread that holds the
//! source ever waits for room, which is what bounds the memory.

mod board;
mod crew;

use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

use super::error::{Error, Result};
use crate::block::MAX_SIZE;
use board::{Board, Job};
use crew::Crew;
#[cfg(feature = "cli")]
pub(crate) use crew::thread_count;

/// How many plain bytes are worth a job of their own, or another thread.
pub(super) const JOB_SIZE: usize = 4 * MAX_SIZE;
/// How many plain bytes are coded between deliveries.
pub(super) const STEP_SIZE: usize = 4 * MAX_SIZE;

/// What a piece is to those around it.
pub(super) struct Taken {
    /// Whether it belongs to the job of the piece before.
    pub continues: bool,
    /// Whether it is known to be the last of its job.
    pub closes: bool,
    pub left: Left,
}

/// What is left in the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Left {
    Nothing,
    /// Perhaps too little to be worth another thread.
    Little,
    Plenty,
}

impl Left {
    pub fn about(plain_bytes: u64) -> Self {
        if plain_bytes < JOB_SIZE as u64 { Self::Little } else { Self::Plenty }
    }
}

/// What is left to do of a piece.
pub(super) enum Progress {
    More,
    Done,
}

/// The three stages of the work. An error ends the run once all that came before it has been delivered.
pub(super) trait Stages: Sync {
    type Source: Send;
    type Sink: Send;
    /// What a job needs while it has pieces to come.
    type Worker: Send;
    type Piece: Default + Send;
    /// What a job has made.
    type Output: Default + Send;

    fn worker(&self) -> Self::Worker;

    /// Fills `piece`, on one thread at a time. Once `stopped` is set, it will be thrown away.
    fn take(
        &self,
        source: &mut Self::Source,
        piece: &mut Self::Piece,
        stopped: &AtomicBool,
    ) -> Result<Option<Taken>>;

    /// Takes one step through `piece`, on many threads at once.
    fn process(
        &self,
        worker: &mut Self::Worker,
        piece: &mut Self::Piece,
        output: &mut Self::Output,
    ) -> Result<Progress>;

    /// Hands on what is new in `output`, on one thread at a time and in the order of taking.
    fn deliver(&self, sink: &mut Self::Sink, output: &mut Self::Output) -> Result<()>;
}

/// Runs `stages` on up to `threads` threads, this one included. Threads start as the source proves long.
pub(super) fn run<S: Stages>(stages: &S, source: S::Source, sink: S::Sink, threads: usize) -> Result<()> {
    let pipeline = Pipeline {
        stages,
        intake: Mutex::new(Intake { source, crew: Crew::new(threads), ended: false, error: None }),
        board: Mutex::new(Board::new()),
        sink: Mutex::new(sink),
        room: Condvar::new(),
        stopped: AtomicBool::new(false),
        error: Mutex::new(None),
    };
    thread::scope(|scope| pipeline.work(scope));
    let error = lock(&pipeline.error).take().or(lock(&pipeline.intake).error.take());
    error.map_or(Ok(()), Err)
}

struct Pipeline<'a, S: Stages> {
    stages: &'a S,
    intake: Mutex<Intake<S>>,
    board: Mutex<Board<S>>,
    /// Only the thread that holds the due job takes it.
    sink: Mutex<S::Sink>,
    /// Tells the thread that holds the source of a change on the board.
    room: Condvar,
    stopped: AtomicBool,
    error: Mutex<Option<Error>>,
}

struct Intake<S: Stages> {
    source: S::Source,
    crew: Crew,
    ended: bool,
    error: Option<Error>,
}

impl<S: Stages> Pipeline<'_, S> {
    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let _guard = StopOnPanic(self);
        let mut piece = S::Piece::default();
        while let Some(job) = self.next_job(&mut piece, scope) {
            self.drive(job, &mut piece);
        }
    }

    /// Reads until there is a job for this thread. `piece` is then the next piece of that job.
    fn next_job<'scope>(
        &'scope self,
        piece: &mut S::Piece,
        scope: &'scope Scope<'scope, '_>,
    ) -> Option<Job<S>> {
        let intake = &mut *lock(&self.intake);
        while !intake.ended && !self.is_stopped() {
            let taken = self.stages.take(&mut intake.source, piece, &self.stopped).unwrap_or_else(|error| {
                intake.error = Some(error);
                None
            });
            intake.ended = taken.as_ref().is_none_or(|taken| taken.left == Left::Nothing);
            let taken = taken?;
            let mut board = lock(&self.board);
            if !taken.continues {
                board.close_last();
            }
            let has_room = |board: &Board<S>| board.has_room(taken.continues, intake.crew.size());
            let waited = self.room.wait_while(board, |board| !has_room(board) && !self.is_stopped());
            board = waited.unwrap_or_else(PoisonError::into_inner);
            if self.is_stopped() {
                break;
            }
            let job = if taken.continues { board.resume_or_queue(piece) } else { Some(board.start()) };
            if taken.closes {
                board.close_last();
            }
            // Each job can keep one thread busy, and the source another.
            let could_use_more =
                taken.left == Left::Plenty && board.jobs_started() >= intake.crew.size() as u64;
            drop(board);
            if could_use_more {
                intake.crew.grow(scope, || self.work(scope));
            }
            if job.is_some() {
                return job;
            }
        }
        None
    }

    /// Works on `job`, from `piece` on, until it has to be parked or has ended.
    fn drive(&self, mut job: Job<S>, piece: &mut S::Piece) {
        let mut has_piece = true;
        loop {
            if mem::take(&mut has_piece) && job.error.is_none() {
                let worker = job.worker.get_or_insert_with(|| Box::new(self.stages.worker()));
                match self.stages.process(worker, piece, &mut job.output) {
                    Ok(progress) => has_piece = matches!(progress, Progress::More),
                    Err(error) => job.error = Some(error),
                }
                job.has_news = true;
            }
            let mut board = lock(&self.board);
            if self.is_stopped() {
                return;
            }
            if board.is_due(&job) && mem::take(&mut job.has_news) {
                drop(board);
                let delivered = self.stages.deliver(&mut lock(&self.sink), &mut job.output);
                if let Some(error) = delivered.err().or(job.error.take()) {
                    *lock(&self.error) = Some(error);
                    return self.stop();
                }
                if has_piece {
                    continue;
                }
                board = lock(&self.board);
            }
            if !has_piece {
                self.room.notify_one();
                has_piece = board.dequeue(&job, piece);
            }
            if !has_piece {
                let Some(next) = board.put_down(job) else { return };
                job = next;
            }
        }
    }

    fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    fn stop(&self) {
        // With the lock, no thread can miss the news between looking and waiting.
        let _board = lock(&self.board);
        self.stopped.store(true, Ordering::Relaxed);
        self.room.notify_all();
    }
}

/// A caller's reader or writer may panic, and the other threads must not wait for its job for ever.
struct StopOnPanic<'a, S: Stages>(&'a Pipeline<'a, S>);

impl<S: Stages> Drop for StopOnPanic<'_, S> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop();
        }
    }
}

/// Poison can be ignored: the panic behind it reaches the caller.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
