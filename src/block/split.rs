//! The split coding: consecutive parts, each with a code of its own.

use super::bytes::{Input, Output};
use super::writer::Writer;
use super::{BlockDecoder, Fault, kind};

pub(super) fn decode(decoder: &mut BlockDecoder, input: &mut Input, mut out: &mut [u8]) -> Result<(), Fault> {
    decoder.note(format_args!("split("));
    for _ in 0..input.byte()? {
        let (part, rest) = out.split_at_mut(input.size(out.len())?);
        decoder.sequence(input, part)?;
        decoder.note(format_args!(", "));
        out = rest;
    }
    decoder.sequence(input, out)?;
    decoder.note(format_args!(")"));
    Ok(())
}

/// Writes `bytes` in parts of these `lens`, at most 256. `write_part` gets each with its index.
pub(super) fn encode(
    writer: &mut Writer,
    mut bytes: &[u8],
    lens: impl ExactSizeIterator<Item = usize>,
    out: &mut Output,
    mut write_part: impl FnMut(&mut Writer, usize, &[u8], &mut Output),
) {
    let last = lens.len() - 1;
    out.put(&[kind::SPLIT, last as u8]);
    writer.nested(|writer| {
        for (index, len) in lens.enumerate() {
            if index < last {
                out.put_size(len);
            }
            write_part(writer, index, bytes.split_off(..len).expect("the parts make up the whole"), out);
        }
    });
}
