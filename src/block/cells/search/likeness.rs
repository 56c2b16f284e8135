//! Whether some text goes on with the table before it, where its histogram leaves a doubt.

use crate::block::cells::cut::{Table, Text};

/// The set holds 2 to the power of this many bits, of which a few hundred tails set few.
const BITS: u32 = 13;

/// A tail counts for its bytes up to this many, so that neither spaces nor one long message decide.
const MOST_WEIGHT: usize = 24;

/// Text is another table if less than one part in this many of its tails is known.
const KNOWN_PARTS: usize = 3;

/// The tails that samples of a table have had, as a Bloom filter with one hash.
pub(super) struct Tails([u64; 1 << BITS >> 6]);

impl Default for Tails {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Tails {
    pub(super) fn learn(&mut self, text: Text, table: &Table) {
        bits(text, table).for_each(|bit| self.0[bit / 64] |= 1 << (bit % 64));
    }

    /// Whether enough of the tails of `table` are known. If so, the rest are learned.
    pub(super) fn are_known(&mut self, text: Text, table: &Table) -> bool {
        let is_known: Vec<bool> =
            bits(text, table).map(|bit| self.0[bit / 64] >> (bit % 64) & 1 == 1).collect();
        let weight = |edge: &u32| table.edges[*edge as usize].tail().len().min(MOST_WEIGHT);
        let known: usize = table.path.iter().filter(|&&edge| is_known[edge as usize]).map(weight).sum();
        let are_known = KNOWN_PARTS * known >= table.path.iter().map(weight).sum();
        if are_known {
            self.learn(text, table);
        }
        are_known
    }
}

fn bits<'a>(text: Text<'a>, table: &'a Table) -> impl Iterator<Item = usize> + 'a {
    table
        .edges
        .iter()
        .map(move |edge| (text.hash(edge.tail().start, edge.tail().len()) >> (u64::BITS - BITS)) as usize)
}
