//! The `huff` command. Nothing here is part of the library's interface.

mod args;
mod compressor;
mod designer;
mod escape;
mod examples;
mod input_name;
mod json;
mod manual;
mod report;

use std::env;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{CommandFactory, FromArgMatches};

use crate::{Kernel, Options, os};
use args::{Cli, Command};
use compressor::args::{Outputs, ShortForm};
use compressor::{Action, Plan};
use designer::{analyze, code, kraft};
use report::Usage;

/// Runs the command on the process's arguments.
pub fn run() -> ExitCode {
    os::prepare_process();
    try_run().unwrap_or_else(|error| report::failure(&error))
}

fn try_run() -> Result<ExitCode> {
    let kernel = Kernel::from_env().context("HUFF_KERNEL")?;
    let version = format!("{} (kernel: {})", env!("CARGO_PKG_VERSION"), kernel.name());
    let mut definition = Cli::command().version(&*version.leak());
    if env::args_os().len() <= 1 && io::stdin().is_terminal() {
        definition.write_help(&mut io::stderr())?;
        return Ok(ExitCode::from(report::WRONG_USAGE));
    }
    let cli = parse(&mut definition);
    let options = Options::new().kernel(kernel);
    let Some(command) = cli.command else { return run_short_form(cli.short_form, options) };
    match command {
        Command::Compress { outputs, level, inputs } => {
            compressor::run(&Plan::new(Action::Compress(level.0), inputs, outputs, options)?)
        }
        Command::Decompress { outputs, salvage, inputs } => {
            compressor::run(&Plan::new(salvage.into(), inputs, outputs, options)?)
        }
        Command::Test { inputs, .. } => {
            compressor::run(&Plan::new(Action::Test, inputs, Outputs::default(), options)?)
        }
        Command::List { format, inputs } => {
            compressor::list(&Plan::new(Action::List, inputs, Outputs::default(), options)?, format)
        }
        Command::Analyze(args) => analyze::run(args),
        Command::Code(args) => code::run(args),
        Command::Kraft(args) => kraft::run(args),
        Command::Completions { shell } => print(&manual::completions(shell, Cli::command())),
        Command::Man => print(&manual::man_page(Cli::command())?),
    }
}

/// Reads the arguments, or ends the process with help, the version or a complaint.
fn parse(definition: &mut clap::Command) -> Cli {
    let parsed = definition.try_get_matches_from_mut(env::args_os());
    parsed.and_then(|mut matches| Cli::from_arg_matches_mut(&mut matches)).unwrap_or_else(|error| {
        // clap quotes arguments as they are, so its complaint about their escaped forms is the one to show.
        definition.try_get_matches_from_mut(env::args_os().map(escape::escape)).err().unwrap_or(error).exit()
    })
}

fn run_short_form(form: ShortForm, options: Options) -> Result<ExitCode> {
    let action = match Action::from(form.salvage) {
        _ if form.list => Action::List,
        _ if form.test => Action::Test,
        action if form.decompress => action,
        action => {
            ensure!(action == Action::Decompress, Usage("--range and --recover need -d".to_owned()));
            Action::Compress(form.level.0)
        }
    };
    let plan = Plan::new(action, form.inputs, form.outputs, options)?.in_short_form();
    if form.list { compressor::list(&plan, form.format.unwrap_or_default()) } else { compressor::run(&plan) }
}

fn print(text: &[u8]) -> Result<ExitCode> {
    let mut stdout = io::stdout();
    stdout.write_all(text).and_then(|()| stdout.flush()).context("standard output")?;
    Ok(ExitCode::SUCCESS)
}
