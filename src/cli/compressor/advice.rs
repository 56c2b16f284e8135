//! What the library finds wrong, with the way out where the command has one.

use anyhow::anyhow;

use super::base::BaseFile;
use super::plan::Plan;
use super::progress::Progress;
use super::source::Source;
use crate::cli::input_name::shown;
use crate::{Error, frame};

const RECOVER: &str = "'huff decompress --recover' saves what is intact";

pub(super) fn explain(error: Error, source: &Source, plan: &Plan) -> anyhow::Error {
    // A base that changes can pass for any fault in the data.
    if let Some(Err(changed)) =
        plan.base.as_ref().filter(|_| !matches!(error, Error::Write(_))).map(BaseFile::check_unchanged)
    {
        return changed;
    }
    let base = plan.base.as_ref().map_or("", |file| &file.name);
    match error {
        Error::Read(error) | Error::Write(error) => error.into(),
        Error::Base(error) => anyhow!(error).context(format!("the base {base}")),
        Error::MissingBase { size } | Error::WrongBase { size } => {
            match plan.base.as_ref().map(|file| file.base.len()) {
                None => anyhow!(
                    "needs the base that it was made with, a file of {size} bytes; name that with --base"
                ),
                Some(len) if len == size => anyhow!(
                    "{base} is the wrong base: it has the right size, {size} bytes, but other contents"
                ),
                Some(len) => {
                    anyhow!("{base} is the wrong base: it has {len} bytes, and the right one has {size}")
                }
            }
        }
        Error::ReachTooLong { reach, .. } => {
            let long = if plan.inputs.memory.is_none() {
                format!("--long={} or ", reach.ilog2())
            } else {
                String::new()
            };
            let (mebibytes, memory) = (reach >> 20, plan.budget.mebibytes_for(reach));
            anyhow!(
                "its repeats reach {mebibytes} MiB back, which takes as much memory; allow that with {long}-M {memory}M"
            )
        }
        Error::OtherFormat { format } => anyhow!("{error}; try {}", unpacker(format)),
        Error::TooLarge { limit } => anyhow!("holds more than the {limit} bytes that --max-size allows"),
        _ if plan.action.recovers() => error.into(),
        Error::Truncated
        | Error::Damaged { .. }
        | Error::Misplaced { .. }
        | Error::TrailingBytes { .. }
        | Error::UnknownCoding { .. } => anyhow!("{error}; {RECOVER}"),
        Error::NotAnArchive if source.is_file_starting_with([0; 4]).unwrap_or(false) => {
            anyhow!("{error}, or damaged: it starts with zeros; {RECOVER}")
        }
        _ => error.into(),
    }
}

/// The command that opens another compressor's `format`.
pub(super) fn unpacker(format: &str) -> String {
    if format == "zip" { "unzip".to_owned() } else { format!("{format} -d") }
}

/// For an archive that decodes: warns if it has an index that could mislead `--range`. A stream's is never used.
pub(super) fn check_index(source: &Source, progress: &Progress) -> crate::Result<()> {
    if source.is_regular
        && let Some(offset) = source.with_file(1, |file| frame::frame_with_wrong_index(file))?
    {
        progress.warn(format_args!(
            "{}: the index of the frame at offset {offset} disagrees with its headers; the data is sound, but --range may give other bytes unless it reads a pipe",
            shown(source.path)
        ));
    }
    Ok(())
}
