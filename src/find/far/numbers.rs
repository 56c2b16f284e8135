//! Arrays that are near those of the base, as a fine-tuned model's weights are near the old ones.
//!
//! They share no run of bytes, but most of their signs agree. So the base is indexed by runs of signs, and a
//! hit is judged by how many bits the differences have. Where numbers have no signs, the origins of earlier
//! pieces are all that is tried.

use std::ops::Range;

use super::anchors::mix;
use super::{Anchor, Comparer, Origin, Piece, Places, Source};

/// A run is the top bits of 32 bytes that are this far apart. For numbers of any width up to that, one of
/// as many neighbouring runs is all signs.
const SIGN_STRIDE: usize = 8;
pub(crate) const SIGN_RUN_LEN: usize = 32 * SIGN_STRIDE;

/// The base has a set of neighbouring runs in each this many bytes.
pub(crate) const SIGN_SPACING: usize = 4096;

/// About how many bytes are judged together, by a sample from their middle.
const TILE: usize = 2 * SIGN_SPACING;
const SAMPLE: usize = 256;

/// A copy of this length is kept even among numbers. Other copies may be cut down to a few bytes.
const LONG_COPY: usize = 512;
const MIN_CUT_COPY: usize = 16;

/// After each failure the search by signs waits twice as long, up to this many tiles. It takes about as long
/// as coding ten.
const LONGEST_WAIT: usize = 64;

/// The width is chosen anew after judging this many tiles, since arrays of several types may share an origin.
const TILES_PER_CHOICE: usize = 16;

/// Once a layout has held for this many tiles, only the last of each as many is judged.
const LEAP: usize = 4;

/// Records of most sizes repeat after this many bytes.
const COMMON_PERIOD: usize = 480;

/// Costs are in half bits. It takes about this much to say how many bits a number has, if it has any.
const LENGTH_COST: usize = 4;
/// What the differences must save on each number, since the estimates are rough.
const MARGIN: usize = 3;
const COPY_COST: usize = 2 * 20;

/// Replaces `anchors` with the runs of signs that a base keeps for `bytes`.
pub(crate) fn sign_anchors(bytes: &[u8], anchors: &mut Vec<Anchor>) {
    anchors.clear();
    for start in (0..bytes.len()).step_by(SIGN_SPACING) {
        let runs = sign_runs(&bytes[start..bytes.len().min(start + SIGN_RUN_LEN)]);
        anchors.extend(runs.map(|run| Anchor { at: start + run.at, ..run }));
    }
}

/// The run at each place, unless its bits are nearly all alike.
fn sign_runs(bytes: &[u8]) -> impl Iterator<Item = Anchor> {
    let mut runs = [0_u32; SIGN_STRIDE];
    let mut shift_in = move |word: &[u8; SIGN_STRIDE]| {
        runs = std::array::from_fn(|phase| runs[phase] << 1 | u32::from(word[phase] >> 7));
        runs
    };
    let mut words = bytes.as_chunks().0.iter();
    words.by_ref().take(SIGN_RUN_LEN / SIGN_STRIDE - 1).for_each(|word| _ = shift_in(word));
    let runs = words.flat_map(shift_in).enumerate().filter(|(_, run)| (6..=26).contains(&run.count_ones()));
    runs.map(|(at, run)| Anchor { at, hash: mix(run.into()) })
}

/// How some bytes are read as numbers, and where their old values are.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Layout {
    origin: Origin,
    width: usize,
    /// A number starts at each place that leaves this remainder.
    phase: usize,
}

impl Layout {
    /// The first place from `at` on where a number starts.
    fn align(&self, at: usize) -> usize {
        at + (self.phase + self.width - at % self.width) % self.width
    }
}

/// Adds pieces of differences to the copies in `pieces`, in place of any short ones. `guess` is an origin to try.
pub(crate) fn find_differences(
    comparer: &mut Comparer,
    signs: &Places,
    guess: Origin,
    pieces: &mut Vec<Piece>,
) {
    let (copies, len) = (std::mem::take(pieces), comparer.bytes.len());
    let mut search =
        Search { comparer, signs, copies: &copies, guess, last: None, tiles: 0, wait: 0, patience: 0 };
    let (mut arrays, mut start) = (Vec::new(), 0);
    let long_copies = copies.iter().filter(|copy| copy.len >= LONG_COPY).map(|copy| (copy.start, copy.end()));
    for (end, next) in long_copies.chain([(len, len)]) {
        search.cover(start..end, &mut arrays);
        start = next;
    }
    for copy in &copies {
        // An array takes the numbers at its edges whole, or all after them would be out of step in the rest.
        let (mut start, mut end) = (copy.start, copy.end());
        for array in overlapping(&arrays, &(start..end)) {
            (start, end) =
                if array.start <= start { (array.end(), end) } else { (start, end.min(array.start)) };
        }
        pieces.extend((start + MIN_CUT_COPY <= end).then(|| Piece { start, len: end - start, ..*copy }));
    }
    pieces.append(&mut arrays);
    pieces.sort_by_key(|piece| piece.start);
}

fn overlapping<'a>(pieces: &'a [Piece], range: &Range<usize>) -> &'a [Piece] {
    let later = &pieces[pieces.partition_point(|piece| piece.end() <= range.start)..];
    &later[..later.partition_point(|piece| piece.start < range.end)]
}

struct Search<'a, 'b> {
    comparer: &'a mut Comparer<'b>,
    signs: &'a Places,
    copies: &'a [Piece],
    guess: Origin,
    last: Option<Layout>,
    /// How many tiles have had that layout since it was chosen.
    tiles: usize,
    /// How many more tiles go without a search by signs, and how many did after the last one.
    wait: usize,
    patience: usize,
}

impl Search<'_, '_> {
    /// Appends the arrays in `region`.
    fn cover(&mut self, region: Range<usize>, arrays: &mut Vec<Piece>) {
        let count = if region.len() < 2 * SAMPLE || region.end < 2 * (COMMON_PERIOD + SAMPLE) {
            0
        } else {
            (region.len() / TILE).max(1)
        };
        let edge = |index: usize| if index == count { region.end } else { region.start + index * TILE };
        let mut layouts = vec![None; count];
        for index in 0..count {
            if layouts[index].is_some() {
                continue;
            }
            if let Some(last) = self.last.filter(|_| index + LEAP <= count && self.tiles >= LEAP)
                && index > 0
                && layouts[index - 1] == Some(last)
                && self.layout_held(edge(index + LEAP - 1)..edge(index + LEAP)).is_some()
            {
                layouts[index..index + LEAP].fill(self.last);
                continue;
            }
            layouts[index] = self.layout_of(edge(index)..edge(index + 1));
            let Some(layout) = layouts[index] else { continue };
            // The search may have been waiting when the array began.
            for earlier in (0..index).rev() {
                if layouts[earlier].is_some() || !self.pays(layout, edge(earlier)..edge(earlier + 1)) {
                    break;
                }
                layouts[earlier] = Some(layout);
            }
        }
        let mut index = 0;
        for alike in layouts.chunk_by(|a, b| a == b) {
            if let Some(layout @ Layout { origin, width, .. }) = alike[0] {
                let earliest = edge(index).saturating_sub(width - 1).max(arrays.last().map_or(0, Piece::end));
                let range = self.comparer.within(origin, earliest..edge(index + alike.len()) + width - 1);
                let start = layout.align(range.start);
                arrays.push(Piece { start, len: (range.end - start) / width * width, origin, width });
            }
            index += alike.len();
        }
    }

    /// The layout of `tile`, if the last origin still pays there.
    fn layout_held(&mut self, tile: Range<usize>) -> Option<Layout> {
        let last = self.last.filter(|&last| self.pays(last, tile.clone()))?;
        self.tiles += 1;
        // One sample may mislead, so a new choice is soon made again.
        if self.tiles.is_power_of_two() || self.tiles.is_multiple_of(TILES_PER_CHOICE) {
            self.last = self.layout_at(last.origin, &tile).or(self.last);
            self.tiles = if self.last == Some(last) { self.tiles } else { 0 };
        }
        self.last
    }

    fn layout_of(&mut self, tile: Range<usize>) -> Option<Layout> {
        if let Some(layout) = self.layout_held(tile.clone()) {
            return Some(layout);
        }
        if is_text(&self.comparer.bytes[sample_of(&tile)]) {
            return None;
        }
        if self.wait > 0 {
            self.wait -= 1;
            return None;
        }
        let before = &self.copies[..self.copies.partition_point(|copy| copy.start < tile.end)];
        let copied = before.last().map(|copy| copy.origin).filter(|origin| origin.source == Source::Base);
        let known = [self.last.map(|last| last.origin), copied, Some(self.guess)];
        let (bytes, signs) = (self.comparer.bytes, self.signs);
        let hits = sign_runs(&bytes[tile.clone()]).filter_map(|run| {
            let shift = signs.get(run.hash)? as i64 - (tile.start + run.at) as i64;
            Some(Origin { source: Source::Base, shift })
        });
        // Periodic signs hit everywhere.
        let mut origins = known.into_iter().flatten().chain(hits.take(16));
        let layout = origins.find_map(|origin| self.layout_at(origin, &tile));
        self.patience = if layout.is_some() { 0 } else { LONGEST_WAIT.min(2 * self.patience + 1) };
        (self.wait, self.last, self.tiles) = (self.patience, layout.or(self.last), 0);
        layout
    }

    /// The layout that leaves the smallest differences from `origin`, if that pays.
    fn layout_at(&mut self, origin: Origin, tile: &Range<usize>) -> Option<Layout> {
        let layouts = [2, 4, 8]
            .into_iter()
            .flat_map(|width| (0..width).map(move |phase| Layout { origin, width, phase }));
        let (_, best) = layouts
            .filter_map(|layout| Some((self.cost(layout, tile)?, layout)))
            .min_by_key(|pair| pair.0)?;
        self.pays(best, tile.clone()).then_some(best)
    }

    /// What the sample of `tile` takes as differences, unless the base lacks it.
    fn cost(&mut self, layout: Layout, tile: &Range<usize>) -> Option<usize> {
        let start = layout.align(sample_of(tile).start);
        let (bytes, range) = (self.comparer.bytes, start..start + SAMPLE + 8);
        (self.comparer.within(layout.origin, range.clone()) == range)
            .then(|| cost_apart(&bytes[start..], self.comparer.view(layout.origin, range), layout.width, 0))
    }

    /// Whether the numbers in `tile` are more like those of the base than like their own neighbours, and
    /// than the copies in it make them.
    fn pays(&mut self, layout: Layout, tile: Range<usize>) -> bool {
        let Some(cost) = self.cost(layout, &tile) else { return false };
        let (bytes, start, width) = (self.comparer.bytes, layout.align(sample_of(&tile).start), layout.width);
        let alone = |(lag, sign_bits)| cost_apart(&bytes[start..], &bytes[start - lag..], width, sign_bits);
        let alone = [(width, 0), (width, 1), (COMMON_PERIOD, 0), (COMMON_PERIOD, 1)].map(alone);
        let alone = alone.into_iter().fold(usize::MAX, usize::min).saturating_sub(MARGIN * SAMPLE / width);
        let copies = overlapping(self.copies, &tile);
        let copied = |copy: &Piece| copy.end().min(tile.end) - copy.start.max(tile.start);
        let left = tile.len() - copies.iter().map(copied).sum::<usize>();
        let elsewhere: usize = copies.iter().filter(|copy| copy.origin != layout.origin).map(copied).sum();
        elsewhere < tile.len() / 8 && cost * tile.len() < alone * left + copies.len() * COPY_COST * SAMPLE
    }
}

fn sample_of(tile: &Range<usize>) -> Range<usize> {
    let start = tile.start.midpoint(tile.end) - SAMPLE / 2;
    start..start + SAMPLE
}

/// Numbers are full of the control characters that text does without.
fn is_text(bytes: &[u8]) -> bool {
    !bytes.iter().any(|byte| matches!(byte, 1..=8 | 14..=26))
}

/// About what the first [`SAMPLE`] bytes of `own` take as differences from `other`. Floats are nearer to
/// each other without their signs, so `sign_bits` at the top may be kept apart.
fn cost_apart(own: &[u8], other: &[u8], width: usize, sign_bits: usize) -> usize {
    let unused = 64 - 8 * width + sign_bits;
    let top_aligned = |bytes: &[u8], at: usize| {
        i64::from_le_bytes(*bytes[at..].first_chunk().expect("a word follows the sample")) << unused
    };
    let costs = (0..SAMPLE).step_by(width).map(|at| {
        let difference = top_aligned(own, at).wrapping_sub(top_aligned(other, at)) >> unused;
        let bits = 64 - (difference << 1 ^ difference >> 63).leading_zeros() as usize;
        2 * (bits + sign_bits) + if bits > 0 { LENGTH_COST } else { 1 }
    });
    costs.sum()
}
