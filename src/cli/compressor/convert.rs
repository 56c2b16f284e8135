//! One input, from its opening to its finished output.

use std::io::{self, Read, Write};
use std::ops::Range;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::destination::Destination;
use super::plan::{Action, Plan};
use super::progress::Progress;
use super::recovery;
use super::source::Source;
use crate::cli::input_name::{is_standard, shown};
use crate::frame::{self, EVERYTHING, MAGIC};
use crate::{Error, Options};

/// What is wrong with an output that was nonetheless written to its end.
enum Flaw {
    Damaged,
    EndsBeforeRange { size: u64 },
}

pub(super) fn convert(source: &Source, plan: &Plan, threads: usize, progress: &Progress) -> Result<()> {
    let name = shown(source.path);
    let Some(mut destination) = Destination::open(source, plan)? else {
        let tested = decompress(source, &mut io::sink(), EVERYTHING, plan, threads);
        let size = tested.map_err(|error| explain(error, plan)).with_context(|| name.clone())?;
        progress.tell(format_args!("{name}: OK, {size} bytes"));
        return Ok(());
    };

    let flaw = transfer(source, &mut destination, plan, threads, progress).map_err(|error| {
        // What was verified before the fault may end in a hole.
        let _ = destination.flush();
        let culprit = if matches!(error, Error::Write(_)) { &destination.name } else { &name };
        explain(error, plan).context(culprit.clone())
    })?;
    if let Some(Flaw::EndsBeforeRange { size }) = flaw {
        return Err(
            anyhow!("the range starts past the end of the data, which has {size} bytes").context(name)
        );
    }
    let modified = source.was_modified().with_context(|| name.clone())?;
    if modified && destination.replaces {
        bail!("{name}: changed while it was being read, so the old {} is kept", destination.name);
    }

    let mut remove = plan.outputs.rm && !is_standard(source.path) && !modified;
    if remove && let Some(reason) = destination.reason_to_keep(source, plan) {
        progress.warn(format_args!("{name}: not removed: {reason}"));
        remove = false;
    }
    let (output, read, written) = (destination.name.clone(), source.bytes_read(), destination.bytes_written);
    destination.finish(source, plan, remove)?;

    ensure!(!modified, "{name}: changed while it was being read, so {output} may not match it");
    ensure!(flaw.is_none(), "{name}: the archive is damaged; what could be saved is in {output}");
    let percent =
        if read > 0 { format!(" ({:.1}%)", 100.0 * written as f64 / read as f64) } else { String::new() };
    progress.tell(format_args!("{name}: {read} bytes to {written}{percent}, in {output}"));
    Ok(())
}

fn transfer(
    source: &Source,
    output: &mut Destination,
    plan: &Plan,
    threads: usize,
    progress: &Progress,
) -> crate::Result<Option<Flaw>> {
    let options = plan.options.threads(threads);
    match &plan.action {
        Action::Compress(_) => {
            source.with_input(threads, |input| frame::compress_input(input, output, options))?
        }
        Action::Recover => {
            return Ok(recovery::recover(source, output, options, progress)?.then_some(Flaw::Damaged));
        }
        Action::Slice(range) => {
            let size = decompress(source, output, range.clone(), plan, threads)?;
            return Ok((size < range.start).then_some(Flaw::EndsBeforeRange { size }));
        }
        _ if plan.passes_through(source.path) && !source.is_file_starting_with(MAGIC) => {
            decompress_or_copy(source, output, options)?;
        }
        _ => drop(decompress(source, output, EVERYTHING, plan, threads)?),
    }
    Ok(None)
}

fn decompress(
    source: &Source,
    output: &mut (dyn Write + Send),
    wanted: Range<u64>,
    plan: &Plan,
    threads: usize,
) -> crate::Result<u64> {
    source.with_input(threads, |input| {
        frame::decompress_input(input, output, wanted, plan.options.threads(threads))
    })
}

/// Passes on what is not an archive as it is.
fn decompress_or_copy(mut source: &Source, output: &mut Destination, options: Options) -> crate::Result<()> {
    let mut buffer = vec![0; 128 * 1024];
    let mut len = frame::fill(&mut source, &mut buffer[..MAGIC.len()])?;
    if buffer[..len] == MAGIC {
        return crate::decompress_stream(MAGIC.chain(source), output, options);
    }
    while len > 0 {
        output.write_all(&buffer[..len]).map_err(Error::Write)?;
        len = frame::read_some(&mut source, &mut buffer)?;
    }
    Ok(())
}

/// The library's error, with the way out where the command has one.
pub(super) fn explain(error: Error, plan: &Plan) -> anyhow::Error {
    match error {
        Error::Read(error) | Error::Write(error) => error.into(),
        Error::OtherFormat { format: "zip" } => anyhow!("{error}; try unzip"),
        Error::OtherFormat { format } => anyhow!("{error}; try {format} -d"),
        Error::Truncated | Error::Damaged { .. } | Error::Misplaced { .. } | Error::TrailingBytes { .. }
            if plan.action != Action::Recover =>
        {
            anyhow!("{error}; 'huff decompress --recover' saves what is intact")
        }
        _ => error.into(),
    }
}
