//! `--steps`: each merge of Huffman's method, or each split of Fano's.

use std::io;
use std::iter;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::cli::designer::codebook::Codebook;
use crate::cli::designer::names::shown;
use crate::cli::designer::output::number::decimal;
use crate::cli::designer::output::{Out, columns, json};
use crate::code::{Design, Merge, Node, Side};

pub(super) const NO_MERGES: &str =
    "the length cap changes this code, so package-merge made it, not Huffman's merges";
/// A longer list of symbols is shown by its ends.
const MOST_NAMES: usize = 16;

pub(super) enum Steps<'a> {
    Merges(Vec<Merge>),
    Splits(Vec<[Side<'a>; 2]>),
}

impl<'a> Steps<'a> {
    pub(super) fn of(design: &'a Design, book: &Codebook) -> Result<Self> {
        if let Some(splits) = design.splits() {
            // A symbol is named in one split for each of its digits.
            let digits: u64 = book.code.lengths().iter().copied().map(u64::from).sum();
            book.check_names(digits.div_ceil(book.code.lengths().len() as u64))?;
            return Ok(Self::Splits(splits));
        }
        design.merges().map(Self::Merges).with_context(|| format!("--steps: {NO_MERGES}"))
    }

    pub(super) fn write_text(&self, out: &mut Out, book: &Codebook) -> io::Result<()> {
        match self {
            Self::Merges(merges) => write_merges(out, book, merges)?,
            Self::Splits(splits) => write_splits(out, book, splits)?,
        }
        writeln!(out)
    }

    pub(super) fn write_json(&self, object: &mut json::Object, book: &Codebook) -> io::Result<()> {
        match self {
            Self::Merges(merges) => object.rows("steps", json_merges(book, merges)),
            Self::Splits(splits) => object.rows("steps", json_splits(book, splits)),
        }
    }
}

fn write_merges(out: &mut Out, book: &Codebook, merges: &[Merge]) -> io::Result<()> {
    let describe = |&node: &Node| {
        let (name, probability) = match node {
            Node::Symbol(symbol) => (shown(&book.name(symbol)), book.probability(symbol).unwrap_or_default()),
            Node::Merge(index) => (format!("#{}", index + 1), merges[index].probability.clone()),
        };
        format!("{name} ({})", decimal(probability.to_f64()))
    };
    let rows = merges.iter().zip(1..).map(|(merge, step): (_, usize)| {
        let mut parts: Vec<String> = merge.children.iter().map(describe).collect();
        parts.extend(
            Some(unused(book, merge)).filter(|&count| count > 0).map(|count| format!("{count} unused")),
        );
        vec![format!("#{step}"), parts.join(" + "), decimal(merge.probability.to_f64())]
    });
    columns::write(out, &[], iter::once(columns::row(["step", "merges", "sum"])).chain(rows))
}

#[derive(Serialize)]
struct JsonMerge {
    step: usize,
    symbols: Vec<String>,
    /// The earlier steps whose subtrees this one merges.
    steps: Vec<usize>,
    unused_leaves: usize,
    probability: f64,
    probability_exact: String,
}

fn json_merges(book: &Codebook, merges: &[Merge]) -> impl Iterator<Item = JsonMerge> {
    merges.iter().zip(1..).map(|(merge, step)| {
        let (mut symbols, mut steps) = (Vec::new(), Vec::new());
        for &child in &merge.children {
            match child {
                Node::Symbol(symbol) => symbols.push(book.name(symbol)),
                Node::Merge(index) => steps.push(index + 1),
            }
        }
        let (probability, probability_exact) = (merge.probability.to_f64(), merge.probability.to_string());
        JsonMerge { step, symbols, steps, unused_leaves: unused(book, merge), probability, probability_exact }
    })
}

fn unused(book: &Codebook, merge: &Merge) -> usize {
    book.code.radix() as usize - merge.children.len()
}

fn write_splits(out: &mut Out, book: &Codebook, splits: &[[Side; 2]]) -> io::Result<()> {
    let describe = |side: &Side| {
        let name = |symbol| shown(&book.name(symbol));
        let mut names: Vec<String> = side.symbols().take(MOST_NAMES).map(name).collect();
        if side.symbols().len() > MOST_NAMES {
            names.truncate(MOST_NAMES / 2);
            names.push("…".into());
            names.extend(side.symbols().next_back().map(name));
        }
        format!("{} ({})", names.join(", "), decimal(side.probability.to_f64()))
    };
    let rows = splits.iter().zip(1..).map(|([heavy, light], step): (_, usize)| {
        let difference = heavy.probability.distance_to(&light.probability);
        vec![format!("#{step}"), describe(heavy), describe(light), decimal(difference.to_f64())]
    });
    columns::write(out, &[], iter::once(columns::row(["step", "splits", "from", "difference"])).chain(rows))
}

#[derive(Serialize)]
struct JsonSplit {
    step: usize,
    sides: [JsonSide; 2],
}

#[derive(Serialize)]
struct JsonSide {
    symbols: Vec<String>,
    probability: f64,
    probability_exact: String,
}

fn json_splits(book: &Codebook, splits: &[[Side; 2]]) -> impl Iterator<Item = JsonSplit> {
    let side = move |side: &Side| JsonSide {
        symbols: side.symbols().map(|symbol| book.name(symbol)).collect(),
        probability: side.probability.to_f64(),
        probability_exact: side.probability.to_string(),
    };
    splits.iter().zip(1..).map(move |(sides, step)| JsonSplit { step, sides: sides.each_ref().map(side) })
}
