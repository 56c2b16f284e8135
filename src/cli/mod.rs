//! The `huff` command. Nothing here is part of the library's interface.

use std::process::ExitCode;

/// Runs the command on the process's arguments.
pub fn run() -> ExitCode {
    ExitCode::FAILURE
}
