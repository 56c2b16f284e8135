//! From the words on the command line to a [`Cli`], with what clap cannot do by itself.

use std::ffi::OsString;
use std::path::Path;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{Command, FromArgMatches};

use super::args::Cli;
use super::compressor::{foreign, level};
use super::escape::escape;
use super::report;

/// The subcommands that take gzip's flags, as the short form does.
const LIKE_GZIP: [&str; 4] = ["compress", "decompress", "test", "list"];

/// Reads the program's name and its arguments. A `clap::Error` is a complaint, or else the help or the version.
pub(super) fn parse(define: impl Fn() -> Command, mut words: Vec<OsString>) -> Result<Cli> {
    let mut definition = define();
    if let Some(flags) = words.first().and_then(|program| flags_of_link(program.as_ref())) {
        words.insert(1, flags.into());
    }
    let subcommand = words.get(1).and_then(|word| word.to_str()).map(str::to_owned);
    let subcommand = subcommand.filter(|word| word == "help" || definition.find_subcommand(word).is_some());
    let like_gzip = subcommand.as_deref().is_none_or(|name| LIKE_GZIP.contains(&name));
    if like_gzip && let Some(arguments) = words.get_mut(1..) {
        level::cap_levels(arguments, &definition);
    }

    definition = definition.infer_long_args(like_gzip);
    let mut matches = definition.try_get_matches_from_mut(&words);
    // Defining the flags that do nothing would slow every start, so that waits until one may be needed.
    if like_gzip && matches.as_ref().is_err_and(|complaint| complaint.kind() == ErrorKind::UnknownArgument) {
        definition = match &subcommand {
            Some(name) => define().mut_subcommand(name, foreign::tolerate),
            None => foreign::tolerate(define()),
        }
        .infer_long_args(true);
        matches = definition.try_get_matches_from_mut(&words);
    }
    let parsed = matches.and_then(|mut matches| Cli::from_arg_matches_mut(&mut matches));
    if let Some(name) = subcommand.filter(|_| !parsed.as_ref().is_ok_and(Cli::is_quiet)) {
        warn_if_also_a_file(&name);
    }
    parsed.map_err(|complaint| match foreign::refusal(&complaint).filter(|_| like_gzip) {
        Some(refusal) => refusal.into(),
        // clap quotes arguments as they are, so its complaint about their escaped forms is the one to show.
        None => {
            definition.try_get_matches_from_mut(words.iter().map(escape)).err().unwrap_or(complaint).into()
        }
    })
}

/// The flags that the command's own name stands for, as with `gunzip` and `zcat`.
fn flags_of_link(program: &Path) -> Option<&'static str> {
    match program.file_stem()?.to_str()? {
        "unhuff" => Some("-d"),
        "huffcat" => Some("-dcf"),
        _ => None,
    }
}

/// `huff *` may put a file's name where a subcommand goes. Many projects have a directory `test` or `man`.
fn warn_if_also_a_file(name: &str) {
    if Path::new(name).metadata().is_ok_and(|metadata| !metadata.is_dir()) {
        report::say(format_args!(
            "{name}: taken as the subcommand, not the file; for the file, write ./{name} or put -- before it"
        ));
    }
}
