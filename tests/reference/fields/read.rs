//! From the coded bytes to the string.

use super::super::bits::{Reader, unfolded};
use super::super::read::sequence;
use super::super::{Fault, Result, require};
use super::*;

pub fn read(input: &mut Reader, n: usize, depth: usize) -> Result<Vec<u8>> {
    require(!input.is_in_fields, "fields may not lie within fields")?;
    input.is_in_fields = true;
    let layout = layout(input, n)?;
    let r = (n - layout.phase) / layout.width();
    let (head, tail) = (input.bytes(layout.phase)?, input.bytes(n - layout.phase - r * layout.width())?);
    let mut decoder = Decoder { input, depth, row: layout.row, steps: Vec::new(), symbols: Vec::new() };
    let mut records = vec![Vec::new(); r];
    for field in &layout.fields {
        for (record, value) in records.iter_mut().zip(decoder.values(field, r)?) {
            let mut bytes = value.to_le_bytes()[..field.size].to_vec();
            if field.big_endian {
                bytes.reverse();
            }
            record.extend(bytes);
        }
    }
    input.is_in_fields = false;
    Ok([head, &records.concat(), tail].concat())
}

fn layout(input: &mut Reader, n: usize) -> Result<Layout> {
    let count = usize::from(input.byte()?) + 1;
    let mut layout = Layout { phase: input.byte()?.into(), row: input.size()?, fields: Vec::new() };
    for _ in 0..count {
        let field = field(input, &layout.fields)?;
        layout.fields.push(field);
    }
    require(layout.width() <= 256, "a record has at most 256 bytes")?;
    require(layout.phase + layout.width() <= n, "there is at least one record")?;
    let r = (n - layout.phase) / layout.width();
    require(layout.row == 0 || (18..=r).contains(&layout.row), "the row is 0, or from 18 to r")?;
    for field in layout.fields.iter().filter(|field| !field.taps.is_empty()) {
        require(layout.row != 0, "taps need a row")?;
        require(
            (1..=r.div_ceil(layout.row - 2)).contains(&field.sets.len()),
            "there is 1 set, up to one a lane",
        )?;
    }
    Ok(layout)
}

fn field(input: &mut Reader, earlier: &[Field]) -> Result<Field> {
    let shape = input.byte()?;
    let (size, big_endian, order) = (usize::from(shape % 8) + 1, shape & 8 != 0, shape / 16 % 4);
    let mut field = Field { size, big_endian, order, ..Field::default() };
    if shape & 64 != 0 {
        field.conversion = Some(Conversion::read(input, size)?);
    }
    if shape & 128 != 0 {
        let count = input.byte()?;
        require((1..=32).contains(&count), "there are 1 to 32 taps")?;
        field.precision = input.byte()?.into();
        require(field.precision <= if size == 1 { 8 } else { 15 }, "the precision is at most 15, or 8")?;
        for _ in 0..count {
            let tap = tap(input, earlier.len())?;
            match tap.back {
                0 => require(tap.wait() >= 1, "a tap of the field itself waits")?,
                back => {
                    require(earlier[earlier.len() - back].word_bits() == field.word_bits(), "the same w")?
                }
            }
            field.taps.push(tap);
        }
        for _ in 0..input.size()? {
            let set = (0..count).map(|_| input.signed()).collect::<Result<Vec<_>>>()?;
            require(set.iter().all(|&weight| wrapped(weight, 16) == weight), "a weight has 16 bits")?;
            field.sets.push(set);
        }
    }
    Ok(field)
}

fn tap(input: &mut Reader, index: usize) -> Result<Tap> {
    let tap =
        Tap { back: input.byte()?.into(), up: input.byte()?.into(), left: (input.byte()? as i8).into() };
    require(tap.back <= index && tap.up <= 4 && (-8..=32).contains(&tap.left), "a tap is in range")?;
    Ok(tap)
}

pub(super) struct Decoder<'a, 'b> {
    pub(super) input: &'a mut Reader<'b>,
    depth: usize,
    row: usize,
    /// Those of each field so far.
    steps: Vec<Vec<i64>>,
    symbols: Vec<Vec<u8>>,
}

impl Decoder<'_, '_> {
    fn values(&mut self, field: &Field, r: usize) -> Result<Vec<i64>> {
        let (w, zeros) = (field.word_bits(), self.input.byte()?);
        require(usize::from(zeros) < 8 * field.size, "zeros is below the field's bits")?;
        let first = self.input.signed()?;
        let residuals = self.numbers(r, w, 1, true)?;
        self.steps.push(Vec::new());
        for (i, residual) in residuals.into_iter().enumerate() {
            let step = wrapped(residual.wrapping_add(field.prediction(&self.steps, self.row, i)), w);
            self.steps.last_mut().unwrap().push(step);
        }
        let mut values = self.steps.last().unwrap().clone();
        for _ in 0..field.order {
            (1..r).for_each(|i| values[i] = values[i].wrapping_add(values[i - 1]));
        }
        values.iter_mut().for_each(|value| *value = wrapped((*value << zeros).wrapping_add(first), w));

        if let Some(conversion) = field.conversion {
            self.convert(conversion, w, &mut values)?;
        }
        Ok(values)
    }

    pub(super) fn numbers(&mut self, m: usize, w: u32, tier: usize, has_classes: bool) -> Result<Vec<i64>> {
        let byte = self.input.byte()?;
        let (shift, escapes) = (u32::from(byte % 128), byte >= 128);
        require(shift < w, "the shift is below w")?;
        require(!escapes || tier < MAX_TIERS, "the fourth list has no escapes")?;
        let centre = self.input.signed()?;
        let symbols = if has_classes { self.symbols(m)? } else { self.sequence(m)? };
        let count = symbols.iter().filter(|&&symbol| symbol == ESCAPE).count();
        let mut escaped =
            if escapes { self.numbers(count, w, tier + 1, false)? } else { Vec::new() }.into_iter();
        let high = |symbol: u8| {
            (symbol == ESCAPE).then(|| escaped.next()).flatten().unwrap_or(unfolded(symbol.into()))
        };
        let mut numbers: Vec<i64> = symbols.into_iter().map(high).collect();

        let b = shift as usize % 8;
        let mut bits = Reader::new(self.input.bytes((m * b).div_ceil(8))?);
        for number in &mut numbers {
            *number = *number << b | bits.field(b)? as i64;
        }
        for _ in 0..shift / 8 {
            numbers
                .iter_mut()
                .zip(self.sequence(m)?)
                .for_each(|(number, byte)| *number = *number << 8 | i64::from(byte));
        }
        Ok(numbers.into_iter().map(|number| wrapped(number.wrapping_add(centre), w)).collect())
    }

    fn symbols(&mut self, r: usize) -> Result<Vec<u8>> {
        let count = usize::from(self.input.byte()?);
        require(count <= 15, "there are at most 15 thresholds")?;
        if count == 0 {
            let symbols = self.sequence(r)?;
            self.symbols.push(symbols.clone());
            return Ok(symbols);
        }
        let thresholds = self.input.bytes(count)?;
        let mut neighbours = Vec::new();
        for _ in 0..self.input.byte()? {
            let tap = tap(self.input, self.symbols.len())?;
            require(if tap.up == 0 { tap.back > 0 } else { self.row != 0 }, "a neighbour is decoded before")?;
            neighbours.push(tap);
        }
        require((1..=16).contains(&neighbours.len()), "there are 1 to 16 neighbours")?;
        let mut sizes = (0..count).map(|_| self.input.size()).collect::<Result<Vec<_>>>()?;
        sizes.push(
            r.checked_sub(sizes.iter().sum()).ok_or(Fault::Invalid("the classes add up to at most r"))?,
        );
        let mut unused =
            sizes.into_iter().map(|size| Ok(self.sequence(size)?.into_iter())).collect::<Result<Vec<_>>>()?;
        self.symbols.push(Vec::new());
        for i in 0..r {
            let symbol = unused[class(thresholds, &neighbours, &self.symbols, self.row, i)].next();
            self.symbols.last_mut().unwrap().push(symbol.ok_or(Fault::Invalid("a class runs out"))?);
        }
        Ok(self.symbols.last().unwrap().clone())
    }

    fn sequence(&mut self, n: usize) -> Result<Vec<u8>> {
        sequence(self.input, n, self.depth + 1)
    }
}
