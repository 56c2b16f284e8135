//! Values among fixed text, as in logs, JSON and XML.
//!
//! A value is a word that holds a digit, or a quoted string that is not a key. Most of the text between two
//! values is what it was the last time, so the cutter first tries the edge that it last took from the state:
//! one comparison then stands for the scan and the look-up.

use std::collections::HashMap;
use std::ops::Range;

use super::{Table, Text};
use crate::block::cells::MAX_STATES;
use crate::kernel::{Kernel, Piece, STRETCH};

/// A state with fewer values cannot pay for the header of a column, and shares one.
const MIN_VALUES: usize = 12;

/// Values that follow one word with only punctuation between have states of their own up to this many. The rest,
/// as of a long array, go by the last punctuation alone.
const MOST_AFTER_WORD: u8 = 12;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(in crate::block::cells) struct Words {
    /// Whether strings in double quotes are values.
    pub(in crate::block::cells) has_strings: bool,
    pub(in crate::block::cells) context: Context,
}

/// What a value's state depends on.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(in crate::block::cells) enum Context {
    /// The last word before it, such as a key, and the punctuation since.
    Word,
    /// All the fixed text before it in its line.
    Line,
}

/// What stands before the values of a state, as hashes.
#[derive(Clone, Copy, Default)]
struct Lead {
    line: u64,
    word: u64,
    /// The two as they stood before the last tail, where that was past [`MOST_AFTER_WORD`].
    frozen: (u64, u64),
    /// How many values have come since that word.
    after_word: u8,
}

#[derive(Clone, Copy, Default)]
struct State {
    /// The edge that was last taken from it, with its tail and target.
    edge: u32,
    tail_start: u32,
    tail_len: u32,
    to: u16,
    /// Whether that tail ends by opening a string.
    opens_string: bool,
}

/// The states so far, by what leads to them.
struct States {
    context: Context,
    leads: Vec<Lead>,
    by_lead: HashMap<u64, u16>,
}

impl States {
    /// The state after `tail`, from the state `from`.
    #[inline(never)]
    fn after(&mut self, from: u16, text: Text, tail: Range<usize>) -> u16 {
        let (before, bytes) = (self.leads[usize::from(from)], &text.bytes()[tail.clone()]);
        let since = |seed: u64, start: usize| {
            (seed.rotate_left(23) ^ text.hash(tail.start + start, tail.len() - start))
                .wrapping_mul(0xd6e8_feb8_6659_fd93)
        };
        let line_start = bytes.iter().rposition(|&byte| byte == b'\n').map(|end| end + 1);
        let last_letter =
            bytes.iter().rposition(u8::is_ascii_alphabetic).filter(|&at| Some(at) >= line_start);
        let word_start = last_letter.map(|last| {
            bytes[..last]
                .iter()
                .rposition(|&byte| !byte.is_ascii_alphabetic() && byte != b'_')
                .map_or(0, |at| at + 1)
        });
        let after_word =
            if word_start.or(line_start).is_some() { 0 } else { before.after_word.saturating_add(1) };
        let frozen = if before.after_word > MOST_AFTER_WORD && after_word > 0 {
            before.frozen
        } else {
            (before.line, before.word)
        };
        let word = word_start.or(line_start).map_or_else(|| since(frozen.1, 0), |start| since(1, start));
        let line = line_start.map_or_else(|| since(frozen.0, 0), |start| since(2, start));
        // Lines of no fixed shape would use up the states, so the last quarter of those goes by words.
        let is_known = self.by_lead.contains_key(&line);
        let goes_by_line =
            self.context == Context::Line && (is_known || self.leads.len() < MAX_STATES / 4 * 3);
        let key = if goes_by_line { line } else { word };
        match self.by_lead.get(&key) {
            Some(&state) => state,
            None if self.leads.len() == MAX_STATES => from,
            None => {
                self.by_lead.insert(key, self.leads.len() as u16);
                self.leads.push(Lead { line: key, word, frozen, after_word });
                self.leads.len() as u16 - 1
            }
        }
    }
}

impl Words {
    pub(super) fn cut(self, kernel: Kernel, text: Text, table: &mut Table) {
        let mut states =
            States { context: self.context, leads: vec![Lead::default()], by_lead: HashMap::new() };
        kernel.specialised(
            #[inline(always)]
            |kernel| self.walk(Scanner { kernel, text }, &mut states, table),
        );
        sort_into_columns(&states.leads, table);
    }

    /// Lists each cell's value and edge. State 0 has an empty value, and a tail with all before the first real one.
    #[inline(always)]
    fn walk(self, scanner: Scanner, states: &mut States, table: &mut Table) {
        let Scanner { kernel, text } = scanner;
        let unvisited = State { tail_len: u32::MAX / 2, ..State::default() };
        let (mut known, mut state) = (vec![unvisited; 1], 0_u16);
        let (mut value, mut is_string) = (0..0, false);
        loop {
            table.unsorted.push(Piece::new(value.start, value.len()));
            let (at, last) = (value.end, known[usize::from(state)]);
            let start = at + last.tail_len as usize;
            if start < text.len()
                && text.same(kernel, last.tail_start as usize, at, last.tail_len as usize)
                && let Some(end) =
                    if last.opens_string { scanner.string_end(start) } else { scanner.number_end(start) }
            {
                table.path.push(last.edge);
                (state, value, is_string) = (last.to, start..end, last.opens_string);
                continue;
            }
            let Some(next) = scanner.next_value(at + usize::from(is_string), self.has_strings) else {
                let edge = table.add_edge(state, at..text.len(), 0);
                return table.path.push(edge);
            };
            (value, is_string) = next;
            let tail = at..value.start;
            let edge = table.edge((kernel, text), (state, None), tail.clone(), || {
                states.after(state, text, tail.clone())
            });
            let to = table.edges[edge as usize].to;
            known[usize::from(state)] = State {
                edge,
                tail_start: at as u32,
                tail_len: tail.len() as u32,
                to,
                opens_string: is_string,
            };
            known.resize(states.leads.len(), unvisited);
            table.path.push(edge);
            state = to;
        }
    }
}

/// Gives each state a column of its own or, if it has few values, one with those that follow the same word. If
/// those are few as well, it gets the column of all the rest.
fn sort_into_columns(leads: &[Lead], table: &mut Table) {
    let mut uses = vec![0; table.edges.len()];
    table.path.iter().for_each(|&edge| uses[edge as usize] += 1);
    let (mut counts, mut by_word) = (vec![0; leads.len()], HashMap::<u64, usize>::new());
    table.edges.iter().zip(uses).for_each(|(edge, uses)| counts[usize::from(edge.from)] += uses);
    for (lead, &count) in leads.iter().zip(&counts).filter(|&(_, &count)| count < MIN_VALUES) {
        *by_word.entry(lead.word).or_default() += count;
    }
    let (mut shared, mut sizes) = (HashMap::<Option<u64>, usize>::new(), Vec::new());
    for (lead, &count) in leads.iter().zip(&counts) {
        let column = match count {
            MIN_VALUES.. => sizes.len(),
            _ => {
                *shared.entry((by_word[&lead.word] >= MIN_VALUES).then_some(lead.word)).or_insert(sizes.len())
            }
        };
        sizes.resize(sizes.len().max(column + 1), 0);
        sizes[column] += count;
        table.column_of.push(column as u16);
    }
    table.set_columns(sizes);
    let mut cursors: Vec<usize> = table.columns.iter().map(|column| column.start).collect();
    let column_of_edge: Vec<u16> =
        table.edges.iter().map(|edge| table.column_of[usize::from(edge.from)]).collect();
    for (&value, &edge) in table.unsorted.iter().zip(&table.path) {
        let cursor = &mut cursors[usize::from(column_of_edge[edge as usize])];
        table.values[*cursor] = value;
        *cursor += 1;
    }
}

#[derive(Clone, Copy)]
struct Scanner<'a> {
    kernel: Kernel,
    text: Text<'a>,
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'.'
}

impl Scanner<'_> {
    /// The first value from `from` on, and whether it is a string.
    #[inline(always)]
    fn next_value(self, from: usize, has_strings: bool) -> Option<(Range<usize>, bool)> {
        let Self { kernel, text } = self;
        let (mut at, mut earliest) = (from, from);
        while at < text.len() {
            let stretch = text.stretch(at);
            let quotes = if has_strings { kernel.any_of(stretch, [b'"']) } else { 0 };
            let skipped = (kernel.within(stretch, b'0', b'9') | quotes).trailing_zeros() as usize;
            at += skipped;
            if skipped == STRETCH || at >= text.len() {
                continue;
            } else if text.byte(at) == b'"' {
                // Only what may stand before a string opens one, so a text that starts inside one soon gets in step.
                let opens = at == 0 || b" \t\n,:=[{(".contains(&text.byte(at - 1));
                match if opens { self.closing_quote(at + 1) } else { None } {
                    Some(end) if text.byte(end + 1) != b':' => return Some((at + 1..end, true)),
                    Some(end) => at = end + 1,
                    None => at += 1,
                }
            } else {
                let start = at
                    - text.bytes()[earliest..at].iter().rev().take_while(|&&byte| is_in_word(byte)).count();
                at = self.word_end(at);
                if at - start <= Piece::MAX_LEN {
                    return Some((start..at, false));
                }
            }
            earliest = at;
        }
        None
    }

    /// Where the word at `start` ends, if it holds a digit.
    #[inline(always)]
    fn number_end(self, start: usize) -> Option<usize> {
        let first_digit = self.kernel.within(self.text.stretch(start), b'0', b'9').trailing_zeros() as usize;
        let end = self.word_end(start);
        (start + first_digit < end && first_digit < STRETCH && end - start <= Piece::MAX_LEN).then_some(end)
    }

    /// Where the word that goes through `at` ends. A time of day is one word, colons and all.
    #[inline(always)]
    fn word_end(self, mut at: usize) -> usize {
        let Self { kernel, text } = self;
        let start = at;
        loop {
            let stretch = text.stretch(at);
            let letters = kernel.within(stretch, b'a', b'z') | kernel.within(stretch, b'A', b'Z');
            let len = (letters | kernel.within(stretch, b'0', b'9') | kernel.within(stretch, b'-', b'.'))
                .trailing_ones() as usize;
            at += len;
            if at >= text.len() {
                return text.len();
            } else if len < STRETCH {
                break;
            }
        }
        if text.byte(at) == b':' && at > start { time_end(text, at).unwrap_or(at) } else { at }
    }

    /// Where the string that starts at `start` ends, unless it is a key.
    #[inline(always)]
    fn string_end(self, start: usize) -> Option<usize> {
        self.closing_quote(start).filter(|&end| self.text.byte(end + 1) != b':')
    }

    /// The first quote from `start` on without a backslash, if it is in the same line and near enough.
    #[inline(always)]
    fn closing_quote(self, start: usize) -> Option<usize> {
        let (mut at, limit) = (start, self.text.len().min(start + Piece::MAX_LEN));
        while at < limit {
            let skipped =
                self.kernel.any_of(self.text.stretch(at), [b'"', b'\\', b'\n']).trailing_zeros() as usize;
            at += skipped;
            match self.text.byte(at) {
                _ if skipped == STRETCH => {}
                b'"' if at < limit => return Some(at),
                b'\\' => at += 2,
                _ => break,
            }
        }
        None
    }
}

/// Where a time ends, if the digits before `colon` are its hours: minutes and seconds follow, and maybe a fraction.
#[inline(always)]
fn time_end(text: Text, colon: usize) -> Option<usize> {
    let digits = |at: usize| (at..at + 10).take_while(|&at| text.byte(at).is_ascii_digit()).count();
    let is_digit = |back: usize| colon >= back && text.byte(colon - back).is_ascii_digit();
    let minutes = Some(digits(colon + 1))
        .filter(|len| (1..=2).contains(len) && is_digit(1) && !(is_digit(2) && is_digit(3)))?;
    let second_colon = Some(colon + 1 + minutes).filter(|&at| text.byte(at) == b':')?;
    let end = second_colon + 1 + Some(digits(second_colon + 1)).filter(|len| (1..=2).contains(len))?;
    let fraction = if b".,:".contains(&text.byte(end)) { digits(end + 1) } else { 0 };
    Some(end + fraction + usize::from(fraction > 0)).filter(|&end| end <= text.len())
}
