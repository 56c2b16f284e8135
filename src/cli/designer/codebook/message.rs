//! `--encode` and `--decode`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use anyhow::{Context, Result, bail};

use super::{Codebook, Format};
use crate::cli::designer::output::{Out, json};
use crate::cli::escape::escape;
use crate::cli::report::Usage;

#[derive(clap::Args)]
pub(crate) struct MessageArgs {
    /// Print the digits for MESSAGE, which splits on spaces unless every symbol is one character
    #[arg(long, value_name = "MESSAGE", allow_hyphen_values = true, conflicts_with = "decode")]
    encode: Option<OsString>,

    /// Print the message that DIGITS stand for
    #[arg(long, value_name = "DIGITS")]
    decode: Option<String>,
}

pub(super) enum Answer {
    Encoded(String),
    Decoded { text: String, raw: Vec<u8> },
}

impl MessageArgs {
    pub(crate) fn is_given(&self) -> bool {
        self.encode.is_some() || self.decode.is_some()
    }

    pub(crate) fn check(&self, format: Format) -> Result<()> {
        if self.is_given() && !matches!(format, Format::Table | Format::Json) {
            bail!(Usage(
                "--encode and --decode print a message, not the code: use --format table or json".into()
            ));
        }
        Ok(())
    }

    pub(super) fn answer(&self, book: &Codebook) -> Result<Option<Answer>> {
        let encoded = self.encode.as_ref().map(|message| encode(book, message).context("--encode"));
        let decoded = self.decode.as_ref().map(|digits| decode(book, digits).context("--decode"));
        encoded.or(decoded).transpose()
    }
}

fn encode(book: &Codebook, message: &OsString) -> Result<Answer> {
    let symbols = book.alphabet.read(message.as_encoded_bytes())?;
    let digits = book.design.map_or_else(|| book.code.encode(&symbols), |design| design.encode(&symbols))?;
    Ok(Answer::Encoded(digits))
}

fn decode(book: &Codebook, digits: &str) -> Result<Answer> {
    let symbols = book.design.map_or_else(|| book.code.decode(digits), |design| design.decode(digits))?;
    book.alphabet.check_message(&symbols)?;
    Ok(Answer::Decoded { raw: book.alphabet.spell_raw(&symbols), text: book.alphabet.spell(symbols) })
}

impl Answer {
    pub(super) fn write_text(&self, out: &mut Out) -> io::Result<()> {
        match self {
            Self::Encoded(digits) => out.write_all(digits.as_bytes())?,
            Self::Decoded { raw, .. } if !io::stdout().is_terminal() => out.write_all(raw)?,
            Self::Decoded { raw, text } => {
                out.write_all(escape(str::from_utf8(raw).unwrap_or(text)).as_bytes())?
            }
        }
        writeln!(out)
    }

    pub(super) fn write_json(&self, object: &mut json::Object) -> io::Result<()> {
        match self {
            Self::Encoded(digits) => object.field("encoded", digits),
            Self::Decoded { raw, text } => object.field("decoded", str::from_utf8(raw).unwrap_or(text)),
        }
    }
}
