//! Work on many threads, with results in order.
//!
//! Every thread runs the same loop: take a batch from the source, process it, and hand it in. The thread
//! that hands in the batch which is due delivers it, and any that were waiting for it. So no thread
//! waits for its turn, and a sink that is the bottleneck is never left idle while a thread wakes up.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ThreadId};

use super::error::{Error, Result};

/// More threads than this would only use up memory.
const MAX_THREADS: usize = 256;
/// One batch to work on, and one to wait for delivery.
const BATCHES_PER_THREAD: usize = 2;

/// What is left in the source after a batch was taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Left {
    Nothing,
    /// Perhaps too little to be worth another thread.
    Little,
    Plenty,
}

/// The three stages that each batch goes through. One that fails is still passed on, with whatever
/// came before the fault, and its error ends the run once it has been delivered.
pub(super) trait Stages: Sync {
    type Source: Send;
    type Sink: Send;
    /// What one thread keeps for itself.
    type Worker;
    type Batch: Default + Send;

    fn worker(&self) -> Self::Worker;

    /// Starts a batch, on one thread at a time. Once `stopped` is set, the batch will be thrown away.
    fn take(
        &self,
        source: &mut Self::Source,
        worker: &mut Self::Worker,
        batch: &mut Self::Batch,
        stopped: &AtomicBool,
    ) -> Result<Left>;

    /// Completes a batch, on many threads at once.
    fn process(&self, worker: &mut Self::Worker, batch: &mut Self::Batch) -> Result<()>;

    /// Empties a batch, on one thread at a time and in the order of taking.
    fn deliver(&self, sink: &mut Self::Sink, batch: &mut Self::Batch) -> Result<()>;
}

/// How many threads a request for `threads` gets, where 0 asks for one on each core.
pub(crate) fn thread_count(threads: usize) -> usize {
    match threads {
        0 => thread::available_parallelism().map_or(1, NonZero::get),
        _ => threads,
    }
    .min(MAX_THREADS)
}

/// Runs `stages` on up to `threads` threads, this one included. Threads start as the source proves long.
pub(super) fn run<S: Stages>(stages: &S, source: S::Source, sink: S::Sink, threads: usize) -> Result<()> {
    let pipeline = Pipeline {
        stages,
        threads,
        intake: Mutex::new(Intake { source, taken: 0, ended: false, unstarted: None }),
        outlet: Mutex::new(Outlet {
            sink: Some(sink),
            due: 0,
            done: BTreeMap::new(),
            spare: vec![],
            error: None,
        }),
        batch_freed: Condvar::new(),
        stopped: AtomicBool::new(false),
    };
    thread::scope(|scope| pipeline.work(scope));
    lock(&pipeline.outlet).error.take().map_or(Ok(()), Err)
}

struct Pipeline<'a, S: Stages> {
    stages: &'a S,
    threads: usize,
    intake: Mutex<Intake<S>>,
    outlet: Mutex<Outlet<S>>,
    batch_freed: Condvar,
    stopped: AtomicBool,
}

struct Intake<S: Stages> {
    source: S::Source,
    taken: u64,
    ended: bool,
    /// How many more threads may start. Counting the cores takes time, so it waits until one is wanted.
    unstarted: Option<usize>,
}

struct Outlet<S: Stages> {
    /// Absent while a thread is delivering.
    sink: Option<S::Sink>,
    /// The number of the next batch to deliver.
    due: u64,
    done: BTreeMap<u64, (Used<S::Batch>, Result<()>)>,
    spare: Vec<Used<S::Batch>>,
    error: Option<Error>,
}

/// A batch, and the thread in whose cache its memory is likely to be.
struct Used<B> {
    batch: B,
    by: ThreadId,
}

impl<B> Used<B> {
    fn here(batch: B) -> Self {
        Self { batch, by: thread::current().id() }
    }
}

impl<S: Stages> Pipeline<'_, S> {
    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let _guard = StopOnPanic(self);
        let mut worker = self.stages.worker();
        lock(&self.outlet).spare.extend((0..BATCHES_PER_THREAD).map(|_| Used::here(S::Batch::default())));
        while let Some(mut batch) = self.spare_batch() {
            let mut intake = lock(&self.intake);
            if intake.ended {
                drop(intake);
                return self.free(&mut lock(&self.outlet), Used::here(batch));
            }
            let left = self.stages.take(&mut intake.source, &mut worker, &mut batch, &self.stopped);
            let number = intake.taken;
            intake.taken += 1;
            intake.ended = matches!(left, Ok(Left::Nothing) | Err(_));
            let start_another = matches!(left, Ok(Left::Plenty)) && self.claim_thread(&mut intake);
            drop(intake);

            if start_another {
                // If the system has no thread to give, those that are running do the work.
                let _ = thread::Builder::new().spawn_scoped(scope, || self.work(scope));
            }
            let outcome = self.stages.process(&mut worker, &mut batch).and(left.map(drop));
            self.hand_in(number, batch, outcome);
        }
    }

    fn claim_thread(&self, intake: &mut Intake<S>) -> bool {
        let unstarted = intake.unstarted.unwrap_or_else(|| thread_count(self.threads) - 1);
        intake.unstarted = Some(unstarted.saturating_sub(1));
        unstarted > 0
    }

    /// Waits for a batch to be free, which is what bounds the memory. Gives none once the run has failed.
    fn spare_batch(&self) -> Option<S::Batch> {
        let this_thread = thread::current().id();
        let mut outlet = lock(&self.outlet);
        while !self.stopped.load(Ordering::Relaxed) {
            let own = outlet.spare.iter().rposition(|used| used.by == this_thread);
            if let Some(index) = own.or(outlet.spare.len().checked_sub(1)) {
                return Some(outlet.spare.remove(index).batch);
            }
            outlet = self.batch_freed.wait(outlet).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    fn hand_in(&self, number: u64, batch: S::Batch, outcome: Result<()>) {
        let mut outlet = lock(&self.outlet);
        outlet.done.insert(number, (Used::here(batch), outcome));
        let Some(mut sink) = outlet.sink.take() else { return };
        while let due = outlet.due
            && let Some((mut used, outcome)) = outlet.done.remove(&due)
        {
            drop(outlet);
            let delivered = self.stages.deliver(&mut sink, &mut used.batch).and(outcome);
            outlet = lock(&self.outlet);
            if let Err(error) = delivered {
                outlet.error = Some(error);
                return self.stop(outlet);
            }
            outlet.due += 1;
            self.free(&mut outlet, used);
        }
        outlet.sink = Some(sink);
    }

    fn free(&self, outlet: &mut Outlet<S>, used: Used<S::Batch>) {
        outlet.spare.push(used);
        self.batch_freed.notify_one();
    }

    /// Takes the lock so that no thread can miss the news between looking and waiting.
    fn stop(&self, _outlet: MutexGuard<'_, Outlet<S>>) {
        self.stopped.store(true, Ordering::Relaxed);
        self.batch_freed.notify_all();
    }
}

/// A caller's reader or writer may panic, and the other threads must not wait for its batch for ever.
struct StopOnPanic<'a, S: Stages>(&'a Pipeline<'a, S>);

impl<S: Stages> Drop for StopOnPanic<'_, S> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop(lock(&self.0.outlet));
        }
    }
}

/// Poison can be ignored: the panic behind it stops the run and reaches the caller.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
