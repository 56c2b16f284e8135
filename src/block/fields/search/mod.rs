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
mod predictors;
mod recipes;
mod residuals;
mod rows;
mod shifts;
mod weights;
mod width;

use crate::block::bid::{Bid, Block, Coding, Report};
use crate::block::bytes::Output;
use crate::block::effort::Care;
use crate::block::fields::{self, Field, Layout, Wording};
use crate::block::spread::spread;
use crate::block::writer::Writer;

/// The estimate from a sample is seldom too high by more than one part in this many.
const DOUBT_PARTS: usize = 24;

/// The same for a plan that is yet to be refined.
const THOROUGH_DOUBT_PARTS: usize = 8;

/// Audio has no rows, and the search for them is slow: while audio wins, run it on one block in this many.
const BLOCKS_PER_ROW_SEARCH: usize = 4;

/// Coding a block as records of numbers.
#[derive(Default)]
pub(in crate::block) struct Fields {
    /// How many plans in a row have been for audio, and have won.
    waves: usize,
}

/// How the encoder means to code some bytes as fields.
struct Plan {
    layout: Layout,
    care: Care,
    /// What the result is expected to take.
    size: usize,
    /// Whether these are wide numbers without rows that LPC predicts, as audio is.
    is_wave: bool,
}

impl Coding for Fields {
    fn bid<'a>(&'a mut self, writer: &mut Writer, block: &'a Block, streak: usize) -> Option<Bid<'a>> {
        let waves = self.waves.min(streak);
        let plan = search(writer, block, waves == 0 || waves % BLOCKS_PER_ROW_SEARCH == 1)?;
        self.waves = if plan.is_wave { waves + 1 } else { 0 };
        let (bytes, is_thorough) = (block.bytes, block.care == Care::Thorough);
        let doubt = plan.size / if is_thorough { THOROUGH_DOUBT_PARTS } else { DOUBT_PARTS };
        Some(Bid::new(plan.size, doubt, move |writer, _, out| {
            let start = out.len();
            write(writer, bytes, &plan, out);
            let mut layout = Wording::of(&plan.layout);
            if is_thorough {
                let (size, refined) = (out.len() - start, refine(writer, bytes, &plan));
                if out.challenge(start, 0, |out| write(writer, bytes, &refined, out)) < size {
                    layout = Wording::of(&refined.layout);
                }
            }
            Report { layout: Some(layout), ..Report::default() }
        }))
    }
}

/// The best layout for `block`, if it looks like numbers that fields could help with.
fn search(writer: &mut Writer, block: &Block, seeks_rows: bool) -> Option<Plan> {
    let (kernel, bytes) = (writer.kernel, block.bytes);
    let layouts =
        width::candidates(kernel, bytes, block.sample.lags.as_ref()?).into_iter().flat_map(|record| {
            let decimals = [false, true].map(|big_endian| decimals::find(bytes, record.width, big_endian));
            let is_promising = record.has_trend || decimals.iter().any(|decimals| !decimals.is_empty());
            if is_promising { cuts::layouts(kernel, bytes, record.width, &decimals) } else { Vec::new() }
        });
    layouts
        .map(|layout| predictors::plan(writer, Care::Quick, seeks_rows, bytes, layout))
        .min_by_key(|plan| plan.size)
}

/// The same fields with more taps, fitted harder, and with classes.
fn refine(writer: &mut Writer, bytes: &[u8], plan: &Plan) -> Plan {
    let fields = plan.layout.fields.iter().map(|field| Field { format: field.format, order: 1, taps: None });
    predictors::plan(
        writer,
        Care::Thorough,
        true,
        bytes,
        Layout { phase: plan.layout.phase, row: 0, fields: fields.collect() },
    )
}

fn write(writer: &mut Writer, bytes: &[u8], plan: &Plan, out: &mut Output) {
    let mut choices = residuals::Residuals { kernel: writer.kernel, care: plan.care, layout: &plan.layout };
    fields::encode(writer, bytes, &plan.layout, &mut choices, out);
}
