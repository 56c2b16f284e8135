//! How many channels an array of converted floats has.
//!
//! The bytes of such floats hide the channels, and may even hide their own size: those of *k*/255 are all *k*.
//! So a sample is turned back into its integers, and the usual search for the width runs on those.

use super::{Found, Sample, Wanted, choice};
use crate::block::fields::search::width;
use crate::block::fields::{Conversion, Field, Format, Layout, MAX_WIDTH, Meaning, Table};
use crate::block::sample::{CYCLE, Lags, MIN_SIZE_FOR_LAGS};
use crate::block::spread::spread_runs;
use crate::block::writer::Writer;
use crate::kernel::{Unit, Word, with_word};

/// The sample has this many runs of this many cycles of values. Whole cycles keep the channels in step.
const RUNS: usize = 8;
const RUN: usize = 8;

/// Floats of one format, one after another.
#[derive(Clone, Copy)]
pub(in crate::block::fields::search) struct Array(Found);

impl Array {
    /// The array that records of `width` bytes are, going by what was `found` in them.
    pub(in crate::block::fields::search) fn among(found: &[Vec<Found>; 2], width: usize) -> Option<Self> {
        let meaning = |found: &Found| found.format.conversion.map(|conversion| conversion.meaning);
        found.iter().find_map(|all| {
            let first = all.first().filter(|first| meaning(first) != Some(Meaning::Integer))?;
            let is_uniform = all
                .iter()
                .all(|other| other.format.size == first.format.size && meaning(other) == meaning(first));
            (is_uniform && all.len() * first.format.size == width).then_some(Self(*first))
        })
    }

    /// The array that `bytes` are, whatever width they seem to have.
    pub(in crate::block::fields::search) fn find(bytes: &[u8], wanted: Wanted) -> Option<Self> {
        Self::among(&choice::best(&Sample::take(bytes, 8, wanted).floats(), 8), 8)
    }

    /// Whether the floats have decimal places. If their bytes show a width at all, it is the right one.
    pub(in crate::block::fields::search) fn has_fractions(self) -> bool {
        matches!(
            self.0.format.conversion,
            Some(Conversion { meaning: Meaning::Float(Unit::Decimal(1..)), .. })
        )
    }

    /// Whether the bytes are surely floats. Many other things have few values too.
    pub(in crate::block::fields::search) fn is_sure(self) -> bool {
        !matches!(self.0.format.conversion, Some(Conversion { meaning: Meaning::Index, .. }))
    }
}

/// The likely widths of the array's records, of which there is at least one.
pub(in crate::block::fields::search) fn widths(
    writer: &mut Writer,
    bytes: &[u8],
    Array(Found { start, format }): Array,
) -> Vec<usize> {
    let (bytes, cycle) = (&bytes[start..], CYCLE * format.size);
    let mut widths = Vec::new();
    if bytes.len() >= RUN * cycle {
        let runs =
            spread_runs(bytes.len() / cycle, RUN, RUNS).map(|first| &bytes[first * cycle..][..RUN * cycle]);
        let (size, integers) = narrowed(writer, &runs.collect::<Vec<_>>().concat(), format);
        if integers.len() >= MIN_SIZE_FOR_LAGS {
            let records = width::candidates(writer.kernel, &integers, &Lags::of(writer.kernel, &integers));
            let whole = records
                .into_iter()
                .filter(|record| record.has_trend)
                .map(|record| record.width)
                .filter(|width| width.is_multiple_of(size));
            widths.extend(whole.map(|width| width / size * format.size).filter(|&width| width <= MAX_WIDTH));
        }
    }
    if widths.is_empty() { vec![format.size] } else { widths }
}

/// The floats' integers, in as few bytes each as their range needs, after that size.
fn narrowed(writer: &mut Writer, floats: &[u8], format: Format) -> (usize, Vec<u8>) {
    let layout = Layout { phase: 0, row: 0, fields: vec![Field { format, order: 0, taps: None }] };
    let table = Table::read(writer.kernel, &mut writer.pool, floats, &layout);
    let zeros = table.columns[0].zeros;
    let integers: Vec<i32> = with_word!(format.size, W => {
        table.words::<W>(0).iter().map(|word| word.down(zeros).get() as i32).collect()
    });
    table.release(&mut writer.pool);
    let (least, most) =
        integers.iter().fold((0, 0), |(least, most), &integer| (integer.min(least), integer.max(most)));
    let offsets = integers.into_iter().map(|integer| integer.abs_diff(least));
    match most.abs_diff(least) {
        ..0x100 => (1, offsets.map(|offset| offset as u8).collect()),
        0x100..0x1_0000 => (2, offsets.flat_map(|offset| (offset as u16).to_le_bytes()).collect()),
        _ => (4, offsets.flat_map(u32::to_le_bytes).collect()),
    }
}
