//! A hash table that numbers things in the order in which they first come.

/// A look-up gives up after this many slots, and gives a second number to the same thing. So no input can make
/// the work quadratic.
const MOST_PROBES: usize = 12;

/// A table starts with at least and at most 2 to the power of this many slots.
const FIRST_BITS: (u32, u32) = (5, 9);

#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u64,
    /// A number plus 1, or 0 in an empty slot.
    number: u32,
}

pub(super) struct Index {
    slots: Vec<Slot>,
    /// How far a hash is shifted down to give a slot.
    shift: u32,
    used: usize,
}

impl Default for Index {
    fn default() -> Self {
        Self::with_bits(FIRST_BITS.0)
    }
}

impl Index {
    /// A table for `count` look-ups.
    pub(super) fn new(count: usize) -> Self {
        Self::with_bits((4 * count + 1).ilog2().clamp(FIRST_BITS.0, FIRST_BITS.1))
    }

    fn with_bits(bits: u32) -> Self {
        Self { slots: vec![Slot::default(); (1 << bits) + MOST_PROBES], shift: u64::BITS - bits, used: 0 }
    }

    /// The number of the thing with this `hash` that `is_it`. If there is none, it gets the number `next`.
    #[inline(always)]
    pub(super) fn number(&mut self, hash: u64, next: usize, is_it: impl Fn(usize) -> bool) -> usize {
        let first = (hash >> self.shift) as usize;
        for slot in &mut self.slots[first..first + MOST_PROBES] {
            if slot.number == 0 {
                *slot = Slot { hash, number: next as u32 + 1 };
                break;
            } else if slot.hash == hash && is_it(slot.number as usize - 1) {
                return slot.number as usize - 1;
            }
        }
        self.used += 1;
        // A second probe is a mispredicted branch, so a table that fits the cache is kept nearly empty.
        if self.used * if self.used < 256 { 4 } else { 2 } > self.slots.len() {
            self.grow();
        }
        next
    }

    #[inline(never)]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Self::with_bits(u64::BITS - self.shift + 2));
        self.used = old.used;
        for slot in old.slots.into_iter().filter(|slot| slot.number != 0) {
            let first = (slot.hash >> self.shift) as usize;
            if let Some(free) =
                self.slots[first..first + MOST_PROBES].iter_mut().find(|slot| slot.number == 0)
            {
                *free = slot;
            }
        }
    }
}
