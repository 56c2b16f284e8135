//! What each column of a table's body holds.

use std::borrow::Cow;
use std::ops::Range;

use anyhow::{Result, bail};

use crate::cli::designer::table::cells::Row;
use crate::cli::designer::table::number::{is_broken_number, is_number};
use crate::cli::designer::table::vocabulary::names_weights;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub numbers: usize,
    pub broken_numbers: usize,
    pub words: usize,
}

pub(super) struct Columns<'g, 'a> {
    pub header: Option<Row<'g, 'a>>,
    pub body: &'g [Row<'g, 'a>],
    pub tallies: Vec<Tally>,
    /// The column that says what each row is.
    pub labels: Option<usize>,
    /// The other columns that hold numbers, in order.
    pub numbers: Vec<usize>,
}

impl<'g, 'a> Columns<'g, 'a> {
    pub(super) fn new(header: Option<Row<'g, 'a>>, body: &'g [Row<'g, 'a>]) -> Result<Self> {
        let tallies = tally(header, body)?;
        if let (None, [only]) = (header, body)
            && tallies.iter().filter(|tally| tally.numbers == 0).count() > 1
            && only.cells.len() > 2
        {
            bail!(
                "line {}: {} may hold several symbols; give each a line of its own",
                only.line,
                only.text()
            );
        }
        let mut columns = Self { header, body, tallies, labels: None, numbers: Vec::new() };
        columns.numbers = columns.all().filter(|&column| columns.holds_numbers(column)).collect();
        if columns.numbers.is_empty() {
            columns.numbers.extend(columns.all().max_by_key(|&column| columns.tallies[column].numbers));
        }
        Ok(columns)
    }

    pub(super) fn set_labels(&mut self, labels: Option<usize>) {
        self.labels = labels;
        self.numbers.retain(|&column| Some(column) != labels);
    }

    pub(super) fn all(&self) -> Range<usize> {
        0..self.tallies.len()
    }

    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.body.iter().map(move |row| row.cells.get(column).map_or("", |cell| &**cell))
    }

    pub(super) fn heading(&self, column: usize) -> Cow<'a, str> {
        self.header.map(|header| header.cell(column)).unwrap_or_default()
    }

    pub(super) fn name(&self, column: usize) -> String {
        match self.heading(column) {
            heading if heading.is_empty() => format!("{} …", self.body[0].cell(column)),
            heading => heading.into_owned(),
        }
    }

    pub(super) fn number_names(&self) -> Vec<String> {
        self.numbers.iter().map(|&column| self.name(column)).collect()
    }

    fn holds_numbers(&self, column: usize) -> bool {
        let Tally { numbers, broken_numbers, words } = self.tallies[column];
        numbers > 0 && numbers + broken_numbers > words || words == 0 && names_weights(&self.heading(column))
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
            bail!("line {}: {} is not a symbol and a weight, as other lines are", short.line, short.text());
        }
        if found > expected || found < expected && header.is_none() {
            bail!(
                "line {}: {} has {found} cell(s), but line {}, {}, has {expected}; \
                 a cell that holds the separator needs double quotes",
                row.line,
                row.text(),
                model.line,
                model.text()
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
