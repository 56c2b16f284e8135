//! A rough price for a cut, to choose among the cutters and to bid.
//!
//! A sample is too short for its coded size to say much, since most of that is text that a long block pays for
//! only once. So the model learns from the first half of the sample, and prices the second.

use super::picks;
use crate::block::cells::cut::{Table, Text};
use crate::kernel::{BIT, Kernel, Piece, log2};

/// What a digit costs that differs from the value above, and any other byte of a new value or tail, in units of [`BIT`].
const DIGIT: u32 = 10 * BIT / 3;
const LETTER: u32 = 5 * BIT / 2;

/// What a new edge costs besides its tail.
const EDGE: u32 = 16 * BIT;

/// What LZ77 pays for a match, which it needs after each value that differs from the one above, and for a literal digit.
const MATCH: u32 = 14 * BIT;
const LITERAL: u32 = 4 * BIT;

/// What each cell is charged for its time.
const CELL_TOLL: u32 = BIT / 8;

/// What a text is expected to take, in bytes.
#[derive(Clone, Copy, Default, Debug)]
pub(super) struct Price {
    pub(super) total: usize,
    /// The part of it that is free text, of which LZ77 may save far more than the model knows.
    pub(super) text: usize,
    /// How much more LZ77 alone would take. Free text costs both about the same, and cancels out.
    pub(super) saving: usize,
}

/// What `len` bytes would take that are like `text`, which has been cut into `table`.
pub(super) fn price(kernel: Kernel, text: Text, table: &Table, len: usize) -> Price {
    let (half, mut bits) = (text.len() / 2, Bits::default());
    for column in 0..table.columns.len() {
        let values = table.column(column);
        bits.add_column(kernel, text, values, values.partition_point(|value| value.start() < half));
    }
    let (mut uses, mut visits) = (vec![0_u32; table.edges.len()], vec![0_u32; table.column_of.len()]);
    table.path.iter().for_each(|&edge| uses[edge as usize] += 1);
    table.edges.iter().zip(&uses).for_each(|(edge, uses)| visits[usize::from(edge.from)] += uses);
    for (edge, &uses) in table.edges.iter().zip(&uses) {
        let information =
            u64::from(uses) * u64::from(log2(visits[usize::from(edge.from)]).saturating_sub(log2(uses))) / 2;
        (bits.other, bits.by_matches) = (bits.other + information, bits.by_matches + information);
        let tail = edge.tail();
        if tail.end > half {
            bits.text += u64::from(EDGE) + u64::from(LETTER) * (tail.end - tail.start.max(half)) as u64;
        }
    }
    let scaled = |bits: u64| (bits / u64::from(BIT) * len as u64 / (8 * (text.len() - half)) as u64) as usize;
    Price {
        total: scaled(bits.text + bits.other),
        text: scaled(bits.text),
        saving: scaled(bits.by_matches.saturating_sub(bits.other)),
    }
}

#[derive(Default)]
struct Bits {
    text: u64,
    other: u64,
    /// What LZ77 would pay for the same as `other`.
    by_matches: u64,
}

impl Bits {
    /// Prices the values from `first` on, as picks from a dictionary or by how they differ from the one above.
    fn add_column(&mut self, kernel: Kernel, text: Text, values: &[Piece], first: usize) {
        let (entries, picks) = picks::number(kernel, text, values);
        let mut counts = vec![0; entries.len()];
        picks.iter().for_each(|&pick| counts[pick as usize] += 1);
        let (rows, repeats) =
            (values.len() as u32, picks.windows(2).filter(|pair| pair[0] == pair[1]).count() as u32);
        let [as_above, not_as_above] =
            [repeats + 1, rows - repeats].map(|count| log2(rows).saturating_sub(log2(count)));
        let (mut as_picks, mut as_changes) = (Self::default(), Self::default());
        for row in first..values.len() {
            let (value, pick) = (values[row], picks[row] as usize);
            let above = row.checked_sub(1).map_or(&[][..], |row| text.get(values[row]));
            let known = u64::from(log2(rows).saturating_sub(log2(counts[pick])));
            if row > 0 && picks[row - 1] == picks[row] {
                as_picks.other += known.min(as_above.into());
                as_changes.other += u64::from(as_above);
                continue;
            }
            let bytes = text.get(value);
            let novel = &bytes[bytes.iter().zip(above).take_while(|(a, b)| a == b).count()..];
            let digits = novel.iter().filter(|byte| byte.is_ascii_digit()).count() as u64;
            let letters =
                novel.iter().filter(|byte| !byte.is_ascii_digit() && !b".:-".contains(byte)).count() as u64;
            let (numeric, textual) =
                (u64::from(not_as_above) + digits * u64::from(DIGIT), letters * u64::from(LETTER));
            // A long value with letters in it is text, digits and all.
            let (numeric, textual) =
                if letters > 2 { (0, numeric + textual) } else { (numeric + textual, 0) };
            let as_literals = LITERAL as u64 * novel.len() as u64;
            self.by_matches += match (entries[pick] == value, letters > 2) {
                (true, true) => 0,
                (true, false) => as_literals + u64::from(MATCH) / 2,
                (false, _) => (as_literals + u64::from(MATCH) / 2).min(u64::from(MATCH) + known),
            };
            (as_changes.other, as_changes.text) = (as_changes.other + numeric, as_changes.text + textual);
            if entries[pick] == value {
                (as_picks.other, as_picks.text) =
                    (as_picks.other + numeric + u64::from(BIT), as_picks.text + textual);
            } else {
                as_picks.other += known;
            }
        }
        let best = std::cmp::min_by_key(as_picks, as_changes, |bits| bits.text + bits.other);
        self.text += best.text;
        self.other += best.other + u64::from(CELL_TOLL) * (values.len() - first) as u64;
    }
}
