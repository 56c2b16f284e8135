//! Finding the symbols and the weights in a grid: down its columns, or along its rows.

use std::borrow::Cow;

use anyhow::{Result, bail, ensure};

use super::choice::{choose, named};
use super::grid::{Grid, Row};
use super::head::{self, row_text};
use super::heading::{is_known, may_name_weights, names_symbols, names_weights};
use super::number::{is_broken_number, is_number};
use super::separator::SPACES;
use super::{Entry, Notes, is_one_character, quoted, spaced};

pub(super) fn entries<'a>(grid: Grid<'a>, wanted: Option<&str>, notes: &mut Notes) -> Result<Vec<Entry<'a>>> {
    let is_spaced = grid.separator == SPACES;
    let rows = grid.rows();
    let head = head::find(&rows, is_spaced, notes)?;
    let (mut header, mut body) = (head.header.map(|index| rows[index]), &rows[head.body..]);

    let rejoined = if is_spaced { spaced::rejoin(header, body)? } else { None };
    let rejoined_rows = rejoined.as_ref().map(Grid::rows);
    if let Some(rows) = &rejoined_rows {
        body = rows;
        header = header.filter(|header| header.cells.len() == body[0].cells.len());
    }
    let layout = Layout::new(header, body, notes)?;
    if layout.reads_along_rows(wanted) {
        layout.along_row(wanted, notes)
    } else {
        layout.down_column(wanted, notes)
    }
}

/// What the body holds in one column.
#[derive(Clone, Copy, Default)]
struct Tally {
    numbers: usize,
    broken_numbers: usize,
    words: usize,
}

struct Layout<'g, 'a> {
    header: Option<Row<'g, 'a>>,
    body: &'g [Row<'g, 'a>],
    tallies: Vec<Tally>,
    /// The column that says what each row is.
    labels: Option<usize>,
    number_columns: Vec<usize>,
}

impl<'g, 'a> Layout<'g, 'a> {
    fn new(header: Option<Row<'g, 'a>>, body: &'g [Row<'g, 'a>], notes: &mut Notes) -> Result<Self> {
        let tallies = tally(header, body)?;
        if let (None, [only]) = (header, body)
            && tallies.iter().filter(|tally| tally.numbers == 0).count() > 1
            && only.cells.len() > 2
        {
            bail!(
                "line {}: {} may hold several symbols; give each a line of its own",
                only.line,
                row_text(only)
            );
        }
        let mut layout = Self { header, body, tallies, labels: None, number_columns: Vec::new() };
        layout.number_columns = layout.columns().filter(|&column| layout.holds_numbers(column)).collect();
        if layout.number_columns.is_empty() {
            layout
                .number_columns
                .extend(layout.columns().max_by_key(|&column| layout.tallies[column].numbers));
        }
        layout.labels = layout.find_labels(notes);
        layout.number_columns.retain(|&column| Some(column) != layout.labels);
        Ok(layout)
    }

    fn columns(&self) -> std::ops::Range<usize> {
        0..self.tallies.len()
    }

    fn heading(&self, column: usize) -> Cow<'a, str> {
        self.header.map(|header| header.cell(column)).unwrap_or_default()
    }

    fn holds_numbers(&self, column: usize) -> bool {
        let Tally { numbers, broken_numbers, words } = self.tallies[column];
        numbers > 0 && numbers + broken_numbers > words || words == 0 && names_weights(&self.heading(column))
    }

    fn find_labels(&self, notes: &mut Notes) -> Option<usize> {
        let numbers = &self.number_columns;
        let is_filled = |tally: Tally| tally.numbers + tally.broken_numbers + tally.words > 0;
        let texts: Vec<usize> = self
            .columns()
            .filter(|c| numbers.binary_search(c).is_err() && is_filled(self.tallies[*c]))
            .collect();
        let may_be_labels = texts.iter().chain(numbers.iter().filter(|_| numbers.len() > 1));
        if let Some(&column) = may_be_labels.into_iter().find(|&&column| names_symbols(&self.heading(column)))
        {
            return Some(column);
        }
        if let Some(&column) = texts.iter().find(|&&column| self.tallies[column].words > 0).or(texts.first())
        {
            if texts.len() > 1 {
                notes.add(format_args!("the symbols are taken from {}", quoted(&self.column_name(column))));
            }
            return Some(column);
        }

        // The symbols are numbers too, or there are none.
        let only = |test: &dyn Fn(usize) -> bool| {
            let mut passing = numbers.iter().copied().filter(|&column| test(column));
            passing.next().filter(|_| passing.next().is_none() && numbers.len() > 1 && self.body.len() > 1)
        };
        let guessed = only(&|column| numbers.len() == 2 && !may_name_weights(&self.heading(column)))
            .or_else(|| only(&|column| column == numbers[0] && self.counts_rows(column)))
            .or_else(|| only(&|column| self.tallies[column].words > 0))?;
        notes.add(format_args!("the symbols are taken from {}", quoted(&self.column_name(guessed))));
        Some(guessed)
    }

    /// Whether a column runs 0, 1, 2… or 1, 2, 3…, and no heading calls it weights.
    fn counts_rows(&self, column: usize) -> bool {
        let runs_from =
            |first: usize| self.body.iter().zip(first..).all(|(row, n)| row.cell(column).parse() == Ok(n));
        self.body.len() > 2 && !may_name_weights(&self.heading(column)) && (runs_from(0) || runs_from(1))
    }

    fn column_name(&self, column: usize) -> String {
        match self.heading(column) {
            heading if heading.is_empty() => format!("{} …", self.body[0].cell(column)),
            heading => heading.into_owned(),
        }
    }

    fn column_names(&self) -> Vec<String> {
        self.number_columns.iter().map(|&column| self.column_name(column)).collect()
    }

    fn row_names(&self) -> Vec<String> {
        let name =
            |row: &Row| self.labels.map_or_else(|| format!("line {}", row.line), |at| row.cell(at).into());
        self.body.iter().map(name).collect()
    }

    /// Whether this is a wide table, with a set of weights in each row. A name settles it.
    fn reads_along_rows(&self, wanted: Option<&str>) -> bool {
        let columns = self.number_columns.len();
        if columns < 2 {
            return false;
        }
        if let Some(wanted) = wanted {
            let names_column = !named(&self.column_names(), wanted).is_empty();
            let names_row = !is_number(wanted) && !named(&self.row_names(), wanted).is_empty();
            if names_row != names_column {
                return names_row;
            }
        }
        let headings = || self.number_columns.iter().map(|&column| self.heading(column));
        let short_headings = headings().all(|heading| is_one_character(&heading));
        let short_labels = self.labels.map(|at| self.body.iter().all(|row| is_one_character(&row.cell(at))));
        match (short_headings, short_labels) {
            (true, Some(false)) if columns > 2 => true,
            (false, Some(true)) => false,
            _ => {
                columns > self.body.len()
                    && (columns > 4 || !headings().any(|heading| names_weights(&heading)))
            }
        }
    }

    fn down_column(&self, wanted: Option<&str>, notes: &mut Notes) -> Result<Vec<Entry<'a>>> {
        let weights = self.number_columns[choose(&self.column_names(), "columns", wanted, notes)?];
        let labels = match self.number_columns[..] {
            [a, b] if self.labels.is_none() && self.header.is_none() => Some(a + b - weights),
            _ => self.labels,
        };
        let entry = |row: &Row<'_, 'a>| Entry {
            line: row.line,
            symbol: labels.map(|column| row.cell(column)),
            weight: row.cell(weights),
        };
        let entries: Vec<Entry> = self.body.iter().map(entry).collect();
        if let Some(entry) = entries.iter().find(|entry| entry.symbol.as_deref() == Some("")) {
            bail!("line {}: the weight {} has no symbol", entry.line, quoted(&entry.weight));
        }
        if self.header.is_none() && stands_apart(&entries) {
            bail!(
                "line {}: {} could be a title or a symbol with its weight; \
                 start a title with '# ', or remove the empty line below a symbol",
                self.body[0].line,
                row_text(&self.body[0])
            );
        }
        Ok(entries)
    }

    fn along_row(&self, wanted: Option<&str>, notes: &mut Notes) -> Result<Vec<Entry<'a>>> {
        let row = self.body[choose(&self.row_names(), "rows", wanted, notes)?];
        let mut entries = Vec::new();
        for column in self.columns() {
            let (heading, weight) = (self.heading(column), row.cell(column));
            if self.is_beside_weights(column) {
                if self.body.len() == 1 && !weight.is_empty() && !is_known(&heading) && !is_known(&weight) {
                    notes.add(format_args!(
                        "line {}: {} is taken as the row's name",
                        row.line,
                        quoted(&weight)
                    ));
                }
                continue;
            }
            let is_named = self.header.is_none() || !heading.is_empty();
            ensure!(is_named, "line {}: the weight {} has no symbol above it", row.line, quoted(&weight));
            entries.push(Entry { line: row.line, symbol: self.header.map(|_| heading), weight });
        }
        Ok(entries)
    }

    /// In a wide table, whether a column is a margin, labels or remarks, rather than spoilt weights.
    fn is_beside_weights(&self, column: usize) -> bool {
        let (heading, Tally { numbers, broken_numbers, words }) =
            (self.heading(column), self.tallies[column]);
        let is_label = Some(column) == self.labels;
        let is_last = column + 1 == self.tallies.len();
        match (numbers + broken_numbers, words) {
            _ if is_label && names_symbols(&heading) => true,
            (0, 0) => names_symbols(&heading) || heading.is_empty() && (self.header.is_some() || column == 0),
            (_, 1..) if column == 0 => is_label || numbers == 0,
            (0, 1..) => !is_one_character(&heading) && (is_last || self.body.len() > 1),
            _ => is_label && column == 0 && numbers > 0,
        }
    }
}

/// Counts what each column holds. A row with a cell too many may hide a separator inside a number.
fn tally(header: Option<Row>, body: &[Row]) -> Result<Vec<Tally>> {
    let model = header.unwrap_or(body[0]);
    let mut tallies = vec![Tally::default(); model.cells.len()];
    for row in body {
        let (found, expected) = (row.cells.len(), model.cells.len());
        if header.is_none() && found != expected && found.min(expected) == 1 {
            let short = if found == 1 { row } else { &model };
            bail!(
                "line {}: {} is not a symbol and a weight, as other lines are",
                short.line,
                row_text(short)
            );
        }
        if found > expected || found < expected && header.is_none() {
            bail!(
                "line {}: {} has {found} cell(s), but line {}, {}, has {expected}; \
                 a cell that holds the separator needs double quotes",
                row.line,
                row_text(row),
                model.line,
                row_text(&model)
            );
        }
        for (cell, tally) in row.cells.iter().zip(&mut tallies) {
            if is_number(cell) {
                tally.numbers += 1;
            } else if tally.words == 0 && is_broken_number(cell) {
                tally.broken_numbers += 1;
            } else {
                tally.words += usize::from(!cell.is_empty());
            }
        }
    }
    Ok(tallies)
}

/// Whether the first entry is a word, above an empty line and a list of single characters.
fn stands_apart(entries: &[Entry]) -> bool {
    let is_short = |entry: &Entry| entry.symbol.as_deref().is_none_or(is_one_character);
    matches!(entries, [first, rest @ ..]
        if rest.len() > 1 && rest[0].line > first.line + 1 && !is_short(first) && rest.iter().all(is_short))
}
