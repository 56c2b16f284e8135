//! Tables of weights, read as people save them.
//!
//! The way through: `encoding` makes text of the bytes. `json`, `uniq`, or `separator`, `head` and
//! `layout` find the [`Entry`] of each symbol in it. `weights` checks and parses those. Wherever a
//! file can be read in two ways, they fail with the line, or say in a note which way they took.

mod choice;
mod encoding;
mod grid;
mod head;
mod heading;
mod json;
mod layout;
mod number;
mod separator;
mod spaced;
mod uniq;
mod weights;

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Read;

use anyhow::{Result, ensure};

pub(super) use number::DecimalMark;

use crate::cli::escape::escape;
use crate::code::Source;

const MAX_BYTES: u64 = 256 << 20;

/// What the user has said about the table.
#[derive(Clone, Copy)]
pub(super) struct Hints<'a> {
    pub column: Option<&'a str>,
    pub decimal: Option<DecimalMark>,
}

pub(super) struct Table {
    /// `None` if the table is weights alone.
    pub names: Option<Vec<String>>,
    pub source: Source,
    pub notes: Notes,
}

/// The guesses that reading took, which the user must hear of.
#[derive(Default)]
pub(super) struct Notes(pub Vec<String>);

impl Notes {
    fn add(&mut self, note: impl Display) {
        self.0.push(note.to_string());
    }
}

/// One symbol and its weight, as written.
struct Entry<'a> {
    line: usize,
    symbol: Option<Cow<'a, str>>,
    weight: Cow<'a, str>,
}

pub(super) fn read(input: impl Read, hints: Hints) -> Result<Table> {
    let mut bytes = Vec::new();
    input.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_BYTES, "the table is past the limit of {} MiB", MAX_BYTES >> 20);
    let mut notes = Notes::default();
    let text = encoding::decode(&bytes, &mut notes)?;

    let (entries, separator) = if json::is_json(&text) {
        (json::entries(&text, hints.column, &mut notes)?, separator::COMMA)
    } else if let Some(entries) = uniq::entries(&text, &mut notes) {
        choice::refuse_column(hints.column)?;
        (entries, separator::SPACES)
    } else {
        let grid = separator::split(&text, &mut notes)?;
        let separator = grid.separator;
        (layout::entries(grid, hints.column, &mut notes)?, separator)
    };
    let mark = hints.decimal.map_or_else(|| number::decimal_mark(&entries, separator), Ok)?;
    weights::table(entries, mark, notes)
}

/// A user's text as it stands in a message: safe, quoted, and not too long.
pub(super) fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 40;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("'{}…'", escape(&text[..end])),
        None => format!("'{}'", escape(text)),
    }
}

fn is_one_character(text: &str) -> bool {
    text.chars().take(2).count() == 1
}
