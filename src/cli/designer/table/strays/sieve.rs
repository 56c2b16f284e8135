//! The entries under suspicion, and what is done about each.

use std::collections::BTreeMap;

use crate::cli::designer::names::quoted;
use crate::cli::designer::table::entry::Entry;
use crate::cli::designer::table::hints::Hints;
use crate::cli::designer::table::notes::Notes;
use crate::cli::designer::table::number::{DecimalMark, value};
use crate::cli::designer::table::vocabulary::{Role, role};

#[derive(Clone, Copy)]
pub(super) struct Item<'e> {
    index: usize,
    pub entry: &'e Entry<'e>,
    /// NaN if the weight is no number.
    pub value: f64,
    pub role: Role,
    /// The user has said that it is a symbol.
    pub is_kept: bool,
}

impl<'e> Item<'e> {
    pub(super) fn label(&self) -> &'e str {
        self.entry.symbol.as_deref().unwrap_or_default()
    }

    pub(super) fn is_unlabelled(&self) -> bool {
        self.entry.symbol.is_none()
    }

    /// Whether nothing in its label speaks against it.
    pub(super) fn is_plain(&self) -> bool {
        self.role == Role::Plain && !self.is_unlabelled()
    }

    /// The start of a message.
    pub(super) fn place(&self) -> String {
        let text = self.entry.symbol.as_deref().unwrap_or(&self.entry.weight);
        format!("line {}: {}", self.entry.line, quoted(text))
    }
}

pub(super) struct Sieve<'e> {
    stays: Vec<bool>,
    /// Voiced last, since a later sign may still settle one.
    doubts: BTreeMap<usize, &'static str>,
    items: Vec<Item<'e>>,
    notes: &'e mut Notes,
}

impl<'e> Sieve<'e> {
    pub(super) fn new(entries: &'e [Entry], mark: DecimalMark, hints: &Hints, notes: &'e mut Notes) -> Self {
        let item = |(index, entry): (usize, &'e Entry)| {
            let is_kept = entry.symbol.as_deref().is_some_and(|symbol| hints.keeps(symbol));
            let role = entry.symbol.as_deref().filter(|_| !is_kept).map_or(Role::Plain, role);
            Item { index, entry, value: value(&entry.weight, mark), role, is_kept }
        };
        let items = entries.iter().enumerate().map(item).collect();
        Self { stays: vec![true; entries.len()], doubts: BTreeMap::new(), items, notes }
    }

    /// Those that have not been left out.
    pub(super) fn items(&self) -> Vec<Item<'e>> {
        self.items.iter().copied().filter(|item| self.stays[item.index]).collect()
    }

    /// `why` goes on from the label: "is the sum of the other weights".
    pub(super) fn leave_out(&mut self, item: &Item, why: &str) {
        if item.is_kept || !std::mem::replace(&mut self.stays[item.index], false) {
            return;
        }
        let way_out = match item.is_unlabelled() {
            true => "if it is a weight, give it a symbol".into(),
            false => format!("if it is a symbol, use --keep {}", quoted(item.label())),
        };
        self.notes.add(format_args!("{} {why}, and is left out; {way_out}", item.place()));
    }

    pub(super) fn doubt(&mut self, item: &Item, why: &'static str) {
        if !item.is_kept {
            self.doubts.entry(item.index).or_insert(why);
        }
    }

    /// Whether each entry stays.
    pub(super) fn into_verdicts(self) -> Vec<bool> {
        for (&index, why) in self.doubts.iter().filter(|&(&index, _)| self.stays[index]) {
            let item = self.items[index];
            let way_out = match item.is_unlabelled() {
                true => "remove it".into(),
                false => format!("use --drop {}", quoted(item.label())),
            };
            self.notes.add(format_args!(
                "{} {why}, but is taken as a symbol; if it is none, {way_out}",
                item.place()
            ));
        }
        self.stays
    }
}
