//! Measures `huff` against its peers, on the files that it is given. See `docs/performance.md`.

mod coders;
mod commands;
mod plot;
mod race;
mod specialists;
mod tables;

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use huff::Kernel;

/// Measures huff against its peers. HUFF_KERNEL narrows it to one kernel.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench peers --")]
struct Args {
    /// The files to measure on; a folder stands for the files in it
    #[arg(default_value = "fixtures/sample.wav")]
    files: Vec<PathBuf>,
    /// Run one part alone
    #[arg(long)]
    only: Option<Part>,
    /// The levels to measure, each with its peer
    #[arg(long, value_delimiter = ',', default_value = "3:zstd3,6:zstd6,9:zstd16,9:xz9,9:bzip3")]
    levels: Vec<tables::Pair>,
    /// Measure the levels on inputs of this many bytes, cut from each file
    #[arg(long, value_name = "BYTES")]
    cut: Option<NonZero<usize>>,
    /// How long each part in memory spends on each file
    #[arg(long, default_value_t = 1500)]
    milliseconds: u64,
    /// Time whole commands too, and draw their sizes against their speeds in this SVG file
    #[arg(long, value_name = "SVG")]
    plot: Option<PathBuf>,
    /// How large the commands' input is: the files, repeated
    #[arg(long, default_value_t = 280)]
    megabytes: usize,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Whole commands, on all cores
    Commands,
    /// Whole commands against flac, optipng and cjxl, on the files that they read
    Specialists,
    /// Levels against zstd, xz and bzip3, or against each other
    Levels,
    /// -1 against huff0, on inputs of 4 KiB
    Small,
    /// -1 against huff0, on whole files
    Huff0,
}

pub struct File {
    /// Safe to print.
    name: String,
    bytes: Vec<u8>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let files: Vec<File> = paths(&args.files)?.iter().map(read).collect::<Result<_>>()?;
    ensure!(!files.is_empty(), "there are no files to measure on");
    let chosen = Kernel::from_env().context("HUFF_KERNEL")?;
    let kernels = if std::env::var_os("HUFF_KERNEL").is_some() { vec![chosen] } else { Kernel::available() };
    let duration = Duration::from_millis(args.milliseconds);
    let wanted = |part: Part| args.only.is_none_or(|only| only == part);

    if args.only == Some(Part::Commands) || (args.only.is_none() && args.plot.is_some()) {
        let results = commands::compare(&files, args.megabytes)?;
        if let Some(path) = &args.plot {
            std::fs::write(path, plot::draw(&results)).with_context(|| format!("{path:?}"))?;
        }
    }
    if wanted(Part::Specialists) {
        specialists::compare(&files)?;
    }
    if wanted(Part::Levels) {
        tables::levels(&files, chosen, &args.levels, args.cut.map_or(usize::MAX, NonZero::get), duration);
    }
    if wanted(Part::Small) {
        println!("\n-1 against huff0, on inputs of 4 KiB");
        tables::against_huff0(&files, &kernels, 4096, "mean at 4 KiB:", duration);
    }
    if wanted(Part::Huff0) {
        println!("\n-1 against huff0, on whole files");
        tables::against_huff0(&files, &kernels, usize::MAX, "geomean", duration);
    }
    Ok(())
}

/// With the files of each folder in its place, by name.
fn paths(given: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for path in given {
        if path.is_dir() {
            let entries =
                path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
            let mut inside: Vec<PathBuf> = entries.with_context(|| format!("{path:?}"))?;
            inside.sort();
            paths.extend(inside.into_iter().filter(|path| path.is_file()));
        } else {
            paths.push(path.clone());
        }
    }
    Ok(paths)
}

fn read(path: &PathBuf) -> Result<File> {
    let bytes = std::fs::read(path).with_context(|| format!("{path:?}"))?;
    ensure!(!bytes.is_empty(), "{path:?}: an empty file has no speed");
    let name = path.file_name().unwrap_or_default().to_string_lossy().escape_debug().to_string();
    Ok(File { name, bytes })
}
