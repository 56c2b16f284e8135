//! Valid cells with every choice made at random. `huff` would write hardly any of them.

use fastrand::Rng;

use super::super::bits::{Bits, padded, push_field};
use super::super::write::size;
use super::super::{MAX_BLOCK, arbitrary, fast};
use super::write::symbol;
use super::*;

/// The bytes of a table of this many `rows`, and its parts. The first tail is a run that makes room for the rest.
pub fn arbitrary(rows: usize, seed: u64) -> (Vec<u8>, Parts) {
    let mut rng = Rng::with_seed(seed);
    let end = rng.u8(..);
    let parts = Parts { end, slot: end.wrapping_add(rng.u8(1..255)), ..Parts::default() };
    let mut chooser = Chooser { rng, parts, rows, columns: Vec::new(), digits: 0 };
    let (counts, cells) = chooser.graph();
    let mut values = Vec::new();
    for m in counts {
        let (list, column) = chooser.list(m, true);
        values.push(list.into_iter());
        chooser.columns.push(column);
    }
    let cell = |(column, tail): &(usize, Vec<u8>)| [&values[*column].next().unwrap()[..], tail].concat();
    let (bytes, mut parts) = (Vec::from_iter(cells.iter().flat_map(cell)), chooser.parts);
    let needed =
        2 * (parts.text.len() + parts.directory.len()) + parts.bulk.len() + cells.len() + chooser.digits;
    let ballast = vec![end.wrapping_sub(1); needed + 16];
    parts.text.splice(..0, ballast.iter().copied());
    ([ballast, bytes].concat(), parts)
}

struct Chooser {
    rng: Rng,
    parts: Parts,
    rows: usize,
    columns: Vec<Column>,
    /// The bytes of the values with integers.
    digits: usize,
}

/// What later columns may name.
enum Column {
    Other,
    Key(Vec<usize>),
    Base(Vec<i64>),
}

/// The place of `item` in `items`, to which it is added if it is new.
fn place<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items.iter().position(|known| *known == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}

impl Chooser {
    /// Text without either mark. In a short table, it is now and then as long as `longest`.
    fn text(&mut self, longest: usize) -> Vec<u8> {
        let Self { rng, parts, rows, .. } = self;
        let len = match rng.usize(..20 + *rows) {
            0 => longest,
            1 => rng.usize(..=longest.min(70)),
            _ => rng.usize(..=if *rows > 1000 { 1 } else { 18 }) >> rng.u8(..3),
        };
        let bytes = std::iter::repeat_with(|| rng.u8(..));
        bytes.filter(|byte| ![parts.end, parts.slot].contains(byte)).take(len).collect()
    }

    fn number(&mut self, bits: u32) -> i64 {
        let edges = [i64::MIN, i64::MAX, 0, 99_999_999, 100_000_000, 10_i64.pow(16) - 1, -(10_i64.pow(16))];
        match self.rng.u8(..16) {
            0 if bits > 50 => edges[self.rng.usize(..edges.len())],
            _ => self.rng.i64(..) >> (63 - self.rng.u32(..=bits)),
        }
    }

    /// Gives the number of values in each column, and the column and tail of each cell.
    fn graph(&mut self) -> (Vec<usize>, Vec<(usize, Vec<u8>)>) {
        let width = self.rng.usize(1..=if self.rows > 1000 { 2 } else { 7 });
        // A column is in every row, or in half of them. It has one state, or two.
        let kinds = Vec::from_iter((0..=width).map(|_| (self.rng.u8(..6) == 0, self.rng.u8(..4) / 3)));
        let (mut states, mut walk) = (vec![(0, 0)], vec![0]);
        for (row, column) in (0..self.rows).flat_map(|row| (1..=width).map(move |column| (row, column))) {
            let (is_optional, last_variant) = kinds[column];
            if row == 0 || !is_optional || self.rng.bool() {
                walk.push(place(&mut states, (column, self.rng.u8(..=last_variant))));
            }
        }
        let mut tails = vec![vec![vec![]]];
        for _ in 1..states.len() {
            let count = [1, 1, 1, 2, 5][self.rng.usize(..5)];
            tails.push((0..count).map(|_| self.text(if self.rows > 50 { 40 } else { 1100 })).collect());
        }
        let (mut edges, mut picks) = (vec![vec![]; states.len()], vec![vec![]; states.len()]);
        let (mut counts, mut cells) = (vec![0; width + 1], Vec::new());
        for (&state, &next) in walk.iter().zip(walk[1..].iter().chain([&0])) {
            let tail = self.rng.choice(&tails[state]).unwrap();
            picks[state].push(place(&mut edges[state], (tail, next)));
            counts[states[state].0] += 1;
            cells.push((states[state].0, tail.clone()));
        }

        self.parts.directory.extend([size(states.len()), size(counts.len())].concat());
        let forks = Vec::from_iter(edges.iter().map(Vec::len).zip(picks).filter(|(d, _)| *d > 1));
        self.sizes(counts.iter().copied());
        self.sizes(states.iter().map(|state| state.0));
        self.sizes(edges.iter().map(Vec::len));
        self.sizes(edges.iter().flatten().map(|edge| edge.1));
        self.sizes(forks.iter().map(|(_, picks)| picks.len()));
        for (d, picks) in forks {
            let f = self.rng.usize(..=d);
            self.write_picks(&picks, f, false);
        }
        edges.iter().flatten().for_each(|(tail, _)| self.parts.push_string(tail));
        (counts, cells)
    }

    fn list(&mut self, m: usize, is_own: bool) -> (Vec<Vec<u8>>, Column) {
        let is_first = self.columns.is_empty();
        let kind = if is_first {
            TEXT
        } else {
            [TEXT, NUMBERS, NUMBERS, DICTIONARY, DICTIONARY][self.rng.usize(..3 + 2 * usize::from(is_own))]
        };
        self.parts.directory.push(kind);
        if kind == TEXT {
            let values = Vec::from_iter((0..m).map(|_| if is_first { vec![] } else { self.text(MAX_VALUE) }));
            values.iter().for_each(|value| self.parts.push_string(value));
            return (values, Column::Other);
        }
        let most = [1, 2, 4, if kind == NUMBERS { 1 } else { 600 }][self.rng.usize(..4)];
        let d = self.rng.usize(1..=most).max(most / 2).min(m);
        self.parts.directory.extend(size(d));
        if kind == NUMBERS {
            return self.numbers(m, d, is_own);
        }
        let (entries, picks) = (self.list(d, false).0, self.picks(m, d, true));
        (
            picks.iter().map(|&pick| entries[pick].clone()).collect(),
            if d > 1 { Column::Key(picks) } else { Column::Other },
        )
    }

    fn numbers(&mut self, m: usize, d: usize, is_own: bool) -> (Vec<Vec<u8>>, Column) {
        let (mut forms, longest) = (Vec::new(), if m > 50 { 20 } else { 400 });
        for _ in 0..d {
            let (before, after) = match self.rng.u8(..6) {
                0 => (self.text(longest), None),
                1 | 2 => (vec![], Some(vec![])),
                3 => (vec![], Some(vec![self.parts.slot])),
                _ => (self.text(longest), Some(self.text(longest))),
            };
            let rest = after.iter().flat_map(|after| [&self.parts.slot].into_iter().chain(after));
            self.parts.push_string(&Vec::from_iter(before.iter().chain(rest).copied()));
            forms.push((before, after));
        }
        let pattern = self.pattern();
        self.parts.directory.extend(pattern.bytes());
        let picks = self.picks(m, d, is_own);
        let count = picks.iter().filter(|&&pick| forms[pick].1.is_some()).count();
        if forms.iter().any(|form| form.1.is_none()) {
            self.parts.directory.extend(size(count));
        }
        let integers = self.integers(&vec![None; count], is_own);
        let mut unused = integers.iter();
        let mut value = |pick: usize| match &forms[pick] {
            (before, None) => before.clone(),
            (before, Some(after)) => {
                let value = [&before[..], &pattern.text(*unused.next().unwrap()), after].concat();
                self.digits += value.len();
                value
            }
        };
        (picks.into_iter().map(&mut value).collect(), Column::Base(integers))
    }

    fn pattern(&mut self) -> Pattern {
        let (rng, is_long) = (&mut self.rng, self.rows > 1000);
        let widest = if is_long { 1 } else { [2, 4, 9, 19][rng.usize(..4)] };
        let count = if is_long { 0 } else { [0, 1, 1, rng.usize(2..8)][rng.usize(..4)] };
        let run = |_| {
            let width = rng.u8(1..=widest);
            let radices =
                [0, 0, 0, 10_i64.pow(width.min(18).into()), 60, 1, 1 + (rng.i64(1..) >> rng.u8(1..64))];
            Run { separator: rng.u8(..), width, radix: radices[rng.usize(..radices.len())] }
        };
        let later = Vec::from_iter((0..count).map(run));
        let kept =
            later.last().map_or(0, |run| if run.is_decimal() { rng.u8(..=run.width) } else { run.width });
        Pattern { first_width: rng.u8(1..=widest), later, kept }
    }

    fn picks(&mut self, m: usize, d: usize, is_own: bool) -> Vec<usize> {
        let f = self.rng.usize(..=d.min(255));
        let (mut picks, mut next) = (Vec::new(), f);
        for _ in 0..m {
            let pick =
                [next, self.rng.usize(..=next), picks.last().copied().unwrap_or(0)][self.rng.usize(..3)];
            picks.push(if pick < d { pick } else { self.rng.usize(..d) });
            next += usize::from(picks.last() == Some(&next));
        }
        if d > 1 {
            self.write_picks(&picks, f, is_own);
        }
        picks
    }

    /// The entries from `f` on are first picked in order.
    fn write_picks(&mut self, picks: &[usize], f: usize, is_own: bool) {
        let key_column = self.key_column(picks.len(), is_own);
        let key = if key_column.is_some() { 2 } else { self.rng.u8(..2) };
        self.parts
            .directory
            .extend([f as u8, key].into_iter().chain(key_column.as_ref().map(|column| column.0)));
        let keys = match key_column {
            Some((_, keys)) => keys,
            None if key == 1 => [&[usize::MAX], picks].concat(),
            None => vec![0; picks.len()],
        };
        let (mut symbols, mut distances, mut next) = (Vec::new(), Vec::new(), f);
        for (&pick, before) in picks.iter().zip(predecessors(keys)) {
            let options = [
                before.is_some_and(|row| picks[row] == pick).then_some(PREDICTED),
                (pick == next).then_some(NEXT),
                (pick < next).then_some(DISTANT),
                u8::try_from(pick + usize::from(FREQUENT)).ok().filter(|_| pick < f),
            ];
            let symbol = self.rng.choice(Vec::from_iter(options.into_iter().flatten())).unwrap();
            distances.extend((symbol == DISTANT).then(|| next - 1 - pick));
            next += usize::from(symbol == NEXT);
            symbols.push(symbol);
        }
        self.symbols(&symbols);
        self.sizes(distances.into_iter());
    }

    fn sizes(&mut self, sizes: impl Iterator<Item = usize>) {
        self.integers(&Vec::from_iter(sizes.map(|size| Some(size as i64))), false);
    }

    /// Writes the `wanted` integers, or any where none is wanted.
    fn integers(&mut self, wanted: &[Option<i64>], is_own: bool) -> Vec<i64> {
        let m = wanted.len();
        if m == 0 {
            return vec![];
        }
        let bases = self.named_column(is_own, |column| match column {
            Column::Base(bases) if bases.len() == m => Some(bases.clone()),
            _ => None,
        });
        let keys = self.key_column(m, is_own);
        let (precision, bits) =
            (self.rng.u8(..=6), if self.rows > 1000 { 2 } else { [3, 12, 30, 55, 63][self.rng.usize(..5)] });
        let mut flags = precision | self.rng.u8(..) & (DIFFERENCES | CENTRED | DIVIDED);
        flags |= keys.as_ref().map_or(0, |_| KEYED | DIFFERENCES) | bases.as_ref().map_or(0, |_| BASED);
        let backs = keys.iter().map(|column| column.0).chain(bases.iter().map(|column| column.0));
        self.parts.directory.extend([flags].into_iter().chain(backs));
        let divisor = if wanted[0].is_some() { -1 } else { self.number(bits.min(9)) };
        let fields =
            [(DIFFERENCES, self.number(bits), 0), (CENTRED, self.number(bits), 0), (DIVIDED, divisor, 1)];
        let [first, centre, divisor] = fields.map(|(flag, number, otherwise)| {
            self.parts.directory.extend(if flags & flag == 0 { vec![] } else { signed(number) });
            if flags & flag == 0 { otherwise } else { number }
        });

        let (mut results, mut symbols, mut fields) = (Vec::<i64>::new(), Vec::new(), Bits::new());
        for (wanted, before) in wanted.iter().zip(predecessors(keys.map_or(vec![0; m], |column| column.1))) {
            let start = before
                .filter(|_| flags & DIFFERENCES != 0)
                .map_or(first, |row| results[row])
                .wrapping_add(centre);
            let residual = wanted
                .map_or_else(|| self.number(bits), |wanted| wanted.wrapping_sub(start).wrapping_mul(divisor));
            results.push(start.wrapping_add(residual.wrapping_mul(divisor)));
            let symbol = symbol(residual, precision).filter(|_| self.rng.usize(..30 + m / 8) > 0);
            symbols.push(symbol.unwrap_or(ESCAPE));
            match symbol {
                Some(symbol) => push_field(
                    &mut fields,
                    residual.max(!residual) as usize,
                    field_bits(symbol, precision).into(),
                ),
                None => push_field(&mut fields, residual as usize, 64),
            }
        }
        self.symbols(&symbols);
        self.parts.body(m).extend(padded(fields, self.rng.bool()));
        let bases = bases.map_or(vec![0; m], |column| column.1);
        results.into_iter().zip(bases).map(|(result, base)| result.wrapping_add(base)).collect()
    }

    fn key_column(&mut self, m: usize, is_own: bool) -> Option<(u8, Vec<usize>)> {
        self.named_column(is_own, |column| match column {
            Column::Key(keys) if keys.len() == m => Some(keys.clone()),
            _ => None,
        })
    }

    /// Most times, the `back` of an earlier column that suits, and what `take` takes from it.
    fn named_column<T>(&mut self, is_own: bool, take: impl Fn(&Column) -> Option<T>) -> Option<(u8, T)> {
        let columns =
            (1..).zip(self.columns.iter().rev()).filter_map(|(back, column)| Some((back, take(column)?)));
        self.rng.choice(Vec::from_iter(columns)).filter(|_| is_own && self.rng.u8(..3) > 0)
    }

    fn symbols(&mut self, symbols: &[u8]) {
        for string in symbols.chunks(MAX_BLOCK) {
            let is_wild = string.len() < 1000 && self.rng.u8(..16) == 0;
            let sequence = if is_wild {
                arbitrary::sequence(string, 2, self.rng.u64(..))
            } else {
                fast::sequence(string)
            };
            self.parts.body(symbols.len()).extend(sequence);
        }
    }
}
