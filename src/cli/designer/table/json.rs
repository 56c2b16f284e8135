//! Weights in JSON: an object or a list of them, a list of records, or an object of any of these.

use std::borrow::Cow;
use std::fmt;

use anyhow::{Result, anyhow, bail, ensure};
use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::cells::{COMMA, Grid};
use super::choice::{choose, refuse_column};
use super::encoding::line_at;
use super::entry::Entry;
use super::hints::Hints;
use super::layout;
use super::limits::{MAX_CELLS, MAX_SIDE};
use super::notes::Notes;
use super::number::is_number;
use crate::cli::designer::names::quoted;

const MAX_SETS: usize = 1 << 16;
const MAX_DEPTH: usize = 8;

/// A table of characters can start with a bracket too.
pub(super) fn is_json(text: &str) -> bool {
    let text = unfenced(text).trim();
    let Some(rest) = text.strip_prefix(['{', '[']).map(str::trim_start) else {
        return text.starts_with("//") && text.ends_with(['}', ']']);
    };
    text.ends_with(['}', ']']) || rest.starts_with(['"', '\'', '{', '['])
}

fn unfenced(text: &str) -> &str {
    let inside =
        || text.trim().strip_prefix("```")?.trim_start_matches(char::is_alphabetic).strip_suffix("```");
    inside().unwrap_or(text)
}

pub(super) fn entries<'a>(text: &'a str, hints: &Hints, notes: &mut Notes) -> Result<Vec<Entry<'a>>> {
    let commas = text.bytes().filter(|&byte| byte == b',').count();
    ensure!(commas < MAX_CELLS, "the table is past the limit of {MAX_CELLS} cells");
    let wanted = hints.column.as_deref();
    let of_records = |list, wanted: Option<&str>, lines: &mut Lines, notes: &mut Notes| {
        let hints = Hints { column: wanted.map(String::from), ..hints.clone() };
        layout::entries(records(list, lines)?, &hints, notes)
    };
    let mut lines = Lines { text, offset: 0, line: 1 };
    let json = unfenced(text);
    let first_line = lines.of(json);
    let root: Members = serde_json::from_str(json).map_err(|error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        let fault = if error.is_data() { "" } else { "not valid JSON: " };
        anyhow!("line {}, column {}: {fault}{cause}", first_line + error.line() - 1, error.column())
    })?;
    if root.is_records() {
        return of_records(root, wanted, &mut lines, notes);
    }
    if !root.holds_sets() {
        refuse_column(wanted)?;
        return Ok(root.entries(&mut lines));
    }

    let beside = root.0.iter().find(|(_, value)| is_number(value.get()));
    if let (Some((Some(key), value)), None) = (beside, wanted) {
        let line = lines.of(value.get());
        bail!("line {line}: {} is a number among sets of weights; pick a set with --column", quoted(key));
    }
    let mut sets = Vec::new();
    find_sets(root, "", 0, &mut sets)?;
    ensure!(!sets.is_empty(), "the JSON holds no weights");
    let (names, mut sets): (Vec<String>, Vec<Members>) = sets.into_iter().unzip();
    if let [only] = &sets[..]
        && only.is_records()
    {
        let wanted = wanted.filter(|wanted| *wanted != names[0]);
        return of_records(sets.remove(0), wanted, &mut lines, notes);
    }
    match sets.swap_remove(choose(&names, "keys", wanted, notes)?) {
        set if set.is_records() => of_records(set, None, &mut lines, notes),
        set => Ok(set.entries(&mut lines)),
    }
}

/// Collects the innermost objects and lists, each named by the path of keys to it.
fn find_sets<'a>(
    parent: Members<'a>,
    path: &str,
    depth: usize,
    sets: &mut Vec<(String, Members<'a>)>,
) -> Result<()> {
    ensure!(depth < MAX_DEPTH, "the JSON is nested more than {MAX_DEPTH} deep");
    for (key, value) in parent.0.into_iter().filter(|(_, value)| is_container(value)) {
        let key: String = key.unwrap_or_default().chars().take(200).collect();
        let members: Members = serde_json::from_str(value.get())?;
        if members.holds_sets() && !members.is_records() && !members.holds_numbers() {
            find_sets(members, &format!("{path}{key}."), depth + 1, sets)?;
        } else if members.is_records() || members.holds_numbers() {
            ensure!(sets.len() < MAX_SETS, "the table is past the limit of {MAX_SETS} sets of weights");
            sets.push((format!("{path}{key}"), members));
        }
    }
    Ok(())
}

/// A list of objects or of lists, as rows. The first object's keys are the header.
fn records<'a>(list: Members<'a>, lines: &mut Lines) -> Result<Grid<'a>> {
    let mut grid = Grid::new(COMMA);
    let mut header: Option<Vec<Cow<str>>> = None;
    for (_, record) in list.0 {
        let line = lines.of(record.get());
        let mut fields = serde_json::from_str::<Members>(record.get())?.0;
        let keys: Vec<Cow<str>> = fields.iter().filter_map(|(key, _)| key.clone()).collect();
        if header.is_none() {
            grid.push(line, keys.clone())?;
        }
        let header = header.get_or_insert_with(|| keys.clone());
        if keys != *header {
            ensure!(keys.len() <= 100, "line {line}: this record's keys differ from the first one's");
            fields.sort_by_key(|(key, _)| {
                header.iter().take(100).position(|known| Some(known) == key.as_ref())
            });
            let same = fields.iter().filter_map(|(key, _)| key.as_ref()).eq(header.iter());
            ensure!(same, "line {line}: this record's keys differ from the first one's");
        }
        grid.push(line, fields.into_iter().map(|(_, value)| text_of(value)))?;
    }
    Ok(grid)
}

fn is_container(value: &RawValue) -> bool {
    value.get().starts_with(['{', '['])
}

/// A string's content, or any other value as it is written, which keeps a number exact.
fn text_of(value: &RawValue) -> Cow<'_, str> {
    match value.get().strip_prefix('"').and_then(|text| text.strip_suffix('"')) {
        Some(text) if text.contains('\\') => {
            serde_json::from_str(value.get()).map_or(text.into(), Cow::Owned)
        }
        Some(text) => text.into(),
        None => value.get().into(),
    }
}

/// The members of an object, in order and with any repeats, or those of a list, which have no keys.
struct Members<'a>(Vec<(Option<Cow<'a, str>>, &'a RawValue)>);

impl<'a> Members<'a> {
    fn holds_sets(&self) -> bool {
        self.0.iter().any(|(key, value)| key.is_some() && is_container(value))
    }

    fn holds_numbers(&self) -> bool {
        self.0.iter().any(|(_, value)| is_number(&text_of(value)))
    }

    fn is_records(&self) -> bool {
        !self.0.is_empty() && self.0.iter().all(|(key, value)| key.is_none() && is_container(value))
    }

    fn entries(self, lines: &mut Lines) -> Vec<Entry<'a>> {
        let entry = |(symbol, value): (_, &'a RawValue)| Entry {
            line: lines.of(value.get()),
            symbol,
            weight: text_of(value),
        };
        self.0.into_iter().map(entry).collect()
    }

    fn gather<E: Error>(
        mut next: impl FnMut() -> Result<Option<(Option<Cow<'a, str>>, &'a RawValue)>, E>,
    ) -> Result<Self, E> {
        let mut members = Vec::new();
        while let Some(member) = next()? {
            if members.len() == MAX_SIDE {
                return Err(E::custom(format_args!("the table is past the limit of {MAX_SIDE} rows")));
            }
            members.push(member);
        }
        Ok(Self(members))
    }
}

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(MembersVisitor)
    }
}

struct MembersVisitor;

impl<'de> Visitor<'de> for MembersVisitor {
    type Value = Members<'de>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object or a list")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        Members::gather(|| Ok(map.next_entry()?.map(|(key, value)| (Some(text_of(key)), value))))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        Members::gather(|| Ok(list.next_element()?.map(|value| (None, value))))
    }
}

/// The line numbers of parts of `text`, asked for from first to last.
struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl Lines<'_> {
    fn of(&mut self, part: &str) -> usize {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        self.line += line_at(&self.text.as_bytes()[self.offset..], offset - self.offset) - 1;
        self.offset = offset;
        self.line
    }
}
