//! The columns coding: a byte shuffle, as in Blosc, with a sequence for each byte plane of the records.
//!
//! Each plane has a transform of its own, such as delta coding, which may use the plane before it. So one
//! scheme covers floats, samples of any size, pixels, and records that mix them.

pub(super) mod search;
mod transform;

pub(super) use transform::Transform;

use super::bytes::{Input, Output};
use super::writer::Writer;
use super::{BlockDecoder, Fault, kind};
use crate::kernel::{CHUNK, MAX_RECORD_WIDTH, padded};

/// Writes `bytes` as records that start at `phase`, with a transform for each of their bytes.
/// `write_plane` gets each transformed plane with its index.
pub(super) fn encode(
    writer: &mut Writer,
    bytes: &[u8],
    phase: usize,
    transforms: &[Transform],
    out: &mut Output,
    mut write_plane: impl FnMut(&mut Writer, usize, &[u8], &mut Output),
) {
    let (kernel, width) = (writer.kernel, transforms.len());
    let (head, body) = bytes.split_at(phase);
    let count = body.len() / width;
    let (records, tail) = body.split_at(count * width);
    out.put(&[kind::COLUMNS, width as u8, phase as u8]);
    transforms.iter().for_each(|transform| out.put(&[transform.code()]));
    out.put(head);
    out.put(tail);

    let stride = padded(count);
    let [mut planes, mut residuals] = [(); 2].map(|()| writer.pool.take(width * stride));
    kernel.to_planes(records, width, &mut planes, stride);
    // Last to first, because a rotation changes the plane before it.
    for (index, &transform) in transforms.iter().enumerate().rev() {
        let (before, own) = neighbours(&mut planes, index, stride, count);
        match transform {
            Transform::None => {}
            Transform::Rotate => kernel.rotate_left(before, own),
            Transform::Predict(predictor) => {
                kernel.predict(predictor, before, own, &mut residuals[index * stride..][..count]);
            }
        }
    }
    writer.nested(|writer| {
        for (index, &transform) in transforms.iter().enumerate() {
            let source = if matches!(transform, Transform::Predict(_)) { &residuals } else { &planes };
            write_plane(writer, index, &source[index * stride..][..count], out);
        }
    });
    writer.pool.give_back([planes, residuals]);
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
