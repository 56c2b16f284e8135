//! Linear prediction (LPC) of a field's steps from their neighbours.
//!
//! A field's steps are cut into lanes. A tap reads a fixed number of lanes up and of positions back, and
//! gives 0 where that is outside. The encoder has all the steps, and goes lane by lane. The decoder
//! transposes them, and goes through all the lanes side by side.

use super::{Layout, SLANT, Table, Taps};
use crate::block::pool::{Buffer, Pool};
use crate::kernel::{CHUNK, Kernel, Term, Turn, Word, as_words_mut};

/// Turns `words`, the steps of field `index`, into its residuals.
pub(super) fn subtract<W: Word>(
    (kernel, pool): (Kernel, &mut Pool),
    (table, index): (&Table, usize),
    (taps, row): (&Taps, usize),
    words: &mut [W],
) {
    let lane_len = row - SLANT;
    let mut buffer = pool.take(lane_len * W::Sum::SIZE);
    for (lane, words) in words.chunks_mut(lane_len).enumerate() {
        let sums = &mut as_words_mut::<W::Sum>(&mut buffer)[..words.len()];
        sums.fill(W::Sum::of(0));
        for (tap, &weight) in taps.list.iter().zip(taps.of_lane(lane)) {
            let Some(lane) = lane.checked_sub(tap.up.into()).filter(|_| weight != 0) else { continue };
            let steps = &table.words::<W>(index - usize::from(tap.back))[lane * lane_len..];
            let steps = &steps[..steps.len().min(lane_len)];
            let (late, early) = (tap.wait().max(0) as usize, tap.wait().min(0).unsigned_abs());
            if let (Some(sums), Some(steps)) = (sums.get_mut(late..), steps.get(early..)) {
                kernel.add_weighted(sums, steps, weight);
            }
        }
        kernel.take_sums(words, sums, taps.precision);
    }
    pool.give_back([buffer]);
}

/// The steps of each field that has taps or is read by them, transposed: a row of a grid has one step of each
/// lane.
pub(super) struct Grids<'a> {
    memory: &'a mut Buffer,
    /// Where each such field's grid starts, in bytes.
    starts: Vec<Option<usize>>,
    len: usize,
    lane_len: usize,
    lanes: usize,
    /// How many words a row of a grid has room for.
    stride: usize,
    /// How many words of zeros come before and after each grid, for the taps that read outside it.
    margin: usize,
}

impl<'a> Grids<'a> {
    pub(super) fn new(memory: &'a mut Buffer, layout: &Layout, len: usize) -> Self {
        let mut starts = vec![None; layout.fields.len()];
        let mut longest_wait = 0;
        for (index, field) in layout.fields.iter().enumerate() {
            for tap in field.taps.iter().flat_map(|taps| &taps.list) {
                (starts[index], starts[index - usize::from(tap.back)]) = (Some(0), Some(0));
                longest_wait = longest_wait.max(tap.wait().unsigned_abs());
            }
        }
        let lane_len = layout.row.saturating_sub(SLANT).max(1);
        let lanes = len.div_ceil(lane_len);
        let stride = lanes.next_multiple_of(if lanes > 48 { 32 } else { 16 });
        let margin = (longest_wait + 1) * stride;
        let mut size = 0;
        for (start, field) in starts.iter_mut().zip(&layout.fields) {
            if let Some(start) = start {
                *start = size;
                size += ((lane_len * stride + 2 * margin) * field.format.word_size()).next_multiple_of(CHUNK);
            }
        }
        memory.reserve(size);
        Self { memory, starts, len, lane_len, lanes, stride, margin }
    }

    /// How many words a field's buffer needs: its last lane is filled up.
    pub(super) fn room(&self) -> usize {
        self.lanes * self.lane_len
    }

    /// Turns `words`, the residuals of field `index`, into its steps, and keeps those for later fields.
    pub(super) fn restore<W: Word>(
        &mut self,
        kernel: Kernel,
        index: usize,
        taps: Option<&Taps>,
        words: &mut [W],
    ) {
        let Some(first) = self.starts[index].map(|start| start / W::SIZE) else { return };
        let terms = taps.map(|taps| self.terms(index, taps, W::SIZE));
        let Self { len, lane_len, lanes, stride, margin, .. } = *self;
        let memory = as_words_mut::<W>(self.memory);
        let (start, end) = (first + margin, first + margin + lane_len * stride);
        memory[first..start].fill(W::of(0));
        memory[end..end + margin].fill(W::of(0));
        let turn = Turn { rows: lanes, columns: lane_len, from_stride: lane_len, to_stride: stride };
        kernel.turn(turn, words, &mut memory[start..end]);
        if let Some((taps, terms)) = taps.zip(terms) {
            kernel.restore_lanes(memory, (start, end, stride), &terms, taps.precision);
            let turn = Turn { rows: lane_len, columns: lanes, from_stride: stride, to_stride: lane_len };
            kernel.turn(turn, &memory[start..end], words);
        }
        // A later field may look to its right, past the end of the last lane.
        let last_lane = memory[start + lanes - 1..end].iter_mut().step_by(stride);
        last_lane.skip(len - (lanes - 1) * lane_len).for_each(|word| *word = W::of(0));
    }

    fn terms(&self, index: usize, taps: &Taps, word_size: usize) -> Vec<Term> {
        let start = |index: usize| self.starts[index].expect("every tapped field has a grid") / word_size;
        // Wide words fill a vector with few lanes, and a block holds few rows of them.
        let lanes = if word_size >= 4 && self.lanes <= 8 { 8 } else { self.stride };
        let terms = taps.list.iter().enumerate().map(|(place, tap)| {
            let to_field = start(index) - start(index - usize::from(tap.back));
            let weight = |lane: usize| if lane < tap.up.into() { 0 } else { taps.of_lane(lane)[place] };
            Term {
                distance: (to_field + usize::from(tap.up))
                    .wrapping_add_signed(tap.wait() * self.stride as isize),
                weights: (0..lanes).map(weight).collect(),
            }
        });
        terms.collect()
    }
}
