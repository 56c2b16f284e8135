//! Finding the layout of numbers from their bytes alone.
//!
//! `width` finds how long a record is, and turns most other data away within microseconds. `cuts` and
//! `decimals` part a record into fields, `channels` puts them in order, and `rows` finds the row above.
//! `predictors` picks for each field what leaves the least entropy in a sample, among the `weights` that
//! `fit` gives the taps of `recipes`. `residuals` makes the choices that are left while the fields are
//! written, with `shifts` and `classes`.

mod bits;
mod channels;
mod classes;
mod cuts;
mod decimals;
mod fit;
mod memory;
mod predictors;
mod recipes;
mod residuals;
mod rows;
mod shifts;
mod weights;
mod width;

pub(in crate::block) use memory::{Memory, Winner};
use width::Sample;

use crate::block::bytes::Output;
use crate::block::effort::Care;
use crate::block::fields::{self, Field, Layout, Wording};
use crate::block::spread::spread;
use crate::block::writer::Writer;
use crate::kernel::MAX_RECORD_WIDTH;

/// Fewer bytes are too few to sample, and seldom pay for a layout.
const MIN_SIZE: usize = 2048;

/// How the encoder means to code some bytes as fields.
pub(in crate::block) struct Plan {
    layout: Layout,
    care: Care,
    /// What the result is expected to take.
    pub(in crate::block) size: usize,
    /// Whether these are wide numbers without rows that fitted weights predict, as sound is.
    is_wave: bool,
}

impl Plan {
    pub(in crate::block) fn wording(&self) -> Wording {
        Wording::of(&self.layout)
    }

    pub(in crate::block) fn is_bytewise(&self) -> bool {
        is_bytewise(&self.layout)
    }

    /// The size below which this is better than a rival that is expected to take `rival_size`.
    pub(in crate::block) fn size_to_beat(&self, rival_size: usize) -> usize {
        // Estimates err by a few percent. Taps were kept only where they beat plain differences on the
        // same sample, and without them columns do as well and are quicker.
        match self.layout.fields.iter().all(|field| field.taps.is_some() || field.order == 0)
            && self.layout.row > 0
        {
            true => rival_size + rival_size / 24,
            false => rival_size - rival_size / 40,
        }
    }
}

/// The best layout for `bytes`, if they look like numbers that fields could help with.
pub(in crate::block) fn search(
    writer: &mut Writer,
    memory: &mut Memory,
    has_columns: bool,
    bytes: &[u8],
) -> Option<Plan> {
    let kernel = writer.kernel;
    let sample = (bytes.len() >= MIN_SIZE).then(|| Sample::take(kernel, bytes))??;
    if memory.passes_over(sample.looks) {
        return None;
    }
    let (share_to_beat, seeks_rows) = (memory.share_to_beat(), memory.seeks_rows());
    let mut records = sample.candidates(has_columns);
    records.retain(|record| share_to_beat.is_none_or(|share| record.share < share));
    let layouts = records.into_iter().flat_map(|record| {
        let decimals = [false, true].map(|big_endian| decimals::find(bytes, record.width, big_endian));
        let is_promising = record.has_trend || decimals.iter().any(|decimals| !decimals.is_empty());
        if is_promising { cuts::layouts(kernel, bytes, record.width, &decimals) } else { Vec::new() }
    });
    let plan = layouts
        .filter(|layout| share_to_beat.is_none() || !is_bytewise(layout))
        .map(|layout| predictors::plan(writer, Care::Quick, seeks_rows, bytes, layout))
        .min_by_key(|plan| plan.size);
    memory.note(sample.looks, plan.as_ref());
    plan
}

/// Whether the records are wide, but hardly any of their bytes belong together. They are then no numbers,
/// and their repeats may be worth more than their steps.
fn is_bytewise(layout: &Layout) -> bool {
    layout.width() > MAX_RECORD_WIDTH && 4 * layout.fields.len() > 3 * layout.width()
}

/// The same fields with more taps, fitted harder, and with classes.
pub(in crate::block) fn refine(writer: &mut Writer, bytes: &[u8], plan: &Plan) -> Plan {
    let fields = plan.layout.fields.iter().map(|field| Field { format: field.format, order: 1, taps: None });
    predictors::plan(
        writer,
        Care::Thorough,
        true,
        bytes,
        Layout { phase: plan.layout.phase, row: 0, fields: fields.collect() },
    )
}

pub(in crate::block) fn write(writer: &mut Writer, bytes: &[u8], plan: &Plan, out: &mut Output) {
    let mut choices = residuals::Residuals { kernel: writer.kernel, care: plan.care, layout: &plan.layout };
    fields::encode(writer, bytes, &plan.layout, &mut choices, out);
}
