//! What a cutter makes of a text: a graph, a walk through it, and the values of each column.

use std::ops::Range;

use super::Text;
use crate::block::cells::index::Index;
use crate::kernel::{Kernel, Piece};

#[derive(Clone, Copy)]
pub(in crate::block::cells) struct Edge {
    pub(in crate::block::cells) from: u16,
    pub(in crate::block::cells) to: u16,
    /// Where its tail first occurs.
    pub(super) start: u32,
    pub(super) len: u32,
}

impl Edge {
    pub(in crate::block::cells) fn tail(self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Default)]
pub(in crate::block::cells) struct Table {
    /// The column of each state. The walk starts at state 0, and reaches every state and edge.
    pub(in crate::block::cells) column_of: Vec<u16>,
    pub(in crate::block::cells) edges: Vec<Edge>,
    /// The edges in the order that they are taken. Those of a state that has only one may be left out.
    pub(in crate::block::cells) path: Vec<u32>,
    /// The values, column after column, and where those of each lie.
    pub(in crate::block::cells) values: Vec<Piece>,
    pub(in crate::block::cells) columns: Vec<Range<usize>>,
    edge_index: Index,
    /// For the cutters.
    pub(super) places: Vec<u32>,
    pub(super) unsorted: Vec<Piece>,
}

impl Table {
    pub(super) fn clear(&mut self) {
        self.column_of.clear();
        self.edges.clear();
        self.path.clear();
        self.values.clear();
        self.columns.clear();
        self.places.clear();
        self.unsorted.clear();
        self.edge_index = Index::default();
    }

    pub(in crate::block::cells) fn column(&self, column: usize) -> &[Piece] {
        &self.values[self.columns[column].clone()]
    }

    /// Adds an edge that will not be looked up, and returns its number.
    pub(super) fn add_edge(&mut self, from: u16, tail: Range<usize>, to: u16) -> u32 {
        self.edges.push(Edge { from, to, start: tail.start as u32, len: tail.len() as u32 });
        self.edges.len() as u32 - 1
    }

    /// The edge from a state with the text of `tail`, and with a `tag` that tells like ones apart. If there is
    /// none yet, it is added, and `target` says where it leads.
    #[inline(always)]
    pub(super) fn edge(
        &mut self,
        (kernel, text): (Kernel, Text),
        (from, tag): (u16, Option<u16>),
        tail: Range<usize>,
        target: impl FnOnce() -> u16,
    ) -> u32 {
        let salt = u64::from(from) << 16 | u64::from(tag.unwrap_or(0));
        let hash = text.hash(tail.start, tail.len()).wrapping_add(salt.wrapping_mul(0xd6e8_feb8_6659_fd93));
        let edges = &self.edges;
        let number = self.edge_index.number(
            hash,
            edges.len(),
            #[inline(always)]
            |number| {
                let edge = edges[number];
                let is_alike = edge.from == from
                    && tag.is_none_or(|to| to == edge.to)
                    && edge.len as usize == tail.len();
                is_alike && text.same(kernel, edge.start as usize, tail.start, tail.len())
            },
        );
        if number == edges.len() { self.add_edge(from, tail, target()) } else { number as u32 }
    }

    /// Lays out columns with these numbers of values, which are yet to be filled in.
    pub(super) fn set_columns(&mut self, counts: impl IntoIterator<Item = usize>) {
        let mut end = 0;
        self.columns.extend(counts.into_iter().map(|count| {
            end += count;
            end - count..end
        }));
        self.values.resize(end, Piece::default());
    }
}
