//! The three places that weights come from: arguments, a table, or a file's bytes.

use std::io::Read;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::Kernel;
use crate::cli::designer::analyze::{Histogram, Input, for_each_block};
use crate::cli::designer::codebook::Alphabet;
use crate::cli::designer::names::{quoted, split_name};
use crate::cli::designer::table::{self, Hints, respelt};
use crate::cli::report::say;
use crate::code::Source;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("source").args(["weights", "table", "count"]).required(true))]
pub(super) struct WeightArgs {
    /// Weights such as 7, 0.25, 1/3 or 25%, each with an optional NAME= in front
    #[arg(value_name = "WEIGHT", allow_negative_numbers = true)]
    weights: Vec<String>,

    /// Read symbols and weights from a table: CSV, TSV, spaces, `uniq -c` or JSON; - is standard input
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,

    #[command(flatten)]
    hints: Hints,

    /// Take the weights from how often each byte occurs in FILE; - is standard input
    #[arg(long, value_name = "FILE")]
    count: Option<PathBuf>,
}

impl WeightArgs {
    pub(super) fn read(&self) -> Result<(Alphabet, Source)> {
        if let Some(path) = &self.table {
            let input = Input(path);
            input.read(|reader| self.read_table(reader, &input.name()))
        } else if let Some(path) = &self.count {
            let kernel = Kernel::from_env()?;
            Input(path).read(|reader| count_bytes(reader, kernel))
        } else {
            let parse = |argument: &String| {
                let weight = split_name(argument).1;
                respelt(weight)
                    .as_deref()
                    .unwrap_or(weight)
                    .parse()
                    .with_context(|| format!("the weight {}", quoted(argument)))
            };
            let source = Source::collect(self.weights.iter().map(parse))?;
            Ok((Alphabet::of_arguments(&self.weights)?, source))
        }
    }

    fn read_table(&self, reader: impl Read, name: &str) -> Result<(Alphabet, Source)> {
        let table = table::read(reader, &self.hints)?;
        table.notes.iter().for_each(|note| say(format_args!("{name}: note: {note}")));
        let alphabet =
            table.names.map_or_else(|| Alphabet::unnamed(table.source.symbol_count()), Alphabet::new);
        Ok((alphabet, table.source))
    }
}

fn count_bytes(reader: impl Read, kernel: Kernel) -> Result<(Alphabet, Source)> {
    let mut histogram = Histogram::default();
    for_each_block(reader, |block| {
        histogram.add(&Histogram::of(block, kernel));
        Ok(())
    })?;
    let (bytes, counts): (Vec<u8>, Vec<u64>) = histogram.present().unzip();
    ensure!(!bytes.is_empty(), "it is empty, so there are no bytes to count");
    Ok((Alphabet::of_bytes(bytes), Source::new(counts)?))
}
