//! The patterns that a column's numbers may have.
//!
//! A typical value gives a *chain*: runs of digits with one byte between each two. The other values of a sample
//! then give each run its width and radix. What is best is left to a trial on the sample.

use std::ops::Range;

use super::reader::{Reader, digit_runs};
use crate::block::cells::cut::Text;
use crate::block::cells::pattern::{MAX_RUNS, MAX_WIDTH, POWERS, Pattern, Run};
use crate::kernel::Piece;

/// All numbers of this many digits fit in 63 bits.
const MOST_DIGITS: usize = 18;

/// How many values the widths are taken from.
const FEW: usize = 24;

/// The places of a decimal that is cut short. What follows them in a float's text is often one of a few tails,
/// such as `0000000001` or `3333333333`, which forms code well.
const SHORT_PLACES: [usize; 3] = [2, 4, 6];

/// A chain that starts after `skipped` runs, and its separators.
#[derive(PartialEq)]
struct Chain {
    skipped: usize,
    separators: Vec<u8>,
}

/// At most `most` chains' worth of readers for a column with these `values`, the likeliest first.
pub(super) fn readers(text: Text, values: &[Piece], most: usize) -> Vec<Reader> {
    let few = values.iter().step_by(values.len().div_ceil(FEW));
    let mut few: Vec<(Piece, Vec<Range<usize>>)> =
        few.map(|&value| (value, digit_runs(text.get(value)).take(3 * MAX_RUNS).collect())).collect();
    let total = few.len();
    few.retain(|(_, runs)| !runs.is_empty());
    if 4 * few.len() <= total {
        return Vec::new();
    }
    // Of `20` and `20.5`, the one with more runs shows the pattern, unless it is an odd one out.
    few.sort_by_key(|(value, runs)| (runs.len(), value.len()));
    let (typical, runs) = &few[few.len() - 1 - few.len() / 8];
    let bytes = text.get(*typical);
    let mut chains: Vec<(usize, Chain)> = Vec::new();
    let mut skipped = 0;
    for chain in runs.chunk_by(|run, next| run.end + 1 == next.start && !bytes[run.end].is_ascii_lowercase())
    {
        // The last runs of a long chain change most often.
        let digits = |runs: &[Range<usize>]| runs.iter().map(Range::len).sum::<usize>();
        let fits = |&first: &usize| {
            chain.len() - first <= 2
                || (chain.len() - first <= MAX_RUNS && digits(&chain[first..]) <= MOST_DIGITS)
        };
        let first = (0..chain.len()).find(fits).expect("one run always does");
        let separators = chain[first..chain.len() - 1].iter().map(|run| bytes[run.end]).collect();
        // Runs that never change are as well off in a form.
        let changes = |index: usize| {
            few.iter().any(|(value, own)| {
                own.get(index).is_some_and(|own| text.get(*value)[own.clone()] != bytes[runs[index].clone()])
            })
        };
        let changing =
            (first..chain.len()).filter(|index| changes(skipped + index)).map(|index| chain[index].len());
        chains.push((changing.sum(), Chain { skipped: skipped + first, separators }));
        skipped += chain.len();
    }
    chains.sort_by_key(|(changing, _)| std::cmp::Reverse(*changing));
    let mut readers = Vec::new();
    for (_, chain) in chains.iter().take(most) {
        let reader = |pattern| Reader { pattern, skipped: chain.skipped, typical: *typical };
        readers.extend(patterns(text, &few, chain).into_iter().map(reader));
    }
    readers
}

/// What the values show of one run of a chain.
#[derive(Clone, Copy, Default)]
struct Seen {
    count: usize,
    shortest: usize,
    longest: usize,
    largest: u64,
    /// The longest that starts with a zero.
    padded: usize,
}

fn patterns(text: Text, few: &[(Piece, Vec<Range<usize>>)], chain: &Chain) -> Vec<Pattern> {
    let mut seen = vec![Seen { shortest: MAX_WIDTH, ..Seen::default() }; chain.separators.len() + 1];
    for (value, runs) in few {
        let (bytes, runs) = (text.get(*value), runs.get(chain.skipped..).unwrap_or_default());
        for (index, (seen, run)) in seen.iter_mut().zip(runs).enumerate() {
            if index > 0
                && (runs[index - 1].end + 1 != run.start
                    || bytes[run.start - 1] != chain.separators[index - 1])
            {
                break;
            }
            let digits = &bytes[run.start..run.end.min(run.start + MAX_WIDTH)];
            let value = digits.iter().fold(0, |value, digit| 10 * value + u64::from(digit - b'0'));
            *seen = Seen {
                count: seen.count + 1,
                shortest: seen.shortest.min(digits.len()),
                longest: seen.longest.max(digits.len()),
                largest: seen.largest.max(value),
                padded: seen.padded.max(if digits[0] == b'0' { digits.len() } else { 0 }),
            };
        }
    }
    // Unless a zero shows that the first run is padded, shorter numbers may come that the sample lacks.
    let width = if seen[0].padded > 1 { seen[0].shortest } else { 1 };
    let (last, first) = (seen[seen.len() - 1], seen[0]);
    let with_places = |separator: u8, places: usize| {
        let kept = if last.count < first.count { 0 } else { last.shortest.min(places) };
        Pattern { width, later: vec![Run { separator, width: places, radix: POWERS[places] }], kept }
    };
    if let [separator @ (b'.' | b',')] = chain.separators[..] {
        let places = last.longest.min(MOST_DIGITS.saturating_sub(first.longest)).max(1);
        let shorter = SHORT_PLACES.into_iter().filter(|&shorter| shorter + 6 < places);
        return [places].into_iter().chain(shorter).map(|places| with_places(separator, places)).collect();
    }
    let mut later: Vec<Run> = Vec::new();
    for (&separator, seen) in chain.separators.iter().zip(&seen[1..]) {
        // Months and days, hours, minutes and seconds, and the bytes of an address.
        let radixes: &[u64] = match (chain.separators.len(), separator, seen.longest) {
            (2.., b'-' | b'/', ..=2) => &[13, 32],
            (_, b' ' | b'T', ..=2) => &[24],
            (1.., b':', ..=2) | (2.., b'.', 2) if seen.shortest == 2 || separator == b':' => &[60],
            (3.., b'.', ..=3)
                if seen.padded <= 1 && chain.separators.iter().all(|&separator| separator == b'.') =>
            {
                &[256]
            }
            _ => &[],
        };
        // A day may be under 13 in all of a sample, so only the first run after a year is taken for a month.
        let is_month = |radix: u64| radix != 13 || (later.is_empty() && first.longest == 4);
        let radix = radixes.iter().copied().find(|&radix| seen.largest < radix && is_month(radix));
        later.push(Run {
            separator,
            width: seen.shortest,
            radix: radix.unwrap_or(POWERS[seen.longest.min(MOST_DIGITS)]),
        });
    }
    let kept = later.last().map_or(0, |run| run.width);
    let mut patterns = vec![Pattern { width, later, kept }];
    // The seconds of a time may have a fraction.
    if let Some(&Run { separator: b'.', radix, width: shortest }) = patterns[0].later.last()
        && (shortest < last.longest || last.count < first.count)
        && radix == POWERS[last.longest]
    {
        let Pattern { later, kept, .. } = &mut patterns[0];
        (later.last_mut().expect("it was just seen").width, *kept) =
            (last.longest, if last.count < first.count { 0 } else { shortest });
    }
    patterns
}
