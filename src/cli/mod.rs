//! The `huff` command. Nothing here is part of the library's interface.

mod args;
mod escape;
mod report;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};

/// Runs the command on the process's arguments.
pub fn run() -> ExitCode {
    dispatch(Cli::parse()).unwrap_or_else(|error| report::failure(&error))
}

fn dispatch(cli: Cli) -> anyhow::Result<ExitCode> {
    let options = crate::Options::new().kernel(crate::Kernel::from_env()?);
    match cli.command {
        Command::Compress => crate::compress_stream(std::io::stdin(), std::io::stdout(), options)
            .map(|()| ExitCode::SUCCESS)
            .map_err(Into::into),
        Command::Decompress => crate::decompress_stream(std::io::stdin(), std::io::stdout(), options)
            .map(|()| ExitCode::SUCCESS)
            .map_err(Into::into),
    }
}
