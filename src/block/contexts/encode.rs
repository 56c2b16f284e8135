//! Dealing bytes out to the sequences of their classes.

use super::{COLUMNS, MAX_CLASSES, STEP, columns_size};
use crate::block::bytes::Output;
use crate::block::{BlockEncoder, kind};
use crate::kernel::padded;

/// Shorter sequences cannot pay for several headers.
const MIN_SIZE: usize = 1024;

/// Writes `bytes`, unless they are unlikely to come to less than `size_to_beat`.
pub(in crate::block) fn encode(
    encoder: &mut BlockEncoder,
    bytes: &[u8],
    size_to_beat: usize,
    out: &mut Output,
) {
    if bytes.len() < MIN_SIZE || !encoder.can_nest() {
        return;
    }
    let (kernel, rows) = (encoder.kernel, bytes.len() / COLUMNS);
    let (body, tail) = bytes.split_at(rows * COLUMNS);
    let Some(classes) = encoder.pairs.classify(kernel, body, size_to_beat) else { return };
    out.put(&[kind::CONTEXTS, classes.sizes.len() as u8]);
    classes.sizes[..classes.sizes.len() - 1].iter().for_each(|&size| out.put_size(size));
    out.put(tail);

    let stride = padded(rows);
    let [mut columns, mut dealt] = [(); 2].map(|()| encoder.pool.take(columns_size(rows)));
    kernel.to_planes(body, STEP, &mut dealt, STEP * stride);
    for (first, quarter) in dealt.chunks(STEP * stride).take(STEP).enumerate() {
        kernel.to_planes(&quarter[..STEP * rows], STEP, &mut columns[first * stride..], STEP * stride);
    }

    let mut next = [0; MAX_CLASSES];
    for class in 1..classes.sizes.len() {
        next[class] = next[class - 1] + classes.sizes[class - 1];
    }
    let sorted: &mut [u8] = &mut dealt;
    for column in 1..COLUMNS {
        let (before, own) = columns[(column - 1) * stride..].split_at(stride);
        for (&before, &byte) in before[..rows].iter().zip(own) {
            let next = &mut next[usize::from(classes.of_byte[usize::from(before)]) % MAX_CLASSES];
            sorted[*next] = byte;
            *next += 1;
        }
    }

    encoder.nested(|encoder| {
        encoder.one_table(&classes.of_byte, &kernel.count(&classes.of_byte), out);
        encoder.one_table(&columns[..rows], &kernel.count(&columns[..rows]), out);
        let mut rest: &[u8] = &dealt;
        for (&size, counts) in classes.sizes.iter().zip(&classes.counts) {
            encoder.one_table(&rest[..size], counts, out);
            rest = &rest[size..];
        }
    });
    encoder.pool.give_back([columns, dealt]);
}
