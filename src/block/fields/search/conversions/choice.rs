//! Picking among windows that overlap: weighted interval scheduling, on a ring.

use super::Found;
use crate::kernel::{BIT, MAX_RECORD_WIDTH};

pub(super) struct Candidate {
    pub(super) found: Found,
    /// About what it leaves of each value, in units of [`BIT`].
    pub(super) cost: u32,
    /// Whether it needs no list besides its integers.
    pub(super) is_exact: bool,
}

impl Candidate {
    fn saving(&self) -> u32 {
        // Zero bytes below a number make it a multiple of 256 too. The tie goes to the rounder factor, which has
        // about as many 2s as 5s.
        let factor = self.found.format.conversion.and_then(|conversion| conversion.factor);
        let oddness = factor.map_or(0, |factor| {
            let rests = std::iter::successors(Some(factor.multiplier), |rest| Some(rest / 5));
            factor.multiplier.trailing_zeros().abs_diff(rests.take_while(|rest| rest % 5 == 0).count() as u32)
        });
        (8 * self.found.format.size as u32 * BIT).saturating_sub(self.cost + oddness)
    }
}

/// The candidates that save most together. They have one byte order, and the list for the other is empty.
pub(super) fn best(candidates: &[Candidate], width: usize) -> [Vec<Found>; 2] {
    let mut best = (0, Vec::new());
    for big_endian in [false, true] {
        let own = || candidates.iter().filter(|candidate| candidate.found.format.big_endian == big_endian);
        // One of any 8 positions in a row lies between two numbers, so the ring can be cut there.
        for cut in (0..width.min(MAX_RECORD_WIDTH)).take_while(|_| own().next().is_some()) {
            let chosen = on_a_line(
                own().map(|candidate| ((candidate.found.start + width - cut) % width, candidate)),
                width,
            );
            best = if chosen.0 > best.0 { chosen } else { best };
        }
    }
    let (big, little) = best.1.into_iter().partition(|found| found.format.big_endian);
    [little, big]
}

/// The same for candidates with their starts on a line of `len` bytes, after what they save.
fn on_a_line<'a>(candidates: impl Iterator<Item = (usize, &'a Candidate)>, len: usize) -> (u32, Vec<Found>) {
    let mut candidates =
        Vec::from_iter(candidates.filter(|(start, one)| start + one.found.format.size <= len));
    candidates.sort_by_key(|&(start, _)| start);
    // From each position on: the most that can be saved, and the candidate that starts there if it takes one.
    let mut most: Vec<(u32, Option<Found>)> = vec![(0, None); len + 1];
    for position in (0..len).rev() {
        most[position].0 = most[position + 1].0;
        while let Some((_, candidate)) = candidates.pop_if(|(start, _)| *start == position) {
            let saving = candidate.saving() + most[position + candidate.found.format.size].0;
            if saving > most[position].0 {
                most[position] = (saving, Some(candidate.found));
            }
        }
    }
    let (mut chosen, mut position) = (Vec::new(), 0);
    while position < len {
        chosen.extend(most[position].1);
        position += most[position].1.map_or(1, |found| found.format.size);
    }
    (most[0].0, chosen)
}
