//! How failures reach the user: a line on standard error, and an exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use super::escape::escape;
use crate::os;

/// What a shell shows for a process that `SIGPIPE` ended.
const CLOSED_PIPE: u8 = 141;
pub(super) const WRONG_USAGE: u8 = 2;
/// How messages name standard output.
pub(super) const STDOUT: &str = "standard output";

/// Wrong usage that clap cannot see. As an error, or the context of one, it makes the status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Usage(pub String);

/// Prints `huff: MESSAGE` on standard error.
pub(crate) fn say(message: impl Display) {
    // There is nowhere to report that standard error failed.
    let _ = io::stderr().write_all(format!("huff: {message}\n").as_bytes());
}

/// Reports `error` with its causes, unless it is a closed pipe, and gives the status for it.
pub(super) fn failure(error: &anyhow::Error) -> ExitCode {
    if is_closed_pipe(error) {
        os::end_by_closed_pipe();
        return ExitCode::from(CLOSED_PIPE);
    }
    say(message(error));
    if error.is::<Usage>() { ExitCode::from(WRONG_USAGE) } else { ExitCode::FAILURE }
}

/// `error` and its causes, in words that are safe to print.
pub(super) fn message(error: &anyhow::Error) -> String {
    let causes: Vec<String> = error.chain().map(|cause| without_error_number(cause.to_string())).collect();
    let lines: Vec<String> = causes.join(": ").lines().map(escape).collect();
    lines.join("\n")
}

pub(super) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|e| e.kind() == io::ErrorKind::BrokenPipe)
}

/// Drops the ` (os error 2)` that the standard library puts after the system's words.
fn without_error_number(mut message: String) -> String {
    if let Some((words, number)) = message.rsplit_once(" (os error ")
        && number.strip_suffix(')').is_some_and(|number| number.parse::<i32>().is_ok())
    {
        message.truncate(words.len());
    }
    message
}
