//! Growing the hits at anchors into exact copies.
//!
//! An edit seldom moves what follows it: a program's addresses change, or a tar header's time. So after a
//! mismatch the same origin is tried again, and there a much shorter match pays.

use std::cell::LazyCell;
use std::ops::Range;

use super::{ANCHOR_LEN, Anchor, Comparer, Origin, Piece};

/// The shortest matches that pay for a piece, in bytes, by trial on tar files of sources and of programs: at a
/// recent origin; at a new one; and there if the bytes also occur nearby, where the match finder has them.
const MIN_RESUMED: usize = 16;
const MIN_NEW: usize = 48;
const MIN_COMMON: usize = 128;

/// A recent origin is tried for this many bytes after a piece, and a new one for as many before.
const HORIZON: usize = 128;

/// How many bytes a match may reach back over earlier pieces, to replace those that it covers.
const OVERLAP: usize = 1024;

/// After each this many bytes without a piece, half as many anchors are looked up, down to one in 16.
const PATIENCE: usize = 32 * 1024;
const MOST_HALVINGS: usize = 4;

/// A piece of this length is kept whatever the others are like.
const ALWAYS_WORTHWHILE: usize = 1024;

/// Replaces `pieces` with copies, in order. `look_up` gives the origins to try for the anchor with an index,
/// and `guess` is one to try at the start.
pub(crate) fn find_copies(
    comparer: &mut Comparer,
    anchors: &[Anchor],
    look_up: impl Fn(usize) -> [Option<Origin>; 2],
    guess: Option<Origin>,
    pieces: &mut Vec<Piece>,
) {
    pieces.clear();
    let (census, len) = (LazyCell::new(|| Census::of(anchors)), comparer.bytes.len());
    let mut search = Search { comparer, pieces, recent: [guess, None], resumed_to: 0 };
    for (index, anchor) in anchors.iter().enumerate() {
        search.resume(anchor.at);
        let Some(unmatched) = (anchor.at + ANCHOR_LEN).checked_sub(search.end() + 1) else { continue };
        if (anchor.hash >> 16).trailing_zeros() as usize >= MOST_HALVINGS.min(unmatched / PATIENCE) {
            for origin in look_up(index).into_iter().flatten() {
                search.try_hit(origin, anchor.at, || {
                    if census.count(anchor) == 1 { MIN_NEW } else { MIN_COMMON }
                });
            }
        }
    }
    search.resume(len);
    if !pieces.is_empty() && !are_worthwhile(pieces, anchors, &census) {
        pieces.retain(|piece| piece.len >= ALWAYS_WORTHWHILE);
    }
}

/// Whether the short pieces are likely to pay. In logs and tables they do not: they match by chance, and break
/// up the records that other codings live on.
///
/// Only coding the bytes both ways would tell. But what is rare in them is what the other codings pay for in
/// full, so rare anchors stand for the size. The bounds are from trials on tar files, logs and tables.
fn are_worthwhile(pieces: &[Piece], anchors: &[Anchor], census: &Census) -> bool {
    const MOST_OCCURRENCES: u8 = 2;
    /// Pieces too long to be chance have to hold one rare anchor in this many.
    const BEYOND_CHANCE: usize = 256;
    const RARE_PER_SURE: usize = 100;
    /// And there has to be a borrowed one for this many pieces.
    const PIECES_PER_BORROWED: usize = 4;
    /// Neither matters if one in this many is borrowed, as where a table's rows have moved.
    const RARE_PER_BORROWED: usize = 3;

    let (mut later, mut rare, mut borrowed, mut sure) = (pieces, 0, 0, 0);
    for anchor in anchors.iter().filter(|anchor| census.count(anchor) <= MOST_OCCURRENCES) {
        while later.first().is_some_and(|piece| piece.end() < anchor.at + ANCHOR_LEN) {
            later = &later[1..];
        }
        let holder = later.first().filter(|piece| piece.start <= anchor.at);
        rare += 1;
        borrowed += usize::from(holder.is_some());
        sure += usize::from(holder.is_some_and(|piece| piece.len >= BEYOND_CHANCE));
    }
    borrowed * RARE_PER_BORROWED >= rare
        || (sure * RARE_PER_SURE >= rare && borrowed * PIECES_PER_BORROWED >= pieces.len())
}

struct Search<'a, 'b> {
    comparer: &'a mut Comparer<'b>,
    pieces: &'a mut Vec<Piece>,
    /// The last two origins, the latest first.
    recent: [Option<Origin>; 2],
    /// How far they have been tried.
    resumed_to: usize,
}

impl Search<'_, '_> {
    fn end(&self) -> usize {
        self.pieces.last().map_or(0, Piece::end)
    }

    /// Takes the matches at recent origins that start before `limit`.
    fn resume(&mut self, limit: usize) {
        while let mut starts = (self.resumed_to..limit.min(self.end() + HORIZON))
            && !starts.is_empty()
        {
            self.resumed_to = starts.end;
            let mut best: Option<Piece> = None;
            for origin in self.recent.into_iter().flatten() {
                if let Some(piece) = self.first_match(origin, starts.clone())
                    && best
                        .is_none_or(|best| piece.start < best.start || piece.end() > best.end() + MIN_RESUMED)
                {
                    (best, starts.end) = (Some(piece), starts.end.min(piece.start + 8));
                }
            }
            best.into_iter().for_each(|piece| self.push(piece));
        }
    }

    /// The first match at `origin` that is worth resuming for, and has a word in `starts`.
    fn first_match(&mut self, origin: Origin, mut starts: Range<usize>) -> Option<Piece> {
        while !starts.is_empty() {
            let at = self.comparer.equal_word(origin, starts.clone())?;
            let (start, end) =
                (self.comparer.match_start(origin, at, self.end()), self.comparer.match_end(origin, at));
            if end >= start + MIN_RESUMED {
                return Some(Piece { start, len: end - start, origin, width: 0 });
            }
            starts.start = end + 1;
        }
        None
    }

    /// Takes the match at `origin` around `at`, if it adds `shortest` bytes.
    fn try_hit(&mut self, origin: Origin, at: usize, shortest: impl Fn() -> usize) {
        let end = self.comparer.match_end(origin, at);
        if end < at + ANCHOR_LEN || end <= self.end() {
            return;
        }
        let start = self.comparer.match_start(origin, at, self.end().saturating_sub(OVERLAP));
        let kept =
            self.pieces.len() - self.pieces.iter().rev().take_while(|piece| piece.start >= start).count();
        let start = start.max(self.pieces[..kept].last().map_or(0, Piece::end));
        if end < start + if self.recent.contains(&Some(origin)) { MIN_RESUMED } else { shortest() } {
            return;
        }
        self.pieces.truncate(kept);
        // The origin may have begun before its first anchor, with mismatches in between.
        let lead = start.saturating_sub(HORIZON);
        while let Some(piece) = self.first_match(origin, lead.max(self.end())..start.saturating_sub(8))
            && piece.end() <= start
        {
            self.push(piece);
        }
        self.push(Piece { start, len: end - start, origin, width: 0 });
    }

    fn push(&mut self, piece: Piece) {
        if self.recent[0] != Some(piece.origin) {
            self.recent = [Some(piece.origin), self.recent[0]];
        }
        self.resumed_to = piece.end();
        self.pieces.push(piece);
    }
}

/// How often each anchor occurs in the bytes at hand, or more often.
struct Census(Vec<u8>);

impl Census {
    /// This many slots for each anchor leave few unique ones with a neighbour.
    const ROOM: usize = 8;

    fn of(anchors: &[Anchor]) -> Self {
        let mut census = Self(vec![0; (Self::ROOM * anchors.len()).next_power_of_two()]);
        for anchor in anchors {
            let slot = census.slot(anchor);
            census.0[slot] = census.0[slot].saturating_add(1);
        }
        census
    }

    fn count(&self, anchor: &Anchor) -> u8 {
        self.0[self.slot(anchor)]
    }

    fn slot(&self, anchor: &Anchor) -> usize {
        (anchor.hash >> 24) as usize & (self.0.len() - 1)
    }
}
