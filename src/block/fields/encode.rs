//! Writing records by a layout that has been chosen.

use super::{Classes, Layout, Scale, Strand, Symbols, Table, numbers, taps};
use crate::block::bytes::Output;
use crate::block::kind;
use crate::block::writer::Writer;
use crate::kernel::{Word, as_words_mut, with_word};

/// What is chosen only once the residuals are known.
pub(in crate::block) trait Choices {
    /// The scale for `len` numbers of `bits` bits, from a sample of them.
    fn scale(&mut self, sample: &[i64], len: usize, bits: u32) -> Scale;

    /// The classes for the current field's symbols, if any pay.
    fn classes(&mut self, writer: &mut Writer, symbols: &Symbols) -> Option<Classes>;

    /// Writes a sequence for `bytes`.
    fn write(&mut self, writer: &mut Writer, strand: Strand, bytes: &[u8], out: &mut Output);
}

pub(in crate::block) fn encode(
    writer: &mut Writer,
    bytes: &[u8],
    layout: &Layout,
    choices: &mut dyn Choices,
    out: &mut Output,
) {
    let mut table = Table::read(writer.kernel, &mut writer.pool, bytes, layout);
    out.put(&[kind::FIELDS]);
    layout.write(out);
    out.put(&bytes[..layout.phase]);
    out.put(&bytes[layout.phase + table.len * layout.width()..]);
    let mut symbols =
        Symbols::new(writer.kernel, &mut writer.pool, layout.fields.len(), table.len, layout.row);
    writer.nested(|writer| {
        for (index, field) in layout.fields.iter().enumerate() {
            symbols.index = index;
            with_word!(field.format.size, W => {
                write_field::<W>(writer, layout, &mut table, &mut symbols, choices, out)
            });
        }
    });
    symbols.release(&mut writer.pool);
    table.release(&mut writer.pool);
}

fn write_field<W: Word>(
    writer: &mut Writer,
    layout: &Layout,
    table: &mut Table,
    symbols: &mut Symbols,
    choices: &mut dyn Choices,
    out: &mut Output,
) {
    let (kernel, index) = (writer.kernel, symbols.index);
    let field = &layout.fields[index];
    table.take_differences::<W>(kernel, index, field.order);
    let column = &table.columns[index];
    out.put(&[(column.zeros + 8 * field.format.size as u32 - W::BITS) as u8]);
    out.put_signed(column.first);

    let mut buffer = writer.pool.take(table.len * W::SIZE);
    let residuals = &mut as_words_mut::<W>(&mut buffer)[..table.len];
    residuals.copy_from_slice(table.words(index));
    if let Some(taps) = &field.taps {
        taps::subtract((kernel, &mut writer.pool), (table, index), (taps, layout.row), residuals);
    }
    numbers::write(writer, choices, residuals, Some(symbols), out);
    writer.pool.give_back([buffer]);
    if let Some(conversion) = field.format.conversion {
        column.extras.write::<W>(conversion, writer, choices, out);
    }
}
