//! The output of `uniq -c`: a right-aligned count, one space, and a line of any text at all.

use super::entry::Entry;
use super::limits::MAX_SIDE;
use super::notes::Notes;
use super::number::{is_number, is_whole};

/// The width of the count in GNU's `uniq`, and in BSD's.
const GNU_WIDTH: usize = 7;
const BSD_WIDTH: usize = 4;

/// `None` unless every line of `text` has that shape.
pub(super) fn entries<'a>(text: &'a str, notes: &mut Notes) -> Option<Vec<Entry<'a>>> {
    if !text.starts_with(' ') && !text.contains("\n ") {
        return None;
    }
    let (width, entries) =
        [GNU_WIDTH, BSD_WIDTH].into_iter().find_map(|width| Some((width, lines(text, width)?)))?;
    let symbols = || entries.iter().filter_map(|entry| entry.symbol.as_deref());
    // An aligned table of other columns can look the same.
    let ends_in_number = |symbol: &str| symbol.rsplit([' ', '\t']).next().is_some_and(is_number);
    if symbols().all(ends_in_number) {
        if width == BSD_WIDTH || symbols().any(|symbol| symbol.starts_with(' ')) {
            return None;
        }
        notes.add(
            "read as the output of `uniq -c`: the first number of each line is its weight; \
             if it is the symbol, use --symbols 1",
        );
    }
    let is_padded = symbols().all(|symbol| symbol.starts_with(' '));
    (!is_padded).then_some(entries)
}

fn lines(text: &str, width: usize) -> Option<Vec<Entry<'_>>> {
    let filled = text.split('\n').zip(1..).filter(|(text, _)| !text.trim().is_empty());
    let entry = |(text, line): (_, usize)| {
        let unpadded = str::trim_start_matches(text, ' ');
        let (count, symbol) = unpadded.split_once(' ').unwrap_or((unpadded, ""));
        let is_aligned = text.len() - unpadded.len() == width.saturating_sub(count.len());
        (is_aligned && is_whole(count)).then(|| Entry {
            line,
            symbol: Some(symbol.into()),
            weight: count.into(),
        })
    };
    // A longer text goes on to be cut into cells, which names the limit.
    let entries: Vec<Entry> = filled.map(entry).take(MAX_SIDE + 1).collect::<Option<_>>()?;
    (entries.len() <= MAX_SIDE).then_some(entries)
}
