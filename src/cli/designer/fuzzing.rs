//! Ways in for the fuzz targets. An error is the message that the command would print.

use std::process::ExitCode;

use clap::Parser;

use super::table::{self, DecimalMark, Hints};
use super::{code, kraft};
use crate::cli::report::message;
use crate::code::Source;

/// The names of a table's symbols, their weights, and the notes on it.
pub type Table = (Option<Vec<String>>, Source, Vec<String>);

/// `--table`, with `--column`, `--symbols`, and whether the decimal mark is a comma.
pub fn table(
    bytes: &[u8],
    column: Option<&str>,
    symbols: Option<&str>,
    comma: Option<bool>,
) -> Result<Table, String> {
    let hints = Hints {
        column: column.map(String::from),
        symbols: symbols.map(String::from),
        decimal: comma.map(|comma| if comma { DecimalMark::Comma } else { DecimalMark::Point }),
        ..Hints::default()
    };
    let table = table::read(bytes, &hints).map_err(|error| message(&error))?;
    Ok((table.names, table.source, table.notes))
}

#[derive(Parser)]
#[command(no_binary_name = true)]
enum Command {
    Code(Box<code::Args>),
    Kraft(kraft::Args),
}

/// `huff code …` or `huff kraft …`: whether it succeeds, and what it prints.
pub fn command(arguments: &[String]) -> Result<(bool, Vec<u8>), String> {
    let mut out = Vec::new();
    let status = match Command::try_parse_from(arguments).map_err(|error| error.kind().to_string())? {
        Command::Code(args) => code::run_into(&mut out, *args),
        Command::Kraft(args) => kraft::run_into(&mut out, args),
    };
    Ok((status.map_err(|error| message(&error))? == ExitCode::SUCCESS, out))
}
