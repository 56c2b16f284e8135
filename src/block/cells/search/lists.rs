//! Choosing what a column is: text, a dictionary or numbers.
//!
//! The ideal is to plan all three and keep the smallest, which a thorough search does. A quick one plans them for
//! a sample, and for the whole column only those that the sample leaves a chance: it cannot show how many
//! entries a large dictionary will have.

use super::patterns;
use super::picks::{self, Key, Picks};
use super::reader::Reader;
use super::relations::{self, Base};
use crate::block::cells::cut::Text;
use crate::block::cells::integers::{Neighbours, Relation};
use crate::block::cells::pattern::Pattern;
use crate::block::cells::{Form, MAX_BACK};
use crate::block::effort::Care;
use crate::block::spread::spread_runs;
use crate::kernel::{Kernel, Piece};

/// A sample is this many runs of rows, so that it shows both neighbours and the whole range.
const RUNS: usize = 4;

/// A value that a sample has only once is rarer than it seems. Its pick takes about this many more bits.
const UNSEEN_BITS: usize = 3;

/// About what the headers of a list of numbers take, in bytes.
const NUMBERS_HEADER: usize = 8;

/// A dictionary with an entry for this many rows or more decodes faster than numbers, and can be a key. One with
/// more entries is slower. The slower of the two has to be smaller by one part in [`GAIN_PARTS`].
const ROWS_PER_ENTRY: usize = 8;
const GAIN_PARTS: usize = 20;

/// Numbers get a dictionary only if one value in this many of a sample comes back after others. For those of
/// this many bytes, such as random names, a few would pay, and more than a sample shows may come back.
const RETURN_PARTS: usize = 12;
const DEAR_NUMBER: usize = 4;

/// How a list is to be written.
pub(in crate::block::cells) enum List {
    Text,
    Dictionary { entries: Vec<Piece>, list: Box<List>, picks: Picks },
    Numbers(Numbers),
}

pub(in crate::block::cells) struct Numbers {
    pub(in crate::block::cells) pattern: Pattern,
    pub(in crate::block::cells) forms: Vec<Form>,
    pub(in crate::block::cells) picks: Picks,
    pub(in crate::block::cells) integers: Vec<i64>,
    pub(in crate::block::cells) relation: Relation,
}

/// Plans the columns of a table in order, and remembers them for those that follow.
pub(in crate::block::cells) struct Planner<'a> {
    kernel: Kernel,
    care: Care,
    text: Text<'a>,
    earlier: Vec<List>,
}

impl Neighbours for Planner<'_> {
    fn integers(&self, back: u8, count: usize) -> Option<&[i64]> {
        match self.back(back)? {
            List::Numbers(Numbers { integers, .. }) if integers.len() == count => Some(integers),
            _ => None,
        }
    }

    fn keys(&self, back: u8, count: usize) -> Option<(&[u32], usize)> {
        match self.back(back)? {
            List::Dictionary { entries, picks, .. } if picks.picks.len() == count && entries.len() > 1 => {
                Some((&picks.picks, entries.len()))
            }
            _ => None,
        }
    }
}

/// Whether a list is a whole column, which may refer to the earlier ones.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Column,
    Elsewhere,
}

impl<'a> Planner<'a> {
    pub(in crate::block::cells) fn new(kernel: Kernel, care: Care, text: Text<'a>) -> Self {
        Self { kernel, care, text, earlier: Vec::new() }
    }

    /// Takes back the plan for a column that has been written.
    pub(in crate::block::cells) fn push(&mut self, list: List) {
        self.earlier.push(list);
    }

    fn back(&self, back: u8) -> Option<&List> {
        self.earlier.get(self.earlier.len().checked_sub(back.into())?)
    }

    /// `quick` or `thorough`.
    fn by_care(&self, quick: usize, thorough: usize) -> usize {
        if self.care == Care::Thorough { thorough } else { quick }
    }

    /// How far back the columns are that may be tried as keys or bases, nearest first.
    fn reach(&self, place: Place) -> impl Iterator<Item = u8> {
        1..=if place == Place::Column { self.by_care(24, MAX_BACK).min(self.earlier.len()) as u8 } else { 0 }
    }

    fn keys_for(&self, place: Place, count: usize) -> Vec<Key<'_>> {
        let keys = self
            .reach(place)
            .filter_map(|back| self.keys(back, count).map(|(keys, entries)| (back, keys, entries)));
        keys.take(self.by_care(3, 32)).collect()
    }

    fn bases_for(&self, place: Place, count: usize) -> Vec<Base<'_>> {
        self.reach(place)
            .filter_map(|back| Some((back, self.integers(back, count)?)))
            .take(self.by_care(3, 32))
            .collect()
    }

    fn plan_picks(&self, picks: Vec<u32>, entries: usize, place: Place) -> Picks {
        let keys = if entries > 1 { self.keys_for(place, picks.len()) } else { Vec::new() };
        let probed = self.by_care(128 + picks.len() / 32, 8192);
        Picks::plan(self.kernel, picks, entries, &keys, probed)
    }

    /// Plans the `turns` of a fork with this many `edges`.
    pub(in crate::block::cells) fn plan_turns(&self, turns: Vec<u32>, edges: usize) -> Picks {
        self.plan_picks(turns, edges, Place::Elsewhere)
    }

    pub(in crate::block::cells) fn plan(&self, values: &[Piece]) -> List {
        let (count, sample) = (values.len(), self.sample(values));
        let (entries, picks) = picks::number(self.kernel, self.text, &sample);
        let is_constant = entries.len() == 1;
        let reader = if is_constant { None } else { self.reader(&sample, count) };
        let (mut tries_dictionary, mut tries_numbers) = (true, reader.is_some());
        if self.care != Care::Thorough && !is_constant {
            let has_repeats = entries.len() < sample.len();
            let changes = 1 + picks.windows(2).filter(|pair| pair[0] != pair[1]).count();
            // A dictionary takes its picks at least, and at most an entry for each that the sample has only once.
            let (comes_back, entry_size) = (
                entries.len() + sample.len() / RETURN_PARTS < changes,
                self.text_size(&entries) / entries.len() + 1,
            );
            let picks = Picks::plan(self.kernel, picks, entries.len(), &[], 0);
            let rare = entries.len() - picks.frequent;
            let least = (picks.size + rare * UNSEEN_BITS / 8) * count / sample.len();
            let most =
                least + picks.header_size + entry_size * (picks.frequent + rare * count / sample.len());
            (tries_dictionary, tries_numbers) = match reader {
                Some((_, size)) if most <= size => (true, false),
                Some((_, size)) => (
                    least < size && (comes_back || size >= DEAR_NUMBER * count || 2 * changes < sample.len()),
                    true,
                ),
                None => (has_repeats, false),
            };
        }
        let mut best = None;
        if tries_dictionary {
            best = Some(self.dictionary(values));
        }
        if let Some((reader, expected)) = reader.filter(|_| tries_numbers)
            && let to_beat = best.as_ref().map_or(usize::MAX, |(dictionary, size)| match dictionary {
                List::Dictionary { entries, .. } if entries.len() > count / ROWS_PER_ENTRY => {
                    size + size / GAIN_PARTS
                }
                _ => size - size / GAIN_PARTS,
            })
            && (expected < to_beat || self.care == Care::Thorough)
        {
            let (numbers, size) = self.numbers(&reader, values, count, Place::Column);
            if size < to_beat {
                best = Some((List::Numbers(numbers), size));
            }
            // A sample that was far too hopeful may have turned the dictionary away.
            if !tries_dictionary && size > expected + expected / 3 {
                best = best.into_iter().chain([self.dictionary(values)]).min_by_key(|(_, size)| *size);
            }
        }
        // Where nearly all values differ, the picks only add to the text.
        let is_needless = |list: &List| matches!(list, List::Dictionary { entries, list, .. } if entries.len() > count - count / 16 && matches!(**list, List::Text));
        best.map(|(list, _)| list).filter(|list| !is_needless(list)).unwrap_or(List::Text)
    }

    fn sample(&self, values: &[Piece]) -> Vec<Piece> {
        let run = (values.len() / 32 / RUNS).clamp(self.by_care(8, 32), self.by_care(64, 256));
        if values.len() <= RUNS * run {
            return values.to_vec();
        }
        spread_runs(values.len(), run, RUNS).flat_map(|start| &values[start..start + run]).copied().collect()
    }

    /// The best reader for `count` values like `sample`, and about what they then take, unless text is as good.
    fn reader(&self, sample: &[Piece], count: usize) -> Option<(Reader, usize)> {
        let readers = patterns::readers(self.text, sample, self.by_care(2, 6)).into_iter();
        let sized = readers.map(|reader| {
            let size = self.numbers(&reader, sample, count, Place::Elsewhere).1;
            (reader, size)
        });
        sized
            .min_by_key(|(_, size)| *size)
            .filter(|(_, size)| *size < self.text_size(sample) * count / sample.len())
    }

    /// Plans `values` as numbers, and gives about what `count` such values take.
    fn numbers(&self, reader: &Reader, values: &[Piece], count: usize, place: Place) -> (Numbers, usize) {
        let reading = reader.read(self.kernel, self.text, values);
        let probed = if place == Place::Column { 128 + values.len() / 32 } else { 0 };
        let keys = if reading.forms.len() > 1 { self.keys_for(place, values.len()) } else { Vec::new() };
        let picks = Picks::plan(self.kernel, reading.picks, reading.forms.len(), &keys, probed);
        let forms: Vec<Form> = picks.order.iter().map(|&form| reading.forms[form as usize]).collect();
        let (integers, scaled) = (reading.integers, |size: usize| size * count / values.len());
        let (bases, keys) = (self.bases_for(place, integers.len()), self.keys_for(place, integers.len()));
        let sampled = (integers.len() / 32).clamp(self.by_care(32, 256), self.by_care(128, 1024));
        let (relation, integers_size) =
            relations::choose(self.kernel, &integers, &bases, &keys, sampled, scaled(integers.len()));
        // A form that a sample has only once stands for many.
        let text_size = |forms: &[Form]| {
            self.text_size(&Vec::from_iter(forms.iter().map(|form| form.before)))
                + self.text_size(&Vec::from_iter(forms.iter().filter_map(|form| form.after)))
        };
        let (frequent, rare) = forms.split_at(picks.frequent);
        // Where most rows have a frequent one, there are few more to come.
        let rare_size = if 2 * rare.len() < values.len() {
            text_size(rare) * (count / values.len()).isqrt()
        } else {
            scaled(text_size(rare))
        };
        let size = NUMBERS_HEADER
            + integers_size
            + picks.header_size
            + text_size(frequent)
            + scaled(picks.size)
            + rare_size;
        (Numbers { pattern: reader.pattern.clone(), forms, picks, integers, relation }, size)
    }

    fn dictionary(&self, values: &[Piece]) -> (List, usize) {
        /// Fewer entries cannot pay for the headers of numbers.
        const MIN_NUMBERS: usize = 16;
        let (entries, picks) = picks::number(self.kernel, self.text, values);
        let picks = self.plan_picks(picks, entries.len(), Place::Column);
        let entries: Vec<Piece> = picks.order.iter().map(|&entry| entries[entry as usize]).collect();
        let reader = (entries.len() >= MIN_NUMBERS)
            .then(|| self.reader(&self.sample(&entries), entries.len()))
            .flatten();
        let (list, size) = match reader {
            Some((reader, _)) => {
                let (numbers, size) = self.numbers(&reader, &entries, entries.len(), Place::Elsewhere);
                (List::Numbers(numbers), size)
            }
            None => (List::Text, self.text_size(&entries)),
        };
        let size = size + picks.size + picks.header_size;
        (List::Dictionary { entries, list: Box::new(list), picks }, size)
    }

    /// About what LZ77 makes of `strings`: half a byte for each of the first few that are not as in the string
    /// before, and a quarter for the rest, of which more repeat.
    fn text_size(&self, strings: &[Piece]) -> usize {
        const DEAR_BYTES: usize = 16;
        let mut before = Piece::default();
        let quarters = strings.iter().map(|&string| {
            let common = (self.text.word(before.start()) ^ self.text.word(string.start())).trailing_zeros()
                as usize
                / 8;
            let novel = string.len() - common.min(string.len()).min(before.len()) / 2;
            before = string;
            2 + novel + novel.min(DEAR_BYTES)
        });
        quarters.sum::<usize>() / 4
    }
}
