//! The two loops that touch every byte of a table: the scan for delimiters, and the walk that puts cells together.

use std::ops::Range;

use super::text::prefetch;
use super::{CHUNK, Kernel, STRETCH};

/// A short stretch of the first 4 MiB of some bytes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub(crate) struct Piece(u32);

impl Piece {
    const LEN_BITS: u32 = 10;
    pub(crate) const MAX_LEN: usize = (1 << Self::LEN_BITS) - 1;

    #[inline(always)]
    pub(crate) fn new(start: usize, len: usize) -> Self {
        debug_assert!(len <= Self::MAX_LEN && start >> (u32::BITS - Self::LEN_BITS) == 0);
        Self((start << Self::LEN_BITS | len) as u32)
    }

    #[inline(always)]
    pub(crate) fn start(self) -> usize {
        (self.0 >> Self::LEN_BITS) as usize
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.0 as usize & Self::MAX_LEN
    }

    #[inline(always)]
    pub(crate) fn range(self) -> Range<usize> {
        self.start()..self.start() + self.len()
    }
}

/// How many values of a column a walk prefetches ahead: two cache lines.
const VALUES_AHEAD: usize = 32;

/// How many cells a walk gathers before it copies them.
const BATCH: usize = 128;

/// How much of its tail a step holds itself.
const SHORT_TAIL: usize = 16;

/// A state of a table's graph, as a walk sees it.
#[derive(Clone, Copy, Default)]
pub(crate) struct State {
    pub(crate) column: u16,
    pub(crate) is_fork: bool,
    /// Its one edge, or its number among the forks.
    pub(crate) edge: u32,
}

/// An edge: its tail, and the state that it leads to.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Step {
    short_tail: [u8; SHORT_TAIL],
    tail_start: u32,
    tail_len: u32,
    /// That state's edge or fork, and its column.
    edge: u32,
    column: u16,
    is_fork: bool,
    /// Whether its edge is the next step. A branch on this is predicted, where a load of `edge` would be waited for.
    goes_on: bool,
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) first: State,
    /// Each edge's tail, and the state that it leads to.
    pub(crate) edges: Vec<(Range<usize>, State)>,
    /// Where each column's values start.
    pub(crate) cursors: Vec<u32>,
    /// The edges that the forks take, fork after fork, and where those of each start.
    pub(crate) turns: Vec<u32>,
    pub(crate) fork_cursors: Vec<u32>,
}

impl Kernel {
    /// Appends the places in `bytes` of any of the `wanted` bytes.
    pub(crate) fn append_places<const N: usize>(self, bytes: &[u8], wanted: [u8; N], places: &mut Vec<u32>) {
        /// How many bytes are scanned into a buffer on the stack, which saves a check of room for each place.
        const TILE: usize = 8 * CHUNK;
        /// Places are written this many at a time whether or not they exist, which saves a branch for each.
        const GROUP: usize = 4;
        self.specialised(
            #[inline(always)]
            |kernel| {
                let mut found = [0_u32; TILE + GROUP];
                let (chunks, rest) = bytes.as_chunks::<CHUNK>();
                for (tile_start, tile) in (0_u32..).step_by(TILE).zip(chunks.chunks(TILE / CHUNK)) {
                    let mut count = 0;
                    for (start, chunk) in (tile_start..).step_by(CHUNK).zip(tile) {
                        let halves = chunk.as_chunks::<STRETCH>().0;
                        let mut bits = u64::from(kernel.any_of(&halves[0], wanted))
                            | u64::from(kernel.any_of(&halves[1], wanted)) << STRETCH;
                        let end = count + bits.count_ones() as usize;
                        for _ in 0..CHUNK / GROUP {
                            for place in &mut found[count % TILE..][..GROUP] {
                                (*place, bits) = (start + bits.trailing_zeros(), bits & bits.wrapping_sub(1));
                            }
                            count += GROUP;
                            if count >= end {
                                break;
                            }
                        }
                        count = end;
                    }
                    places.extend_from_slice(&found[..count]);
                }
                let last = ((bytes.len() - rest.len()) as u32..).zip(rest);
                places.extend(last.filter(|(_, byte)| wanted.contains(byte)).map(|(place, _)| place));
            },
        );
    }

    /// Fills `out` with one cell for each of `values`, which like the tails are stretches of `arena`. That has
    /// [`Piece::MAX_LEN`] and a [`STRETCH`] to spare after the last of them starts. Says whether the cells filled
    /// `out` exactly, and used every value and turn once.
    pub(crate) fn walk(self, graph: &mut Graph, values: &[Piece], arena: &[u8], out: &mut [u8]) -> bool {
        let ends = |starts: &[u32], total: usize| {
            Vec::from_iter(starts.iter().copied().chain([total as u32]).skip(1))
        };
        let (value_ends, turn_ends) =
            (ends(&graph.cursors, values.len()), ends(&graph.fork_cursors, graph.turns.len()));
        let filled = self.vectorised(
            #[inline(always)]
            || walk(graph, values, arena, out),
        );
        filled == Some(out.len()) && graph.cursors == value_ends && graph.fork_cursors == turn_ends
    }
}

/// The steps of `graph`, after one that leads into its first state. It gives none unless each stays in bounds.
fn steps(graph: &Graph, arena: &[u8]) -> Option<Vec<Step>> {
    let edges = [(0..0, graph.first)].into_iter().chain(graph.edges.iter().cloned());
    let step = |(index, (tail, State { column, is_fork, edge })): (usize, (Range<usize>, State))| {
        let exists = (edge as usize) < if is_fork { graph.fork_cursors.len() } else { graph.edges.len() };
        let short_tail = *arena.get(tail.start..tail.end + STRETCH)?.first_chunk()?;
        let (tail_start, tail_len, goes_on) =
            (tail.start as u32, tail.len() as u32, !is_fork && edge as usize == index);
        (exists && usize::from(column) < graph.cursors.len()).then_some(Step {
            short_tail,
            tail_start,
            tail_len,
            edge,
            column,
            is_fork,
            goes_on,
        })
    };
    edges.enumerate().map(step).collect()
}

/// A column that runs out takes from the next, and the caller finds that out from the cursors.
#[inline(always)]
fn walk(graph: &mut Graph, values: &[Piece], arena: &[u8], out: &mut [u8]) -> Option<usize> {
    let steps = steps(graph, arena)?;
    let last_value = Piece(values.iter().fold(0, |last, value| value.0.max(last)));
    arena.get(last_value.start() + Piece::MAX_LEN + STRETCH)?;
    let (turns, cursors, fork_cursors) =
        (&graph.turns[..], &mut graph.cursors[..], &mut graph.fork_cursors[..]);
    let (mut step, mut at) = (&steps[0], 0);
    // The walk and the copies take turns. In one loop, each load of a cursor would wait for the copies before it.
    let mut batch = [(Piece::default(), step); BATCH];
    for first in (0..values.len()).step_by(BATCH) {
        let batch = &mut batch[..BATCH.min(values.len() - first)];
        for cell in &mut *batch {
            // SAFETY: each step was checked to name a column that exists.
            let cursor = unsafe { cursors.get_unchecked_mut(usize::from(step.column)) };
            let value = *values.get(*cursor as usize)?;
            // A block's values and their text outgrow the cache, and come in more streams than the CPU follows.
            prefetch(values.as_ptr().wrapping_add(*cursor as usize + VALUES_AHEAD));
            prefetch(arena.as_ptr().wrapping_add(value.start() + STRETCH - 1));
            *cursor += 1;
            step = if step.goes_on {
                // SAFETY: `step` is one of `steps`, and was checked to name an edge that exists, whose step is the next.
                unsafe { &*steps.as_ptr().with_addr(std::ptr::from_ref(step).addr()).add(1) }
            } else if step.is_fork {
                let cursor = fork_cursors.get_mut(step.edge as usize)?;
                *cursor += 1;
                steps.get(*turns.get(*cursor as usize - 1)? as usize + 1)?
            } else {
                steps.get(step.edge as usize + 1)?
            };
            *cell = (value, step);
        }
        at = copy_cells(batch, arena, out, at)?;
    }
    Some(at)
}

/// Writes each value and its step's tail from `at` on, and returns where they end. A [`STRETCH`] must follow the
/// start of each value in `arena`.
#[inline(always)]
fn copy_cells(cells: &[(Piece, &Step)], arena: &[u8], out: &mut [u8], mut at: usize) -> Option<usize> {
    // Before here, `out` has room for a short value and a short tail, and for the copies to run over.
    let roomy_end = out.len().saturating_sub(2 * STRETCH);
    for &(value, step) in cells {
        if at < roomy_end && value.len() <= STRETCH {
            // SAFETY: `walk` saw to it that a stretch follows the value's start, and two follow `at` in `out`.
            unsafe {
                out.as_mut_ptr().add(at).copy_from_nonoverlapping(arena.as_ptr().add(value.start()), STRETCH)
            };
            at += value.len();
            if step.tail_len as usize <= SHORT_TAIL {
                // SAFETY: `at` has moved by a stretch at most, so one still follows it.
                unsafe { out.as_mut_ptr().add(at).cast::<[u8; SHORT_TAIL]>().write(step.short_tail) };
                at += step.tail_len as usize;
                continue;
            }
        } else {
            at = copy(arena, value.start(), value.len(), out, at)?;
        }
        at = copy(arena, step.tail_start as usize, step.tail_len as usize, out, at)?;
    }
    Some(at)
}

/// Returns where the copy ends in `out`. It may write further.
#[inline(always)]
fn copy(arena: &[u8], start: usize, len: usize, out: &mut [u8], at: usize) -> Option<usize> {
    const TWO: usize = 2 * STRETCH;
    match (arena.get(start..start + len + TWO), out.get_mut(at..at + len + TWO)) {
        (Some(from), Some(to)) => {
            to[..TWO].copy_from_slice(&from[..TWO]);
            let mut done = TWO;
            while done < len {
                to[done..done + TWO].copy_from_slice(&from[done..done + TWO]);
                done += TWO;
            }
        }
        _ => copy_exactly(arena.get(start..start + len)?, out.get_mut(at..at + len)?),
    }
    Some(at + len)
}

#[cold]
fn copy_exactly(from: &[u8], to: &mut [u8]) {
    to.copy_from_slice(from);
}
