//! Lines of cells between delimiters.
//!
//! Lines with the same number of cells are rows of one table, so ragged rows and the tables of an SQL dump keep
//! apart. Any other line, such as a title or a blank one, becomes part of the tail of the row before it.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Table, Text};
use crate::block::cells::MAX_STATES;
use crate::kernel::{Counts, Kernel, Piece};

const DELIMITERS: &[u8] = b",\t;| ";

/// Fewer lines with one number of cells cannot pay for the headers of their columns.
const MIN_ROWS: usize = 12;

/// Longer lines are strays if there is one of their width for fewer than this many rows.
const STRAY_PARTS: usize = 32;

/// Text is a table if this many percent of its lines have one of the two commonest numbers of cells.
const REGULAR_PERCENT: usize = 75;

#[derive(Clone, PartialEq, Eq, Debug)]
pub(in crate::block::cells) struct Delimited {
    pub(in crate::block::cells) delimiter: u8,
    /// What a cell that holds delimiters or line ends is wrapped in, if any cells are.
    pub(in crate::block::cells) quote: Option<u8>,
    /// The commonest number of cells in a line.
    pub(in crate::block::cells) width: usize,
    /// For each cell of such a line, whether it is joined to the next, delimiter and all. Empty if none is.
    pub(in crate::block::cells) joins: Vec<bool>,
}

impl Delimited {
    /// The ways to cut `text` that give most of its lines the same number of cells. `counts` is a histogram of it.
    pub(in crate::block::cells) fn detect(kernel: Kernel, text: Text, counts: &Counts) -> Vec<Self> {
        let present = DELIMITERS.iter().filter(|&&delimiter| counts[usize::from(delimiter)] > 0);
        present.filter_map(|&delimiter| Self::with(kernel, text, delimiter)).collect()
    }

    pub(in crate::block::cells) fn with(kernel: Kernel, text: Text, delimiter: u8) -> Option<Self> {
        let (mut cutter, mut ends) =
            (Self { delimiter, quote: None, width: 0, joins: Vec::new() }, Vec::new());
        kernel.append_places(text.bytes(), [delimiter, b'\n'], &mut ends);
        let opened = |quote: u8| ends.iter().filter(|&&end| text.byte(end as usize + 1) == quote).count();
        cutter.quote = [b'\'', b'"']
            .map(|quote| (opened(quote), quote))
            .into_iter()
            .max()
            .filter(|&(count, _)| count > 0)
            .map(|(_, quote)| quote);
        let lines = cutter.lines(kernel, text, &mut ends);
        let mut widths: Vec<(usize, usize)> =
            row_counts(&lines).into_iter().map(|(width, rows)| (rows, width)).collect();
        widths.sort_unstable_by(|a, b| b.cmp(a));
        let regular: usize = widths.iter().take(2).map(|(rows, _)| rows).sum();
        cutter.width = widths.first()?.1;
        (cutter.width > 1 && widths[0].0 >= 3 && 100 * regular >= REGULAR_PERCENT * lines.len())
            .then_some(cutter)
    }

    /// Drops the `ends` that lie inside quoted cells, and gives the range of those that are left for each line.
    /// It leaves out the first line, which is a header or a part, and any with a cell that is too long.
    fn lines(&self, kernel: Kernel, text: Text, ends: &mut Vec<u32>) -> Vec<Range<u32>> {
        if let Some(quote) = self.quote {
            drop_quoted(text, quote, ends);
        }
        let (mut lines, mut line_ends, mut line) = (Vec::new(), Vec::new(), 0..0);
        kernel.append_places(text.bytes(), [b'\n'], &mut line_ends);
        for end in line_ends {
            // A line most often has as many cells as the one before.
            let rest = &ends[line.end..];
            let cells = match rest.get(line.len().wrapping_sub(1)) {
                Some(&last) if last == end => line.len(),
                _ if rest.first().is_none_or(|&first| first > end) => continue,
                _ => rest.iter().take_while(|&&cell_end| cell_end <= end).count(),
            };
            if rest[cells - 1] != end {
                continue;
            }
            line = line.end..line.end + cells;
            let fits = |ends: &[u32]| (ends[ends.len() - 1] - ends[0]) as usize <= Piece::MAX_LEN;
            if line.start > 0
                && (fits(&ends[line.start - 1..line.end])
                    || ends[line.start - 1..line.end].windows(2).all(fits))
            {
                lines.push(line.start as u32..line.end as u32);
            }
        }
        lines
    }

    pub(super) fn cut(&self, kernel: Kernel, text: Text, table: &mut Table) {
        let mut ends = std::mem::take(&mut table.places);
        kernel.append_places(text.bytes(), [self.delimiter, b'\n'], &mut ends);
        let mut lines = self.lines(kernel, text, &mut ends);

        // A few cells too many go in a row's last tail, so that its others stay in their columns.
        let counts = row_counts(&lines);
        let is_stray = |width: usize| {
            width > self.width
                && counts[&width] < counts.get(&self.width).map_or(0, |rows| rows / STRAY_PARTS)
        };
        lines
            .iter_mut()
            .filter(|line| is_stray(line.len()))
            .for_each(|line| line.end = line.start + self.width as u32);
        // Joined cells may be too long together.
        let kept = |width: usize| -> Vec<usize> {
            (0..width).filter(|&cell| width != self.width || self.joins.get(cell) != Some(&true)).collect()
        };
        let cells = kept(self.width);
        lines.retain(|line| {
            let (ends, starts) = (
                &ends[line.start as usize - 1..line.end as usize],
                [0].into_iter().chain(cells.iter().map(|cell| cell + 1)),
            );
            (ends[line.len()] - ends[0]) as usize <= Piece::MAX_LEN
                || line.len() != self.width
                || starts
                    .zip(&cells)
                    .all(|(start, cell)| (ends[cell + 1] - ends[start]) as usize <= Piece::MAX_LEN)
        });
        // State 0 has an empty value, and a tail with all before the first row.
        let (mut rings, mut counts) = (BTreeMap::new(), vec![1]);
        for (width, rows) in row_counts(&lines) {
            if rows >= MIN_ROWS.min(lines.len() / 2) && counts.len() + width <= MAX_STATES {
                let ring = Ring { first: counts.len(), cells: kept(width), rows: 0 };
                counts.extend(ring.cells.iter().map(|_| rows));
                rings.insert(width, ring);
            }
        }
        table.column_of.extend(0..counts.len() as u16);
        table.set_columns(counts);

        let (mut state, mut tail_start) = (0, 0);
        for run in lines.chunk_by(|line, next| line.len() == next.len() && line.end == next.start) {
            let width = run[0].len();
            let Some(ring) = rings.get_mut(&width) else { continue };
            let ends = &ends[run[0].start as usize - 1..run[run.len() - 1].end as usize];
            let (first, last) = (ring.first as u16, (ring.first + ring.cells.len() - 1) as u16);
            let line_end = |row: usize| ends[(row + 1) * width] as usize;
            let edge =
                table.edge((kernel, text), (state, Some(first)), tail_start..ends[0] as usize + 1, || first);
            table.path.push(edge);
            if ring.rows == 0 {
                for (state, cell) in (first..last).zip(&ring.cells) {
                    table.add_edge(state, ends[cell + 1] as usize..ends[cell + 1] as usize + 1, state + 1);
                }
            }
            if run.len() > 1 {
                let edge =
                    table.edge((kernel, text), (last, Some(first)), line_end(0)..line_end(0) + 1, || first);
                table.path.extend(std::iter::repeat_n(edge, run.len() - 1));
            }
            ring.take_values(ends, width, table);
            (state, tail_start) = (last, line_end(run.len() - 1));
        }
        let edge = table.add_edge(state, tail_start..text.len(), 0);
        table.path.push(edge);
        table.places = ends;
    }
}

/// The states of the lines with one number of cells.
struct Ring {
    first: usize,
    /// For each state, the last cell of the line that its value takes in.
    cells: Vec<usize>,
    /// How many rows it has had so far.
    rows: usize,
}

impl Ring {
    /// `ends` has the end of the line before some rows, and then the `width` ends of each.
    fn take_values(&mut self, ends: &[u32], width: usize, table: &mut Table) {
        /// How many ends are turned into columns at a time: those that the first-level cache holds.
        const TILE: usize = 4096;
        let (rows, tile_rows) = (ends.len() / width.max(1) - usize::from(width == 1), (TILE / width).max(16));
        for first_row in (0..rows).step_by(tile_rows) {
            let (count, mut start) = (tile_rows.min(rows - first_row), first_row * width);
            for (column, &cell) in table.columns[self.first..].iter().zip(&self.cells) {
                let end = first_row * width + cell + 1;
                let values = &mut table.values[column.start + self.rows + first_row..][..count];
                for (row, value) in values.iter_mut().enumerate() {
                    let (before, end) =
                        (ends[start + row * width] as usize, ends[end + row * width] as usize);
                    *value = Piece::new(before + 1, end - before - 1);
                }
                start = end;
            }
        }
        self.rows += rows;
    }
}

/// How many lines have each number of cells.
fn row_counts(lines: &[Range<u32>]) -> BTreeMap<usize, usize> {
    let mut counts = BTreeMap::new();
    for run in lines.chunk_by(|line, next| line.len() == next.len()) {
        *counts.entry(run[0].len()).or_default() += run.len();
    }
    counts
}

/// A quote counts only at the start of a cell, and only if a later cell ends with its partner. So a stray one
/// upsets a row or two at most, and so does a text that starts inside a quoted cell.
fn drop_quoted(text: Text, quote: u8, ends: &mut Vec<u32>) {
    /// How many delimiters and line ends one quoted cell may hold. It bounds the work for each cell.
    const MOST_INSIDE: usize = 64;
    // Inside a cell a quote is doubled, so an odd number of them closes it. SQL has a bracket after the last cell.
    let closes = |start: usize, end: usize| {
        let cell = &text.bytes()[start..end];
        let end = cell.len() - cell.iter().rev().take(3).take_while(|byte| b"\r);".contains(byte)).count();
        cell[..end].iter().rev().take_while(|&&byte| byte == quote).count() % 2 == 1
    };
    let (mut kept, mut index, mut start) = (0, 0, 0);
    while let Some(&end) = ends.get(index) {
        let end = end as usize;
        if text.byte(start) == quote && start < end {
            let is_plain = end > start + 1 && text.byte(end - 1) == quote && text.byte(end - 2) != quote;
            if !is_plain && !closes(start + 1, end) {
                let mut cells = ends[index..].windows(2).take(MOST_INSIDE);
                index += cells
                    .position(|ends| closes(ends[0] as usize + 1, ends[1] as usize))
                    .map_or(0, |inside| inside + 1);
            }
        }
        (ends[kept], start) = (ends[index], ends[index] as usize + 1);
        (kept, index) = (kept + 1, index + 1);
    }
    ends.truncate(kept);
}
