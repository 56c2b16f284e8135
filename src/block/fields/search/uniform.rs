//! A second opinion on records of many channels.
//!
//! `cuts` judges each byte by its own carries, and a quiet channel has few of those in a sample. One wrong cut, or
//! the wrong byte order, then keeps all the channels from predicting each other. So each way to cut the record
//! into equal parts is judged as a whole, by the bits in its deltas.

use super::channels::MAX_CHANNELS;
use super::{bits, spread};
use crate::block::fields::{Field, Format, Layout};
use crate::kernel::Word;

/// With fewer channels than this, each gets enough of the sample that it is seldom cut wrongly.
const MIN_CHANNELS: usize = 4;

/// How many records are sampled.
const SAMPLE: usize = 128;

/// The best layout of equal channels, if it leaves no more than any of the `layouts`, and is none of them.
pub(super) fn rival(bytes: &[u8], layouts: &[Layout]) -> Option<Layout> {
    let width = layouts[0].width();
    let suits =
        |size: &usize| width.is_multiple_of(*size) && (MIN_CHANNELS..=MAX_CHANNELS).contains(&(width / size));
    // Only a size that some field was seen to have.
    let is_seen = |size: &usize| {
        layouts.iter().flat_map(|layout| &layout.fields).any(|field| field.format.size == *size)
    };
    let ways = (2..=4).filter(suits).filter(is_seen).flat_map(|size| {
        (0..size).flat_map(move |phase| [false, true].map(|big_endian| (size, phase, big_endian)))
    });
    let uniform = ways.map(|(size, phase, big_endian)| {
        let field = Field { format: Format { size, big_endian, conversion: None }, order: 1, taps: None };
        Layout { phase, row: 0, fields: vec![field; width / size] }
    });
    let (cost, best) =
        uniform.map(|layout| (delta_bits(bytes, &layout), layout)).min_by_key(|(cost, _)| *cost)?;
    let format = best.fields[0].format;
    let is_same = |layout: &Layout| {
        layout.phase % format.size == best.phase && layout.fields.iter().all(|field| field.format == format)
    };
    layouts.iter().all(|layout| !is_same(layout) && cost <= delta_bits(bytes, layout)).then_some(best)
}

/// The bits in the deltas of a sample of the records. Any layout meets the same deltas, whatever its phase.
fn delta_bits(bytes: &[u8], layout: &Layout) -> usize {
    let width = layout.width();
    let records = spread(0..(bytes.len() - 8) / width - 2, SAMPLE);
    let (mut offset, mut total) = (layout.phase, 0);
    for Format { size, big_endian, .. } in layout.fields.iter().map(|field| field.format) {
        let spare = 64 - 8 * size;
        let at = |record: usize| {
            let word = i64::from_ne_bytes(
                *bytes[record * width + offset % width..].first_chunk().expect("a record follows"),
            );
            if big_endian { word.ordered(true) >> spare } else { word.ordered(false) }
        };
        total += records
            .clone()
            .map(|record| bits::size(at(record + 1).wrapping_sub(at(record)) << spare >> spare))
            .sum::<usize>();
        offset += size;
    }
    total
}
