//! `huff kraft`: check codeword lengths, or codewords.

use std::io;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use serde::Serialize;

use super::codebook::{Alphabet, Codebook, Format, JsonSymbol, MessageArgs, Summary, shown, split_name};
use super::output::number::decimal;
use super::output::{self, Out, columns, json};
use super::table::quoted;
use crate::code::{Ambiguity, Code, Fraction, kraft_sum};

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
    args.message.check(args.format)?;
    let passed = if args.words.is_empty() { check_lengths(&args)? } else { check_words(&args)? };
    Ok(if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn check_lengths(args: &Args) -> Result<bool> {
    let alphabet = Alphabet::of_arguments(&args.lengths)?;
    let parse = |argument: &String| {
        let not_a_length =
            || format!("the length {} is not a whole number from 1 to 65536", quoted(argument));
        split_name(argument).1.parse::<u32>().ok().with_context(not_a_length)
    };
    let lengths = args.lengths.iter().map(parse).collect::<Result<Vec<_>>>()?;
    let verdict = Verdict { sum: kraft_sum(&lengths, args.radix)?, words: None };
    if verdict.code_exists() {
        let code = Code::from_lengths(&lengths, args.radix)?;
        Codebook { alphabet: &alphabet, code: &code, design: None }.print(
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
    match args.format {
        Format::Table | Format::Tree if !args.message.is_given() => {
            output::print(|out| verdict.write_text(out))?
        }
        Format::Json if !args.message.is_given() => output::print(|out| {
            json::write(out, |object| {
                object.field("radix", args.radix)?;
                verdict.write_json(object)?;
                object.rows("symbols", lengths.iter().enumerate().map(without_word))
            })
        })?,
        _ => bail!("no prefix code has these lengths: their Kraft sum, {}, is above 1", verdict.sum),
    }
    Ok(false)
}

fn check_words(args: &Args) -> Result<bool> {
    let alphabet = Alphabet::of_arguments(&args.words)?;
    let code = Code::from_words(args.words.iter().map(|argument| split_name(argument).1), args.radix)?;
    let book = Codebook { alphabet: &alphabet, code: &code, design: None };
    let words = WordsVerdict { book: &book, ambiguity: code.ambiguity()? };
    let verdict = Verdict { sum: code.kraft_sum(), words: Some(&words) };
    book.print(args.format, &args.message, &verdict)?;
    if words.ambiguity.is_some() && matches!(args.format, Format::Csv | Format::Dot | Format::Svg) {
        bail!("uniquely decodable: {}", words.decodability());
    }
    Ok(words.ambiguity.is_none())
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
        self.sum == Fraction::from(1) && self.words.is_none_or(|words| words.ambiguity.is_none())
    }
}

impl Summary for Verdict<'_> {
    fn write_text(&self, out: &mut Out) -> io::Result<()> {
        let (fraction, decimal) = (self.sum.to_string(), decimal(self.sum.to_f64()));
        let sum = if fraction.contains('/') { format!("{fraction} ({decimal})") } else { fraction };
        let mut facts = vec![("Kraft sum", sum)];
        match self.words {
            Some(words) => {
                facts.extend([
                    ("prefix-free", words.prefix_freedom()),
                    ("uniquely decodable", words.decodability()),
                ]);
            }
            None if self.code_exists() => facts.push(("prefix code", "exists".into())),
            None => facts.push(("prefix code", "does not exist: the sum is above 1".into())),
        }
        if self.code_exists() && self.words.is_none_or(|words| words.ambiguity.is_none()) {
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

/// What can be said of given words, beyond their lengths.
struct WordsVerdict<'a> {
    book: &'a Codebook<'a>,
    ambiguity: Option<Ambiguity>,
}

#[derive(Serialize)]
struct JsonAmbiguity<'a> {
    digits: &'a str,
    messages: [Vec<String>; 2],
    codewords: [Vec<String>; 2],
}

impl WordsVerdict<'_> {
    fn word(&self, symbol: usize) -> String {
        self.book.code.word(symbol).to_string()
    }

    fn prefix_freedom(&self) -> String {
        let named = |symbol| format!("{} ({})", self.word(symbol), shown(&self.book.name(symbol)));
        match self.book.code.prefix_pair() {
            Some((prefix, word)) => format!("no: {} is the start of {}", named(prefix), named(word)),
            None => "yes".into(),
        }
    }

    fn decodability(&self) -> String {
        let Some(Ambiguity { digits, messages }) = &self.ambiguity else { return "yes".into() };
        let [first, second] = messages.each_ref().map(|message| {
            let words: Vec<String> = message.iter().map(|&symbol| self.word(symbol)).collect();
            format!("{} ({})", words.join(" "), shown(&self.book.alphabet.spell(message.iter().copied())))
        });
        format!("no: {digits} is both {first} and {second}")
    }

    fn write_json(&self, object: &mut json::Object) -> io::Result<()> {
        let prefix_pair = self.book.code.prefix_pair();
        object.field("prefix_free", prefix_pair.is_none())?;
        object.field(
            "prefix_witness",
            prefix_pair.map(|(prefix, word)| [self.word(prefix), self.word(word)]),
        )?;
        object.field("uniquely_decodable", self.ambiguity.is_none())?;
        let witness = self.ambiguity.as_ref().map(|Ambiguity { digits, messages }| {
            let spelt = |spell: &dyn Fn(usize) -> String| {
                messages.each_ref().map(|message| message.iter().copied().map(spell).collect())
            };
            JsonAmbiguity {
                digits,
                messages: spelt(&|s| self.book.name(s)),
                codewords: spelt(&|s| self.word(s)),
            }
        });
        object.field("ambiguity_witness", witness)
    }
}
