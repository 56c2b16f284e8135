//! A predictor for each field, judged by the entropy that it leaves in a sample.
//!
//! Squared error would mislead: where values lie on a lattice, whole weights keep the residuals on it,
//! and beat fitted ones by far.

use std::ops::Range;

use super::fit::Observations;
use super::{Plan, bits, rows, spread};
use crate::block::choose::Care;
use crate::block::fields::{Column, Field, Layout, MIN_ROW, SLANT, Table, Tap, Taps};
use crate::block::writer::Writer;
use crate::kernel::{BIT, Kernel, RUN, Word, with_word};

/// How many lanes a field without rows is cut into.
const LANES: usize = 16;

/// No tap reaches further than this to either side.
const REACH: usize = 34;

/// Fewer records do not pay for weights.
const MIN_FOR_TAPS: usize = 512;

/// About what a field's headers and code take, in bytes.
const FIELD_OVERHEAD: usize = 36;

/// Completes `layout`, whose records have been cut, and estimates its size.
pub(super) fn plan(writer: &mut Writer, care: Care, bytes: &[u8], mut layout: Layout) -> Plan {
    let kernel = writer.kernel;
    let mut table = Table::read(kernel, &mut writer.pool, bytes, &layout);
    let first = layout.fields[0].format.size;
    let is_signal = layout.fields.len() <= 4 && layout.fields.iter().all(|field| field.format.size == first);
    if is_signal && let Some(first) = first_channel(kernel, &table) {
        layout.phase = (layout.phase + first * layout.fields[0].format.size) % layout.width();
        layout.fields.rotate_left(first);
        table.release(&mut writer.pool);
        table = Table::read(kernel, &mut writer.pool, bytes, &layout);
    }
    let moving = table.columns.iter().position(|column| !column.is_constant);
    let row =
        moving.filter(|_| is_signal).and_then(|index| rows::find(kernel, &mut writer.pool, &table, index));

    let mut search = Search { kernel, care, table: &table, is_signal, observations: Observations::default() };
    let shape = search.shape(&layout, moving.zip(row));
    let plan = search.plan(layout, shape);
    table.release(&mut writer.pool);
    plan
}

/// The channel that a record should start with, if not the first: the one that is least like the one
/// before it, which then belongs to another pixel or moment.
fn first_channel(kernel: Kernel, table: &Table) -> Option<usize> {
    let count = table.columns.len();
    if count == 1 || table.len < MIN_FOR_TAPS {
        return None;
    }
    let starts: Vec<usize> = spread(2..table.len - RUN, 32).collect();
    let signs = |index: usize, distance: isize| {
        let mut runs = vec![[0.0; RUN]; starts.len()];
        let column = &table.columns[index];
        with_word!(column.format.size, W => kernel.gather_steps::<W>((table.words(index), column.zeros), (&starts, distance), &mut runs));
        kernel.update(runs.as_flattened_mut(), |step| step / (step.abs() + 2.0));
        runs
    };
    let link = |index: usize| {
        let before = if index == 0 { signs(count - 1, 1) } else { signs(index - 1, 0) };
        let mut product = [0.0];
        kernel.dot_products(&before, &signs(index, 0), &mut product);
        // A constant channel, such as an opaque alpha, comes last.
        (table.columns[index].is_constant, product[0].abs() as u32)
    };
    (0..count).min_by_key(|&index| link(index)).filter(|&index| index > 0)
}

struct Search<'a> {
    kernel: Kernel,
    care: Care,
    table: &'a Table,
    /// Whether the fields are a few channels of one size, rather than the columns of a table.
    is_signal: bool,
    observations: Observations,
}

/// How the records are cut into lanes.
#[derive(Clone, Copy)]
struct Shape {
    row: usize,
    /// Whether the rows are those of a grid, so that one tells of the next.
    is_grid: bool,
}

/// A field with its predictor, and the mean cost of its residuals in units of [`BIT`].
struct Candidate {
    field: Field,
    cost: u32,
}

impl Search<'_> {
    /// The best shape, given the row that was found in a field, if any.
    fn shape(&mut self, layout: &Layout, found: Option<(usize, usize)>) -> Shape {
        // Lanes whose length is a power of two would compete for the same lines of the cache.
        let row = (self.table.len.div_ceil(LANES) + self.table.len / 2048 + SLANT).max(MIN_ROW);
        let line = Shape { row, is_grid: false };
        let Some((index, row)) = found else { return line };
        let grid = Shape { row, is_grid: true };
        let starts = self.starts(grid, 41);
        let [on_line, on_grid] =
            [line, grid].map(|shape| self.best(&layout.fields[..=index], shape, &starts, true).cost);
        // The period of a note looks like a row too, but sound gains more from weights for each lane.
        let margin = if layout.fields[index].format.size == 1 { 0 } else { on_line / 28 };
        if on_grid + margin <= on_line { grid } else { line }
    }

    fn plan(&mut self, mut layout: Layout, shape: Shape) -> Plan {
        let len = self.table.len;
        let runs = if self.is_signal { 47 } else { 11 };
        let starts = self.starts(shape, if self.care == Care::Thorough { 5 * runs } else { runs });
        let mut size = layout.width() + 4;
        for index in 0..layout.fields.len() {
            let column = &self.table.columns[index];
            if column.is_constant {
                layout.fields[index].order = 0;
                size += 8 + column.format.size;
            } else {
                let Candidate { field, cost } = self.best(&layout.fields[..=index], shape, &starts, false);
                size += (len as u64 * u64::from(cost) / u64::from(8 * BIT)) as usize + FIELD_OVERHEAD;
                layout.fields[index] = field;
            }
            let floats = &column.exceptions.floats;
            size += floats.len() / 2
                + floats.windows(2).filter(|pair| pair[0] != pair[1]).count() * column.format.size;
        }
        if layout.fields.iter().any(|field| field.taps.is_some()) {
            layout.row = shape.row;
        }
        Plan { layout, care: self.care, size }
    }

    /// Where the runs of a sample may start, so that every tap reads inside the field.
    fn inside(&self, shape: Shape) -> Range<usize> {
        let len = self.table.len;
        if len < MIN_FOR_TAPS {
            0..len.saturating_sub(RUN)
        } else {
            REACH + if shape.is_grid { 2 * shape.row } else { 0 }..len - RUN - 4
        }
    }

    fn starts(&self, shape: Shape, runs: usize) -> Vec<usize> {
        spread(self.inside(shape), runs).collect()
    }

    /// The best predictor for the last of `fields`. A `rough` one is only for a comparison.
    fn best(&mut self, fields: &[Field], shape: Shape, starts: &[usize], rough: bool) -> Candidate {
        let index = fields.len() - 1;
        let format = fields[index].format;
        let costs = with_word!(format.size, W => self.costs_by_order::<W>(index, starts));
        // Only steps of the first order serve later fields, and each order takes time to undo.
        let order = [1, 0, 2]
            .into_iter()
            .min_by_key(|&order| costs[order] + u32::from(order != 1) * BIT / 32)
            .unwrap_or(1);
        let mut best =
            Candidate { field: Field { format, order: order as u8, taps: None }, cost: costs[order] };
        // Taps take about as long to undo as all the rest, so they have to gain a little.
        let toll = match (self.care, self.is_signal) {
            (Care::Thorough, _) => BIT / 32,
            (_, true) => BIT / 16,
            (_, false) => BIT / 4,
        };
        if self.table.len < MIN_FOR_TAPS || best.cost < 2 * toll {
            return best;
        }

        let list = self.neighbours(fields, shape);
        let mut candidates = whole_weights(&list);
        candidates.extend(self.fitted(index, &list, shape, rough));
        self.observations.take(self.kernel, (self.table, index), (&list, shape.row), starts);
        let mut to_beat = best.cost.saturating_sub(toll);
        for taps in candidates {
            let cost = self.cost_with(&taps, shape, starts);
            if cost < to_beat {
                (to_beat, best) =
                    (cost, Candidate { field: Field { format, order: 1, taps: without_idle(taps) }, cost });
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

    /// The taps that are worth a weight, for the last of `fields`.
    fn neighbours(&self, fields: &[Field], shape: Shape) -> Vec<Tap> {
        let (own, earlier) = fields.split_last().expect("there is a field");
        let thorough = self.care == Care::Thorough;
        let own_places: &[(u8, i8)] = match (shape.is_grid, thorough) {
            (true, false) => &[(1, 0), (1, 1), (1, -1), (2, 0), (0, 2), (0, 1)],
            (true, true) => {
                &[(1, 0), (1, 1), (1, -1), (2, 0), (2, 1), (2, -1), (2, -2), (1, 2), (0, 3), (0, 2), (0, 1)]
            }
            (false, _) => &[],
        };
        let past = match (shape.is_grid, self.is_signal, thorough) {
            (true, ..) => 0,
            (_, true, false) => 8,
            (_, true, true) => 16,
            (_, false, false) => 3,
            (_, false, true) => 6,
        };
        let other_places: &[(u8, i8)] = match (shape.is_grid, thorough) {
            (true, false) => &[(0, 0), (1, 0), (0, 1)],
            (true, true) => {
                &[(0, 0), (1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (0, 2), (2, 0), (1, 2), (2, -1)]
            }
            (false, false) if !self.is_signal => &[(0, 0), (0, 1)],
            (false, false) => &[(0, 0), (0, 1), (0, 2), (0, -1)],
            (false, true) => &[(0, 0), (0, 1), (0, 2), (0, 3), (0, -1), (0, -2)],
        };
        let is_source = |&(_, (field, column)): &(u8, (&Field, &Column))| {
            field.order == 1 && field.format.word_size() == own.format.word_size() && !column.is_constant
        };
        let sources =
            (1..=u8::MAX).zip(earlier.iter().zip(&self.table.columns).rev()).filter(is_source).take(2);
        let others =
            sources.flat_map(|(back, _)| other_places.iter().map(move |&(up, left)| Tap { back, up, left }));
        let own_places = own_places.iter().copied().chain((1..=past).rev().map(|left| (0, left)));
        // The nearest comes last, since the decoder has to wait longest for it.
        others.chain(own_places.map(|(up, left)| Tap { back: 0, up, left })).collect()
    }

    /// Fitted weights: one set for all lanes, and where it may pay, other sets for some.
    fn fitted(&mut self, index: usize, list: &[Tap], shape: Shape, rough: bool) -> Vec<Taps> {
        let (len, lane_len, thorough) =
            (self.table.len, shape.row - SLANT, self.care == Care::Thorough && !rough);
        let Some(precision) = self.precision(index) else { return Vec::new() };
        let quantised = |weights: Vec<f32>| {
            let scale = (1 << precision) as f32;
            Taps {
                list: list.to_vec(),
                precision,
                weights: weights.iter().map(|weight| (weight * scale).round() as i16).collect(),
            }
        };
        let runs = match (self.is_signal, thorough) {
            _ if rough => 32,
            (true, false) => {
                if shape.is_grid {
                    96
                } else {
                    32
                }
            }
            (true, true) => 384,
            (false, false) => 16,
            (false, true) => 64,
        };
        let shared = self.fit(index, list, shape.row, self.inside(shape), runs);
        let mut all = Vec::new();
        if shape.is_grid && !rough && len < 128 * lane_len && lane_len >= 256 {
            // The first lane has no row above.
            let level: Vec<Tap> = list.iter().copied().filter(|tap| tap.up == 0).collect();
            let mut fitted = self.fit(index, &level, shape.row, REACH..lane_len - RUN, 16).into_iter();
            let first = list.iter().map(|tap| if tap.up == 0 { fitted.next().unwrap_or(0.0) } else { 0.0 });
            return vec![quantised(first.chain(shared).collect())];
        }
        all.push(quantised(shared));
        if !shape.is_grid && !rough && self.is_signal && lane_len >= 768 {
            let inside = self.inside(shape);
            let lanes = (0..len)
                .step_by(lane_len)
                .map(|start| start.max(inside.start)..(start + lane_len - RUN).min(inside.end));
            let runs = if thorough { 256 } else { 32 };
            let sets = lanes
                .filter(|lane| lane.len() >= 256)
                .flat_map(|lane| self.fit(index, list, shape.row, lane, runs));
            all.push(quantised(sets.collect()));
        }
        all
    }

    fn fit(&mut self, index: usize, list: &[Tap], row: usize, range: Range<usize>, runs: usize) -> Vec<f32> {
        let runs = runs.min(range.len() / RUN).max(2) / 2 * 2;
        let starts: Vec<usize> = spread(range, runs).collect();
        self.observations.take(self.kernel, (self.table, index), (list, row), &starts);
        // The edges in a picture are what its weights are for, but a loud moment of sound is not.
        let tolerance = if list.iter().all(|tap| tap.left < 4) && self.is_signal { 24.0 } else { 2.0 };
        self.observations.fit(
            self.kernel,
            list.len(),
            tolerance,
            if self.care == Care::Thorough { 2 } else { 1 },
        )
    }

    /// How many bits of fraction the weights can have before the sums of most steps overflow.
    fn precision(&self, index: usize) -> Option<u32> {
        let column = &self.table.columns[index];
        let wanted = match column.format.size {
            1 => return Some(6),
            2 => 8,
            _ => 11,
        };
        let mut sizes: Vec<u32> = with_word!(column.format.size, W => {
            let words = self.table.words::<W>(index);
            let step = |place: usize| words[place].minus(words[place - 1]).down(column.zeros).get();
            let size = |place: usize| W::BITS.max(32).saturating_sub(bits::size(step(place)) as u32);
            spread(1..words.len(), 32).map(size).collect()
        });
        let spare = *sizes.select_nth_unstable(3).1;
        (spare >= 6).then(|| wanted.min(spare - 2))
    }

    /// The mean cost of the observed steps with these taps, and of the weights.
    fn cost_with(&self, taps: &Taps, shape: Shape, starts: &[usize]) -> u32 {
        let unit = 1.0 / (1 << taps.precision) as f32;
        let weights: Vec<f32> = taps.weights.iter().map(|&weight| f32::from(weight) * unit).collect();
        let sets: Vec<&[f32]> = weights.chunks(taps.list.len()).collect();
        let errors = self
            .observations
            .errors(self.kernel, |run| sets[(starts[run] / (shape.row - SLANT)).min(sets.len() - 1)]);
        let header = 3 * taps.list.len() + taps.weights.iter().filter(|&&weight| weight != 0).count() * 3 / 2;
        bits::of_errors(self.kernel, errors.as_flattened())
            + (header * 8 * BIT as usize / self.table.len) as u32
    }
}

/// The step above, the step of the field before, and both less the step above that.
fn whole_weights(list: &[Tap]) -> Vec<Taps> {
    let find = |is_own: bool, up: u8| {
        list.iter().position(|tap| (tap.back == 0) == is_own && tap.up == up && tap.left == 0)
    };
    let (above, before, corner) = (find(true, 1), find(false, 0), find(false, 1));
    let with = |terms: &[(Option<usize>, i16)]| {
        let mut weights = vec![0; list.len()];
        for &(place, weight) in terms {
            weights[place?] = weight;
        }
        Some(Taps { list: list.to_vec(), precision: 0, weights })
    };
    [with(&[(above, 1)]), with(&[(before, 1)]), with(&[(above, 1), (before, 1), (corner, -1)])]
        .into_iter()
        .flatten()
        .collect()
}

/// Drops the taps whose weights are all 0, which may be all of them.
fn without_idle(taps: Taps) -> Option<Taps> {
    let count = taps.list.len();
    let is_used =
        |place: usize| taps.weights[place % count..].iter().step_by(count).any(|&weight| weight != 0);
    let list: Vec<Tap> = (0..count).filter(|&place| is_used(place)).map(|place| taps.list[place]).collect();
    let weights =
        (0..taps.weights.len()).filter(|&place| is_used(place)).map(|place| taps.weights[place]).collect();
    (!list.is_empty()).then_some(Taps { list, precision: taps.precision, weights })
}
