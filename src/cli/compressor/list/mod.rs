//! `huff list`: what archives hold, as a table or as JSON.

mod json;
mod shares;
mod table;
mod verify;

use std::io::{self, BufWriter};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use console::Term;

use super::advice::explain;
use super::names;
use super::plan::Plan;
use super::progress::Progress;
use super::source::Source;
use crate::cli::compressor::args::ListFormat;
use crate::cli::input_name::shown;
use crate::cli::report::{self, STDOUT};
use crate::frame::{Block, Input, Listing};
use crate::{Error, os};
use json::Json;
use shares::Shares;
use table::Table;

pub(super) fn run(plan: &Plan, format: ListFormat, verify: bool) -> Result<ExitCode> {
    let progress = Progress::new(plan);
    let stdout = os::standard_output().context(STDOUT)?;
    let out = BufWriter::new(os::Waiting(&stdout));
    let layout: &mut dyn Layout = match format {
        ListFormat::Table => {
            &mut Table::new(out, Term::stdout().size_checked().map(|(_, width)| width.into()))
        }
        ListFormat::Json => &mut Json::new(out, plan.inputs.verbose),
    };
    let mut status = ExitCode::SUCCESS;
    for input in names::inputs(plan) {
        let listed = match input {
            Ok(name) if name.is_skipped(plan, &progress) => continue,
            Ok(name) => list(&name.path, plan, verify, &progress, layout).context(STDOUT)?,
            Err(error) => Err(error),
        };
        if let Err(error) = listed {
            status = progress.suspend(|| report::failure(&error));
        }
    }
    layout.finish().context(STDOUT)?;
    Ok(status)
}

/// Lists one archive. The outer error is the output's, and the inner one the archive's.
fn list(
    path: &Path,
    plan: &Plan,
    verify: bool,
    progress: &Progress,
    layout: &mut dyn Layout,
) -> io::Result<Result<()>> {
    layout.begin(path)?;
    let walk = |input: Input| summarize(input, plan, layout);
    let summary = match Source::open(path, plan, progress) {
        Ok(source) => {
            match if verify {
                verify::alongside(&source, plan, progress, walk)
            } else {
                source.with_input(1, walk)
            } {
                Err(Error::Write(error)) => return Err(error),
                summary => summary.map_err(|error| explain(error, &source, plan)),
            }
        }
        Err(error) => Err(error),
    };
    layout.end(path, &summary)?;
    Ok(summary.map(drop).with_context(|| shown(path)))
}

fn summarize(input: Input, plan: &Plan, layout: &mut dyn Layout) -> crate::Result<Summary> {
    let mut listing = Listing::new(input, plan.options);
    let mut summary = Summary::default();
    while let Some(block) = listing.next_block()? {
        summary.compressed = block.coded_range().end;
        summary.size += block.size() as u64;
        summary.frames += u64::from(block.ends_frame());
        summary.base_size = summary.base_size.max(block.base_size());
        summary.reach = summary.reach.max(block.far_reach());
        summary.is_rsyncable |= block.is_rsyncable();
        // An empty block only marks the end, or is a record such as the index.
        if block.size() > 0 {
            summary.blocks += 1;
            summary.spans += u64::from(block.span_start() == block.start);
            if plan.inputs.verbose {
                let coding = listing.describe(&block)?;
                summary.shares.add(&block, &coding);
                layout.block(&block, summary.spans, &coding).map_err(Error::Write)?;
            }
        }
    }
    Ok(summary)
}

#[derive(Default)]
struct Summary {
    compressed: u64,
    size: u64,
    frames: u64,
    spans: u64,
    blocks: u64,
    /// The largest that any frame has, or 0.
    base_size: u64,
    reach: u64,
    is_rsyncable: bool,
    /// Empty without `-v`.
    shares: Shares,
}

impl Summary {
    /// The compressed size as a share of the original, unless that is empty.
    fn ratio(&self) -> Option<f64> {
        (self.size > 0).then(|| self.compressed as f64 / self.size as f64)
    }
}

/// Prints as the listing goes, since an archive may have more blocks than memory has room for.
trait Layout {
    fn begin(&mut self, _path: &Path) -> io::Result<()> {
        Ok(())
    }
    /// Spans are numbered from 1 in each archive.
    fn block(&mut self, block: &Block, span: u64, coding: &str) -> io::Result<()>;
    fn end(&mut self, path: &Path, summary: &Result<Summary>) -> io::Result<()>;
    fn finish(&mut self) -> io::Result<()>;
}
