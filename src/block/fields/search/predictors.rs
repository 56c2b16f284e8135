//! A predictor for each field, judged by the entropy that it leaves in a sample.
//!
//! Squared error would mislead: where values are all multiples of something, integer weights keep the
//! residuals so, and beat fitted weights by far.
//!
//! The thresholds were set by hand, and none is derived.

use std::ops::Range;

use super::fit::Observations;
use super::recipes::{Kind, Recipe};
use super::weights::{self, Fitter};
use super::{Plan, bits, channels, header, rows, spread};
use crate::block::effort::Care;
use crate::block::fields::{Field, Layout, MIN_ROW, SLANT, Table, Taps};
use crate::block::writer::Writer;
use crate::kernel::{BIT, Kernel, RUN, Word, with_word};

/// How many lanes a field without rows is cut into.
const LANES: usize = 16;

/// No tap of a recipe reaches more records than this to the left, or than a quarter of it to the right.
const REACH: usize = 18;

/// This many bytes at the start may be a header, which would spoil the weights for all that follows.
const HEADER: usize = 384;

/// Fewer records do not pay for weights.
const MIN_FOR_TAPS: usize = 512;

/// About what a field's headers and code take, in bytes.
const FIELD_OVERHEAD: usize = 36;

/// Records of up to this many channels may be pixels or frames of audio, and are searched for rows and for
/// their first channel.
const FEW_CHANNELS: usize = 6;

/// A field is split into two channels if that saves one part in this many.
const PAIRS_GAIN_PARTS: usize = 40;

/// How many runs a grid is compared with a signal by. One byte says little, so it takes more of them.
const SHAPE_RUNS: usize = 41;
const SHAPE_RUNS_OF_BYTES: usize = 163;

/// The first row of a grid loses about one part in this many.
const FIRST_ROW_LOSS_PARTS: usize = 4;

/// What a grid has to save on each pixel, in units of [`BIT`].
const PIXEL_MARGIN: u32 = BIT / 20;

/// The same on other values: one part in this many of their cost, and at least this much. A note's pitch
/// period looks like a row too, but audio gains more from weights for each lane.
const GRID_MARGIN_PARTS: u32 = 28;
const GRID_MARGIN: u32 = BIT / 12;

/// What another order of delta has to save against the first, in units of [`BIT`], since only first-order steps
/// serve as the taps of later fields. It is more for the colours that later ones are sure to need.
const ORDER_MARGIN: u32 = BIT / 32;
const COLOUR_ORDER_MARGIN: u32 = BIT;

/// What is known of a block's rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rows {
    Unlikely,
    Unknown,
    /// The block before had rows of this length.
    Last(usize),
}

/// Completes `layout`, whose records have been cut, and estimates its size.
pub(super) fn plan(writer: &mut Writer, care: Care, rows: Rows, bytes: &[u8], mut layout: Layout) -> Plan {
    let kernel = writer.kernel;
    let mut table = Table::read(kernel, &mut writer.pool, bytes, &layout);
    let header = header::records(&table, layout.width()) * layout.width();
    layout.phase += header;
    let has_header = layout.phase >= layout.width();
    if header > 0 {
        table.release(&mut writer.pool);
        table = Table::read(kernel, &mut writer.pool, bytes, &layout);
    }
    let channels = channels::count(&table);
    if matches!(channels, Some(2..=FEW_CHANNELS))
        && let first @ 1.. = channels::first(kernel, &table)
    {
        layout.phase += layout.fields[..first].iter().map(|field| field.format.size).sum::<usize>();
        if !has_header {
            layout.phase %= layout.width();
        }
        layout.fields.rotate_left(first);
        table.release(&mut writer.pool);
        table = Table::read(kernel, &mut writer.pool, bytes, &layout);
    }
    // A little longer than needed: lanes whose length is a power of two would fall into the same cache sets.
    let row = (table.len.div_ceil(LANES) + table.len / 2048 + SLANT).max(MIN_ROW);
    let mut shape = Shape { row, kind: if channels.is_some() { Kind::Signal } else { Kind::Table } };
    let first = REACH + (HEADER / layout.width()).min(table.len / 16);
    let mut search = Search { kernel, table: &table, first, observations: Observations::default() };
    let line = shape;
    if rows != Rows::Unlikely
        && let (Some(..=FEW_CHANNELS), Some(index)) =
            (channels, table.columns.iter().position(|column| !column.is_constant))
        && let Some(row) = rows::find(kernel, &mut writer.pool, &table, index)
    {
        shape = search.better_shape(&layout.fields[..=index], shape, Shape { row, kind: Kind::Grid });
    }
    let may_be_pairs =
        shape.kind == Kind::Signal && layout.fields.len() == 1 && channels::may_be_pairs(&table);
    let pairs = may_be_pairs.then(|| Layout { fields: [&layout.fields[..]; 2].concat(), ..layout });
    // Any periodic signal seems to have rows, so new ones are put to the test.
    let is_new = shape.kind == Kind::Grid && search.has_colours() && rows != Rows::Last(shape.row);
    let without_rows = is_new.then(|| search.plan(layout.clone(), line, care));
    let single = search.plan(layout, shape, care);
    // The estimate leaves out the first row, which has none above.
    let first_row = single.size / (table.len / shape.row).max(1);
    let single = without_rows
        .filter(|plan| plan.size < single.size + first_row / FIRST_ROW_LOSS_PARTS)
        .unwrap_or(single);
    table.release(&mut writer.pool);
    let pairs = pairs.map(|pairs| plan(writer, care, rows, bytes, pairs));
    pairs.filter(|pairs| pairs.size + pairs.size / PAIRS_GAIN_PARTS < single.size).unwrap_or(single)
}

struct Search<'a> {
    kernel: Kernel,
    table: &'a Table,
    /// The first record at which a run of a sample may start.
    first: usize,
    observations: Observations,
}

/// How the records are cut into lanes.
#[derive(Clone, Copy)]
struct Shape {
    row: usize,
    kind: Kind,
}

/// A field with its predictor, and the mean cost of its residuals in units of [`BIT`].
struct Candidate {
    field: Field,
    cost: u32,
}

impl Search<'_> {
    /// The shape that suits the last of `fields`.
    fn better_shape(&mut self, fields: &[Field], line: Shape, grid: Shape) -> Shape {
        let (size, are_pixels) = (fields[fields.len() - 1].format.size, self.table.columns.len() == 3);
        if self.has_colours() {
            return grid;
        }
        let starts: Vec<usize> =
            spread(self.inside(grid), if size == 1 { SHAPE_RUNS_OF_BYTES } else { SHAPE_RUNS }).collect();
        let [on_line, on_grid] =
            [line, grid].map(|shape| self.best(fields, shape, &Recipe::rough(shape.kind), &starts));
        let margin = match &on_grid.field.taps {
            Some(taps) if taps.precision == 0 => 0,
            _ if size == 1 || are_pixels => PIXEL_MARGIN,
            _ => (on_line.cost / GRID_MARGIN_PARTS).max(GRID_MARGIN),
        };
        if on_grid.cost + margin <= on_line.cost { grid } else { line }
    }

    /// Whether the records are three or four single bytes.
    fn has_colours(&self) -> bool {
        matches!(self.table.columns.len(), 3 | 4)
            && self.table.columns.iter().all(|column| column.format.size == 1)
    }

    fn plan(&mut self, mut layout: Layout, shape: Shape, care: Care) -> Plan {
        let (len, recipe) = (self.table.len, Recipe::of(shape.kind, care));
        let starts: Vec<usize> = spread(self.inside(shape), recipe.trial_runs).collect();
        let mut size = layout.width().max(layout.phase) + 4;
        for (index, column) in self.table.columns.iter().enumerate() {
            if column.is_constant {
                layout.fields[index].order = 0;
                size += 8 + column.format.size;
            } else {
                let Candidate { field, cost } = self.best(&layout.fields[..=index], shape, &recipe, &starts);
                size += (len as u64 * u64::from(cost) / u64::from(8 * BIT)) as usize + FIELD_OVERHEAD;
                layout.fields[index] = field;
            }
            size += bits::size_of_extras(self.kernel, &column.extras, column.format.size);
        }
        if layout.fields.iter().any(|field| field.taps.is_some()) {
            layout.row = shape.row;
        }
        let is_wave = shape.kind == Kind::Signal
            && layout.fields.iter().all(|field| field.format.size > 1 && field.taps.is_some());
        Plan { layout, care, size, is_wave }
    }

    /// Where the runs of a sample may start, so that every tap reads inside the field.
    fn inside(&self, shape: Shape) -> Range<usize> {
        let len = self.table.len;
        if len < MIN_FOR_TAPS {
            return 0..len.saturating_sub(RUN);
        }
        let above = if shape.kind == Kind::Grid { 2 * shape.row } else { 0 };
        self.first + above..len - RUN - REACH / 4
    }

    /// The best predictor for the last of `fields`.
    fn best(&mut self, fields: &[Field], shape: Shape, recipe: &Recipe, starts: &[usize]) -> Candidate {
        let (kernel, table, index) = (self.kernel, self.table, fields.len() - 1);
        let format = fields[index].format;
        let costs = with_word!(format.size, W => self.costs_by_order::<W>(index, starts));
        let is_needed = shape.kind == Kind::Grid && self.has_colours() && index < 2;
        let lead = if is_needed { COLOUR_ORDER_MARGIN } else { ORDER_MARGIN };
        let order = (0..3).min_by_key(|&order| costs[order] + u32::from(order != 1) * lead).unwrap_or(1);
        let mut best =
            Candidate { field: Field { format, order: order as u8, taps: None }, cost: costs[order] };
        // The single bytes of a table are flags and codes, which no linear predictor suits.
        let is_flag = shape.kind == Kind::Table && format.size == 1;
        if table.len < MIN_FOR_TAPS || is_flag || best.cost < 2 * recipe.toll {
            return best;
        }

        let can_serve = |&earlier: &usize| {
            let field = &fields[earlier];
            field.order == 1
                && field.format.word_size() == format.word_size()
                && !table.columns[earlier].is_constant
        };
        let list = recipe.taps((0..index).rev().filter(can_serve).map(|earlier| (index - earlier) as u8));
        let (first, inside, row) = (self.first, self.inside(shape), shape.row);
        let fitted = Fitter { kernel, table, index, row, recipe, observations: &mut self.observations }
            .fitted(&list, first, inside);
        self.observations.take(kernel, (table, index), (&list, row), starts);
        // Taps can do all that a second-order delta does, and leave first-order steps for the next channel's
        // taps.
        let is_imitable = shape.kind == Kind::Signal && order == 2 && format.size <= 4;
        let mut to_beat = if is_imitable { best.cost + recipe.toll } else { best.cost - recipe.toll };
        for taps in weights::whole(&list).into_iter().chain(fitted) {
            let cost = self.cost_with(&taps, row, starts);
            if cost < to_beat {
                to_beat = cost;
                best =
                    Candidate { field: Field { format, order: 1, taps: weights::without_idle(taps) }, cost };
            }
        }
        best
    }

    fn costs_by_order<W: Word>(&self, index: usize, starts: &[usize]) -> [u32; 3] {
        let (words, zeros) = (self.table.words::<W>(index), self.table.columns[index].zeros);
        let mut samples = [(); 3].map(|()| Vec::with_capacity(starts.len() * RUN));
        for &start in starts {
            let run = &words[start.saturating_sub(2)..words.len().min(start + RUN)];
            let step = |pair: &[W]| pair[1].minus(pair[0]);
            samples[0].extend(run[2..].iter().map(|word| word.down(zeros).get()));
            samples[1].extend(run[1..].windows(2).map(|pair| step(pair).down(zeros).get()));
            samples[2]
                .extend(run.windows(3).map(|three| step(&three[1..]).minus(step(three)).down(zeros).get()));
        }
        samples.map(|sample| bits::of_integers(self.kernel, &sample))
    }

    /// The mean cost of the observed steps with these taps, and of the weights.
    fn cost_with(&self, taps: &Taps, row: usize, starts: &[usize]) -> u32 {
        let unit = 1.0 / (1 << taps.precision) as f32;
        let weights: Vec<f32> = taps.weights.iter().map(|&weight| f32::from(weight) * unit).collect();
        let sets: Vec<&[f32]> = weights.chunks(taps.list.len()).collect();
        let errors = self
            .observations
            .errors(self.kernel, |run| sets[(starts[run] / (row - SLANT)).min(sets.len() - 1)]);
        let header = 3 * taps.list.len() + taps.weights.iter().filter(|&&weight| weight != 0).count() * 3 / 2;
        bits::of_errors(self.kernel, errors.as_flattened())
            + (header * 8 * BIT as usize / self.table.len) as u32
    }
}
