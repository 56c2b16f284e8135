//! The table that was last written, in a user's terms: its layout, and what each column holds and costs.

use std::ops::Range;

use super::{Cells, picks};
use crate::block::cells::cut::{Cutter, Delimited, Table, Text};
use crate::block::cells::encode::{Costs, Segment};
use crate::block::cells::list;
use crate::kernel::{Kernel, Piece};

/// How many bytes before a value are searched for its key.
const KEY_REACH: usize = 64;

pub(crate) struct Description {
    /// That of most of the values.
    pub(crate) layout: Layout,
    pub(crate) columns: Vec<Column>,
    /// How many bytes are not spelled out: fixed text and dictionary entries after their first use, and matches.
    pub(crate) copied: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Layout {
    Rows { delimiter: u8, width: usize },
    Words,
}

impl std::fmt::Display for Layout {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self::Rows { delimiter, width } = *self else { return f.write_str("values among words") };
        let delimiters = match delimiter {
            b',' => "commas",
            b'\t' => "tabs",
            b';' => "semicolons",
            b'|' => "bars",
            b' ' => "spaces",
            _ => "delimiters",
        };
        match width {
            1 => f.write_str("lines of one cell"),
            _ => write!(f, "rows of {width} cells between {delimiters}"),
        }
    }
}

pub(crate) struct Column {
    pub(crate) position: Position,
    pub(crate) coding: &'static str,
    pub(crate) example: Vec<u8>,
    pub(crate) values: usize,
    /// About how many of the block's coded bytes are due to it.
    pub(crate) coded_size: f64,
}

/// Where the values of a column stand.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub(crate) layout: Layout,
    /// Among the values of a line, from 1.
    pub(crate) place: Option<usize>,
    /// How many neighbouring cells are joined in each value.
    pub(crate) cells: usize,
    /// Among words, the key before the values, or else the fixed text there.
    pub(crate) key: Option<Vec<u8>>,
    pub(crate) after: Option<Vec<u8>>,
}

impl Cells {
    /// Describes the sequence that [`Self::write`] last appended.
    pub(in crate::block) fn describe(&self, kernel: Kernel) -> Description {
        let (text, table, (cutter, costs)) = (Text::new(&self.text), &self.table, &self.written);
        let positions = match &self.cutters[*cutter] {
            Cutter::Delimited(delimited) => in_rows(text, table, delimited),
            Cutter::Words(_) => among_words(kernel, text, table),
        };
        let tails = table.edges.iter().map(|edge| edge.tail().len()).sum::<usize>();
        let tails_end = costs.columns.first().map_or(0, |first| first.text.start);
        let mut spelled = tails as f64 * costs.literal_share(0..tails_end);
        let mut columns = Vec::new();
        for (index, position) in positions {
            let (values, cost) = (table.column(index), &costs.columns[index]);
            let size = |values: &[Piece]| values.iter().map(|value| value.len()).sum::<usize>() as f64;
            let literal_share = costs.literal_share(cost.text.clone());
            let (coding, own) = match cost.kind {
                list::NUMBERS => ("numbers", size(values)),
                list::DICTIONARY => {
                    ("dictionary", size(&picks::number(kernel, text, values).0) * literal_share)
                }
                _ => ("text", size(values) * literal_share),
            };
            spelled += own;
            let example = values[values.len() / 2..].iter().chain(values).find(|value| value.len() > 0);
            let directory = costs.text_size + cost.directory.start..costs.text_size + cost.directory.end;
            let coded = |range| costs.apportion(range, |segment| segment.coded);
            columns.push(Column {
                position,
                coding,
                example: example.map_or(Vec::new(), |&value| text.get(value).to_vec()),
                values: values.len(),
                coded_size: cost.bulk as f64 + coded(cost.text.clone()) + coded(directory),
            });
        }
        let by_layout = columns.chunk_by(|a, b| a.position.layout == b.position.layout);
        let most = by_layout.max_by_key(|columns| columns.iter().map(|column| column.values).sum::<usize>());
        let layout = most.map_or(Layout::Words, |columns| columns[0].position.layout);
        Description { layout, columns, copied: text.len().saturating_sub(spelled.round() as usize) }
    }
}

impl Costs {
    /// The part of a `figure` of the segments that falls to a `range` of the pool, byte for byte.
    fn apportion(&self, range: Range<usize>, figure: impl Fn(&Segment) -> usize) -> f64 {
        let first = self.segments.partition_point(|segment| segment.pool.end <= range.start);
        let part = |segment: &Segment| {
            let overlap = segment.pool.end.min(range.end) - segment.pool.start.max(range.start);
            figure(segment) as f64 * overlap as f64 / segment.pool.len() as f64
        };
        self.segments[first..].iter().take_while(|segment| segment.pool.start < range.end).map(part).sum()
    }

    fn literal_share(&self, range: Range<usize>) -> f64 {
        1.0 - self.apportion(range.clone(), |segment| segment.copied) / range.len().max(1) as f64
    }
}

/// Column 0 only starts the walk. The others are those of one width of row after another, from left to right.
fn in_rows(text: Text, table: &Table, cutter: &Delimited) -> Vec<(usize, Position)> {
    let first_value = |column: usize| table.column(column)[0];
    let joined: Vec<usize> = cutter.joins.split_inclusive(|&joins| !joins).map(<[bool]>::len).collect();
    let (columns, mut positions): (Vec<usize>, _) = ((1..table.columns.len()).collect(), Vec::new());
    for row in columns.chunk_by(|_, &next| text.byte(first_value(next).start() - 1) != b'\n') {
        let holds = |(&column, &cells): (&usize, &usize)| {
            text.get(first_value(column)).split(|&byte| byte == cutter.delimiter).count() >= cells
        };
        let is_joined = row.len() == joined.len() && row.iter().zip(&joined).all(holds);
        let cells = if is_joined { joined.clone() } else { vec![1; row.len()] };
        let (layout, mut place) =
            (Layout::Rows { delimiter: cutter.delimiter, width: cells.iter().sum() }, 1);
        for (&column, cells) in row.iter().zip(cells) {
            positions.push((column, Position { layout, place: Some(place), cells, key: None, after: None }));
            place += cells;
        }
    }
    positions
}

fn among_words(kernel: Kernel, text: Text, table: &Table) -> Vec<(usize, Position)> {
    let (mut values, mut line_ends) = (table.values.clone(), Vec::new());
    values.sort_unstable_by_key(|value| (value.start(), value.len()));
    kernel.append_places(text.bytes(), [b'\n'], &mut line_ends);
    let position = |value: Piece| {
        // The first of all is the empty value that starts the walk.
        let rank = |at: usize| values.partition_point(|value| value.start() < at).max(1);
        let line = line_ends.partition_point(|&end| (end as usize) < value.start());
        let line_start = line.checked_sub(1).map(|line| line_ends[line] as usize + 1);
        let start = values[rank(value.start()) - 1].range().end.max(line_start.unwrap_or(0));
        let before = &text.bytes()[start.max(value.start().saturating_sub(KEY_REACH))..value.start()];
        let key = key_at_end(before);
        Position {
            layout: Layout::Words,
            place: line_start.map(|line_start| rank(value.start()) - rank(line_start) + 1),
            cells: 1,
            key: key.map(<[u8]>::to_vec),
            after: Some(last_words(before).to_vec()).filter(|words| key.is_none() && !words.is_empty()),
        }
    };
    let mut states = vec![0; table.columns.len()];
    table.column_of.iter().for_each(|&column| states[usize::from(column)] += 1);
    let columns = (0..table.columns.len()).filter(|&column| column > 0 || table.column(0).len() > 1);
    let describe = |column: usize| {
        let values = table.column(column);
        let [early, mut middle, late] = [1, 2, 3].map(|quarter| position(values[values.len() * quarter / 4]));
        // Rare values share a column, and may have nothing else in common.
        for other in [early, late].iter().filter(|_| states[column] > 1) {
            middle.place.take_if(|place| other.place != Some(*place));
            middle.key.take_if(|key| other.key.as_ref() != Some(key));
            middle.after.take_if(|after| other.after.as_ref() != Some(after));
        }
        (column, middle)
    };
    columns.map(describe).collect()
}

/// The key in text that ends as `"key": "`, `key=[` or `<key>` does.
fn key_at_end(text: &[u8]) -> Option<&[u8]> {
    let mark = text.iter().rposition(|byte| !b" \t\"'[".contains(byte))?;
    let key = match (text[..mark].trim_ascii_end(), text[mark]) {
        ([quoted @ .., b'"'], b':') => &quoted[quoted.iter().rposition(|&byte| byte == b'"')? + 1..],
        (tag, b'>') => {
            tag[tag.iter().rposition(|&byte| byte == b'<')? + 1..].split(|&byte| byte == b' ').next()?
        }
        (words, b':' | b'=') => words
            .rsplit(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"_-.".contains(byte))
            .next()?,
        _ => return None,
    };
    Some(key).filter(|key| key.first().is_some_and(|&first| first != b'/'))
}

/// The last two words of `text`.
fn last_words(text: &[u8]) -> &[u8] {
    let text = text.trim_ascii();
    let mut spaces = (0..text.len()).rev().filter(|&at| text[at] == b' ');
    text[spaces.nth(1).unwrap_or(0)..].trim_ascii()
}

#[cfg(test)]
mod tests {
    use super::key_at_end;

    #[test]
    fn a_key_is_what_a_colon_an_equals_sign_or_a_tag_puts_before_a_value() {
        for (text, key) in [
            (r#", "user name": ""#, Some("user name")),
            (r#"{"größe":["#, Some("größe")),
            (" INFO took_ms=", Some("took_ms")),
            (r#"<row id=""#, Some("id")),
            (r#"</a><price unit="EUR">"#, Some("price")),
            ("</price>", None),
            (" served block ", None),
            (" -> ", None),
            (":", None),
            ("", None),
        ] {
            assert_eq!(key_at_end(text.as_bytes()), key.map(str::as_bytes), "{text}");
        }
    }
}
