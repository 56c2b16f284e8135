//! Reading cells: the pool, then each column as a list of pieces of an arena, then one walk that copies.

use std::ops::Range;

use super::integers::{self, Neighbours};
use super::pattern::Pattern;
use super::print::{Printer, ROOM};
use super::streams::Source;
use super::{Form, MAX_CELLS, MAX_EDGES, MAX_STATES, list, max_pool_size, picks};
use crate::block::bytes::Input;
use crate::block::pool::Buffer;
use crate::block::{BlockDecoder, Fault, MAX_SIZE};
use crate::kernel::{Graph, Kernel, Piece, State};

const WRONG_SIZE: Fault = Fault::Malformed("its cells do not add up to its size");

/// Memory that is kept from block to block.
#[derive(Default)]
pub(in crate::block) struct Scratch {
    /// The pool, then the numbers as they are printed.
    arena: Buffer,
    directory: Vec<u8>,
    /// Where each string of the pool ends.
    ends: Vec<u32>,
    values: Vec<Piece>,
}

/// Fills `out`. While a block is being described, it only reads the lists.
pub(in crate::block) fn decode(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    out: &mut [u8],
) -> Result<(), Fault> {
    let mut scratch = std::mem::take(&mut decoder.cells);
    let decoded = scratch.decode(decoder, input, out);
    decoder.cells = scratch;
    decoded
}

impl Scratch {
    fn decode(&mut self, decoder: &mut BlockDecoder, input: &mut Input, out: &mut [u8]) -> Result<(), Fault> {
        let (kernel, len) = (decoder.kernel, out.len());
        let (end_mark, slot_mark) = (input.byte()?, input.byte()?);
        let pool_size = input.size(max_pool_size(len))?;
        let text_size = input.size(pool_size)?;
        let Self { arena, directory, ends, values } = self;
        // Printing stops once it has passed the block's size, and one value may go further.
        arena.reserve(pool_size + len + ROOM);
        let mut filled = 0;
        while filled < pool_size {
            let size = input.size((pool_size - filled).min(MAX_SIZE))?;
            Fault::unless(size > 0, "a segment is empty")?;
            decoder.unlisted_with_history(input, &mut arena[..filled + size], filled)?;
            filled += size;
        }
        directory.clear();
        directory.extend_from_slice(&arena[text_size..pool_size]);
        ends.clear();
        kernel.append_places(&arena[..text_size], [end_mark], ends);

        let mut source = Source { decoder, directory: Input(directory), bulk: Input(input.0) };
        let mut lists =
            Lists { kernel, arena, printed: text_size, limit: text_size + len, slot_mark, ends, taken: 0 };
        let (mut graph, counts) = read_graph(&mut source, &mut lists, len)?;
        let (mut columns, mut kinds) = (Columns(Vec::with_capacity(counts.len())), [0; 3]);
        let cells: usize = counts.iter().sum();
        if values.len() < cells {
            values.resize(cells, Piece::default());
        }
        let mut first = 0;
        for &count in &counts {
            graph.cursors.push(first as u32);
            let (kind, column) =
                lists.read(&mut source, &columns, true, &mut values[first..first + count])?;
            first += count;
            kinds[usize::from(kind)] += usize::from(count > 1);
            columns.0.push(column);
        }
        Fault::unless(
            source.directory.0.is_empty() && lists.taken == ends.len(),
            "the pool has bytes left over",
        )?;
        let rest = source.bulk.0.len();
        input.take(input.0.len() - rest)?;

        if decoder.is_describing() {
            decoder.note(format_args!("cells({})", outline(&counts, kinds)));
            return Ok(());
        }
        if kernel.walk(&mut graph, &values[..cells], arena, out) { Ok(()) } else { Err(WRONG_SIZE) }
    }
}

/// A table in plain words, from the number of values in each column and of columns of each kind. A column of one
/// value only starts the walk, and is left out.
fn outline(counts: &[usize], [texts, dictionaries, numbers]: [usize; 3]) -> String {
    let counts: Vec<usize> = counts.iter().copied().filter(|&count| count > 1).collect();
    let columns = format!("{} column{}", counts.len(), if counts.len() == 1 { "" } else { "s" });
    let shape = match counts.first() {
        None => return "fixed text".into(),
        Some(rows) if counts.iter().all(|count| count == rows) => format!("{rows} rows"),
        Some(_) => format!("{} values", counts.iter().sum::<usize>()),
    };
    let kinds = [(numbers, "of numbers"), (dictionaries, "from a dictionary"), (texts, "of text")];
    let kinds: Vec<String> =
        kinds.iter().filter(|(count, _)| *count > 0).map(|(count, kind)| format!("{count} {kind}")).collect();
    format!("a table of {shape} in {columns}: {}", kinds.join(", "))
}

/// Reads the states and their edges, and each column's number of values.
fn read_graph(source: &mut Source, lists: &mut Lists, len: usize) -> Result<(Graph, Vec<usize>), Fault> {
    /// Reads `count` integers from `range`, which add up to at most `most`.
    fn sizes(
        source: &mut Source,
        count: usize,
        range: Range<usize>,
        most: usize,
    ) -> Result<Vec<usize>, Fault> {
        let integers = integers::read(source, count, &())?;
        let sizes: Vec<usize> =
            integers.iter().map(|&size| usize::try_from(size).unwrap_or(usize::MAX)).collect();
        let is_valid = sizes.iter().all(|size| range.contains(size))
            && sizes.iter().map(|&size| size as u64).sum::<u64>() <= most as u64;
        Fault::unless(is_valid, "the graph of its cells is out of range").map(|()| sizes)
    }
    let states = source.directory.size(MAX_STATES)?;
    let columns = source.directory.size(states)?;
    Fault::unless(columns > 0, "it has no columns")?;
    let counts = sizes(source, columns, 1..len + 1, len.min(MAX_CELLS))?;
    let cells = counts.iter().sum::<usize>();
    let column_of = sizes(source, states, 0..columns, usize::MAX)?;
    let degrees = sizes(source, states, 1..cells + 1, cells.min(MAX_EDGES))?;
    let targets = sizes(source, degrees.iter().sum(), 0..states, usize::MAX)?;
    let visits = sizes(source, degrees.iter().filter(|&&degree| degree > 1).count(), 1..cells + 1, cells)?;

    let (mut graph, mut entrances, mut visits) =
        (Graph::default(), Vec::with_capacity(states), visits.into_iter());
    let mut first_edge = 0;
    for (&column, &degree) in column_of.iter().zip(&degrees) {
        let mut state = State { column: column as u16, edge: first_edge, is_fork: degree > 1 };
        if degree > 1 {
            let picks = picks::read(source, visits.next().expect("each fork has a count"), degree, &())?;
            state.edge = graph.fork_cursors.len() as u32;
            graph.fork_cursors.push(graph.turns.len() as u32);
            graph.turns.extend(picks.into_iter().map(|pick| first_edge + pick));
        }
        entrances.push(state);
        first_edge += degree as u32;
    }
    graph.first = entrances[0];
    graph
        .edges
        .extend(lists.strings(targets.len())?.zip(targets.into_iter().map(|target| entrances[target])));
    Ok((graph, counts))
}

/// What later columns may refer to.
enum Column {
    Other,
    Picks { picks: Vec<u32>, entries: usize },
    Integers(Vec<i64>),
}

struct Columns(Vec<Column>);

impl Columns {
    fn back(&self, back: u8) -> Option<&Column> {
        self.0.get(self.0.len().checked_sub(back.into())?)
    }
}

impl Neighbours for Columns {
    fn integers(&self, back: u8, count: usize) -> Option<&[i64]> {
        match self.back(back)? {
            Column::Integers(integers) if integers.len() == count => Some(integers),
            _ => None,
        }
    }

    fn keys(&self, back: u8, count: usize) -> Option<(&[u32], usize)> {
        match self.back(back)? {
            Column::Picks { picks, entries } if picks.len() == count && *entries > 1 => {
                Some((picks, *entries))
            }
            _ => None,
        }
    }
}

/// Turns lists into pieces of the arena.
struct Lists<'a> {
    kernel: Kernel,
    arena: &'a mut [u8],
    /// Where the next number goes, and how far numbers may reach.
    printed: usize,
    limit: usize,
    slot_mark: u8,
    ends: &'a [u32],
    /// How many of the pool's strings have been used.
    taken: usize,
}

impl<'a> Lists<'a> {
    fn strings(&mut self, count: usize) -> Result<impl Iterator<Item = Range<usize>> + use<'a>, Fault> {
        let ends = self
            .ends
            .get(self.taken..self.taken + count)
            .ok_or(Fault::Malformed("the pool runs out of strings"))?;
        let mut start = self.taken.checked_sub(1).map_or(0, |last| self.ends[last] as usize + 1);
        self.taken += count;
        Ok(ends.iter().map(move |&end| std::mem::replace(&mut start, end as usize + 1)..end as usize))
    }

    fn texts(&mut self, values: &mut [Piece]) -> Result<(), Fault> {
        let mut longest = 0;
        for (string, value) in self.strings(values.len())?.zip(values) {
            longest = longest.max(string.len());
            *value = Piece::new(string.start, string.len() % (Piece::MAX_LEN + 1));
        }
        Fault::unless(longest <= Piece::MAX_LEN, "a value is too long")
    }

    /// Reads the `values` of a list, which is a column or else a dictionary's entries. Gives its kind.
    fn read(
        &mut self,
        source: &mut Source,
        neighbours: &dyn Neighbours,
        is_column: bool,
        values: &mut [Piece],
    ) -> Result<(u8, Column), Fault> {
        let (kind, count) = (source.directory.byte()?, values.len());
        let mut entry_count = || match source.directory.size(count)? {
            0 => Err(Fault::Malformed("a dictionary is empty")),
            entries => Ok(entries),
        };
        let column = match kind {
            list::TEXT => self.texts(values).map(|()| Column::Other)?,
            list::DICTIONARY if is_column => {
                let entries = entry_count()?;
                let mut dictionary = vec![Piece::default(); entries];
                self.read(source, &(), false, &mut dictionary)?;
                let picks = picks::read(source, count, entries, neighbours)?;
                match dictionary[..] {
                    [only] => values.fill(only),
                    _ => values
                        .iter_mut()
                        .zip(&picks)
                        .for_each(|(value, &pick)| *value = dictionary[pick as usize]),
                }
                Column::Picks { picks, entries }
            }
            list::NUMBERS => {
                let form_count = entry_count()?;
                let mut texts = vec![Piece::default(); form_count];
                self.texts(&mut texts)?;
                let forms: Vec<Form> = texts.into_iter().map(|text| self.form(text)).collect();
                let pattern = Pattern::read(&mut source.directory)?;
                let picks = picks::read(source, count, form_count, neighbours)?;
                let has_gaps = forms.iter().any(|form| form.after.is_none());
                let integer_count = if has_gaps { source.directory.size(count)? } else { count };
                let integers = integers::read(source, integer_count, neighbours)?;
                let printer = Printer { kernel: self.kernel, arena: &mut *self.arena, limit: self.limit };
                self.printed = printer
                    .print(self.printed, (&pattern, &integers), (&forms, &picks), values)
                    .ok_or(Fault::Malformed("its numbers do not fit their forms or its size"))?;
                Column::Integers(integers)
            }
            _ => return Err(Fault::Malformed("a list is of an unknown kind")),
        };
        Ok((kind, column))
    }

    fn form(&self, text: Piece) -> Form {
        match self.arena[text.range()].iter().position(|&byte| byte == self.slot_mark) {
            Some(slot) => Form {
                before: Piece::new(text.start(), slot),
                after: Some(Piece::new(text.start() + slot + 1, text.len() - slot - 1)),
            },
            None => Form { before: text, after: None },
        }
    }
}
