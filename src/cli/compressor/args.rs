//! The compressor's arguments. The hidden ones and most aliases are other compressors' spellings.
//!
//! A long flag may be cut short. An alias such as `m` keeps that working where a later flag starts the same.

use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};

use super::level::LevelFlags;
use super::size::{Slice, parse_memory, parse_size, parse_slice};
use super::suffix::Suffix;
use super::window::{Long, Window};

// The arguments without a subcommand, as gzip takes them.
#[derive(Args)]
pub(crate) struct ShortForm {
    /// Compress each FILE to FILE.huf (the default)
    #[arg(short = 'z', long, overrides_with_all = ["decompress", "test", "list"])]
    compress: bool,
    /// Decompress each FILE.huf to FILE
    #[arg(short, long, alias = "uncompress")]
    pub decompress: bool,
    /// Decode and verify, and write nothing; with --recover, report all that is lost
    #[arg(short, long, conflicts_with_all = ["output", "range"])]
    pub test: bool,
    /// Show the sizes of archives; with -t, verify them too
    #[arg(short, long, conflicts_with_all = ["output", "range", "recover"])]
    pub list: bool,
    /// Pick a small base from the sample FILEs, for use with --base; needs -o or -c
    #[arg(long, conflicts_with_all = ["decompress", "test", "list", "rm", "base", "long", "rsyncable", "flush_timeout"])]
    pub train: bool,
    /// With --train: the most bytes in the base, up to 1M [default: 110K]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, requires = "train")]
    pub maxdict: Option<u64>,
    /// With -l: how to print
    #[arg(long, value_enum, requires = "list")]
    pub format: Option<ListFormat>,
    /// Print the licence
    #[arg(short = 'L', long)]
    pub license: bool,
    #[command(flatten)]
    pub outputs: Outputs,
    #[command(flatten)]
    pub level: LevelFlags,
    #[command(flatten)]
    pub encoding: Encoding,
    #[command(flatten)]
    pub salvage: Salvage,
    #[command(flatten)]
    pub decoding: Decoding,
    #[command(flatten)]
    pub inputs: Inputs,
}

// The arguments of `huff test`.
#[derive(Args)]
#[command(mut_arg("recursive", |flag| flag.aliases(["re", "rec"])))]
pub(crate) struct Testing {
    /// Go on past damage, and report all that --recover would lose
    #[arg(long)]
    pub recover: bool,
    /// Has no effect: testing removes nothing
    #[arg(long, hide = true)]
    rm: bool,
    #[command(flatten)]
    pub decoding: Decoding,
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
    /// Name archives with SUFFIX in place of .huf
    #[arg(short = 'S', long, allow_hyphen_values = true)]
    #[arg(value_parser = OsStringValueParser::new().try_map(Suffix::new))]
    pub suffix: Option<Suffix>,
    /// Store only what differs from FILE, an older version or a dictionary; decompressing needs it too
    #[arg(short = 'D', long, visible_alias = "patch-from", alias = "patch-apply")]
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub base: Option<PathBuf>,
    /// Find repeats up to 128 MiB back, or 2^N bytes for N from 24 to 31; above 27, decompressing needs it too
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "27")]
    #[arg(value_parser = Long::parse)]
    pub long: Option<Long>,
    /// Use at most N threads; 0 is one for each core
    #[arg(short = 'T', long, short_alias = 'p', alias = "processes", value_name = "N", default_value_t = 0)]
    pub threads: usize,
    #[arg(long, hide = true, overrides_with = "threads")]
    pub single_thread: bool,
    /// Use no more threads than fit in SIZE, such as 200M
    #[arg(short = 'M', long, value_name = "SIZE", value_parser = parse_memory)]
    #[arg(aliases = ["m", "memlimit", "memlimit-compress", "memlimit-decompress", "memlimit-mt-decompress"])]
    pub memory: Option<u64>,
    /// Read files, rather than map those of 1 MiB or more
    #[arg(long)]
    pub no_mmap: bool,
    /// Show no progress and no warnings
    #[arg(short, long, alias = "silent", overrides_with = "verbose")]
    pub quiet: bool,
    /// Report on each file; when listing, on each block
    #[arg(short, long)]
    pub verbose: bool,
    /// Show progress at once, wherever the output goes; --no-progress never does
    #[arg(long, overrides_with = "no_progress")]
    pub progress: bool,
    #[arg(long, hide = true)]
    pub no_progress: bool,
    #[command(flatten)]
    pub lists: FileLists,
}

#[derive(Args)]
pub(crate) struct FileLists {
    /// Also work on the files that LIST names, one on each line
    #[arg(long, value_name = "LIST", value_hint = ValueHint::FilePath)]
    pub filelist: Vec<PathBuf>,
    #[arg(long = "files", hide = true, num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    pub by_lines: Vec<PathBuf>,
    #[arg(long = "files0", hide = true, num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    pub by_zeros: Vec<PathBuf>,
}

#[derive(Args, Default)]
pub(crate) struct Outputs {
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", group = "place")]
    pub stdout: bool,
    /// Write to PATH; for one input only
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath, group = "place")]
    pub output: Option<PathBuf>,
    /// Put the outputs in DIR
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, group = "place")]
    pub output_dir_flat: Option<PathBuf>,
    /// Put the outputs in DIR, each under the path of its input
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, group = "place")]
    pub output_dir_mirror: Option<PathBuf>,
    /// Keep the input (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove the input once its output is safely on disk
    #[arg(long)]
    pub rm: bool,
    /// Wait until each output is safely on disk
    #[arg(long, short_alias = 'Y')]
    pub synchronous: bool,
    /// When decompressing, write zeros rather than leave holes
    #[arg(long, overrides_with = "sparse")]
    pub no_sparse: bool,
    #[arg(long, hide = true)]
    sparse: bool,
    #[arg(long, hide = true, alias = "pa", overrides_with = "no_pass_through")]
    pub pass_through: bool,
    #[arg(long, hide = true)]
    pub no_pass_through: bool,
    #[arg(long, hide = true)]
    pub exclude_compressed: bool,
}

#[derive(Args, Default)]
pub(crate) struct Encoding {
    #[command(flatten)]
    pub window: Window,
    /// Start afresh where the content says, so that rsync sends little of an archive whose data changed little
    #[arg(long, short_alias = 'R')]
    pub rsyncable: bool,
    /// When a pipe pauses, write out all that it gave, at most MS milliseconds after it came
    #[arg(long, value_name = "MS")]
    pub flush_timeout: Option<u32>,
}

#[derive(Args, Default)]
pub(crate) struct Decoding {
    /// Fail rather than decompress more than SIZE from one input
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_size: Option<u64>,
}

#[derive(Args)]
pub(crate) struct Salvage {
    /// Go on past damage, with zeros for what is lost; needs -c or -o
    #[arg(long, conflicts_with = "range")]
    pub recover: bool,
    /// Decompress only these bytes, such as 1G:4K, or -4K: for the last; needs -c or -o
    #[arg(long, value_name = "START:LENGTH", value_parser = parse_slice, allow_hyphen_values = true)]
    pub range: Option<Slice>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum ListFormat {
    #[default]
    Table,
    Json,
}
