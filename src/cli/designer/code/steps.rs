//! `--steps`: each merge of Huffman's method.

use std::io::{self, Write};
use std::iter;

use serde::Serialize;

use crate::cli::designer::codebook::{Codebook, shown};
use crate::cli::designer::output::number::decimal;
use crate::cli::designer::output::{Out, columns, json};
use crate::code::{Merge, Node};

pub(super) fn write_text(out: &mut Out, book: &Codebook, merges: &[Merge]) -> io::Result<()> {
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
    columns::write(out, &[], iter::once(columns::row(["step", "merges", "sum"])).chain(rows))?;
    writeln!(out)
}

#[derive(Serialize)]
struct Step {
    step: usize,
    symbols: Vec<String>,
    /// The earlier steps whose subtrees this one merges.
    steps: Vec<usize>,
    unused_leaves: usize,
    probability: f64,
    probability_exact: String,
}

pub(super) fn write_json(object: &mut json::Object, book: &Codebook, merges: &[Merge]) -> io::Result<()> {
    let steps = merges.iter().zip(1..).map(|(merge, step)| {
        let (mut symbols, mut steps) = (Vec::new(), Vec::new());
        for &child in &merge.children {
            match child {
                Node::Symbol(symbol) => symbols.push(book.name(symbol)),
                Node::Merge(index) => steps.push(index + 1),
            }
        }
        let (probability, probability_exact) = (merge.probability.to_f64(), merge.probability.to_string());
        Step { step, symbols, steps, unused_leaves: unused(book, merge), probability, probability_exact }
    });
    object.rows("steps", steps)
}

fn unused(book: &Codebook, merge: &Merge) -> usize {
    book.code.radix() as usize - merge.children.len()
}
