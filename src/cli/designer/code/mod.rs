//! `huff code`: design a prefix code.

mod compare;
mod steps;
mod summary;
mod weights;

use std::process::ExitCode;

use anyhow::{Context, Result, bail};

use super::codebook::{Codebook, Format, MessageArgs};
use crate::cli::report::Usage;
use crate::code::{Designer, Method, Variance};
use summary::CodeSummary;
use weights::WeightArgs;

const EXAMPLES: &str = "\
Examples:
  huff code 0.4 0.2 0.2 0.1 0.1              the Huffman code of least variance
  huff code a=1/3 b=25% c=7 --format tree    named symbols, drawn as a tree
  huff code 0.9 0.1 --extension 3 --compare  methods and block sizes side by side
  huff code --table letters.csv --radix 3    weights from a table, in three digits
  huff code --count book.txt --max-length 9  a file's bytes, no codeword over 9 bits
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

    /// Show each merge of Huffman's method
    #[arg(long)]
    steps: bool,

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

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    args.check()?;
    let (alphabet, source) = args.weights.read()?;
    if args.compare {
        compare::print(&args, &alphabet, &source)?;
        return Ok(ExitCode::SUCCESS);
    }
    let design = args.designer().design(&source)?;
    let book = Codebook { alphabet: &alphabet, code: design.code(), design: Some(&design) };
    let no_merges =
        "--steps: the length cap changes this code, so package-merge made it, not Huffman's merges";
    let merges = args.steps.then(|| design.merges().context(no_merges)).transpose()?;
    let summary = CodeSummary { args: &args, book: &book, source: &source, design: &design, merges };
    book.print(args.format, &args.message, &summary)?;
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
        } else if self.steps && self.method() != Method::Huffman {
            "--steps shows merges, and only Huffman's method merges"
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
