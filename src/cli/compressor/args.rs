//! The compressor's arguments.

use std::ops::Range;
use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use super::level::LevelFlags;
use super::range::parse_range;

// The arguments without a subcommand, as gzip takes them.
#[derive(Args)]
pub(crate) struct ShortForm {
    /// Decompress each FILE.huf to FILE
    #[arg(short, long, alias = "uncompress")]
    pub decompress: bool,
    /// Decode and verify, and write nothing
    #[arg(short, long, conflicts_with_all = ["list", "output", "range", "recover"])]
    pub test: bool,
    /// Show the sizes of archives
    #[arg(short, long, conflicts_with_all = ["output", "range", "recover"])]
    pub list: bool,
    /// With -l: how to print
    #[arg(long, value_enum, requires = "list")]
    pub format: Option<ListFormat>,
    #[command(flatten)]
    pub outputs: Outputs,
    #[command(flatten)]
    pub level: LevelFlags,
    #[command(flatten)]
    pub salvage: Salvage,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Args)]
pub(crate) struct Inputs {
    /// The files to read; none, or -, is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// Replace existing files, and allow terminals and block devices
    #[arg(short, long)]
    pub force: bool,
    /// Work on the regular files in directories, following no links
    #[arg(short, long)]
    pub recursive: bool,
    /// Use at most N threads; 0 is one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// Show no progress and no warnings
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Report on each file; when listing, on each block
    #[arg(short, long)]
    pub verbose: bool,
    /// Has no effect: an archive never holds a name or a time
    #[arg(short, long)]
    no_name: bool,
    /// Has no effect: files are always read, never mapped
    #[arg(long)]
    no_mmap: bool,
}

#[derive(Args, Default)]
pub(crate) struct Outputs {
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub stdout: bool,
    /// Write to PATH; for one input only
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Keep the input (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove the input once its output is safely on disk
    #[arg(long)]
    pub rm: bool,
}

#[derive(Args)]
pub(crate) struct Salvage {
    /// Go on past damage, with zeros for what is lost; needs -c or -o
    #[arg(long, conflicts_with = "range")]
    pub recover: bool,
    /// Decompress only these bytes, such as 1G:4K; needs -c or -o
    #[arg(long, value_name = "START:LENGTH", value_parser = parse_range)]
    pub range: Option<Range<u64>>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum ListFormat {
    #[default]
    Table,
    Json,
}
