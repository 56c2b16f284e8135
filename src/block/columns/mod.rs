//! The columns coding: a sequence for each byte plane of fixed-width records.
//!
//! Each plane has a transform of its own, which may use the plane before it. So one scheme covers
//! floats, samples of any size, pixels, and records that mix them.

mod sample;
mod search;
mod transform;

pub(super) use search::search;
use transform::Transform;

use super::bytes::{Input, Output};
use super::encoder::store;
use super::{BlockDecoder, BlockEncoder, Fault, Level, contexts, kind};
use crate::kernel::{CHUNK, MAX_RECORD_WIDTH, padded};

/// How the encoder means to code some bytes as columns.
pub(super) struct Plan {
    /// How many bytes come before the first record.
    phase: usize,
    planes: Vec<PlanePlan>,
    /// What the result is expected to take.
    pub(super) size: usize,
    /// A result larger than this may be no better than the bytes would be without columns.
    pub(super) size_to_beat: usize,
    /// Whether the bytes are so plainly numbers that no other coding is worth a trial.
    pub(super) is_clear_winner: bool,
}

impl Plan {
    /// Whether the numbers have random low bytes and no trend, so that a finer search finds nothing.
    fn is_noise(&self) -> bool {
        self.planes.iter().any(|plane| plane.looks_random)
            && !self.planes.iter().any(|plane| matches!(plane.transform, Transform::Predict(_)))
    }
}

#[derive(Clone, Copy)]
struct PlanePlan {
    transform: Transform,
    /// Whether the sample was so even that the plane is not worth counting.
    looks_random: bool,
}

pub(super) fn encode(encoder: &mut BlockEncoder, bytes: &[u8], plan: &Plan, out: &mut Output) {
    let (kernel, width) = (encoder.kernel, plan.planes.len());
    let (head, body) = bytes.split_at(plan.phase);
    let count = body.len() / width;
    let (records, tail) = body.split_at(count * width);
    out.put(&[kind::COLUMNS, width as u8, plan.phase as u8]);
    plan.planes.iter().for_each(|plane| out.put(&[plane.transform.code()]));
    out.put(head);
    out.put(tail);

    let stride = padded(count);
    let [mut planes, mut residuals] = [(); 2].map(|()| encoder.pool.take(width * stride));
    kernel.to_planes(records, width, &mut planes, stride);
    // Last to first, because a rotation changes the plane before it.
    for (index, plane) in plan.planes.iter().enumerate().rev() {
        let (before, own) = neighbours(&mut planes, index, stride, count);
        match plane.transform {
            Transform::None => {}
            Transform::Rotate => kernel.rotate_left(before, own),
            Transform::Predict(predictor) => {
                kernel.predict(predictor, before, own, &mut residuals[index * stride..][..count]);
            }
        }
    }
    encoder.nested(|encoder| {
        for (index, plane) in plan.planes.iter().enumerate() {
            let source = if matches!(plane.transform, Transform::Predict(_)) { &residuals } else { &planes };
            let bytes = &source[index * stride..][..count];
            match encoder.level {
                _ if plane.looks_random => store(bytes, out),
                Level::Best => try_each_coding(encoder, bytes, plan, out),
                _ => encoder.tables(bytes, out),
            }
        }
    });
    encoder.pool.give_back([planes, residuals]);
}

fn try_each_coding(encoder: &mut BlockEncoder, plane: &[u8], plan: &Plan, out: &mut Output) {
    let start = out.len();
    encoder.as_default(|encoder| encoder.tables(plane, out));
    if !plan.is_noise() {
        out.challenge(start, 0, |out| encoder.tables(plane, out));
    }
    // A plane of many values has too few bytes to pay for the headers of contexts. They take about
    // five times as long to decode, so they have to gain a little too.
    let size = out.len() - start;
    if 4 * size < 3 * plane.len() {
        out.challenge(start, size / 32, |out| contexts::encode(encoder, plane, size, out));
    }
}

pub(super) fn decode(decoder: &mut BlockDecoder, input: &mut Input, out: &mut [u8]) -> Result<(), Fault> {
    let (width, phase) = (usize::from(input.byte()?), usize::from(input.byte()?));
    Fault::unless((1..=MAX_RECORD_WIDTH).contains(&width), "a record's width is out of range")?;
    Fault::unless(phase < width && phase <= out.len(), "the records' phase is out of range")?;
    let transforms = input.take(width)?;
    let (head, body) = out.split_at_mut(phase);
    let count = body.len() / width;
    let (records, tail) = body.split_at_mut(count * width);
    input.fill(head)?;
    input.fill(tail)?;

    let stride = padded(count);
    let mut planes = decoder.pool.take(width * stride);
    decoder.note(format_args!("columns("));
    for (index, &code) in transforms.iter().enumerate() {
        let transform = Transform::from_code(code)?;
        Fault::unless(index > 0 || !transform.uses_plane_before(), "the first plane has none before it")?;
        decoder.note(format_args!("{}{}", if index > 0 { ", " } else { "" }, transform.label()));
        let (before, own) = neighbours(&mut planes, index, stride, count.next_multiple_of(CHUNK));
        decoder.sequence(input, &mut own[..count])?;
        match transform {
            Transform::None => {}
            Transform::Rotate => decoder.kernel.rotate_right(before, own),
            Transform::Predict(predictor) => decoder.kernel.restore(predictor, before, own),
        }
    }
    decoder.note(format_args!(")"));
    decoder.kernel.to_records(&planes, stride, width, records);
    decoder.pool.give_back([planes]);
    Ok(())
}

/// The first `len` bytes of the plane before plane `index`, if there is one, and of that plane.
fn neighbours(planes: &mut [u8], index: usize, stride: usize, len: usize) -> (&mut [u8], &mut [u8]) {
    let (earlier, own) = planes.split_at_mut(index * stride);
    let before = if index > 0 { &mut earlier[(index - 1) * stride..][..len] } else { earlier };
    (before, &mut own[..len])
}
