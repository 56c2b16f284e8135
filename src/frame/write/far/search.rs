//! Finding a unit's pieces: the finders of [`crate::find::far`], on the base and the earlier input.

use std::ops::Range;

use super::planner::Unit;
use crate::block::{MAX_SIZE, MAX_SPAN};
use crate::find::far::{self, ANCHOR_SPACING, Anchor, Comparer, Origin, Piece, Places, Source, Sources};
use crate::frame::base::{Base, empty_places};
use crate::frame::error::{Error, Result};
use crate::frame::options::Options;
use crate::frame::window::Window;

/// Bounds the table of far repeats at 64 MiB. A longer reach keeps fewer of its anchors.
const MAX_SLOTS: u64 = 8 << 20;

/// A nearer repeat is left to the match finder, which codes it for less.
const MIN_DISTANCE: u64 = 2 * MAX_SIZE as u64;

/// A base that lends nothing is read this far around a small range, since the next is often close by.
const READ_BEFORE: i64 = 128;
const READ_AFTER: i64 = 512;

/// The memory that compressing takes beside that of its threads, with a base of `base_len` bytes.
#[cfg(feature = "cli")]
pub(crate) fn far_memory(base_len: u64, options: &Options) -> u64 {
    let reach = options.written_reach();
    let slots: u64 = crate::frame::base::Index::slots(base_len).into_iter().sum();
    8 * (slots + MAX_SLOTS.min(reach / ANCHOR_SPACING as u64))
        + if reach > 0 { reach + 2 * MAX_SPAN as u64 } else { 0 }
}

/// The input so far, as far back as the reach, and its index.
pub(super) struct Repeats {
    reach: u64,
    window: Window,
    places: Places,
    /// One anchor in this many is kept: a power of two.
    thinning: u64,
}

impl Repeats {
    /// `len` is that of the whole input, if it is known to be short.
    pub fn new(reach: u64, len: Option<usize>) -> Result<Self> {
        let anchors = len.map_or(reach, |len| 2 * len as u64) / ANCHOR_SPACING as u64;
        let (places, thinning) = (empty_places(anchors.min(MAX_SLOTS))?, (anchors / MAX_SLOTS).max(1));
        Ok(Self { reach, window: Window::default(), places, thinning })
    }

    /// Adds `unit`, and gives how far back each of its `anchors` was last seen, or 0.
    fn add(&mut self, unit: &Unit, anchors: &[Anchor]) -> Result<Vec<u32>> {
        self.window.push(unit.bytes(), self.reach + MAX_SPAN as u64)?;
        let is_kept = |anchor: &Anchor| (anchor.hash >> 16) & (self.thinning - 1) == 0;
        let kept = Vec::from_iter(anchors.iter().copied().filter(is_kept));
        let mut lasts = self.places.replace_all(&kept, unit.position);
        let distances = anchors.iter().map(|anchor| {
            let last = if is_kept(anchor) { lasts.next().flatten() } else { None };
            let distance = last.map_or(0, |last| unit.position + anchor.at as u64 - last);
            if (MIN_DISTANCE..=self.reach).contains(&distance) { distance as u32 } else { 0 }
        });
        Ok(distances.collect())
    }
}

pub(super) struct Searcher {
    options: Options,
    base: Base,
    anchors: Vec<Anchor>,
    copy: Vec<u8>,
}

impl Searcher {
    pub fn new(options: Options, base: &Base) -> Self {
        Self { options, base: base.clone(), anchors: Vec::new(), copy: Vec::new() }
    }

    pub fn find(&mut self, unit: &Unit, mut repeats: Option<&mut Repeats>) -> Result<Vec<Piece>> {
        let Self { options, base, anchors, copy } = self;
        let mut pieces = Vec::new();
        if unit.bytes().is_empty() || base.is_empty() && repeats.is_none() {
            return Ok(pieces);
        }
        let index = (!base.is_empty()).then(|| base.index(*options)).transpose()?;
        far::find_anchors(options.kernel, unit.bytes(), anchors);
        let distances = repeats.as_mut().map_or(Ok(Vec::new()), |repeats| repeats.add(unit, anchors))?;
        let look_up = |number: usize| {
            let Anchor { at, hash } = anchors[number];
            let in_base = index.and_then(|index| index.anchors.get(hash));
            let distance = distances.get(number).filter(|&&distance| distance > 0);
            [
                in_base.map(|offset| Origin { source: Source::Base, shift: offset as i64 - at as i64 }),
                distance.map(|&distance| Origin { source: Source::Window, shift: -i64::from(distance) }),
            ]
        };

        let (window, position) = (repeats.map(|repeats| &repeats.window), unit.position as i64);
        let mut lenders = Lenders { base, window, position, copy, copied: None, error: None };
        let comparer = &mut Comparer { bytes: unit.bytes(), sources: &mut lenders };
        let unmoved = Origin { source: Source::Base, shift: position };
        far::find_copies(comparer, anchors, look_up, index.map(|_| unmoved), &mut pieces);
        if let Some(index) = index {
            far::find_differences(comparer, &index.signs, unmoved, &mut pieces);
        }
        lenders.error.map_or(Ok(pieces), Err)
    }
}

/// The base and the window as the finders see them.
struct Lenders<'a> {
    base: &'a Base,
    window: Option<&'a Window>,
    /// Where the unit starts in the window.
    position: i64,
    /// What could not be lent last, and its addresses if it is of the base.
    copy: &'a mut Vec<u8>,
    copied: Option<Range<i64>>,
    /// The first read that failed. It makes the search void.
    error: Option<Error>,
}

impl Sources for Lenders<'_> {
    fn extent(&self, source: Source) -> Range<i64> {
        match (source, self.window.map(Window::held)) {
            (Source::Window, Some(held)) => {
                held.start as i64 - self.position..held.end as i64 - self.position
            }
            _ => 0..self.base.len() as i64,
        }
    }

    fn view(&mut self, source: Source, Range { start, end }: Range<i64>) -> &[u8] {
        let len = (end - start) as usize;
        if let (Source::Window, Some(window)) = (source, self.window) {
            let position = (self.position + start) as u64;
            if let Some(lent) = window.from(position).get(..len) {
                return lent;
            }
            self.copied = None;
            window.copy_to(room(self.copy, len), position);
            return &self.copy[..len];
        }
        if let Some(lent) = self.base.lend(start as u64..end as u64) {
            return lent;
        }
        let copied =
            self.copied.take().filter(|copied| copied.start <= start && end <= copied.end).unwrap_or_else(
                || {
                    let wider = (start - READ_BEFORE).max(0)..(end + READ_AFTER).min(self.base.len() as i64);
                    let room = room(self.copy, (wider.end - wider.start) as usize);
                    if self.error.is_none() {
                        self.error = self.base.read_at(room, wider.start as u64).err();
                    }
                    wider
                },
            );
        &self.copy[(start - self.copied.insert(copied).start) as usize..][..len]
    }
}

fn room(bytes: &mut Vec<u8>, len: usize) -> &mut [u8] {
    bytes.resize(len.max(bytes.len()), 0);
    &mut bytes[..len]
}
