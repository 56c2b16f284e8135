//! `huff code`: design a prefix code.

mod compare;
mod own;
mod score;
mod steps;
mod summary;
mod units;
mod weights;

use std::process::ExitCode;

use anyhow::{Context, Result, bail};

use super::codebook::{Codebook, Format, MessageArgs};
use super::output::{self, Out};
use crate::cli::report::Usage;
use crate::code::{Designer, Method, Variance};
use own::OwnArgs;
use steps::{NO_MERGES, Steps};
use summary::CodeSummary;
use weights::WeightArgs;

const EXAMPLES: &str = "\
Examples:
  huff code 0.4 0.2 0.2 0.1 0.1              the Huffman code of least variance
  huff code a=1/3 b=25% c=7 --format tree    named symbols, drawn as a tree
  huff code 0.9 0.1 --extension 3 --compare  methods and block sizes side by side
  huff code --table letters.csv --radix 3    weights from a table, in three digits
  huff code --count book.txt --max-length 9  a file's bytes, no codeword over 9 bits
  huff code 0.5 0.3 0.2 --words 0 10 110     score your own code against the best
  huff code a=5 b=2 r=2 --encode abba        use the code";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    weights: WeightArgs,

    /// The number of code digits, from 2 to 36
    #[arg(long, value_name = "D", default_value_t = 2, value_parser = clap::value_parser!(u32).range(2..=36))]
    radix: u32,

    /// Code blocks of N symbols
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    extension: u32,

    /// Which optimal code to pick when weights tie [default: min]
    #[arg(long, value_enum)]
    variance: Option<VarianceArg>,

    /// The best code with no codeword longer than L
    #[arg(long, value_name = "L", value_parser = clap::value_parser!(u32).range(1..))]
    max_length: Option<u32>,

    /// How lengths are chosen [default: huffman]
    #[arg(long, value_enum)]
    method: Option<MethodArg>,

    /// Set the methods, both tie rules, and extensions 1 to N side by side
    #[arg(long)]
    compare: bool,

    /// Show each merge of Huffman's method, or each split of Fano's
    #[arg(long)]
    steps: bool,

    /// Which tree gives the codewords, and is drawn [default: canonical]
    #[arg(long, value_enum)]
    tree: Option<TreeArg>,

    #[command(flatten)]
    own: OwnArgs,

    #[command(flatten)]
    message: MessageArgs,

    /// How to print the code
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum VarianceArg {
    Min,
    Max,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum MethodArg {
    Huffman,
    Fano,
    Shannon,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum TreeArg {
    /// The words count up from zero, shortest first
    Canonical,
    /// The tree as --steps builds it, which is the one drawn by hand
    #[value(alias = "split")]
    Merged,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    run_into(&mut output::standard()?, args)
}

pub(super) fn run_into(out: &mut Out, args: Args) -> Result<ExitCode> {
    args.check()?;
    let (alphabet, source) = args.weights.read()?;
    if args.compare {
        compare::print(out, &args, &alphabet, &source)?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut design = args.designer().design(&source)?;
    if args.own.is_given() {
        let decodes = score::print(out, &args, &alphabet, &design)?;
        return Ok(if decodes { ExitCode::SUCCESS } else { ExitCode::FAILURE });
    }
    if args.tree == Some(TreeArg::Merged) {
        design = design.as_built().with_context(|| format!("--tree merged: {NO_MERGES}"))?;
    }
    let book = Codebook { alphabet: &alphabet, code: design.code(), design: Some(&design) };
    let steps = args.steps.then(|| Steps::of(&design, &book)).transpose()?;
    let summary = CodeSummary { args: &args, book: &book, source: &source, design: &design, steps };
    book.print(out, args.format, &args.message, &summary)?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn method(&self) -> Method {
        match self.method {
            None | Some(MethodArg::Huffman) => Method::Huffman,
            Some(MethodArg::Fano) => Method::Fano,
            Some(MethodArg::Shannon) => Method::Shannon,
        }
    }

    fn designer(&self) -> Designer {
        let designer = Designer::new().radix(self.radix).extension(self.extension).method(self.method());
        let designer = match self.variance {
            Some(VarianceArg::Min) => designer.variance(Variance::Min),
            Some(VarianceArg::Max) => designer.variance(Variance::Max),
            None => designer,
        };
        self.max_length.into_iter().fold(designer, Designer::max_length)
    }

    /// Refuses the options that do not go together, before any input is read.
    fn check(&self) -> Result<()> {
        self.designer().check().map_err(|error| Usage(error.to_string()))?;
        self.message.check(self.format)?;
        let format_is = |formats: &[Format]| formats.contains(&self.format);
        let reason = if self.compare && (self.method.is_some() || self.variance.is_some()) {
            "--compare shows every method and both tie rules, so it takes no --method or --variance"
        } else if self.compare && (self.steps || self.message.is_given()) {
            "--compare shows several codes, but --steps, --encode and --decode need just one"
        } else if self.compare && !format_is(&[Format::Table, Format::Json, Format::Csv]) {
            "--compare shows several codes, and a tree only one: use --format table, json or csv"
        } else if self.compare && self.tree.is_some() {
            "--compare shows several codes, but --tree needs just one"
        } else if self.own.is_given() && (self.compare || self.steps || self.tree.is_some()) {
            "--words and --lengths give the code, so there is none to design with --compare, --steps or --tree"
        } else if self.own.is_given() && (self.method.is_some() || self.variance.is_some()) {
            "--words and --lengths are scored against the best code, so they take no --method or --variance"
        } else if (self.steps || self.tree == Some(TreeArg::Merged)) && self.method() == Method::Shannon {
            "Shannon's method takes each length from a formula, so it has no steps to show or to draw"
        } else if self.steps && !format_is(&[Format::Table, Format::Tree, Format::Json]) {
            "this format has no place for --steps: use --format table, tree or json"
        } else if self.steps && self.message.is_given() && self.format != Format::Json {
            "--encode and --decode print only the message: use --format json to get --steps too"
        } else {
            return Ok(());
        };
        bail!(Usage(reason.into()))
    }
}
