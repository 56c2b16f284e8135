//! A hash table of positions in something long.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::Anchor;

/// An entry is the complement of a position, under 16 more bits of its hash. So a miss seldom reads the
/// source, and of equal anchors the first is the greatest: in periodic data its match runs furthest.
const POSITION_BITS: u32 = 48;
const POSITION_MASK: u64 = (1 << POSITION_BITS) - 1;

/// One position for each slot. With more anchors than slots it keeps a sample, which still finds long matches.
pub(crate) struct Places(Vec<AtomicU64>);

impl Places {
    /// A table in `slots`, which are at least one, and all 0.
    pub(crate) fn new(slots: Vec<AtomicU64>) -> Self {
        Self(slots)
    }

    /// Adds `anchors`, which count from `start`. The greater entry keeps a slot, so the table does not
    /// depend on the order in which threads come.
    pub(crate) fn add_all(&self, anchors: &[Anchor], start: u64) {
        for batch in anchors.chunks(256) {
            // Plain loads miss the cache side by side, which locked writes cannot.
            let mut held = [0; 256];
            batch
                .iter()
                .zip(&mut held)
                .for_each(|(anchor, held)| *held = self.slot(anchor.hash).load(Relaxed));
            for (anchor, held) in batch.iter().zip(held) {
                let entry = entry(anchor.hash, start + anchor.at as u64);
                if entry > held {
                    self.slot(anchor.hash).fetch_max(entry, Relaxed);
                }
            }
        }
    }

    pub(crate) fn get(&self, hash: u64) -> Option<u64> {
        position(self.slot(hash).load(Relaxed), hash)
    }

    /// Adds `anchors`, which count from `start`, in place of older ones. Gives where each was last seen.
    pub(crate) fn replace_all(
        &mut self,
        anchors: &[Anchor],
        start: u64,
    ) -> impl Iterator<Item = Option<u64>> {
        // No branch may wait for an entry, or the cache misses would come one by one.
        let held = Vec::from_iter(anchors.iter().map(|anchor| {
            let slot = self.slot(anchor.hash);
            let held = slot.load(Relaxed);
            slot.store(entry(anchor.hash, start + anchor.at as u64), Relaxed);
            held
        }));
        held.into_iter().zip(anchors).map(|(held, anchor)| position(held, anchor.hash))
    }

    fn slot(&self, hash: u64) -> &AtomicU64 {
        &self.0[(((hash >> 32) * self.0.len() as u64) >> 32) as usize]
    }
}

fn entry(hash: u64, position: u64) -> u64 {
    hash << POSITION_BITS | !position & POSITION_MASK
}

fn position(entry: u64, hash: u64) -> Option<u64> {
    (entry != 0 && entry >> POSITION_BITS == u64::from(hash as u16)).then_some(!entry & POSITION_MASK)
}
