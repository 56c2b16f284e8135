//! The names of symbols, and how a message is spelt with them.

use std::collections::HashMap;

use anyhow::{Result, anyhow, bail, ensure};

use crate::cli::designer::names::{first_repeat, is_one_character, quoted, split_name};
use crate::cli::escape::escape;

/// Blocks and messages repeat names, so a short input could ask for any amount of output.
const MAX_LISTED_BYTES: u64 = 1 << 30;
const MAX_MESSAGE_BYTES: u64 = 64 << 20;

pub(crate) struct Alphabet {
    names: Vec<String>,
    spelling: Spelling,
}

enum Spelling {
    /// Every name is one character, so a message needs no spaces.
    Characters,
    /// Names stand between spaces, and in double quotes if they hold any.
    Words,
    /// The symbols are these bytes, and a message is raw bytes.
    Bytes(Vec<u8>),
}

impl Alphabet {
    /// The names must all differ.
    pub(crate) fn new(names: Vec<String>) -> Self {
        let is_short = names.iter().all(|name| is_one_character(name));
        Self { names, spelling: if is_short { Spelling::Characters } else { Spelling::Words } }
    }

    pub(crate) fn unnamed(count: usize) -> Self {
        Self::new((0..count).map(default_name).collect())
    }

    /// The symbols of arguments such as `a=3`, or `3`, which is named by its place.
    pub(crate) fn of_arguments(arguments: &[String]) -> Result<Self> {
        let name = |(index, argument): (usize, &String)| match split_name(argument).0 {
            Some("") => bail!("{}: the symbol's name is empty", escape(argument)),
            Some(name) => Ok(name.to_owned()),
            None => Ok(default_name(index)),
        };
        let names = arguments.iter().enumerate().map(name).collect::<Result<Vec<_>>>()?;
        if let Some((first, second)) = first_repeat(&names) {
            bail!(
                "the symbol {} is repeated: arguments {} and {}",
                quoted(&names[first]),
                first + 1,
                second + 1
            );
        }
        Ok(Self::new(names))
    }

    pub(crate) fn of_bytes(bytes: Vec<u8>) -> Self {
        Self { names: bytes.iter().copied().map(byte_name).collect(), spelling: Spelling::Bytes(bytes) }
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn name(&self, symbol: usize) -> &str {
        &self.names[symbol]
    }

    /// Refuses output that would hold every name so many times.
    pub(crate) fn check_listing(&self, times: u64) -> Result<()> {
        check_size(self.spelt_size(0..self.names.len()).saturating_mul(times), MAX_LISTED_BYTES)
    }

    /// Refuses a message that is too long to [`spell`](Self::spell).
    pub(crate) fn check_message(&self, symbols: &[usize]) -> Result<()> {
        check_size(self.spelt_size(symbols.iter().copied()), MAX_MESSAGE_BYTES)
    }

    fn spelt_size(&self, symbols: impl Iterator<Item = usize>) -> u64 {
        symbols.map(|symbol| self.name(symbol).len() as u64 + 1).sum()
    }

    pub(crate) fn spell(&self, symbols: impl IntoIterator<Item = usize>) -> String {
        let names = symbols.into_iter().map(|symbol| self.name(symbol));
        match self.spelling {
            Spelling::Words => names.map(as_word).collect::<Vec<_>>().join(" "),
            Spelling::Characters | Spelling::Bytes(_) => names.collect(),
        }
    }

    /// Like [`spell`](Self::spell), but a file's bytes are themselves.
    pub(super) fn spell_raw(&self, symbols: &[usize]) -> Vec<u8> {
        match &self.spelling {
            Spelling::Bytes(bytes) => symbols.iter().map(|&symbol| bytes[symbol]).collect(),
            _ => self.spell(symbols.iter().copied()).into_bytes(),
        }
    }

    /// The symbols of a message. Among characters, white space that is no symbol is skipped.
    pub(super) fn read(&self, message: &[u8]) -> Result<Vec<usize>> {
        let text = || str::from_utf8(message).map_err(|_| anyhow!("the message is not UTF-8"));
        let symbols: HashMap<&str, usize> = self.names.iter().map(String::as_str).zip(0..).collect();
        let names: Vec<String> = match self.spelling {
            Spelling::Bytes(_) => message.iter().copied().map(byte_name).collect(),
            Spelling::Words => words(text()?, |name| symbols.contains_key(name)),
            Spelling::Characters => (text()?.chars().map(String::from))
                .filter(|name| !name.trim().is_empty() || symbols.contains_key(name.as_str()))
                .collect(),
        };
        let symbol = |(name, position): (&String, usize)| match symbols.get(name.as_str()) {
            Some(&symbol) => Ok(symbol),
            None => bail!("unknown symbol {} at position {position}", quoted(name)),
        };
        names.iter().zip(1..).map(symbol).collect()
    }
}

fn check_size(size: u64, limit: u64) -> Result<()> {
    ensure!(
        size <= limit,
        "the symbols' names, written out, would take {} MiB, which is past the limit of {} MiB; shorten them",
        size.div_ceil(1 << 20),
        limit >> 20
    );
    Ok(())
}

/// `a` to `z`, then `aa`, as a spreadsheet names its columns.
fn default_name(index: usize) -> String {
    let mut name = if index < 26 { String::new() } else { default_name(index / 26 - 1) };
    name.push(char::from(b'a' + (index % 26) as u8));
    name
}

fn byte_name(byte: u8) -> String {
    if byte.is_ascii() { char::from(byte).into() } else { format!("\\x{byte:02x}") }
}

fn as_word(name: &str) -> String {
    if name.is_empty() || name.contains(char::is_whitespace) {
        format!("\"{name}\"")
    } else {
        name.to_owned()
    }
}

/// Splits at white space, except between double quotes that enclose a known name.
fn words(message: &str, is_known: impl Fn(&str) -> bool) -> Vec<String> {
    let mut words = Vec::new();
    let mut rest = message.trim_start();
    while !rest.is_empty() {
        let bare = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        let enclosed = rest.strip_prefix('"').and_then(|inside| inside.split_once('"'));
        let (word, after) = enclosed.filter(|(name, _)| is_known(name) && !is_known(bare.0)).unwrap_or(bare);
        words.push(word.to_owned());
        rest = after.trim_start();
    }
    words
}
