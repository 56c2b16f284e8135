//! Writing cells: the graph, then each column as its search has planned it, then the pool that both have filled.

use std::ops::Range;

use super::cut::{Table, Text};
use super::integers::{self, Delta, Neighbours, Relation};
use super::search::{List, Picks, Planner};
use super::streams::Sink;
use super::{MAX_CELLS, MAX_EDGES, list, max_pool_size, picks};
use crate::block::bytes::Output;
use crate::block::effort::Care;
use crate::block::writer::Writer;
use crate::block::{MAX_SIZE, kind};
use crate::kernel::{Kernel, Piece, STRETCH};

/// The strings of a list get Huffman codes of their own from this many bytes on. Shorter ones are joined.
const MIN_SEGMENT: usize = 3000;

/// Memory that is kept from block to block.
#[derive(Default)]
pub(super) struct Buffers {
    pool: Vec<u8>,
    directory: Vec<u8>,
    bulk: Vec<u8>,
}

/// What a table came to.
#[derive(Default)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only `huff analyze` reads it"))]
pub(super) struct Costs {
    pub(super) columns: Vec<Cost>,
    pub(super) segments: Vec<Segment>,
    /// Where the directory starts in the pool.
    pub(super) text_size: usize,
}

/// A column's kind of list, its parts of the pool's text and directory, and how many bytes of the bulk it has.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only `huff analyze` reads it"))]
pub(super) struct Cost {
    pub(super) kind: u8,
    pub(super) text: Range<usize>,
    pub(super) directory: Range<usize>,
    pub(super) bulk: usize,
}

/// A part of the pool, its coded size, and how many of its bytes are matches.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only `huff analyze` reads it"))]
pub(super) struct Segment {
    pub(super) pool: Range<usize>,
    pub(super) coded: usize,
    pub(super) copied: usize,
}

/// Writes `table`, which was cut from `text`, unless it cannot be coded. `write_segment` gets the pool up to the
/// end of each segment, where that starts, and the pool's whole size. It says how many bytes it coded as matches.
pub(super) fn encode(
    writer: &mut Writer,
    care: Care,
    (text, table): (Text, &Table),
    buffers: &mut Buffers,
    out: &mut Output,
    mut write_segment: impl FnMut(&mut Writer, &[u8], usize, usize, &mut Output) -> usize,
) -> Costs {
    let fits = table.values.len() <= text.len().min(MAX_CELLS) && table.edges.len() <= MAX_EDGES;
    let Some(marks) = absent_bytes(writer.kernel, text.bytes()).filter(|_| fits) else {
        return Costs::default();
    };
    let Buffers { pool, directory, bulk } = buffers;
    [&mut *pool, directory, bulk].into_iter().for_each(Vec::clear);
    let (mut pool, mut costs) = (Pool { text, marks, bytes: pool, cuts: vec![0] }, Costs::default());
    writer.nested(|writer| {
        let mut planner = Planner::new(writer.kernel, care, text);
        let sink = &mut Sink { writer, care, directory: Output::new(directory), bulk: Output::new(bulk) };
        write_graph(sink, &mut pool, &planner, table);
        for column in 0..table.columns.len() {
            let (values, text_start) = (table.column(column), pool.bytes.len());
            let (directory_start, bulk_start) = (sink.directory.len(), sink.bulk.len());
            let list = planner.plan(values);
            let kind = write_list(sink, &mut pool, &list, values, &planner);
            planner.push(list);
            pool.end_list(text_start);
            costs.columns.push(Cost {
                kind,
                text: text_start..pool.bytes.len(),
                directory: directory_start..sink.directory.len(),
                bulk: sink.bulk.len() - bulk_start,
            });
        }
    });
    let text_size = pool.bytes.len();
    pool.bytes.extend_from_slice(directory);
    pool.end_list(text_size);
    let Pool { bytes: pool, mut cuts, .. } = pool;
    if pool.len() > max_pool_size(text.len()) {
        return Costs::default();
    }
    out.put(&[kind::CELLS, marks[0], marks[1]]);
    out.put_size(pool.len());
    out.put_size(text_size);
    cuts.push(pool.len());
    writer.nested(|writer| {
        for cut in cuts.windows(2).filter(|cut| cut[0] < cut[1]) {
            let size = (cut[1] - cut[0]).div_ceil((cut[1] - cut[0]).div_ceil(MAX_SIZE));
            for start in (cut[0]..cut[1]).step_by(size) {
                let (end, at) = (cut[1].min(start + size), out.len());
                out.put_size(end - start);
                let copied = write_segment(writer, &pool[..end], start, pool.len(), out);
                costs.segments.push(Segment { pool: start..end, coded: out.len() - at, copied });
            }
        }
    });
    out.put(bulk);
    Costs { text_size, ..costs }
}

/// Two byte values that `bytes` lacks, to mark the end of a string and the slot of a number.
fn absent_bytes(kernel: Kernel, bytes: &[u8]) -> Option<[u8; 2]> {
    /// UTF-8 never has the first two, and other text seldom has the others.
    const LIKELY: [[u8; 2]; 2] = [[0xfe, 0xff], [1, 2]];
    let (stretches, rest) = bytes.as_chunks::<STRETCH>();
    let lacks = |pair: &[u8; 2]| {
        kernel.specialised(
            #[inline(always)]
            |kernel| {
                let mut found = 0;
                for stretch in stretches {
                    found |= kernel.any_of(stretch, *pair);
                }
                found == 0 && !rest.iter().any(|byte| pair.contains(byte))
            },
        )
    };
    if let Some(pair) = LIKELY.into_iter().find(lacks) {
        return Some(pair);
    }
    let counts = kernel.count(bytes);
    let mut absent = (0..=u8::MAX).filter(|&byte| counts[usize::from(byte)] == 0);
    Some([absent.next()?, absent.next()?])
}

/// All the strings of a block, one after another.
struct Pool<'a> {
    text: Text<'a>,
    marks: [u8; 2],
    bytes: &'a mut Vec<u8>,
    /// Where segments start.
    cuts: Vec<usize>,
}

impl Pool<'_> {
    fn put(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.bytes.push(self.marks[0]);
    }

    fn put_all(&mut self, values: &[Piece]) {
        let (mut at, size) = (self.bytes.len(), values.iter().map(|value| value.len() + 1).sum::<usize>());
        self.bytes.resize(at + size + STRETCH, 0);
        for value in values {
            match value.len() {
                ..=STRETCH => self.bytes[at..at + STRETCH].copy_from_slice(self.text.stretch(value.start())),
                len => self.bytes[at..at + len].copy_from_slice(self.text.get(*value)),
            }
            self.bytes[at + value.len()] = self.marks[0];
            at += value.len() + 1;
        }
        self.bytes.truncate(at);
    }

    /// Gives all from `start` on a segment of its own, if it is long enough.
    fn end_list(&mut self, start: usize) {
        if self.bytes.len() - start >= MIN_SEGMENT {
            let is_worth_a_cut = self.cuts.last().is_some_and(|last| start - last >= MIN_SEGMENT / 8);
            self.cuts.extend(is_worth_a_cut.then_some(start).into_iter().chain([self.bytes.len()]));
        }
    }
}

fn write_graph(sink: &mut Sink, pool: &mut Pool, planner: &Planner, table: &Table) {
    // Each state's edges, and for each edge its place among those, both in the order that they are first taken.
    let (mut edges_of, mut places) =
        (vec![Vec::new(); table.column_of.len()], Vec::with_capacity(table.edges.len()));
    for edge in &table.edges {
        let siblings = &mut edges_of[usize::from(edge.from)];
        places.push((edge.from, siblings.len() as u32));
        siblings.push(*edge);
    }
    let fork_of: Vec<Option<(u16, u32)>> =
        places.into_iter().map(|place| (edges_of[usize::from(place.0)].len() > 1).then_some(place)).collect();
    let mut turns = vec![Vec::new(); edges_of.len()];
    for (state, place) in table.path.iter().filter_map(|&edge| fork_of[edge as usize]) {
        turns[usize::from(state)].push(place);
    }
    let mut forks = Vec::new();
    for (edges, turns) in edges_of.iter_mut().zip(turns).filter(|(edges, _)| edges.len() > 1) {
        let picks = planner.plan_turns(turns, edges.len());
        *edges = picks.order.iter().map(|&place| edges[place as usize]).collect();
        forks.push(picks);
    }

    sink.directory.put_size(edges_of.len());
    sink.directory.put_size(table.columns.len());
    let mut put = |sizes: &mut dyn Iterator<Item = usize>, delta: Delta| {
        let integers: Vec<i64> = sizes.map(|size| size as i64).collect();
        integers::write(sink, &integers, Relation { base: None, delta }, &());
    };
    put(&mut table.columns.iter().map(|column| column.len()), Delta::Above);
    put(&mut table.column_of.iter().map(|&column| column.into()), Delta::Above);
    put(&mut edges_of.iter().map(Vec::len), Delta::None);
    put(&mut edges_of.iter().flatten().map(|edge| edge.to.into()), Delta::Above);
    put(&mut forks.iter().map(|fork| fork.picks.len()), Delta::None);
    forks.iter().for_each(|fork| write_picks(sink, fork, &()));
    edges_of.iter().flatten().for_each(|edge| pool.put(&pool.text.bytes()[edge.tail()]));
    pool.end_list(0);
}

fn write_picks(sink: &mut Sink, picks: &Picks, neighbours: &dyn Neighbours) {
    picks::write(sink, &picks.picks, (picks.order.len(), picks.frequent), picks.prediction, neighbours);
}

/// Returns the list's kind.
fn write_list(
    sink: &mut Sink,
    pool: &mut Pool,
    list: &List,
    values: &[Piece],
    neighbours: &dyn Neighbours,
) -> u8 {
    match list {
        List::Text => {
            sink.directory.put(&[list::TEXT]);
            pool.put_all(values);
            list::TEXT
        }
        List::Dictionary { entries, list, picks } => {
            sink.directory.put(&[list::DICTIONARY]);
            sink.directory.put_size(entries.len());
            write_list(sink, pool, list, entries, &());
            write_picks(sink, picks, neighbours);
            list::DICTIONARY
        }
        List::Numbers(numbers) => {
            sink.directory.put(&[list::NUMBERS]);
            sink.directory.put_size(numbers.forms.len());
            for form in &numbers.forms {
                if let Some(after) = form.after {
                    pool.bytes.extend_from_slice(pool.text.get(form.before));
                    pool.bytes.push(pool.marks[1]);
                    pool.put(pool.text.get(after));
                } else {
                    pool.put(pool.text.get(form.before));
                }
            }
            numbers.pattern.write(&mut sink.directory);
            write_picks(sink, &numbers.picks, neighbours);
            if numbers.forms.iter().any(|form| form.after.is_none()) {
                sink.directory.put_size(numbers.integers.len());
            }
            integers::write(sink, &numbers.integers, numbers.relation, neighbours);
            list::NUMBERS
        }
    }
}
