//! What a table's ordinary entries have in common, to tell which others differ from them.

use super::sieve::Item;
use crate::cli::designer::table::number::{is_everything, is_number};
use crate::cli::designer::table::spelling::without_markup;
use crate::cli::designer::table::vocabulary::names_character;

#[derive(Clone, Copy, Default)]
pub(super) struct Kin {
    pub count: usize,
    pub sum: f64,
    pub largest: f64,
    any_fraction: bool,
    any_word: bool,
    any_capital: bool,
    any_markup: bool,
}

impl Kin {
    pub(super) fn of<'i, 'e: 'i>(items: impl IntoIterator<Item = &'i Item<'e>>) -> Self {
        let mut kin = Self::default();
        items.into_iter().for_each(|item| kin.add(item));
        kin
    }

    pub(super) fn add(&mut self, item: &Item) {
        self.count += 1;
        self.sum += item.value;
        self.largest = self.largest.max(item.value);
        self.any_fraction |= item.value.fract() != 0.0;
        self.any_word = self.any_word || is_word(item.label());
        self.any_capital |= is_capitalised(item.label());
        self.any_markup |= is_marked_up(item.label());
    }

    /// Whether `item` is emphasised, a word among characters, or capitalised among small words.
    pub(super) fn differs_in_shape(&self, item: &Item) -> bool {
        let (label, is_capitalised) = (item.label(), is_capitalised(item.label()));
        // Two letters above a word may be the start of a list of words.
        let among_characters = !self.any_word && (self.count > 2 || is_capitalised);
        self.count > 1
            && (item.is_unlabelled()
                || self.is_emphasised(item)
                || is_word(label) && (among_characters || is_capitalised && !self.any_capital))
    }

    pub(super) fn is_emphasised(&self, item: &Item) -> bool {
        is_marked_up(item.label()) && !self.any_markup
    }

    /// Whether these are all the probabilities or percentages, and leave no room for `item`.
    pub(super) fn is_complete_without(&self, item: &Item) -> bool {
        self.count > 1
            && self.any_fraction
            && is_everything(self.sum)
            && !is_everything(self.sum + item.value)
    }

    /// Whether these could be probabilities, and `item` could not.
    pub(super) fn is_outgrown_by(&self, item: &Item) -> bool {
        self.count > 1 && self.any_fraction && self.sum < 1.011 && item.value >= 1.0
    }

    pub(super) fn is_whole_unlike(&self, item: &Item) -> bool {
        self.count > 1 && !self.any_fraction && item.value.fract() != 0.0
    }

    /// Whether `item` is their sum: exactly for counts, and otherwise as nearly as rounding allows.
    pub(super) fn sums_to(&self, item: &Item) -> bool {
        let is_rounded = self.any_fraction || item.value == 100.0;
        self.is_within(if is_rounded { 0.002 } else { 1e-12 }, item)
    }

    /// A label that says so makes up for coarser rounding, and for a percent sign on one side only.
    pub(super) fn roughly_sums_to(&self, item: &Item) -> bool {
        let is_all = item.value == 100.0 || item.value == 1.0 && item.entry.weight.contains('%');
        self.is_within(0.01, item)
            || is_everything(self.sum) && (is_all || item.value == 1.0 && self.sum < 2.0)
    }

    fn is_within(&self, share: f64, item: &Item) -> bool {
        self.count > 0 && (item.value / self.sum - 1.0).abs() < share
    }
}

/// Unlike `e`, `-1`, `x1`, `s_2` and `space`.
pub(super) fn is_word(label: &str) -> bool {
    let letters = label.chars().filter(|character| character.is_alphabetic()).take(2).count();
    letters > 1 && !is_number(label) && !names_character(label)
}

pub(super) fn is_capitalised(label: &str) -> bool {
    label.starts_with(char::is_uppercase)
}

fn is_marked_up(label: &str) -> bool {
    label.starts_with(['*', '_']) && without_markup(label) != label && label.contains(char::is_alphabetic)
}
