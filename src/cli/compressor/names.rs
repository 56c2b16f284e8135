//! Which files to work on, and what their results are called.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, anyhow, ensure};
use clap::CommandFactory;
use walkdir::{DirEntry, WalkDir};

use super::plan::Plan;
use super::progress::Progress;
use super::temporary;
use crate::cli::args::Cli;
use crate::cli::escape::escape;
use crate::cli::input_name::is_standard;

/// How alike a name and a subcommand must be for one to suggest the other, from 0 to 1.
const LIKENESS: f64 = 0.7;

/// The inputs in order, with directories replaced by the files in them under `-r`.
pub(super) fn inputs(plan: &Plan) -> impl Iterator<Item = Result<Name>> + Send {
    plan.inputs.files.iter().flat_map(move |path| {
        let descend = plan.inputs.recursive && !is_standard(path) && path.is_dir();
        let named = (!descend).then(|| Ok(Name { path: complete(path, plan), found: false }));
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

/// As with gzip, the suffix of an archive may be left out.
fn complete(path: &Path, plan: &Plan) -> PathBuf {
    let is_missing = || path.symlink_metadata().is_err_and(|error| error.kind() == io::ErrorKind::NotFound);
    let may_be_short =
        plan.action.reads_archives() && !is_standard(path) && path.file_name().is_some() && is_missing();
    may_be_short.then(|| plan.suffix.archive_for(path)).flatten().unwrap_or_else(|| path.to_owned())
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
    /// Whether the flags rule this out, or `-r` found it with a suffix that is wrong for the action.
    pub fn is_skipped(&self, plan: &Plan, progress: &Progress) -> bool {
        let (path, suffix) = (&self.path, &plan.suffix);
        if plan.compresses() && plan.outputs.exclude_compressed && suffix.marks_compressed(path) {
            progress.tell(format_args!("{}: is compressed already; skipped", escape(path)));
            return true;
        }
        let reason = match plan.compresses() {
            _ if !self.found || plan.outputs.stdout => return false,
            true if suffix.ends(path) && !plan.inputs.force => "already ends in",
            false if suffix.take_from(path).is_none() => "does not end in",
            _ => return false,
        };
        progress.warn(format_args!("{}: {reason} {suffix}; skipped", escape(path)));
        true
    }
}

/// The path of the output that is named after `input`. A directory for outputs is made if need be.
pub(super) fn derive_output(input: &Path, plan: &Plan) -> Result<PathBuf> {
    let suffix = &plan.suffix;
    let beside = if plan.compresses() {
        ensure!(
            plan.inputs.force || !suffix.ends(input),
            "already ends in {suffix}; use -f to compress it again"
        );
        suffix.add_to(input)
    } else {
        let plain = suffix.take_from(input);
        plain
            .with_context(|| format!("does not end in {suffix}; use -c or -o to say where the output goes"))?
    };
    let path = match (&plan.outputs.output_dir_flat, &plan.outputs.output_dir_mirror) {
        (Some(directory), _) => directory.join(beside.file_name().unwrap_or_default()),
        (_, Some(directory)) => {
            let parts = || beside.components();
            ensure!(parts().all(|part| part != Component::ParentDir), "a path with .. cannot be mirrored");
            directory.join(parts().filter(|part| matches!(part, Component::Normal(_))).collect::<PathBuf>())
        }
        _ => return Ok(beside),
    };
    let directory = path.parent().unwrap_or(&path);
    fs::create_dir_all(directory).with_context(|| escape(directory))?;
    Ok(path)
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
