//! Rebuilding the records, field by field.

use super::records::Records;
use super::taps::Grids;
use super::{Field, Layout, Symbols, Wording, conversion, numbers};
use crate::block::bytes::Input;
use crate::block::pool::Buffer;
use crate::block::{BlockDecoder, Fault};
use crate::kernel::{Word, as_words_mut, with_word};

pub(in crate::block) fn decode(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    out: &mut [u8],
) -> Result<(), Fault> {
    // The strings of a field may add up to several times its size, so nesting would multiply the work.
    let mut memory = decoder.grids.take().ok_or(Fault::Malformed("fields lie within fields"))?;
    let decoded = decode_with(decoder, &mut memory, input, out);
    decoder.grids = Some(memory);
    decoded
}

fn decode_with(
    decoder: &mut BlockDecoder,
    memory: &mut Buffer,
    input: &mut Input,
    out: &mut [u8],
) -> Result<(), Fault> {
    let layout = Layout::read(input, out.len())?;
    decoder.note(format_args!("fields({})", Wording::of(&layout)));
    let (kernel, width) = (decoder.kernel, layout.width());
    let (head, body) = out.split_at_mut(layout.phase);
    let len = body.len() / width;
    let (body, tail) = body.split_at_mut(len * width);
    input.fill(head)?;
    input.fill(tail)?;

    let mut grids = Grids::new(memory, &layout, len);
    let mut records = Records::new(kernel, &mut decoder.pool, layout.fields[0].format, width, len);
    let mut symbols = Symbols::new(kernel, &mut decoder.pool, layout.fields.len(), len, layout.row);
    let mut offset = 0;
    for (index, field) in layout.fields.iter().enumerate() {
        symbols.index = index;
        let mut buffer = decoder.pool.take(grids.room() * field.format.word_size());
        with_word!(field.format.size, W => {
            let words = as_words_mut::<W>(&mut buffer);
            read_field(decoder, input, field, (&mut grids, &mut symbols), words, len)?;
            records.put(body, offset, field.format, &mut words[..len]);
        });
        decoder.pool.give_back([buffer]);
        offset += field.format.size;
    }
    records.close(body);
    symbols.release(&mut decoder.pool);
    records.release(&mut decoder.pool);
    Ok(())
}

/// Puts a field's `len` values in the top bytes of the first of `words`.
fn read_field<W: Word>(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    field: &Field,
    (grids, symbols): (&mut Grids, &mut Symbols),
    words: &mut [W],
    len: usize,
) -> Result<(), Fault> {
    let (kernel, spare) = (decoder.kernel, W::BITS - 8 * field.format.size as u32);
    let zeros = spare + u32::from(input.byte()?);
    Fault::unless(zeros < W::BITS, "a shift is wider than its numbers")?;
    let first = W::of(input.signed()?).up(spare);
    numbers::read(decoder, input, &mut words[..len], Some(symbols))?;
    grids.restore(kernel, symbols.index, field.taps.as_ref(), words);
    let words = &mut words[..len];
    // What is added to the first delta reaches every value through the prefix sum, which saves a pass.
    let is_added_once = field.order > 0 && zeros == 0;
    for remaining in (0..field.order).rev() {
        if remaining == 0 && is_added_once {
            words[0] = words[0].plus(first);
        }
        kernel.running_sums(words);
    }
    if !is_added_once {
        kernel.update(words, move |word| word.up(zeros).plus(first));
    }
    field
        .format
        .conversion
        .map_or(Ok(()), |conversion| conversion::to_values(decoder, input, conversion, words))
}
