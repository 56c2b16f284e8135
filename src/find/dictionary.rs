//! A search of a short document, against a dictionary that is indexed once for all documents.
//!
//! There are few places to search, and each byte saved counts. So it follows hash chains, is lazy, and
//! weighs each match by the bytes that it takes.

use super::found::Found;
use super::table::mixer;
use super::{Batch, Search, Sink};
use crate::kernel::{Recent, Text};

const KEY_LEN: usize = 4;

/// How many places of a chain are compared.
const DEPTH: usize = 48;

/// About what things take, in bits. Few strings of a document are long enough for a code.
const LITERAL_BITS: usize = 7;
const TOKEN_BITS: usize = 8;
const NEAR_OFFSET_BITS: usize = 16;
const FAR_OFFSET_BITS: usize = 24;
const LONGEST_NEAR_OFFSET: usize = (1 << 15) - 1;

/// Every place of some bytes, chained to the one before with the same hash.
#[derive(Default)]
pub(crate) struct Chains {
    /// Both hold a place plus 1, or 0 for none.
    heads: Vec<u32>,
    earlier: Vec<u32>,
}

impl Chains {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let mut chains = Self::default();
        chains.reset(bytes.len());
        chains.extend(bytes, bytes.len());
        chains
    }

    fn reset(&mut self, len: usize) {
        self.heads.clear();
        self.heads.resize(len.next_power_of_two(), 0);
        self.earlier.clear();
    }

    /// Adds the places of `bytes` before `end` that it lacks.
    fn extend(&mut self, bytes: &[u8], end: usize) {
        for at in self.earlier.len()..end.min(bytes.len().saturating_sub(KEY_LEN - 1)) {
            let slot = self.slot(&bytes[at..]);
            self.earlier.push(std::mem::replace(&mut self.heads[slot], at as u32 + 1));
        }
    }

    /// The places whose bytes may start as `key` does, the last first.
    fn places(&self, key: &[u8]) -> impl Iterator<Item = usize> {
        let place = |link: u32| (link as usize).checked_sub(1);
        std::iter::successors(place(self.heads[self.slot(key)]), move |&at| place(self.earlier[at]))
            .take(DEPTH)
    }

    fn slot(&self, key: &[u8]) -> usize {
        let word = u32::from_le_bytes(*key.first_chunk().expect("a key is that long"));
        (u64::from(word).wrapping_mul(mixer(KEY_LEN)) >> 40) as usize & (self.heads.len() - 1)
    }
}

#[derive(Clone, Copy, Default)]
struct Match {
    len: usize,
    offset: usize,
    saved_bits: usize,
}

/// Finds the matches of the block in `search`, whose history is the `dictionary`. `own` is scratch memory.
pub(crate) fn find_in_document(search: Search, dictionary: &Chains, own: &mut Chains, sink: Sink) {
    let Search { span, start, .. } = search;
    let (text, mut batch, mut recent) = (Text::new(search.kernel, span), Batch::EMPTY, Recent::FIRST);
    let mut found = Found::new(&mut batch, sink);
    own.reset(span.len() - start);
    let mut best_at = |at: usize, recent: Recent| {
        let mut best = Match::default();
        let mut offer = |offset: usize, offset_bits: usize| {
            // No later offer is cheaper by much, so it has to be longer.
            if offset > at || span.get(at + best.len) != span.get(at + best.len - offset) {
                return;
            }
            let len = text.whole_match(at, offset);
            let saved_bits = (len * LITERAL_BITS).saturating_sub(TOKEN_BITS + offset_bits);
            if saved_bits > best.saved_bits {
                best = Match { len, offset, saved_bits };
            }
        };
        recent.0.into_iter().for_each(|offset| offer(offset as usize, 0));
        if at + KEY_LEN <= span.len() {
            own.extend(&span[start..], at - start);
            for place in
                own.places(&span[at..]).map(|place| start + place).chain(dictionary.places(&span[at..]))
            {
                let offset = at - place;
                offer(offset, if offset <= LONGEST_NEAR_OFFSET { NEAR_OFFSET_BITS } else { FAR_OFFSET_BITS });
            }
        }
        best
    };
    let (mut at, mut end) = (start, start);
    while at < span.len() {
        let mut best = best_at(at, recent);
        while best.len > 0
            && let next = best_at(at + 1, recent)
            && next.saved_bits > best.saved_bits
        {
            (at, best) = (at + 1, next);
        }
        if best.len == 0 {
            at += 1;
            continue;
        }
        let before = text.whole_match_before(at, best.offset, at - end);
        found.push(at - before, before + best.len, best.offset);
        recent.note(best.offset as u32);
        (at, end) = (at + best.len, at + best.len);
    }
    found.finish();
}
