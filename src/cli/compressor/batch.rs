//! Working through all the inputs: a large file on all threads, and small files on one each.

use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;

use anyhow::{Context, Result};

use super::convert::convert;
use super::names::{self, Name};
use super::plan::Plan;
use super::progress::Progress;
use super::source::Source;
use super::transfer::Transfer;
use crate::cli::input_name::shown;
use crate::cli::report;

/// So few files are done one after another, which keeps their messages in order.
const FEW_FILES: usize = 16;
/// Among many files, one of this size is worth all the threads.
const LARGE_FILE: u64 = 8 << 20;

pub(super) fn run(plan: &Plan) -> Result<ExitCode> {
    let batch = Batch {
        plan,
        progress: Progress::new(plan),
        all_threads: Mutex::new(()),
        failed: AtomicBool::new(false),
    };
    let mut inputs = names::inputs(plan).peekable();
    let in_order = if plan.uses_stdout() { usize::MAX } else { FEW_FILES };
    inputs.by_ref().take(in_order).try_for_each(|input| batch.attempt(input, true))?;
    if inputs.peek().is_some() {
        batch.share_out(inputs);
    }
    Ok(if batch.failed.into_inner() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

struct Batch<'a> {
    plan: &'a Plan,
    progress: Progress,
    /// Held by the one file that uses all the threads, so that their number is not squared.
    all_threads: Mutex<()>,
    failed: AtomicBool,
}

impl Batch<'_> {
    fn share_out(&self, inputs: impl Iterator<Item = Result<Name>> + Send) {
        let inputs = Mutex::new(inputs);
        let next = || inputs.lock().unwrap_or_else(PoisonError::into_inner).next();
        // Each output here is a file of its own, so no pipe can close.
        let work = || std::iter::from_fn(next).for_each(|input| drop(self.attempt(input, false)));
        thread::scope(|scope| {
            for _ in 1..self.plan.budget.files_at_once() {
                // If the system has no thread to give, those that are running do the work.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
    }

    /// Does one input, and reports if it fails. Only a closed pipe ends the whole run.
    fn attempt(&self, input: Result<Name>, alone: bool) -> Result<()> {
        let Err(error) = input.and_then(|name| self.process(&name, alone)) else { return Ok(()) };
        self.failed.store(true, Ordering::Relaxed);
        if report::is_closed_pipe(&error) {
            return Err(error);
        }
        self.progress.suspend(|| report::failure(&error));
        Ok(())
    }

    fn process(&self, name: &Name, alone: bool) -> Result<()> {
        if name.is_skipped(self.plan, &self.progress) {
            return Ok(());
        }
        let source =
            Source::open(&name.path, self.plan, &self.progress).with_context(|| shown(&name.path))?;
        let reach = source.reach(self.plan);
        let wide = alone || reach > 0 || !source.is_regular || source.metadata.len() >= LARGE_FILE;
        let _guard = wide.then(|| self.all_threads.lock().unwrap_or_else(PoisonError::into_inner));
        let threads = if wide { self.plan.budget.threads(reach) } else { 1 };
        convert(&Transfer { source: &source, plan: self.plan, threads, progress: &self.progress })
    }
}
