//! Which entry of a dictionary each row picks.
//!
//! A row has one symbol: a predicted entry, the next entry that has not been picked yet, one of the frequent
//! entries, or an escape to how far back among the others it is. So a dictionary of any size needs one
//! Huffman code, and a value that occurs once costs next to nothing but its text.

use super::integers::{self, Neighbours, Relation, UNRELATED};
use super::streams::{Sink, Source};
use crate::block::Fault;

const PREDICTED: u8 = 0;
const NEW: u8 = 1;
const FAR: u8 = 2;
const FIRST_FREQUENT: u8 = 3;

/// How many entries can have a symbol of their own. They come first in the dictionary.
pub(super) const MAX_FREQUENT: usize = 256 - FIRST_FREQUENT as usize;

/// Which entry a row is predicted to pick.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prediction {
    /// None: no row has the symbol for it.
    None,
    Above,
    /// What followed the entry above, the last time that was picked.
    Successor,
    /// That of the last row in which the column this far back had the same pick.
    Keyed(u8),
}

impl Prediction {
    /// For each row, the row whose entry is predicted. Row 0 has itself, and no prediction.
    pub(super) fn rows(self, picks: &[u32], entries: usize, neighbours: &dyn Neighbours) -> Option<Vec<u32>> {
        match self {
            Self::None => None,
            Self::Above => Some((0..picks.len() as u32).map(|row| row.saturating_sub(1)).collect()),
            Self::Successor => {
                let mut rows = super::earlier_rows(
                    &[&[entries as u32], &picks[..picks.len() - 1]].concat(),
                    entries + 1,
                );
                rows.truncate(picks.len());
                Some(rows)
            }
            Self::Keyed(back) => neighbours.earlier_rows(back, picks.len()),
        }
    }
}

/// Writes `picks` among `entries`, of which the first `frequent` have symbols, and the rest are in the order in
/// which they are first picked.
pub(super) fn write(
    sink: &mut Sink,
    picks: &[u32],
    (entries, frequent): (usize, usize),
    prediction: Prediction,
    neighbours: &dyn Neighbours,
) {
    if entries == 1 {
        return;
    }
    sink.directory.put(&[frequent as u8]);
    match prediction {
        Prediction::None | Prediction::Above => sink.directory.put(&[0]),
        Prediction::Successor => sink.directory.put(&[1]),
        Prediction::Keyed(back) => sink.directory.put(&[2, back]),
    }
    let (kernel, mut symbols) = (sink.writer.kernel, sink.writer.pool.take(picks.len()));
    let (string, frequent) = (&mut symbols[..picks.len()], frequent as u32);
    kernel.combine(
        string,
        picks,
        move |_, pick| if pick < frequent { pick as u8 + FIRST_FREQUENT } else { FAR },
    );
    if prediction == Prediction::Above {
        kernel.vectorised(
            #[inline(always)]
            || {
                for ((symbol, pick), above) in string[1..].iter_mut().zip(&picks[1..]).zip(picks) {
                    *symbol = if pick == above { PREDICTED } else { *symbol };
                }
            },
        );
    } else if let Some(rows) = prediction.rows(picks, entries, neighbours) {
        for ((symbol, &pick), row) in string.iter_mut().zip(picks).zip(rows).skip(1) {
            *symbol = if pick == picks[row as usize] { PREDICTED } else { *symbol };
        }
    }
    let (mut distances, mut next) = (Vec::new(), frequent);
    if (frequent as usize) < entries {
        let mut rows = Vec::new();
        kernel.append_places(string, [FAR], &mut rows);
        // Every distance is written, and kept only if the entry is not new.
        let mut count = 0;
        distances.resize(rows.len() + 1, 0);
        for row in rows {
            let (pick, is_new) = (picks[row as usize], picks[row as usize] == next);
            string[row as usize] = if is_new { NEW } else { FAR };
            distances[count] = i64::from(next) - 1 - i64::from(pick);
            (count, next) = (count + usize::from(!is_new), next + u32::from(is_new));
        }
        distances.truncate(count);
    }
    sink.put_symbols(string);
    sink.writer.pool.give_back([symbols]);
    integers::write(sink, &distances, Relation::default(), &());
}

const NO_ENTRY: Fault = Fault::Malformed("a pick is outside its dictionary");

/// Reads `count` picks among `entries`, which is at least 1. Each is below `entries`. Where there is
/// only one, it gives none.
pub(super) fn read(
    source: &mut Source,
    count: usize,
    entries: usize,
    neighbours: &dyn Neighbours,
) -> Result<Vec<u32>, Fault> {
    if entries == 1 {
        return Ok(Vec::new());
    }
    let frequent = u32::from(source.directory.byte()?);
    let prediction = match source.directory.byte()? {
        0 => Prediction::Above,
        1 => Prediction::Successor,
        2 => Prediction::Keyed(source.directory.byte()?),
        _ => return Err(Fault::Malformed("a prediction is unknown")),
    };
    let (kernel, mut buffer) = (source.decoder.kernel, source.decoder.pool.take(count));
    let symbols = &mut buffer[..count];
    source.symbols(symbols)?;
    Fault::unless(symbols.first() != Some(&PREDICTED), "the first pick is predicted")?;
    let (least, most) = kernel.vectorised(
        #[inline(always)]
        || symbols.iter().fold((u8::MAX, 0), |(least, most), &symbol| (symbol.min(least), symbol.max(most))),
    );
    Fault::unless(
        frequent as usize <= entries && u32::from(most) < frequent + u32::from(FIRST_FREQUENT),
        "a pick is outside its dictionary",
    )?;
    let mut picks =
        Vec::from_iter(symbols.iter().map(|symbol| u32::from(symbol.saturating_sub(FIRST_FREQUENT))));

    if least < FIRST_FREQUENT {
        // New and far entries are resolved apart, so that neither loop has a branch that is hard to predict.
        let mut rows = Vec::new();
        kernel.append_places(symbols, [NEW, FAR], &mut rows);
        let far_count = rows.iter().filter(|&&row| symbols[row as usize] == FAR).count();
        let mut distances = integers::read(source, far_count, &())?;
        distances.push(0);
        let (mut taken, mut next, mut is_valid) = (0, frequent, true);
        for row in rows {
            let is_new = symbols[row as usize] == NEW;
            next += u32::from(is_new);
            let distance = if is_new { 0 } else { distances[taken] as u64 };
            is_valid &= distance < u64::from(next);
            picks[row as usize] = next.wrapping_sub(1).wrapping_sub(distance as u32);
            taken += usize::from(!is_new);
        }
        if !is_valid || next as usize > entries {
            return Err(NO_ENTRY);
        }
    }
    match prediction {
        Prediction::Keyed(back) => {
            let (keys, key_count) = neighbours.keys(back, count).ok_or(UNRELATED)?;
            let mut keys = keys.iter();
            predict(symbols, &mut picks, key_count, |_| keys.next().map_or(0, |&key| key));
        }
        _ if least > PREDICTED => {}
        Prediction::Successor => predict(symbols, &mut picks, entries + 1, |above| above.wrapping_add(1)),
        _ => {
            let mut above = 0;
            for (pick, &symbol) in picks.iter_mut().zip(&*symbols) {
                above = std::hint::select_unpredictable(symbol == PREDICTED, above, *pick);
                *pick = above;
            }
        }
    }
    source.decoder.pool.give_back([buffer]);
    Ok(picks)
}

/// Fills in the predicted picks. `key` gives each row's key, from the pick above it or [`NONE`].
#[inline(always)]
fn predict(symbols: &[u8], picks: &mut [u32], key_count: usize, mut key: impl FnMut(u32) -> u32) {
    let (mut latest, mut above) = (vec![NONE; key_count], NONE);
    for (pick, &symbol) in picks.iter_mut().zip(symbols) {
        let latest = &mut latest[key(above) as usize];
        let predicted = if *latest == NONE { above } else { *latest };
        above = std::hint::select_unpredictable(symbol == PREDICTED, predicted, *pick);
        (*pick, *latest) = (above, above);
    }
}

const NONE: u32 = u32::MAX;
