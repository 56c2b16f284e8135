//! What the columns of tables cost, over all the blocks that are coded as cells.

use std::collections::BTreeMap;

use serde::Serialize;

use super::header;
use crate::block::table::{Description, Layout, Position};

/// A log can have new keys without end. Past twice this many columns, all but the costliest are forgotten.
const MOST_KEPT: usize = 8192;
const MOST_LISTED: usize = 256;
const MAX_EXAMPLE_CHARS: usize = 200;

#[derive(Serialize)]
pub(super) struct Column {
    pub layout: String,
    pub place: Option<usize>,
    pub cells: usize,
    pub name: Option<String>,
    pub after: Option<String>,
    pub coding: &'static str,
    pub example: String,
    pub values: u64,
    pub compressed_size: u64,
    /// Of the whole archive.
    pub share: f64,
}

#[derive(Default)]
pub(super) struct Tables {
    /// A key is one column wherever in its line it stands, so there the map's key has no place.
    columns: BTreeMap<Position, Tally>,
}

struct Tally {
    place: Option<usize>,
    example: String,
    values: u64,
    /// For each coding that a block has given it, the bytes that this came to.
    sizes: BTreeMap<&'static str, f64>,
}

impl Tally {
    fn size(&self) -> f64 {
        self.sizes.values().sum()
    }
}

impl Tables {
    pub(super) fn add(&mut self, table: Description) {
        for mut column in table.columns {
            let place = column.position.place;
            column.position.place.take_if(|_| column.position.key.is_some());
            let new = || Tally { place, example: String::new(), values: 0, sizes: BTreeMap::new() };
            let tally = self.columns.entry(column.position).or_insert_with(new);
            if tally.example.is_empty() {
                tally.example = lossy(&column.example).chars().take(MAX_EXAMPLE_CHARS).collect();
            }
            tally.values += column.values as u64;
            *tally.sizes.entry(column.coding).or_default() += column.coded_size;
        }
        if self.columns.len() > 2 * MOST_KEPT {
            self.columns = self.take_costliest(MOST_KEPT).into_iter().collect();
        }
    }

    fn take_costliest(&mut self, count: usize) -> Vec<(Position, Tally)> {
        let mut columns: Vec<_> = std::mem::take(&mut self.columns).into_iter().collect();
        columns.sort_by(|(_, a), (_, b)| b.size().total_cmp(&a.size()));
        columns.truncate(count);
        columns
    }

    /// The costliest columns, in order. `head` is the start of the input, where a header may name them.
    pub(super) fn into_list(mut self, head: &[u8], archive_size: u64) -> Vec<Column> {
        let mut headers = BTreeMap::new();
        let column = |(position, tally): (Position, Tally)| {
            let Position { layout, cells, key, after, .. } = position;
            let name = match (layout, tally.place) {
                (Layout::Rows { delimiter, width }, Some(place)) => headers
                    .entry(layout)
                    .or_insert_with(|| header::names(head, delimiter, width))
                    .as_ref()
                    .map(|names| names[place - 1..][..cells].join(&delimiter)),
                _ => key,
            };
            let coding =
                tally.sizes.iter().max_by(|a, b| a.1.total_cmp(b.1)).map_or("", |(coding, _)| *coding);
            Column {
                layout: layout.to_string(),
                place: tally.place,
                cells,
                name: name.filter(|name| !name.is_empty()).as_deref().map(lossy),
                after: after.as_deref().map(lossy),
                coding,
                values: tally.values,
                compressed_size: tally.size().round() as u64,
                share: tally.size() / archive_size as f64,
                example: tally.example,
            }
        };
        self.take_costliest(MOST_LISTED).into_iter().map(column).collect()
    }
}

fn lossy(text: &[u8]) -> String {
    String::from_utf8_lossy(text).into_owned()
}
