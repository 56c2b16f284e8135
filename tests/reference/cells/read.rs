//! From the coded bytes to the block.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::super::bits::Reader;
use super::super::read::sequence;
use super::super::{Fault, MATCHES, MAX_BLOCK, Result, matches, require};
use super::*;

/// The `n` bytes of a block. The kind has been read.
pub fn read(input: &mut Reader, n: usize) -> Result<Vec<u8>> {
    let (end, slot, pool_size, text_size) = (input.byte()?, input.byte()?, input.size()?, input.size()?);
    require(pool_size <= n + n / 2 + 64 && text_size <= pool_size, "the pool is within its limits")?;
    let pool = pool(input, pool_size)?;
    let mut strings: Vec<&[u8]> = pool[..text_size].split(|&byte| byte == end).collect();
    strings.pop();

    let (directory, bulk) = (Reader::new(&pool[text_size..]), Reader::new(input.rest()));
    let mut decoder =
        Decoder { directory, bulk, strings: &strings, slot, columns: Vec::new(), digits_left: n };
    let (counts, states) = decoder.graph(n)?;
    for m in counts {
        let column = decoder.list(m, true)?;
        decoder.columns.push(column);
    }
    require(decoder.strings.is_empty(), "all the strings are used")?;
    require(decoder.directory.is_at_end(), "the directory is used up")?;
    input.bytes(input.rest().len() - decoder.bulk.rest().len())?;
    walk(&states, &decoder.columns, n)
}

fn pool(input: &mut Reader, pool_size: usize) -> Result<Vec<u8>> {
    let mut pool = Vec::new();
    while pool.len() < pool_size {
        let size = input.size()?;
        require((1..=MAX_BLOCK.min(pool_size - pool.len())).contains(&size), "a segment lies in the pool")?;
        pool.extend(match input.skip(MATCHES) {
            true => matches::read(input, size, &pool, 2)?,
            false => sequence(input, size, 2)?,
        });
    }
    Ok(pool)
}

struct State<'a> {
    column: usize,
    /// The tail and the next state of each.
    edges: Vec<(&'a [u8], usize)>,
    /// Only a fork has any.
    picks: Vec<usize>,
}

#[derive(Default)]
struct List {
    values: Vec<Rc<[u8]>>,
    /// Its picks, if it can be a key column.
    keys: Option<Vec<usize>>,
    /// Its integers, if it is a list of numbers.
    integers: Option<Vec<i64>>,
}

fn walk(states: &[State], columns: &[List], n: usize) -> Result<Vec<u8>> {
    let mut values = Vec::from_iter(columns.iter().map(|column| column.values.iter()));
    let mut picks = Vec::from_iter(states.iter().map(|state| state.picks.iter()));
    let (mut bytes, mut at) = (Vec::new(), 0);
    for _ in columns.iter().flat_map(|column| &column.values) {
        let State { column, edges, .. } = &states[at];
        bytes.extend(values[*column].next().ok_or(Fault::Invalid("a column runs out"))?.iter());
        let pick = if edges.len() == 1 { Some(&0) } else { picks[at].next() };
        let (tail, next) = edges[*pick.ok_or(Fault::Invalid("a fork runs out"))?];
        bytes.extend(tail);
        at = next;
        require(bytes.len() <= n, "the cells are exactly n bytes")?;
    }
    require(picks.iter().all(|picks| picks.len() == 0), "every pick is used")?;
    require(bytes.len() == n, "the cells are exactly n bytes").map(|()| bytes)
}

struct Decoder<'a> {
    directory: Reader<'a>,
    bulk: Reader<'a>,
    /// Those that are still unused.
    strings: &'a [&'a [u8]],
    slot: u8,
    columns: Vec<List>,
    /// How many more bytes the values with integers may have.
    digits_left: usize,
}

impl<'a> Decoder<'a> {
    /// The number of values in each column, and the states.
    fn graph(&mut self, n: usize) -> Result<(Vec<usize>, Vec<State<'a>>)> {
        let (states, columns) = (self.directory.size()?, self.directory.size()?);
        require(states <= MAX_STATES && (1..=states).contains(&columns), "states and columns are in range")?;
        let counts =
            self.counts(columns, n.min(MAX_CELLS), "there are at most n cells, and one in each column")?;
        let cells = counts.iter().sum();
        let homes = self.in_range(states, 0..=columns - 1, "a state's column exists")?;
        let degrees =
            self.counts(states, MAX_EDGES.min(cells), "each state has an edge, and each edge a cell")?;
        let targets = self.in_range(degrees.iter().sum(), 0..=states - 1, "an edge's next state exists")?;
        let forks = degrees.iter().filter(|&&degree| degree > 1).count();
        let mut visits =
            self.counts(forks, cells, "each fork has a visit, and each visit a cell")?.into_iter();
        let picks = degrees
            .iter()
            .map(|&d| if d > 1 { self.picks(visits.next().unwrap(), d, false) } else { Ok(vec![]) })
            .collect::<Result<Vec<_>>>()?;
        let mut edges = self.strings(targets.len())?.iter().copied().zip(targets);
        let state = |((column, d), picks)| State { column, edges: edges.by_ref().take(d).collect(), picks };
        Ok((counts, homes.into_iter().zip(degrees).zip(picks).map(state).collect()))
    }

    /// `m` integers of at least 1, which add up to at most `limit`.
    fn counts(&mut self, m: usize, limit: usize, rule: &'static str) -> Result<Vec<usize>> {
        let counts = self.in_range(m, 1..=limit, rule)?;
        require(counts.iter().sum::<usize>() <= limit, rule).map(|()| counts)
    }

    fn in_range(&mut self, m: usize, range: RangeInclusive<usize>, rule: &'static str) -> Result<Vec<usize>> {
        let checked = |integer| usize::try_from(integer).ok().filter(|integer| range.contains(integer));
        self.integers(m, false)?.into_iter().map(checked).collect::<Option<_>>().ok_or(Fault::Invalid(rule))
    }

    fn strings(&mut self, count: usize) -> Result<&'a [&'a [u8]]> {
        self.strings.split_off(..count).ok_or(Fault::Invalid("the strings run out"))
    }

    fn short_strings(&mut self, count: usize) -> Result<Vec<Rc<[u8]>>> {
        self.strings(count)?.iter().map(|string| value(string)).collect()
    }

    /// `is_own` is true of a column's own list, and false of a dictionary's entries.
    fn list(&mut self, m: usize, is_own: bool) -> Result<List> {
        let kind = self.directory.byte()?;
        if kind == TEXT {
            return Ok(List { values: self.short_strings(m)?, ..List::default() });
        }
        require(kind == NUMBERS || kind == DICTIONARY && is_own, "a list is of a kind that it may have")?;
        let d = self.directory.size()?;
        require((1..=m).contains(&d), "there are 1 to m entries or forms")?;
        if kind == NUMBERS {
            return self.numbers(m, d, is_own);
        }
        let (entries, picks) = (self.list(d, false)?.values, self.picks(m, d, true)?);
        let values = picks.iter().map(|&pick| entries[pick].clone()).collect();
        Ok(List { values, keys: (d >= 2).then_some(picks), integers: None })
    }

    fn numbers(&mut self, m: usize, d: usize, is_own: bool) -> Result<List> {
        let (forms, pattern, picks) = (self.short_strings(d)?, self.pattern()?, self.picks(m, d, is_own)?);
        let slots = Vec::from_iter(forms.iter().map(|form| form.iter().position(|&byte| byte == self.slot)));
        let count = picks.iter().filter(|&&pick| slots[pick].is_some()).count();
        require(!slots.contains(&None) || self.directory.size()? == count, "each slot has an integer")?;
        let integers = self.integers(count, is_own)?;
        let (mut unused, mut values) = (integers.iter(), Vec::new());
        for pick in picks {
            let (form, Some(slot)) = (&forms[pick], slots[pick]) else {
                values.push(forms[pick].clone());
                continue;
            };
            let text = [&form[..slot], &pattern.text(*unused.next().unwrap()), &form[slot + 1..]].concat();
            require(text.len() <= self.digits_left, "the values with integers have at most n bytes")?;
            self.digits_left -= text.len();
            values.push(value(&text)?);
        }
        Ok(List { values, keys: None, integers: Some(integers) })
    }

    fn pattern(&mut self) -> Result<Pattern> {
        let input = &mut self.directory;
        let width = |width: u8| require((1..=19).contains(&width), "a width is 1 to 19").map(|()| width);
        let shape = input.byte()?;
        let mut pattern = Pattern { first_width: width(shape % 32)?, later: Vec::new(), kept: 0 };
        for _ in 0..shape / 32 {
            let run = Run { separator: input.byte()?, width: width(input.byte()?)?, radix: input.signed()? };
            require(run.radix >= 0, "a radix is not negative")?;
            pattern.later.push(run);
        }
        if let Some(last) = pattern.later.last() {
            pattern.kept = input.byte()?;
            require(
                pattern.kept == last.width || pattern.kept < last.width && last.is_decimal(),
                "kept is the width, or less in a decimal run",
            )?;
        }
        Ok(pattern)
    }

    fn picks(&mut self, m: usize, d: usize, is_own: bool) -> Result<Vec<usize>> {
        if d == 1 {
            return Ok(vec![0; m]);
        }
        let (f, key) = (usize::from(self.directory.byte()?), self.directory.byte()?);
        require(f <= d && key <= 2, "f is at most d, and the key at most 2")?;
        let keys = if key == 2 { self.key_column(m, is_own)? } else { vec![0; m] };
        let symbols = self.symbols(m)?;
        let count = symbols.iter().filter(|&&symbol| symbol == DISTANT).count();
        let mut distances = self.integers(count, false)?.into_iter();

        let (mut picks, mut last, mut next) = (Vec::new(), HashMap::new(), f);
        for (row, symbol) in symbols.into_iter().enumerate() {
            let before = picks.last().copied();
            let key = if key == 1 { before } else { Some(keys[row]) };
            let pick = match symbol {
                PREDICTED => last.get(&key).copied().or(before),
                NEXT => Some(next).filter(|&next| next < d),
                DISTANT => usize::try_from(distances.next().unwrap())
                    .ok()
                    .and_then(|back| next.checked_sub(back + 1)),
                _ => Some(usize::from(symbol - FREQUENT)).filter(|&entry| entry < f),
            };
            picks.push(pick.ok_or(Fault::Invalid("a symbol picks an entry"))?);
            last.insert(key, picks[row]);
            next += usize::from(symbol == NEXT);
        }
        Ok(picks)
    }

    fn integers(&mut self, m: usize, is_own: bool) -> Result<Vec<i64>> {
        if m == 0 {
            return Ok(vec![]);
        }
        let flags = self.directory.byte()?;
        let (precision, has) = (flags % 8, |flag: u8| flags & flag != 0);
        require(precision <= 6 && (has(DIFFERENCES) || !has(KEYED)), "the flags are possible")?;
        let keys = if has(KEYED) { self.key_column(m, is_own)? } else { vec![0; m] };
        let bases = if has(BASED) { self.base_column(m, is_own)? } else { vec![0; m] };
        let mut signed =
            |flag: u8, otherwise| if has(flag) { self.directory.signed() } else { Ok(otherwise) };
        let (first, centre, divisor) = (signed(DIFFERENCES, 0)?, signed(CENTRED, 0)?, signed(DIVIDED, 1)?);

        let (symbols, mut results) = (self.symbols(m)?, Vec::new());
        for (symbol, before) in symbols.into_iter().zip(predecessors(keys)) {
            let step = residual(symbol, precision, self.body(m))?.wrapping_mul(divisor).wrapping_add(centre);
            let start = before.filter(|_| has(DIFFERENCES)).map_or(first, |row| results[row]);
            results.push(step.wrapping_add(start));
        }
        self.body(m).bytes(0)?;
        Ok(results.into_iter().zip(bases).map(|(result, base)| result.wrapping_add(base)).collect())
    }

    fn key_column(&mut self, m: usize, is_own: bool) -> Result<Vec<usize>> {
        let keys = self.named_column(is_own)?.keys.clone().filter(|keys| keys.len() == m);
        keys.ok_or(Fault::Invalid("a key column is a dictionary of two entries or more, and as long"))
    }

    fn base_column(&mut self, m: usize, is_own: bool) -> Result<Vec<i64>> {
        let bases = self.named_column(is_own)?.integers.clone().filter(|bases| bases.len() == m);
        bases.ok_or(Fault::Invalid("a base column has as many integers"))
    }

    fn named_column(&mut self, is_own: bool) -> Result<&List> {
        let back = usize::from(self.directory.byte()?);
        require(is_own, "only a column's own list names another")?;
        require((1..=self.columns.len()).contains(&back), "back names an earlier column")?;
        Ok(&self.columns[self.columns.len() - back])
    }

    /// Where a list of `m` picks or integers has its body.
    fn body(&mut self, m: usize) -> &mut Reader<'a> {
        if m < LONG_LIST { &mut self.directory } else { &mut self.bulk }
    }

    fn symbols(&mut self, m: usize) -> Result<Vec<u8>> {
        let mut symbols = Vec::new();
        while symbols.len() < m {
            let n = MAX_BLOCK.min(m - symbols.len());
            symbols.extend(sequence(self.body(m), n, 2)?);
        }
        Ok(symbols)
    }
}

fn value(bytes: &[u8]) -> Result<Rc<[u8]>> {
    require(bytes.len() <= MAX_VALUE, "a value or form has at most 1,023 bytes").map(|()| bytes.into())
}

fn residual(symbol: u8, precision: u8, input: &mut Reader) -> Result<i64> {
    if symbol == ESCAPE {
        return Ok(input.field(64)? as i64);
    }
    let k = field_bits(symbol, precision);
    require(k + precision <= 62, "k + p is at most 62")?;
    let a = ((i64::from(symbol / 2) - (i64::from(k) << precision)) << k) + input.field(k.into())? as i64;
    Ok(if symbol.is_multiple_of(2) { a } else { -1 - a })
}
