//! How many threads fit within the limits that the user and the system set.

use anyhow::{Result, ensure};

use super::action::Action;
use super::args::Inputs;
use crate::cli::report::Usage;
use crate::{frame, os};

const MIB: u64 = 1 << 20;
/// The program, its libraries and the first stack.
const BASE_MEMORY: u64 = 12 * MIB;
/// The standard streams, a directory, and a few that the parent may have left open.
const BASE_FILES: u64 = 8;
/// An input, an output, and their directory.
const FILES_PER_THREAD: u64 = 3;

/// The most threads to use, where 0 is one for each core.
pub(super) fn threads(action: &Action, inputs: &Inputs) -> Result<usize> {
    let wanted = if inputs.single_thread { 1 } else { inputs.threads };
    let each = memory_per_thread(action);
    ensure!(
        inputs.memory.is_none_or(|limit| limit >= BASE_MEMORY + each),
        Usage(format!(
            "-M: even one thread may need more than that; use -M {}M or more",
            (BASE_MEMORY + each) / MIB
        ))
    );
    // Under the system's limit one thread may still do, since most inputs need less than the most.
    Ok(match inputs.memory.into_iter().chain(os::memory_limit()).min() {
        Some(limit) => at_most(wanted, limit.saturating_sub(BASE_MEMORY) / each),
        None => wanted,
    })
}

/// How many of `threads` can each have a file of their own to work on.
pub(super) fn files_at_once(threads: usize) -> usize {
    at_most(threads, os::open_file_limit().unwrap_or(u64::MAX).saturating_sub(BASE_FILES) / FILES_PER_THREAD)
}

fn at_most(threads: usize, room: u64) -> usize {
    frame::thread_count(threads).min(room.try_into().unwrap_or(usize::MAX)).max(1)
}

/// The most that a thread reserves, with its stack.
fn memory_per_thread(action: &Action) -> u64 {
    match action {
        Action::Compress(level) if level.digit() <= 2 => 8 * MIB,
        Action::Compress(level) if level.digit() > 6 => 128 * MIB,
        _ => 32 * MIB,
    }
}
