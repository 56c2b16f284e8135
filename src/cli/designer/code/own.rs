//! `--words` and `--lengths`: the user's own code, matched to the symbols.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use crate::cli::designer::codebook::Codebook;
use crate::cli::designer::names::{parse_length, quoted, split_name};
use crate::code::Code;

#[derive(clap::Args)]
pub(super) struct OwnArgs {
    /// Score these codewords, given in the symbols' order or as NAME=WORD
    #[arg(long, value_name = "WORD", num_args = 1.., conflicts_with = "lengths")]
    words: Vec<String>,

    /// Score these codeword lengths, given in the symbols' order or as NAME=LENGTH
    #[arg(long, value_name = "LENGTH", num_args = 1.., allow_negative_numbers = true)]
    lengths: Vec<String>,
}

pub(super) enum Own {
    Words(Code),
    Lengths(Vec<u32>),
}

impl OwnArgs {
    pub(super) fn is_given(&self) -> bool {
        !self.words.is_empty() || !self.lengths.is_empty()
    }

    /// One word or length for each of those in `book`.
    pub(super) fn read(&self, book: &Codebook) -> Result<Own> {
        if self.words.is_empty() {
            let lengths =
                in_order(&self.lengths, book).and_then(|given| given.into_iter().map(parse_length).collect());
            return Ok(Own::Lengths(lengths.context("--lengths")?));
        }
        let code = |words: Vec<&str>| {
            Ok(Code::from_words(words.into_iter().map(|word| split_name(word).1), book.code.radix())?)
        };
        in_order(&self.words, book).and_then(code).map(Own::Words).context("--words")
    }
}

fn in_order<'a>(arguments: &'a [String], book: &Codebook) -> Result<Vec<&'a str>> {
    let given: Vec<&str> = arguments.iter().flat_map(|argument| listed_in(argument)).collect();
    let count = book.code.lengths().len();
    let kind = if count == book.alphabet.len() { "symbols" } else { "blocks" };
    ensure!(given.len() == count, "{} given, but the number of {kind} is {count}", given.len());
    if given.iter().all(|item| split_name(item).0.is_none()) {
        return Ok(given);
    }

    book.check_names(1)?;
    let places: HashMap<String, usize> = (0..count).map(|index| (book.name(index), index)).collect();
    let mut ordered = vec![None; count];
    for item in given {
        let name =
            split_name(item).0.with_context(|| format!("{} has no NAME=, but others do", quoted(item)))?;
        let &place = places.get(name).with_context(|| format!("{} is none of the {kind}", quoted(name)))?;
        ensure!(ordered[place].replace(item).is_none(), "{} is given twice", quoted(name));
    }
    Ok(ordered.into_iter().flatten().collect())
}

/// The items of `0,10,11` or `a=0,b=1`. In `a,b=0` the comma is part of a name.
fn listed_in(argument: &str) -> Vec<&str> {
    let items: Vec<&str> = argument.split(',').map(str::trim).filter(|item| !item.is_empty()).collect();
    let is_named = |item: &&str| split_name(item).0.is_some_and(|name| !name.is_empty());
    let is_list = argument.contains(',') && (!argument.contains('=') || items.iter().all(is_named));
    if is_list { items } else { vec![argument] }
}
