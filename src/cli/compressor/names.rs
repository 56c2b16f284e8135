//! Which files to work on, and what their results are called.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::CommandFactory;
use walkdir::{DirEntry, WalkDir};

use super::plan::Plan;
use super::progress::Progress;
use super::temporary;
use crate::cli::args::Cli;
use crate::cli::escape::escape;
use crate::cli::input_name::is_standard;

const EXTENSION: &str = "huf";
/// How alike a name and a subcommand must be for one to suggest the other, from 0 to 1.
const LIKENESS: f64 = 0.7;

/// The inputs in order, with directories replaced by the files in them under `-r`.
pub(super) fn inputs(plan: &Plan) -> impl Iterator<Item = Result<Name>> + Send {
    plan.inputs.files.iter().flat_map(move |path| {
        let descend = plan.inputs.recursive && !is_standard(path) && path.is_dir();
        let named = (!descend).then(|| Ok(Name { path: path.clone(), found: false }));
        // Sorting reads each directory whole, before any output appears in it.
        let walk = descend.then(|| WalkDir::new(path).sort_by_file_name());
        named.into_iter().chain(walk.into_iter().flatten().filter_map(move |entry| match entry {
            Ok(entry) => is_wanted(&entry).then(|| Ok(Name { path: entry.into_path(), found: true })),
            Err(error) => {
                let name = escape(error.path().unwrap_or(path));
                let cause = error.into_io_error().unwrap_or_else(|| io::Error::other("cannot be searched"));
                Some(Err(anyhow!(cause).context(name)))
            }
        }))
    })
}

fn is_wanted(entry: &DirEntry) -> bool {
    entry.file_type().is_file() && !temporary::is_temporary(entry.file_name())
}

/// One input.
pub(super) struct Name {
    pub path: PathBuf,
    /// Whether `-r` found it, rather than the user naming it.
    pub found: bool,
}

impl Name {
    /// Whether `-r` found this with a suffix that is wrong for the action. The user is then told.
    pub fn is_skipped(&self, plan: &Plan, progress: &Progress) -> bool {
        let reason = match (plan.compresses(), has_suffix(&self.path)) {
            _ if !self.found || plan.outputs.stdout => return false,
            (true, true) if !plan.inputs.force => "already ends in .huf",
            (false, false) => "does not end in .huf",
            _ => return false,
        };
        progress.warn(format_args!("{}: {reason}; skipped", escape(&self.path)));
        true
    }
}

fn has_suffix(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
}

/// The name of the output that goes beside `input`.
pub(super) fn output_beside(input: &Path, plan: &Plan) -> Result<PathBuf> {
    if plan.compresses() {
        ensure!(plan.inputs.force || !has_suffix(input), "already ends in .huf; use -f to compress it again");
        let mut name = input.as_os_str().to_owned();
        name.push(format!(".{EXTENSION}"));
        Ok(name.into())
    } else {
        ensure!(has_suffix(input), "does not end in .huf; use -c or -o to say where the output goes");
        Ok(input.with_extension(""))
    }
}

/// Advice for a missing file whose name is much like a subcommand.
pub(super) fn subcommand_hint(path: &Path) -> Option<String> {
    let name = path.to_str().filter(|name| !name.contains(['.', '/']))?;
    let command = Cli::command();
    let subcommands = command.get_subcommands().map(clap::Command::get_name).chain(["help"]);
    let (likeness, subcommand) = subcommands
        .map(|subcommand| (strsim::normalized_damerau_levenshtein(name, subcommand), subcommand))
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    let order = if name == subcommand { " A subcommand goes before any options." } else { "" };
    (likeness >= LIKENESS).then(|| format!("no such file; did you mean 'huff {subcommand}'?{order}"))
}
