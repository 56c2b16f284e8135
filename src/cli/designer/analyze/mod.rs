//! `huff analyze`: how far can this shrink, and why?

mod analysis;
mod archive;
mod blocks;
mod channel;
mod header;
mod histogram;
mod input;
mod layouts;
mod levels;
mod profile;
mod svg;
mod tables;
mod text;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};
use serde::Serialize;

pub(super) use histogram::Histogram;
pub(super) use input::{Input, for_each_block};

use super::output::{self, json};
use crate::cli::report::Usage;
use crate::{Kernel, block};
use analysis::Analysis;

const EXAMPLES: &str = "\
Examples:
  huff analyze book.txt
  huff analyze photo.bmp --format svg > photo.svg
  tar c src | huff analyze --format json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file to analyze; none, or -, is standard input
    file: Option<PathBuf>,

    /// How to print the figures
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Tables and plots
    #[value(alias = "text")]
    Table,
    /// Every figure, with entropies and lengths in bits per byte
    Json,
    /// A picture of the histogram, and of the size along the file
    Svg,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    if args.file.is_none() && io::stdin().is_terminal() {
        bail!(Usage("analyze: give a FILE, or pipe data in".into()));
    }
    let input = Input(args.file.as_deref().unwrap_or(Path::new("-")));
    let kernel = Kernel::from_env()?;
    let analysis = input.read(|reader| Analysis::of(reader, kernel))?;
    output::print(&mut output::standard()?, |out| match args.format {
        Format::Table => text::write(out, &input.name(), &analysis),
        Format::Svg => svg::write(out, &input.name(), &analysis),
        Format::Json => json::write(out, |object| write_json(object, &input.name(), &analysis)),
    })?;
    Ok(ExitCode::SUCCESS)
}

#[derive(Serialize)]
struct JsonCount {
    byte: u8,
    count: u64,
}

fn write_json(object: &mut json::Object, name: &str, analysis: &Analysis) -> io::Result<()> {
    let [least, greatest] = &analysis.tie_rules;
    object.field("file", name)?;
    object.field("size", analysis.size)?;
    if let Some(format) = analysis.format {
        object.field("already_compressed", format)?;
    }
    object.field("compressed_size", analysis.archive.compressed_size)?;
    object.field("repeated_bytes", analysis.archive.repeated_bytes)?;
    object.field("entropy", analysis.histogram.entropy())?;
    object.field("mean_length", analysis.mean_length)?;
    object.field("block_size", block::MAX_SIZE)?;
    object.field("block_mean_length", analysis.block_mean_length)?;
    object.field("min_variance", least)?;
    object.field("max_variance", greatest)?;
    object.field("layouts", &analysis.layouts)?;
    object.rows("columns", &analysis.columns)?;
    object.rows("levels", &analysis.levels)?;
    object.rows("entropy_rate", &analysis.estimates)?;
    object.rows("profile", &analysis.segments)?;
    object.rows("compressed_profile", &analysis.stretches)?;
    object.rows("histogram", analysis.histogram.present().map(|(byte, count)| JsonCount { byte, count }))
}
