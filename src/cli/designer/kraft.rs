//! `huff kraft`: check codeword lengths, or codewords.

use std::io;
use std::process::ExitCode;

use anyhow::Result;

use super::codebook::{
    Alphabet, Codebook, Format, JsonSymbol, MessageArgs, Summary, WordsVerdict, print_without_code,
};
use super::names::{parse_length, split_name};
use super::output::number::decimal;
use super::output::{self, Out, columns, json};
use crate::code::{Code, Fraction, kraft_sum};

const EXAMPLES: &str = "\
Examples:
  huff kraft 1 2 3 3                         is there a prefix code with these lengths?
  huff kraft 1 1 2 2 --radix 3 --format tree
  huff kraft --words 0 01 10                 can these words be decoded?
  huff kraft --words a=0 b=10 c=11 --decode 01011

The exit status is 1 if no prefix code has the lengths, or if the words are not uniquely decodable.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("given").args(["lengths", "words"]).required(true))]
pub(crate) struct Args {
    /// Codeword lengths, each with an optional NAME= in front
    #[arg(value_name = "LENGTH", allow_negative_numbers = true)]
    lengths: Vec<String>,

    /// Check these codewords instead, each with an optional NAME= in front
    #[arg(long, value_name = "WORD", num_args = 1..)]
    words: Vec<String>,

    /// The number of code digits, from 2 to 36
    #[arg(long, value_name = "D", default_value_t = 2, value_parser = clap::value_parser!(u32).range(2..=36))]
    radix: u32,

    #[command(flatten)]
    message: MessageArgs,

    /// How to print the code
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    run_into(&mut output::standard()?, args)
}

pub(super) fn run_into(out: &mut Out, args: Args) -> Result<ExitCode> {
    args.message.check(args.format)?;
    let passed = if args.words.is_empty() { check_lengths(out, &args)? } else { check_words(out, &args)? };
    Ok(if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn check_lengths(out: &mut Out, args: &Args) -> Result<bool> {
    let alphabet = Alphabet::of_arguments(&args.lengths)?;
    let lengths = args.lengths.iter().map(|argument| parse_length(argument)).collect::<Result<Vec<_>>>()?;
    let verdict = Verdict { sum: kraft_sum(&lengths, args.radix)?, words: None };
    if verdict.code_exists() {
        let code = Code::from_lengths(&lengths, args.radix)?;
        Codebook { alphabet: &alphabet, code: &code, design: None }.print(
            out,
            args.format,
            &args.message,
            &verdict,
        )?;
        return Ok(true);
    }

    let without_word = |(index, &length)| JsonSymbol {
        symbol: alphabet.name(index).to_owned(),
        probability: None,
        probability_exact: None,
        length,
        codeword: None,
    };
    let symbols = lengths.iter().enumerate().map(without_word);
    print_without_code(out, args.format, &args.message, args.radix, &verdict.sum, &verdict, symbols)?;
    Ok(false)
}

fn check_words(out: &mut Out, args: &Args) -> Result<bool> {
    let alphabet = Alphabet::of_arguments(&args.words)?;
    let code = Code::from_words(args.words.iter().map(|argument| split_name(argument).1), args.radix)?;
    let book = Codebook { alphabet: &alphabet, code: &code, design: None };
    let words = WordsVerdict::of(&book)?;
    let verdict = Verdict { sum: code.kraft_sum(), words: Some(&words) };
    book.print(out, args.format, &args.message, &verdict)?;
    words.insist(args.format)?;
    Ok(words.decodes())
}

struct Verdict<'a> {
    sum: Fraction,
    words: Option<&'a WordsVerdict<'a>>,
}

impl Verdict<'_> {
    fn code_exists(&self) -> bool {
        self.sum <= Fraction::from(1)
    }

    fn is_complete(&self) -> bool {
        self.sum == Fraction::from(1) && self.words.is_none_or(WordsVerdict::decodes)
    }
}

impl Summary for Verdict<'_> {
    fn write_text(&self, out: &mut Out) -> io::Result<()> {
        let (fraction, decimal) = (self.sum.to_string(), decimal(self.sum.to_f64()));
        let sum = if fraction.contains('/') { format!("{fraction} ({decimal})") } else { fraction };
        let mut facts = vec![("Kraft sum", sum)];
        match self.words {
            Some(words) => facts.extend(words.facts()),
            None if self.code_exists() => facts.push(("prefix code", "exists".into())),
            None => facts.push(("prefix code", "does not exist: the sum is above 1".into())),
        }
        if self.code_exists() && self.words.is_none_or(WordsVerdict::decodes) {
            let complete = if self.is_complete() { "yes" } else { "no: the sum is below 1" };
            facts.push(("complete", complete.into()));
        }
        columns::write_facts(out, facts)
    }

    fn write_json(&self, object: &mut json::Object) -> io::Result<()> {
        object.fraction("kraft_sum", &self.sum)?;
        object.field("prefix_code_exists", self.code_exists())?;
        object.field("complete", self.is_complete())?;
        self.words.map_or(Ok(()), |words| words.write_json(object))
    }
}
