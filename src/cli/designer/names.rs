//! The names that users give their symbols.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use anyhow::{Context, Result};

use crate::cli::escape::escape;

/// The name and the value of `NAME=VALUE` or `VALUE`. A name may hold `=` itself.
pub(super) fn split_name(argument: &str) -> (Option<&str>, &str) {
    argument.rsplit_once('=').map_or((None, argument), |(name, value)| (Some(name), value))
}

/// The length in `NAME=LENGTH` or `LENGTH`.
pub(super) fn parse_length(argument: &str) -> Result<u32> {
    let not_a_length = || format!("the length {} is not a whole number from 1 to 65536", quoted(argument));
    split_name(argument).1.parse().ok().with_context(not_a_length)
}

/// A name for the terminal or a picture: escaped, and in quotes if its ends would not show.
pub(super) fn shown(name: &str) -> String {
    let escaped = escape(name);
    if escaped.is_empty() || escaped.trim().len() < escaped.len() { format!("'{escaped}'") } else { escaped }
}

/// The places of the first name that comes a second time.
pub(super) fn first_repeat(names: &[impl AsRef<str>]) -> Option<(usize, usize)> {
    // Sorting a million hashes is much faster than filling a table with them, and nearly always says no.
    let hasher = RandomState::new();
    let mut hashes: Vec<u64> = names.iter().map(|name| hasher.hash_one(name.as_ref())).collect();
    hashes.sort_unstable();
    hashes.windows(2).find(|pair| pair[0] == pair[1])?;

    let mut places = HashMap::new();
    names.iter().enumerate().find_map(|(place, name)| Some((places.insert(name.as_ref(), place)?, place)))
}

/// A user's text as it stands in a message: safe, quoted, and not too long.
pub(super) fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 40;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("'{}…'", escape(&text[..end])),
        None => format!("'{}'", escape(text)),
    }
}

pub(super) fn is_one_character(text: &str) -> bool {
    text.chars().take(2).count() == 1
}
