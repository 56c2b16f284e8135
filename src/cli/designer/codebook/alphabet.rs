//! The names of symbols, and how a message is spelt with them.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use anyhow::{Result, anyhow, bail};

use crate::cli::designer::table::quoted;
use crate::cli::escape::escape;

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
        let is_short = names.iter().all(|name| name.chars().take(2).count() == 1);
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

    pub(crate) fn name(&self, symbol: usize) -> &str {
        &self.names[symbol]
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

/// The name and the value of `NAME=VALUE` or `VALUE`. A name may hold `=` itself.
pub(crate) fn split_name(argument: &str) -> (Option<&str>, &str) {
    argument.rsplit_once('=').map_or((None, argument), |(name, value)| (Some(name), value))
}

/// A name for the terminal or a picture: escaped, and in quotes if its ends would not show.
pub(crate) fn shown(name: &str) -> String {
    let escaped = escape(name);
    if escaped.is_empty() || escaped.trim().len() < escaped.len() { format!("'{escaped}'") } else { escaped }
}

/// The places of the first name that comes a second time.
pub(crate) fn first_repeat(names: &[impl AsRef<str>]) -> Option<(usize, usize)> {
    // Sorting a million hashes is much faster than filling a table with them, and nearly always says no.
    let hasher = RandomState::new();
    let mut hashes: Vec<u64> = names.iter().map(|name| hasher.hash_one(name.as_ref())).collect();
    hashes.sort_unstable();
    hashes.windows(2).find(|pair| pair[0] == pair[1])?;

    let mut places = HashMap::new();
    names.iter().enumerate().find_map(|(place, name)| Some((places.insert(name.as_ref(), place)?, place)))
}
