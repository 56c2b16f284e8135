//! Finding the table in some text, from its bytes alone.
//!
//! Each cutter that has a chance cuts a sample, and the `model` prices the results. For the block itself, `lists`
//! then chooses the kind of each column, with `picks` for dictionaries, and with `patterns`, `reader` and
//! `relations` for numbers. `segments` codes the text that is left.

#[cfg(feature = "cli")]
pub(crate) mod describe;
#[cfg(any(test, feature = "fuzzing"))]
pub(in crate::block) mod forced;
mod joins;
mod likeness;
mod lists;
mod model;
mod patterns;
mod picks;
mod reader;
mod relations;
mod segments;

use likeness::Tails;
pub(super) use lists::{List, Planner};
use model::Price;
pub(super) use picks::Picks;
use segments::Segments;

use super::cut::{Context, Cutter, Delimited, Table, Text, Words};
use super::encode::{Buffers, Costs, encode};
use crate::block::MAX_SIZE;
use crate::block::bid::Block;
use crate::block::bytes::Output;
use crate::block::effort::{Care, Effort, Finder};
use crate::block::sample::Sample;
use crate::block::writer::Writer;
use crate::kernel::Kernel;

/// In a shorter block, a quick search would take longer than the block does, for little gain.
const MIN_QUICK_SIZE: usize = 16 * 1024;
const MIN_THOROUGH_SIZE: usize = 1024;

/// How many bytes show whether lines are regular, and how many the cutters are priced on. Both grow to hold
/// this many lines, within the block.
const SHAPE_SAMPLE: usize = 2048;
const PRICE_SAMPLE: usize = 12 * 1024;
const SHAPE_LINES: usize = 8;
const PRICE_LINES: usize = 8;

/// Text may have values among its words if one byte in this many is a digit, or a double quote. Prose has under
/// one in 200 of each.
const BYTES_PER_DIGIT: u32 = 40;
const BYTES_PER_QUOTE: u32 = 100;

/// A quick search takes the first delimiter that leaves under one part in this many of the price to free text.
const SETTLED_PARTS: usize = 4;

/// Lines have no fixed shapes if they take an edge for fewer bytes than this. Logs and JSON Lines take one for
/// some thousands, and source code or markup one for some dozens.
const BYTES_PER_EDGE: usize = 150;

/// The context of the last word is kept if it leaves under this many percent of the price with that of the line,
/// in a sample of this many lines.
const SHARING_PERCENT: usize = 90;
const MANY_LINES: u32 = 48;

/// The price of a true table counts for this many percent. Its rows line up, which the model does not know the
/// worth of, and it is cut in half the time. Other regular lines, or those that leave mostly free text, count for as much more, as they may be chance.
const TABLE_PERCENT: usize = 80;

/// Joins are chosen on this many lines.
const JOIN_LINES: usize = 256;

/// Coding text as a table.
pub(in crate::block) struct Cells {
    care: Care,
    /// The cutters of the last bid, the most promising first.
    cutters: Vec<Cutter>,
    /// Whether they have been given their variants.
    is_refined: bool,
    /// The price of the first on its sample, and the tails of all its samples so far.
    price: Price,
    tails: Tails,
    /// A padded copy of the text.
    text: Vec<u8>,
    table: Table,
    buffers: Buffers,
    segments: Segments,
    /// The cutter of the last sequence, and what that came to.
    written: (usize, Costs),
}

/// What a short block's bytes are expected to take as part of a long block.
#[derive(Clone, Copy, Debug)]
pub(in crate::block) struct Forecast {
    pub(in crate::block) size: usize,
    /// The part of that which is free text, at the price of prose.
    pub(in crate::block) text: usize,
    /// How much less that is likely to be than with LZ77 alone. It is the surer of the two.
    pub(in crate::block) saving: usize,
}

impl Cells {
    pub(in crate::block) fn new(effort: Effort, finder: Finder) -> Self {
        let (cutters, text, table, buffers) = Default::default();
        Self {
            care: effort.care,
            cutters,
            is_refined: false,
            price: Price::default(),
            tails: Tails::default(),
            text,
            table,
            buffers,
            segments: Segments::new(effort.care, finder),
            written: Default::default(),
        }
    }

    /// Chooses a cutter for text like `block`, unless it is plainly no table.
    pub(in crate::block) fn bid(&mut self, kernel: Kernel, block: &Block) -> Option<Forecast> {
        let min_size = if self.care == Care::Thorough { MIN_THOROUGH_SIZE } else { MIN_QUICK_SIZE };
        if !block.sample.is_text || block.bytes.len() < min_size {
            return None;
        }
        let counts = &block.sample.counts;
        let delimited = Delimited::detect(kernel, sample(block.bytes, SHAPE_SAMPLE, SHAPE_LINES), counts);
        let mut cutters: Vec<Cutter> = delimited.into_iter().map(Cutter::Delimited).collect();
        let (total, digits) =
            (counts.iter().sum::<u32>(), counts[usize::from(b'0')..=usize::from(b'9')].iter().sum::<u32>());
        let (has_digits, has_strings) =
            (digits * BYTES_PER_DIGIT >= total, counts[usize::from(b'"')] * BYTES_PER_QUOTE >= total);
        for has_strings in
            [true, false].into_iter().filter(|&strings| if strings { has_strings } else { has_digits })
        {
            // A sample is too short for whole lines to recur, so the choice of context waits for the block.
            cutters.push(Cutter::Words(Words { has_strings, context: Context::Word }));
        }

        let (text, mut priced) = (self.price_sample(block.bytes), Vec::<(Price, Cutter)>::new());
        self.tails = Tails::default();
        for cutter in cutters {
            // Words can do better than a cut that is regular only where that leaves long values to them.
            let is_settled = |(price, cutter): &(Price, Cutter)| {
                is_table(cutter) && price.text < price.total / SETTLED_PARTS
            };
            if self.care == Care::Thorough || !priced.iter().any(is_settled) {
                cutter.cut(kernel, text, &mut self.table);
                self.tails.learn(text, &self.table);
                priced.push((model::price(kernel, text, &self.table, block.bytes.len()), cutter));
            }
        }
        priced.sort_by_key(|(price, cutter)| match cutter {
            Cutter::Delimited(_) if is_table(cutter) && price.text < price.total * 2 / 3 => {
                price.total * TABLE_PERCENT
            }
            Cutter::Delimited(_) => price.total * 100 * 100 / TABLE_PERCENT,
            Cutter::Words(_) => price.total * 100,
        });
        self.price = priced.first()?.0;
        (self.cutters, self.is_refined) = (priced.into_iter().map(|(_, cutter)| cutter).collect(), false);
        Some(Forecast { size: self.price.total, text: self.price.text, saving: self.price.saving })
    }

    fn price_sample<'a>(&self, bytes: &'a [u8]) -> Text<'a> {
        sample(bytes, if self.care == Care::Thorough { MAX_SIZE } else { PRICE_SAMPLE }, PRICE_LINES)
    }

    /// Whether `block` goes on with the table that was last bid for, whose latest sample is `before`.
    pub(in crate::block) fn goes_on(&mut self, kernel: Kernel, before: &Sample, block: &Block) -> bool {
        let Self { cutters, tails, table, .. } = self;
        // One odd record may fill a sample, so it takes two that differ.
        let mut places = [0, block.bytes.len() / 2].into_iter().map(|start| &block.bytes[start..]);
        before.is_very_like(&block.sample)
            || places.any(|bytes| match &cutters[0] {
                _ if bytes.len() < SHAPE_SAMPLE => true,
                Cutter::Delimited(known) => {
                    Delimited::with(kernel, sample(bytes, SHAPE_SAMPLE, SHAPE_LINES), known.delimiter)
                        .is_some_and(|found| found.width == known.width)
                }
                words => {
                    let text = Text::new(bytes).prefix(SHAPE_SAMPLE);
                    words.cut(kernel, text, table);
                    tails.are_known(text, table)
                }
            })
    }

    /// Appends the sequence for `bytes`, which are like those of the last bid, unless they cannot be coded as cells.
    pub(in crate::block) fn write(&mut self, writer: &mut Writer, bytes: &[u8], out: &mut Output) {
        self.text.clear();
        self.text.extend_from_slice(bytes);
        self.text.resize(bytes.len() + Text::PADDING, 0);
        if !std::mem::replace(&mut self.is_refined, true) {
            self.refine(writer.kernel);
        }
        let mut chosen = 0;
        if self.care == Care::Thorough && self.cutters.len() > 1 {
            let (start, count) = (out.len(), self.cutters.len());
            let size = |index: &usize| {
                self.write_with(writer, *index, Care::Quick, out);
                let size = out.len() - start;
                out.set_len(start);
                if size == 0 { usize::MAX } else { size }
            };
            chosen = (0..count).min_by_key(size).expect("there are several");
        }
        self.write_with(writer, chosen, self.care, out);
    }

    /// Puts before the best cutter its variant that needs more than a sample to be judged: with joins, or with the
    /// context of the whole line. A thorough search gets that of each.
    fn refine(&mut self, kernel: Kernel) {
        let count = if self.care == Care::Thorough { self.cutters.len() } else { 1 };
        for index in (0..count).rev() {
            let variant = match &self.cutters[index] {
                Cutter::Delimited(delimited) => {
                    let text = sample(&self.text, 0, JOIN_LINES);
                    self.cutters[index].cut(kernel, text, &mut self.table);
                    let joins = joins::find(kernel, text, &self.table, delimited.width);
                    joins.contains(&true).then(|| Cutter::Delimited(Delimited { joins, ..delimited.clone() }))
                }
                Cutter::Words(words) => {
                    // Lines keep apart values that recur among several kinds of line, such as the names of jobs. A
                    // sample shows that only if it has many lines.
                    let (by_line, text) = (
                        Cutter::Words(Words { context: Context::Line, ..*words }),
                        self.price_sample(&self.text),
                    );
                    let shares_values = self.care != Care::Thorough
                        && kernel.count(text.bytes())[usize::from(b'\n')] >= MANY_LINES
                        && {
                            by_line.cut(kernel, text, &mut self.table);
                            let price =
                                model::price(kernel, text, &self.table, self.text.len().min(MAX_SIZE));
                            self.price.total < price.total * SHARING_PERCENT / 100
                        };
                    (!shares_values).then_some(by_line)
                }
            };
            self.cutters.splice(index..index, variant);
        }
    }

    fn write_with(&mut self, writer: &mut Writer, cutter: usize, care: Care, out: &mut Output) {
        let Self { cutters, text, table, buffers, segments, .. } = self;
        let text = Text::new(text);
        cutters[cutter].cut(writer.kernel, text, table);
        if let Cutter::Words(Words { context: context @ Context::Line, .. }) = &mut cutters[cutter]
            && self.care != Care::Thorough
            && table.edges.len() > text.len() / BYTES_PER_EDGE
        {
            *context = Context::Word;
            cutters[cutter].cut(writer.kernel, text, table);
        }
        let costs =
            encode(writer, care, (text, table), buffers, out, |writer, pool, start, pool_size, out| {
                segments.write(writer, care, pool, start, text.len() / pool_size, out)
            });
        self.written = (cutter, costs);
    }
}

/// Whether a cutter has found more than the regular spaces or the one comma of a log.
fn is_table(cutter: &Cutter) -> bool {
    matches!(cutter, Cutter::Delimited(Delimited { delimiter, width: 3.., .. }) if *delimiter != b' ')
}

/// The start of `bytes`: at least `len` of them, and enough for this many `lines` if they are not endless.
fn sample(bytes: &[u8], len: usize, lines: usize) -> Text<'_> {
    /// How many bytes a line is given at most, on the mean.
    const LONG_LINE: usize = 6 * 1024;
    let (mut end, mut found) = (0, 0);
    for chunk in bytes.chunks(256).take(lines * LONG_LINE / 256) {
        let count = chunk.iter().fold(0_u16, |count, &byte| count + u16::from(byte == b'\n'));
        (end, found) = (end + chunk.len(), found + usize::from(count));
        if found > lines {
            break;
        }
    }
    let for_lines = if found > 1 { end.min(MAX_SIZE) } else { 0 };
    Text::new(bytes).prefix(len.max(for_lines))
}
