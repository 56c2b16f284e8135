//! Whether given codewords decode.

use std::io;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::{Codebook, Format};
use crate::cli::designer::names::shown;
use crate::cli::designer::output::json;
use crate::code::Ambiguity;

/// What can be said of given words, beyond their lengths.
pub(crate) struct WordsVerdict<'a> {
    book: &'a Codebook<'a>,
    ambiguity: Option<Ambiguity>,
}

#[derive(Serialize)]
struct JsonAmbiguity<'a> {
    digits: &'a str,
    messages: [Vec<String>; 2],
    codewords: [Vec<String>; 2],
}

impl<'a> WordsVerdict<'a> {
    pub(crate) fn of(book: &'a Codebook<'a>) -> Result<Self> {
        let ambiguity = book.code.ambiguity()?;
        for message in ambiguity.iter().flat_map(|ambiguity| &ambiguity.messages) {
            book.alphabet.check_message(&book.symbols_of(message))?;
        }
        Ok(Self { book, ambiguity })
    }

    pub(crate) fn decodes(&self) -> bool {
        self.ambiguity.is_none()
    }

    pub(crate) fn facts(&self) -> [(&'static str, String); 2] {
        [("prefix-free", self.prefix_freedom()), ("uniquely decodable", self.decodability())]
    }

    /// Fails if the words do not decode, and `format` had no place to say so.
    pub(crate) fn insist(&self, format: Format) -> Result<()> {
        let is_silent = matches!(format, Format::Csv | Format::Dot | Format::Svg);
        ensure!(self.decodes() || !is_silent, "uniquely decodable: {}", self.decodability());
        Ok(())
    }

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
            format!(
                "{} ({})",
                words.join(" "),
                shown(&self.book.alphabet.spell(self.book.symbols_of(message)))
            )
        });
        format!("no: {digits} is both {first} and {second}")
    }

    pub(crate) fn write_json(&self, object: &mut json::Object) -> io::Result<()> {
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
