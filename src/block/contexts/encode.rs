//! A stable counting sort of the bytes by the class of the byte before.

use super::{COLUMNS, Classes, MAX_CLASSES, STEP, columns_size};
use crate::block::bytes::Output;
use crate::block::kind;
use crate::block::writer::Writer;
use crate::kernel::{Kernel, padded};

/// How many columns are sorted side by side, so that a class's write position does not wait for its own last
/// increment.
const TOGETHER: usize = 5;

/// Where the next byte of each class goes.
type Places = [u32; MAX_CLASSES];

/// Writes `bytes` by these `classes`. `write_string` gets each of the strings inside.
pub(in crate::block) fn encode(
    writer: &mut Writer,
    bytes: &[u8],
    classes: &Classes,
    out: &mut Output,
    mut write_string: impl FnMut(&mut Writer, &[u8], &mut Output),
) {
    let (kernel, rows) = (writer.kernel, bytes.len() / COLUMNS);
    let (body, tail) = bytes.split_at(rows * COLUMNS);

    let stride = padded(rows);
    let [mut columns, mut dealt] = [(); 2].map(|()| writer.pool.take(columns_size(rows)));
    kernel.to_planes(body, STEP, &mut dealt, STEP * stride);
    for (first, quarter) in dealt.chunks(STEP * stride).take(STEP).enumerate() {
        kernel.to_planes(&quarter[..STEP * rows], STEP, &mut columns[first * stride..], STEP * stride);
    }

    let mut keys = writer.pool.take(columns_size(rows));
    kernel.map(&classes.of_byte, &columns[..(COLUMNS - 1) * stride], &mut keys);
    let sizes = deal(kernel, &keys, &columns[stride..], rows, &mut dealt);
    writer.pool.give_back([keys]);

    out.put(&[kind::CONTEXTS, classes.count as u8]);
    sizes[..classes.count - 1].iter().for_each(|&size| out.put_size(size as usize));
    out.put(tail);
    writer.nested(|writer| {
        let mut rest: &[u8] = &dealt;
        let sequences = sizes[..classes.count]
            .iter()
            .map(|&size| rest.split_off(..size as usize).expect("all was dealt"));
        for bytes in [&classes.of_byte, &columns[..rows]].into_iter().chain(sequences) {
            write_string(writer, bytes, out);
        }
    });
    writer.pool.give_back([columns, dealt]);
}

/// Sorts the bytes of all columns but the first by the classes in `keys`, keeping their order within
/// each class. Returns the classes' sizes.
fn deal(kernel: Kernel, keys: &[u8], columns: &[u8], rows: usize, out: &mut [u8]) -> [u32; MAX_CLASSES] {
    let [keys_of, bytes_of]: [[&[u8]; COLUMNS - 1]; 2] =
        [keys, columns].map(|all| std::array::from_fn(|column| &all[column * padded(rows)..][..rows]));
    let (mut places, sizes) = first_places(kernel, &keys_of);
    for first in (0..COLUMNS - 1).step_by(TOGETHER) {
        deal_together(&keys_of[first..], &bytes_of[first..], &mut places[first..], out);
    }
    sizes
}

/// For each column and class, where its first byte goes; and the size of each class.
fn first_places(
    kernel: Kernel,
    keys_of: &[&[u8]; COLUMNS - 1],
) -> ([Places; COLUMNS - 1], [u32; MAX_CLASSES]) {
    let counts = keys_of.map(|keys| kernel.count(keys));
    let (mut places, mut place) = ([[0; MAX_CLASSES]; COLUMNS - 1], 0);
    for class in 0..MAX_CLASSES {
        for (places, counts) in places.iter_mut().zip(&counts) {
            places[class] = place;
            place += counts[class];
        }
    }
    (places, std::array::from_fn(|class| counts.iter().map(|counts| counts[class]).sum()))
}

/// Puts each byte of the first [`TOGETHER`] columns at the next place of its class.
#[inline(never)]
fn deal_together(keys_of: &[&[u8]], bytes_of: &[&[u8]], places: &mut [Places], out: &mut [u8]) {
    let rows = keys_of[0].len();
    let keys_of: [&[u8]; TOGETHER] = std::array::from_fn(|column| &keys_of[column][..rows]);
    let bytes_of: [&[u8]; TOGETHER] = std::array::from_fn(|column| &bytes_of[column][..rows]);
    let places = &mut places[..TOGETHER];
    for row in 0..rows {
        for column in 0..TOGETHER {
            let place = &mut places[column][usize::from(keys_of[column][row]) % MAX_CLASSES];
            out[*place as usize] = bytes_of[column][row];
            *place += 1;
        }
    }
}
