//! What `huff code` and `huff kraft` share: a code with names for its symbols, in every format.

mod alphabet;
mod dot;
mod message;
mod svg;
mod text_tree;
mod tree;
mod verdict;

use std::io;
use std::iter;

use anyhow::{Result, bail};
use serde::Serialize;

pub(super) use alphabet::Alphabet;
pub(super) use message::MessageArgs;
pub(super) use verdict::WordsVerdict;

use super::names::shown;
use super::output::{self, Out, columns, csv, json, number};
use crate::code::{Code, Design, Fraction};
use tree::Tree;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// Aligned columns, then a summary
    Table,
    /// The code's tree, drawn in text, then a summary
    Tree,
    /// Everything, with exact fractions
    Json,
    /// One row for each symbol
    Csv,
    /// The tree, for Graphviz
    Dot,
    /// The tree, as a picture
    Svg,
}

/// What a command has to say about a code, beyond its words.
pub(super) trait Summary {
    fn write_text(&self, out: &mut Out) -> io::Result<()>;
    fn write_json(&self, object: &mut json::Object) -> io::Result<()>;
}

pub(super) struct Codebook<'a> {
    pub alphabet: &'a Alphabet,
    pub code: &'a Code,
    /// `None` for a code that was given rather than designed, and so has no probabilities.
    pub design: Option<&'a Design>,
}

/// One of the `symbols` in JSON.
#[derive(Serialize)]
pub(super) struct JsonSymbol {
    pub symbol: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability_exact: Option<String>,
    pub length: u32,
    pub codeword: Option<String>,
}

/// For lengths whose Kraft sum is above 1. Fails in a format that shows nothing but a code.
pub(super) fn print_without_code(
    out: &mut Out,
    format: Format,
    message: &MessageArgs,
    radix: u32,
    kraft_sum: &Fraction,
    summary: &impl Summary,
    symbols: impl Iterator<Item = JsonSymbol>,
) -> Result<()> {
    match format {
        Format::Table | Format::Tree if !message.is_given() => {
            output::print(out, |out| summary.write_text(out))
        }
        Format::Json if !message.is_given() => output::print(out, |out| {
            json::write(out, |object| {
                object.field("radix", radix)?;
                summary.write_json(object)?;
                object.rows("symbols", symbols)
            })
        }),
        _ => bail!("no prefix code has these lengths: their Kraft sum, {kraft_sum}, is above 1"),
    }
}

impl Codebook<'_> {
    pub(super) fn print(
        &self,
        out: &mut Out,
        format: Format,
        message: &MessageArgs,
        summary: &impl Summary,
    ) -> Result<()> {
        let answer = message.answer(self)?;
        if answer.is_none() || format == Format::Json {
            self.check_names(1)?;
        }
        match (format, &answer) {
            (Format::Json, _) => output::print(out, |out| {
                json::write(out, |object| {
                    object.field("radix", self.code.radix())?;
                    summary.write_json(object)?;
                    answer.iter().try_for_each(|answer| answer.write_json(object))?;
                    object.rows("symbols", self.indices().map(|index| self.json_symbol(index)))
                })
            }),
            (_, Some(answer)) => output::print(out, |out| answer.write_text(out)),
            (Format::Table, None) => {
                output::print(out, |out| self.write_table(out).and_then(|()| summary.write_text(out)))
            }
            (Format::Csv, None) => output::print(out, |out| self.write_csv(out)),
            (Format::Tree | Format::Dot | Format::Svg, None) => {
                let tree = Tree::new(self)?;
                output::print(out, |out| match format {
                    Format::Dot => dot::write(out, &tree),
                    Format::Svg => svg::write(out, &tree),
                    _ => text_tree::write(out, &tree).and_then(|()| summary.write_text(out)),
                })
            }
        }
    }

    /// Refuses output that would name every symbol or block so many times.
    pub(super) fn check_names(&self, times: u64) -> Result<()> {
        let extension = self.design.map_or(1, Design::extension);
        let blocks_for_each = self.indices().len() / self.alphabet.len();
        self.alphabet.check_listing(times * u64::from(extension) * blocks_for_each as u64)
    }

    fn indices(&self) -> std::ops::Range<usize> {
        0..self.code.lengths().len()
    }

    /// The name of the symbol, or block of symbols, that has this codeword.
    pub(super) fn name(&self, index: usize) -> String {
        match self.design {
            Some(design) if design.extension() > 1 => self.alphabet.spell(design.block(index)),
            _ => self.alphabet.name(index).to_owned(),
        }
    }

    /// The symbols that these codewords stand for.
    fn symbols_of(&self, words: &[usize]) -> Vec<usize> {
        match self.design {
            Some(design) => words.iter().flat_map(|&index| design.block(index)).collect(),
            None => words.to_vec(),
        }
    }

    pub(super) fn probability(&self, index: usize) -> Option<Fraction> {
        self.design.map(|design| design.blocks().probability(index))
    }

    fn headings(&self) -> Vec<String> {
        let probability = self.design.map(|_| "probability");
        columns::row(iter::once("symbol").chain(probability).chain(["length", "codeword"]))
    }

    fn cells(&self, index: usize, name: fn(&str) -> String, number: fn(f64) -> String) -> Vec<String> {
        let word = self.code.word(index);
        let mut cells = Vec::with_capacity(4);
        cells.push(name(&self.name(index)));
        cells.extend(self.probability(index).map(|probability| number(probability.to_f64())));
        cells.extend([word.length().to_string(), word.to_string()]);
        cells
    }

    fn write_table(&self, out: &mut Out) -> io::Result<()> {
        let headings = self.headings();
        let length_column = headings.len() - 2;
        let rows = self.indices().map(|index| self.cells(index, shown, number::decimal));
        columns::write(out, &[length_column], iter::once(headings).chain(rows))?;
        writeln!(out)
    }

    fn write_csv(&self, out: &mut Out) -> io::Result<()> {
        let rows =
            self.indices().map(|index| self.cells(index, csv::text_cell, |number| format!("{number:?}")));
        iter::once(self.headings()).chain(rows).try_for_each(|row| writeln!(out, "{}", row.join(",")))
    }

    pub(super) fn wordless(&self, index: usize, length: u32) -> JsonSymbol {
        JsonSymbol { length, codeword: None, ..self.json_symbol(index) }
    }

    fn json_symbol(&self, index: usize) -> JsonSymbol {
        let probability = self.probability(index);
        JsonSymbol {
            symbol: self.name(index),
            probability: probability.as_ref().map(Fraction::to_f64),
            probability_exact: probability.as_ref().map(Fraction::to_string),
            length: self.code.lengths()[index],
            codeword: Some(self.code.word(index).to_string()),
        }
    }
}
