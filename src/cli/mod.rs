//! The `huff` command. Nothing here is part of the library's interface.

mod args;
mod completions;
pub(crate) mod compressor;
pub(crate) mod designer;
mod escape;
mod examples;
mod input_name;
mod invocation;
mod json;
mod manual;
mod report;

use std::env;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::CommandFactory;

pub use crate::os::Allocator;
use crate::{Kernel, Options, os};
use args::{Cli, Command};
use compressor::args::Testing;
use compressor::{Action, Plan, Request};
use designer::{analyze, code, kraft};
use report::STDOUT;

/// Runs the command on the process's arguments.
pub fn run() -> ExitCode {
    os::prepare_process();
    try_run().unwrap_or_else(|error| report::failure(&error))
}

fn try_run() -> Result<ExitCode> {
    let kernel = Kernel::from_env().context("HUFF_KERNEL")?;
    let version = format!("{} (kernel: {})", env!("CARGO_PKG_VERSION"), kernel.name());
    let version = &*version.leak();
    let define = || Cli::command().version(version);
    if env::args_os().len() <= 1 && io::stdin().is_terminal() {
        define().write_help(&mut io::stderr())?;
        return Ok(ExitCode::from(report::WRONG_USAGE));
    }
    let cli = match invocation::parse(define, env::args_os().collect())
        .map_err(anyhow::Error::downcast::<clap::Error>)
    {
        Ok(cli) => cli,
        Err(Ok(complaint)) if complaint.use_stderr() => complaint.exit(),
        Err(Ok(help)) => return printing(|| help.print().context(STDOUT).map(|()| ExitCode::SUCCESS)),
        Err(Err(error)) => return Err(error),
    };
    let options = Options::new().kernel(kernel);
    let run = |request| compressor::run(&Plan::new(request, options)?);
    match cli.command {
        None if cli.short_form.license => print(include_bytes!("../../LICENSE")),
        None => compressor::run(&Plan::of_short_form(cli.short_form, options)?),
        Some(Command::Compress { outputs, level, encoding, inputs }) => {
            run(Request { outputs, encoding, ..Request::new(Action::Compress(level.0), inputs) })
        }
        Some(Command::Decompress { outputs, salvage, decoding, inputs }) => {
            run(Request { outputs, decoding, ..Request::new(salvage.into(), inputs) })
        }
        Some(Command::Test(Testing { recover, decoding, inputs, .. })) => {
            run(Request { decoding, ..Request::new(Action::Test { recover }, inputs) })
        }
        Some(Command::List { format, inputs }) => {
            run(Request::new(Action::List { format, verify: false }, inputs))
        }
        Some(Command::Analyze(args)) => printing(|| analyze::run(args)),
        Some(Command::Code(args)) => printing(|| code::run(args)),
        Some(Command::Kraft(args)) => printing(|| kraft::run(args)),
        Some(Command::Completions { shell }) => print(completions::script(shell, Cli::command()).as_bytes()),
        Some(Command::Man) => print(&manual::man_page(Cli::command())?),
    }
}

/// Runs `command` unless standard output is closed, which the standard library would keep from it.
fn printing(command: impl FnOnce() -> Result<ExitCode>) -> Result<ExitCode> {
    os::standard_output().context(STDOUT)?;
    command()
}

fn print(text: &[u8]) -> Result<ExitCode> {
    os::standard_output().and_then(|file| os::Waiting(&file).write_all(text)).context(STDOUT)?;
    Ok(ExitCode::SUCCESS)
}

/// Takes `words` as a command line, and does nothing more.
#[cfg(feature = "fuzzing")]
pub(crate) fn accepts(words: Vec<std::ffi::OsString>) -> bool {
    invocation::parse(Cli::command, words).is_ok()
}
