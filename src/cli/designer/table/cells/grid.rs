//! Text cut into rows and cells.
//!
//! A CSV parser will not do here: in a table of characters, `"`, `#` and a space are symbols like
//! any other, and whoever printed the table seldom quoted them.

use std::borrow::Cow;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::separator::{SPACES, Separator};
use crate::cli::designer::names::quoted;
use crate::cli::designer::table::limits::{MAX_CELLS, MAX_SIDE};
use crate::cli::designer::table::number::is_number;

/// The rows that hold anything, without their trailing empty cells.
pub(crate) struct Grid<'a> {
    pub separator: Separator,
    cells: Vec<Cow<'a, str>>,
    rows: Vec<(usize, Range<usize>)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'g, 'a> {
    pub line: usize,
    pub cells: &'g [Cow<'a, str>],
}

impl<'a> Row<'_, 'a> {
    pub(crate) fn cell(&self, column: usize) -> Cow<'a, str> {
        self.cells.get(column).cloned().unwrap_or_default()
    }

    pub(crate) fn has(&self, test: impl Fn(&str) -> bool) -> bool {
        self.cells.iter().any(|cell| test(cell))
    }

    pub(crate) fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }

    /// For a message.
    pub(crate) fn text(&self) -> String {
        quoted(&self.cells[..self.cells.len().min(20)].join(" "))
    }
}

impl<'a> Grid<'a> {
    pub(crate) fn new(separator: Separator) -> Self {
        Self { separator, cells: Vec::new(), rows: Vec::new() }
    }

    pub(crate) fn parse(text: &'a str, separator: Separator) -> Result<Self> {
        let mut grid = Self::new(separator);
        let mut scanner = Scanner { rest: text, line: 1, separator };
        while !scanner.rest.is_empty() {
            let line = scanner.line;
            if !is_decoration(scanner.rest, separator) {
                grid.push(line, std::iter::from_fn(|| scanner.cell()))?;
            }
            scanner.next_line();
        }
        Ok(grid)
    }

    pub(crate) fn push(&mut self, line: usize, cells: impl IntoIterator<Item = Cow<'a, str>>) -> Result<()> {
        let start = self.cells.len();
        for (column, cell) in cells.into_iter().enumerate() {
            ensure!(column < MAX_SIDE, "line {line}: the table is past the limit of {MAX_SIDE} columns");
            ensure!(
                self.cells.len() < MAX_CELLS,
                "line {line}: the table is past the limit of {MAX_CELLS} cells"
            );
            self.cells.push(cell);
        }
        // A blank last cell is a space symbol only right behind the weight.
        let row = &self.cells[start..];
        let keeps_blank = matches!(row, [weight, blank] if is_number(weight) && blank == " ");
        let width =
            row.iter().rposition(|cell| keeps_blank || !cell.trim().is_empty()).map_or(0, |last| last + 1);
        self.cells.truncate(start + width);
        if width > 0 {
            ensure!(
                self.rows.len() < MAX_SIDE,
                "line {line}: the table is past the limit of {MAX_SIDE} rows"
            );
            self.rows.push((line, start..start + width));
        }
        Ok(())
    }

    pub(crate) fn rows(&self) -> Vec<Row<'_, 'a>> {
        self.rows.iter().map(|(line, cells)| Row { line: *line, cells: &self.cells[cells.clone()] }).collect()
    }
}

/// Whether the line that `rest` starts with is a comment, a rule, a code fence or Excel's `sep=`.
fn is_decoration(rest: &str, separator: Separator) -> bool {
    if !rest.starts_with(['#', '`', '-', '=', '|', '+', ':', 's']) {
        return false;
    }
    let line = rest.lines().next().unwrap_or_default().trim_end();
    if let Some(comment) = line.strip_prefix("# ").map(str::trim_start) {
        // In `# 12` and `# ,12` it is a symbol.
        return !comment.starts_with(separator.character()) && !comment.split_whitespace().all(is_number);
    }
    let is_rule = line.len() >= 3 && line.chars().all(|character| "-=|+: ".contains(character));
    let is_fence = line.strip_prefix("```").is_some_and(|language| language.chars().all(char::is_alphabetic));
    is_rule || is_fence || Separator::declared_by(line).is_some()
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
    separator: Separator,
}

impl<'a> Scanner<'a> {
    fn next_line(&mut self) {
        self.rest = self.rest.bytes().position(|byte| byte == b'\n').map_or("", |end| &self.rest[end + 1..]);
        self.line += 1;
    }

    /// The next cell of this line.
    fn cell(&mut self) -> Option<Cow<'a, str>> {
        if self.separator == SPACES {
            self.rest = self.rest.trim_start_matches([' ', '\t']);
        }
        if self.rest.is_empty() || self.rest.starts_with('\n') {
            return None;
        }
        let cell = self.quoted_cell().unwrap_or_else(|| self.bare_cell().into());
        self.rest = self.rest.strip_prefix(self.separator.character()).unwrap_or(self.rest);
        Some(cell)
    }

    fn bare_cell(&mut self) -> &'a str {
        let end = self.rest.bytes().position(|byte| self.ends_cell(byte)).unwrap_or(self.rest.len());
        let cell;
        (cell, self.rest) = self.rest.split_at(end);
        match cell.trim() {
            "" if cell.starts_with("  ") => " ",
            "" => cell,
            trimmed => trimmed,
        }
    }

    /// The cell in quotes that comes next. A quote that does not close at a cell's end is plain text.
    fn quoted_cell(&mut self) -> Option<Cow<'a, str>> {
        let inside = self.rest.trim_start_matches(' ').strip_prefix('"')?;
        let mut end = inside.find('"')?;
        while inside[end + 1..].starts_with('"') {
            end += 2 + inside[end + 2..].find('"')?;
        }
        let (content, mut after) = (&inside[..end], &inside[end + 1..]);
        if self.separator != SPACES {
            after = after.trim_start_matches(' ');
        }
        let line_ends = content.matches('\n').count();
        let holds_a_row = line_ends > 0
            && (self.separator == SPACES || content.split(['\n', self.separator.character()]).any(is_number));
        if holds_a_row || !after.bytes().next().is_none_or(|byte| self.ends_cell(byte)) {
            return None;
        }
        self.rest = after;
        self.line += line_ends;
        Some(match content.trim() {
            number if is_number(number) => number.into(),
            _ if content.contains('"') => content.replace("\"\"", "\"").into(),
            _ => content.into(),
        })
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == b'\n'
            || char::from(byte) == self.separator.character()
            || (byte == b'\t' && self.separator == SPACES)
    }
}
