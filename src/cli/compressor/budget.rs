//! How many threads, and how long a reach, fit within the limits that the user and the system set.

use anyhow::{Result, ensure};

use super::action::Action;
use super::args::Inputs;
use crate::cli::report::Usage;
use crate::{frame, os};

const MIB: u64 = 1 << 20;
/// The program, its libraries and the first stack.
const PROGRAM_MEMORY: u64 = 12 * MIB;
/// What a thread takes that works on a span at a time.
const SPAN_MEMORY: u64 = 32 * MIB;
/// What a compressing thread takes on top with a base, a reach or `--rsyncable`.
const FAR_MEMORY_PER_THREAD: u64 = 32 * MIB;
/// How many spans of input and output may wait for each compressing thread but the first, which waits for none.
const WAITING_SPANS: u64 = 3;
/// What decoding far repeats takes beside their reach.
const REACH_OVERHEAD: u64 = 4 * MIB;
/// The standard streams, a directory, a base, and a few that the parent may have left open.
const OTHER_FILES: u64 = 8;
/// An input, an output, and their directory.
const FILES_PER_THREAD: u64 = 3;

pub(super) struct Budget {
    /// 0 is one for each core.
    wanted_threads: usize,
    /// `-M`.
    stated_limit: Option<u64>,
    /// The bytes that a run on one thread takes, and those that each further thread adds.
    least: u64,
    each: u64,
}

impl Budget {
    /// `far_memory` is what the threads share when compressing with a base, a reach or `--rsyncable`.
    pub fn new(action: Action, inputs: &Inputs, span_len: usize, far_memory: Option<u64>) -> Result<Self> {
        let thread = match far_memory {
            // Even the levels that find no repeats then work on whole spans.
            Some(_) => memory_per_thread(action).max(SPAN_MEMORY) + FAR_MEMORY_PER_THREAD,
            None => memory_per_thread(action),
        };
        let least = PROGRAM_MEMORY + far_memory.unwrap_or(0) + thread;
        let each = thread + if action.reads_archives() { 0 } else { WAITING_SPANS * span_len as u64 };
        ensure!(
            inputs.memory.is_none_or(|limit| limit >= least),
            Usage(format!(
                "-M: even one thread may need more than that; use -M {}M or more",
                least.div_ceil(MIB)
            ))
        );
        let wanted_threads = if inputs.single_thread { 1 } else { inputs.threads };
        Ok(Self { wanted_threads, stated_limit: inputs.memory, least, each })
    }

    /// The most threads to use, where 0 is one for each core, beside an archive's `reach` if that is not 0.
    pub fn threads(&self, reach: u64) -> usize {
        let least = self.least + if reach > 0 { reach + REACH_OVERHEAD } else { 0 };
        // Under the system's limit one thread may still do, since most inputs need less than the most.
        match self.stated_limit.into_iter().chain(os::memory_limit()).min() {
            Some(limit) => at_most(self.wanted_threads, 1 + limit.saturating_sub(least) / self.each),
            None => self.wanted_threads,
        }
    }

    /// The longest reach that `-M`, if it was given, leaves room to decode. Every reach is a power of two.
    pub fn reach_limit(&self) -> Option<u64> {
        let room = self.stated_limit?.saturating_sub(self.least + REACH_OVERHEAD);
        Some(room.checked_ilog2().map_or(0, |log| 1 << log.min(u32::BITS)))
    }

    /// The least `-M`, in MiB, that allows `reach`.
    pub fn mebibytes_for(&self, reach: u64) -> u64 {
        (self.least + REACH_OVERHEAD + reach).div_ceil(MIB)
    }

    /// How many threads can each have a file of their own to work on.
    pub fn files_at_once(&self) -> usize {
        let handles = os::open_file_limit().unwrap_or(u64::MAX).saturating_sub(OTHER_FILES);
        at_most(self.threads(0), handles / FILES_PER_THREAD)
    }
}

fn at_most(threads: usize, room: u64) -> usize {
    frame::thread_count(threads).min(room.try_into().unwrap_or(usize::MAX)).max(1)
}

/// The most that a thread reserves, with its stack.
fn memory_per_thread(action: Action) -> u64 {
    match action {
        Action::Compress(level) if level.digit() <= 2 => 8 * MIB,
        Action::Compress(level) if level.digit() > 6 => 128 * MIB,
        Action::Train(_) => 128 * MIB,
        _ => SPAN_MEMORY,
    }
}
