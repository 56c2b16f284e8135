//! Finding the layout of numbers from their bytes alone.
//!
//! `width` finds how long a record is, and turns most other data away within microseconds. `conversions`,
//! `cuts` and `uniform` part a record into fields, `header` finds the first record, `channels` puts the
//! fields in order, and `rows` finds the row above. `predictors` picks for each field what leaves the least
//! entropy in a sample, among the `weights` that `fit` gives the taps of `recipes`. `residuals` makes the
//! choices that are left while the fields are written, with `shifts`, `atoms` and `classes`.

mod atoms;
mod bits;
mod channels;
mod classes;
mod conversions;
mod cuts;
mod fit;
mod header;
mod predictors;
mod recipes;
mod residuals;
mod rows;
mod shifts;
mod uniform;
mod weights;
mod width;

use conversions::{Array, Found, Wanted};
use predictors::Rows;
use width::Record;

use crate::block::bid::{Bid, Block, Coding, Report};
use crate::block::bytes::Output;
use crate::block::effort::Care;
use crate::block::fields::{self, Field, Layout, Meaning, Wording};
use crate::block::spread::spread;
use crate::block::writer::Writer;
use crate::block::{entropy, split};
use crate::kernel::{MAX_RECORD_WIDTH, Unit};

/// The estimate from a sample is seldom too high by more than one part in this many.
const DOUBT_PARTS: usize = 24;

/// The same for a plan that is yet to be refined.
const THOROUGH_DOUBT_PARTS: usize = 8;

/// Audio has no rows, and the search for them is slow: while audio wins, run it on one block in this many.
const BLOCKS_PER_ROW_SEARCH: usize = 4;

/// The same for conversions other than decimals, while plans without any win.
const BLOCKS_PER_CONVERSION_SEARCH: usize = 16;

/// Coding a block as records of numbers.
#[derive(Default)]
pub(in crate::block) struct Fields {
    /// How many plans in a row have been for audio, and have won.
    waves: usize,
    /// How many in a row have had no conversion but decimals, and have won.
    plain: usize,
    /// The width of the last plan's records.
    width: usize,
    /// The length of the last plan's rows, if it had any.
    row: Option<usize>,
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
        let rows = match self.row.filter(|_| streak > 0) {
            Some(row) => Rows::Last(row),
            None if waves == 0 || waves % BLOCKS_PER_ROW_SEARCH == 1 => Rows::Unknown,
            None => Rows::Unlikely,
        };
        let candidates = width::candidates(writer.kernel, block.bytes, block.sample.lags.as_ref()?);
        // The sample of wide records varies too much for long streaks, but their width shows that they go on.
        let goes_on =
            self.width > MAX_RECORD_WIDTH && candidates.iter().any(|record| record.width == self.width);
        let plain = if goes_on { self.plain } else { self.plain.min(streak) };
        let wanted =
            if plain.is_multiple_of(BLOCKS_PER_CONVERSION_SEARCH) { Wanted::All } else { Wanted::Decimals };
        let plan = search(writer, block.bytes, candidates, rows, wanted)?;
        self.width = plan.layout.width();
        let mut conversions = plan.layout.fields.iter().filter_map(|field| field.format.conversion);
        let is_plain =
            conversions.all(|conversion| matches!(conversion.meaning, Meaning::Float(Unit::Decimal(_))));
        self.plain = if is_plain { plain + 1 } else { 0 };
        self.row = plan.layout.is_grid().then_some(plan.layout.row);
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

    fn start_span(&mut self) {
        *self = Self::default();
    }
}

/// The best layout for `bytes` among these records, if they look like numbers that fields could help with.
fn search(
    writer: &mut Writer,
    bytes: &[u8],
    candidates: Vec<Record>,
    rows: Rows,
    wanted: Wanted,
) -> Option<Plan> {
    let kernel = writer.kernel;
    let records = records(writer, bytes, wanted, candidates);
    let layouts = records.into_iter().flat_map(|(record, found)| {
        let is_promising = record.has_trend || found.iter().any(|found| !found.is_empty());
        if is_promising { cuts::layouts(kernel, bytes, record.width, &found) } else { Vec::new() }
    });
    layouts
        .map(|layout| predictors::plan(writer, Care::Quick, rows, bytes, layout))
        .min_by_key(|plan| plan.size)
}

/// The likely records, each with the conversions in it. The `candidates` are what the bytes suggest, which in an
/// array of converted floats may be wrong.
fn records(
    writer: &mut Writer,
    bytes: &[u8],
    wanted: Wanted,
    candidates: Vec<Record>,
) -> Vec<(Record, [Vec<Found>; 2])> {
    let with_conversions = |record: Record| (record, conversions::find(bytes, record.width, wanted));
    let mut records = Vec::from_iter(candidates.into_iter().map(with_conversions));
    let seen = records.iter().find_map(|(record, found)| Array::among(found, record.width));
    let is_open = records.iter().all(|(record, _)| !matches!(record.width, 4 | 8));
    let array = match seen {
        Some(array) => Some(array).filter(|array| !array.has_fractions()),
        None => is_open.then(|| Array::find(bytes, wanted)).flatten(),
    };
    if let Some(array) = array {
        let mut widths = conversions::widths(writer, bytes, array);
        // A wide record may have a few other fields among its floats.
        let may_be_right = |width: usize| !array.is_sure() || (seen.is_none() && width > MAX_RECORD_WIDTH);
        records.retain(|(record, _)| widths.contains(&record.width) || may_be_right(record.width));
        widths.retain(|&width| records.iter().all(|(record, _)| record.width != width));
        records.extend(widths.into_iter().map(|width| with_conversions(Record { width, has_trend: false })));
    }
    records
}

/// The same fields with more taps, fitted harder, and with classes.
fn refine(writer: &mut Writer, bytes: &[u8], plan: &Plan) -> Plan {
    let fields = plan.layout.fields.iter().map(|field| Field { format: field.format, order: 1, taps: None });
    predictors::plan(
        writer,
        Care::Thorough,
        if plan.layout.is_grid() { Rows::Last(plan.layout.row) } else { Rows::Unknown },
        bytes,
        Layout { phase: plan.layout.phase, row: 0, fields: fields.collect() },
    )
}

fn write(writer: &mut Writer, bytes: &[u8], plan: &Plan, out: &mut Output) {
    let write_numbers = |writer: &mut Writer, bytes: &[u8], layout: &Layout, out: &mut Output| {
        let mut choices = residuals::Residuals { kernel: writer.kernel, care: plan.care, layout };
        fields::encode(writer, bytes, layout, &mut choices, out);
    };
    let header = plan.layout.phase;
    if header <= u8::MAX.into() {
        return write_numbers(writer, bytes, &plan.layout, out);
    }
    // The format's phase is a byte, so a longer header is a part of its own.
    split::encode(
        writer,
        bytes,
        [header, bytes.len() - header].into_iter(),
        out,
        |writer, index, part, out| match index {
            0 => entropy::write(writer, Care::Quick, part, out),
            _ => write_numbers(writer, part, &Layout { phase: 0, ..plan.layout.clone() }, out),
        },
    );
}
