//! Numbering the values of a list, and choosing how their picks are predicted.

use crate::block::cells::cut::Text;
use crate::block::cells::earlier_rows;
use crate::block::cells::index::Index;
use crate::block::cells::picks::{MAX_FREQUENT, Prediction};
use crate::kernel::{BIT, Kernel, Piece, log2};

/// About what a symbol adds to the header of a Huffman code, and what the rest of a list's headers take, in bits.
const SYMBOL_BITS: u64 = 5;
const HEADER_BITS: u64 = 64;

/// In a dictionary with too many entries for all to have symbols, one needs this many picks to deserve one.
const MIN_FREQUENT_PICKS: u32 = 4;

/// A prediction by key takes a pass in each direction, so it has to be right in one more row of this many.
const KEY_GAIN_PARTS: usize = 12;

/// Picks, as they are to be written.
pub(in crate::block::cells) struct Picks {
    pub(in crate::block::cells) picks: Vec<u32>,
    /// For each entry, the number that it had by its first pick.
    pub(in crate::block::cells) order: Vec<u32>,
    pub(in crate::block::cells) frequent: usize,
    pub(in crate::block::cells) prediction: Prediction,
    /// About how many bytes the symbols take, and their headers.
    pub(super) size: usize,
    pub(super) header_size: usize,
}

/// The distinct `values` in the order that they first come, and for each value its place among those.
pub(super) fn number(kernel: Kernel, text: Text, values: &[Piece]) -> (Vec<Piece>, Vec<u32>) {
    /// Values are taken this many at a time. Where all are short, their hashes stand for them.
    const BATCH: usize = 64;
    if is_constant(kernel, text, values) {
        return (values[..1].to_vec(), vec![0; values.len()]);
    }
    let (mut index, mut entries, mut picks) =
        (Index::new(values.len()), Vec::<Piece>::new(), vec![0; values.len()]);
    kernel.specialised(
        #[inline(always)]
        |kernel| {
            let mut hashes = [0; BATCH];
            for (picks, values) in picks.chunks_mut(BATCH).zip(values.chunks(BATCH)) {
                // The values of a column lie far apart. In a loop of their own, their cache misses overlap.
                let are_short = values.iter().fold(0, |lens, value| lens | value.len()) < 8;
                if are_short {
                    for (hash, value) in hashes.iter_mut().zip(values) {
                        *hash = text.short_hash(value.start(), value.len());
                    }
                } else {
                    for (hash, value) in hashes.iter_mut().zip(values) {
                        *hash = text.hash(value.start(), value.len());
                    }
                }
                for ((pick, &value), &hash) in picks.iter_mut().zip(values).zip(&hashes) {
                    let (start, len) = (value.start(), value.len());
                    let number = index.number(
                        hash,
                        entries.len(),
                        #[inline(always)]
                        |number| {
                            are_short
                                || (entries[number].len() == len
                                    && text.same(kernel, entries[number].start(), start, len))
                        },
                    );
                    if number == entries.len() {
                        entries.push(value);
                    }
                    *pick = number as u32;
                }
            }
        },
    );
    (entries, picks)
}

fn is_constant(kernel: Kernel, text: Text, values: &[Piece]) -> bool {
    let (Some(&first), Some(&last)) = (values.first(), values.last()) else { return false };
    kernel.specialised(
        #[inline(always)]
        |kernel| {
            for value in [last].iter().chain(values) {
                if value.len() != first.len() || !text.same(kernel, first.start(), value.start(), first.len())
                {
                    return false;
                }
            }
            true
        },
    )
}

/// An earlier column that may predict this one: how far back it is, its picks, and its number of entries.
pub(super) type Key<'a> = (u8, &'a [u32], usize);

impl Picks {
    /// `picks` are among `entries`, which are numbered by their first pick. Keys are judged on `probed` rows.
    pub(super) fn plan(
        kernel: Kernel,
        mut picks: Vec<u32>,
        entries: usize,
        keys: &[Key],
        probed: usize,
    ) -> Self {
        if entries == 1 {
            return Self {
                picks,
                order: vec![0],
                frequent: 1,
                prediction: Prediction::None,
                size: 0,
                header_size: 0,
            };
        }
        // For each entry, how often it differs from the pick above, and how often it does not.
        let mut counts = vec![[0_u32; 2]; entries];
        counts[0][0] = 1;
        picks[1..]
            .iter()
            .zip(&picks)
            .for_each(|(&pick, &above)| counts[pick as usize][usize::from(pick == above)] += 1);
        let plain = Trial::new(Prediction::None, counts.iter().map(|[a, b]| a + b).collect(), picks.len());
        let above =
            Trial::new(Prediction::Above, counts.iter().map(|[misses, _]| *misses).collect(), picks.len());
        // A prediction takes a little time.
        let mut best = if above.bits + above.bits / 32 < plain.bits { above } else { plain };
        let is_cheap = best.bits < picks.len() as u64 / 8;
        if !is_cheap
            && let Some(keyed) =
                by_key(&picks, entries, keys, probed).filter(|keyed| keyed.bits + keyed.bits / 16 < best.bits)
        {
            best = keyed;
        }

        let is_frequent = |entry: &u32| best.misses[*entry as usize] >= best.least_frequent;
        let mut order: Vec<u32> = (0..entries as u32).filter(is_frequent).collect();
        let frequent = order.len();
        order.extend((0..entries as u32).filter(|entry| !is_frequent(entry)));
        if !order.is_sorted() {
            let mut renumbered = vec![0; entries];
            (0..).zip(&order).for_each(|(number, &entry)| renumbered[entry as usize] = number);
            kernel.update(&mut picks, |pick| renumbered[pick as usize]);
        }
        let header_size = ((HEADER_BITS + SYMBOL_BITS * frequent as u64) / 8) as usize;
        Self {
            picks,
            order,
            frequent,
            prediction: best.prediction,
            size: (best.bits / 8) as usize,
            header_size,
        }
    }
}

/// The prediction by a key that is right most often in the first rows, if it is clearly better than the simple ones.
fn by_key(picks: &[u32], entries: usize, keys: &[Key], probed: usize) -> Option<Trial> {
    let probe = &picks[..probed.min(picks.len())];
    if probe.len() < 2 {
        return None;
    }
    let rows = |prediction: Prediction, picks: &[u32]| match keys
        .iter()
        .find(|key| prediction == Prediction::Keyed(key.0))
    {
        Some(&(_, keys, key_count)) => earlier_rows(&keys[..picks.len()], key_count),
        None => prediction.rows(picks, entries, &()).expect("it needs no other column"),
    };
    let hits = |prediction: Prediction| {
        rows(prediction, probe)
            .into_iter()
            .zip(probe)
            .filter(|&(row, &pick)| probe[row as usize] == pick)
            .count()
    };
    let above = 1 + probe.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let candidates = keys.iter().map(|key| Prediction::Keyed(key.0)).chain([Prediction::Successor]);
    let (most, prediction) = candidates
        .map(|prediction| (hits(prediction), prediction))
        .min_by_key(|(hits, _)| std::cmp::Reverse(*hits))?;
    if most <= above + (probe.len() - above) / KEY_GAIN_PARTS || most < probe.len() / 8 {
        return None;
    }
    let mut misses = vec![0; entries];
    misses[0] = 1;
    for (row, &pick) in rows(prediction, picks).into_iter().zip(picks) {
        misses[pick as usize] += u32::from(picks[row as usize] != pick);
    }
    Some(Trial::new(prediction, misses, picks.len()))
}

/// What a prediction leaves.
struct Trial {
    prediction: Prediction,
    /// For each entry, how often it is picked without being predicted.
    misses: Vec<u32>,
    /// Entries with this many misses get symbols.
    least_frequent: u32,
    bits: u64,
}

impl Trial {
    fn new(prediction: Prediction, misses: Vec<u32>, rows: usize) -> Self {
        let mut least_frequent = if misses.len() <= MAX_FREQUENT { 2 } else { MIN_FREQUENT_PICKS };
        let mut often: Vec<u32> = misses.iter().copied().filter(|&count| count >= least_frequent).collect();
        if often.len() > MAX_FREQUENT {
            least_frequent = *often.select_nth_unstable_by(MAX_FREQUENT, |a, b| b.cmp(a)).1 + 1;
            often.retain(|&count| count >= least_frequent);
        }
        let (rows, missed, new) =
            (rows as u32, misses.iter().sum::<u32>(), (misses.len() - often.len()) as u32);
        let far = missed - often.iter().sum::<u32>() - new;
        let information =
            |count: &u32| u64::from(*count) * u64::from(log2(rows).saturating_sub(log2(*count)));
        let symbols: u64 = often.iter().chain(&[rows - missed, new, far]).map(information).sum();
        // On the mean, half of the other entries have come so far.
        let distances = u64::from(far) * u64::from(log2(new / 2 + 1));
        Self { prediction, misses, least_frequent, bits: (symbols + distances) / u64::from(BIT) }
    }
}
