//! The quick search: one source for each hash, and two ways to go through a block.

mod dense;
mod leap;

use super::table::{Coverage, Table, hash, mixer, thinned};
use super::{Search, Sink};
use crate::kernel::Text;

/// Leaping waits for its table at every match, so that one stays within the second-level cache.
const LEAP_BITS: u32 = 16;
const DENSE_BITS: u32 = 17;

/// Up to here, prose has too few earlier words to do without its shorter matches.
const SHORT_SPAN: usize = 1 << 20;
const SHORT_SPAN_KEY: usize = 6;

/// Hashing this many bytes takes about as long as searching half a block.
const REHASHED_SPAN: usize = 128 * 1024;

#[derive(Default)]
pub(crate) struct Quick {
    leap: Index,
    dense: Index,
}

#[derive(Default)]
struct Index {
    table: Table<1>,
    coverage: Coverage,
    /// How many bytes the table's entries hash.
    key_len: usize,
}

impl Quick {
    pub(crate) fn start_span(&mut self) {
        (self.leap.coverage, self.dense.coverage) = Default::default();
    }

    /// `is_dense` says that the block is expected to have many short matches.
    pub(crate) fn find(&mut self, mut search: Search, is_dense: bool, sink: Sink) {
        if is_dense && search.span.len() <= SHORT_SPAN {
            search.shortest = search.shortest.min(SHORT_SPAN_KEY);
        }
        let (Index { table, coverage, key_len }, most_bits) =
            if is_dense { (&mut self.dense, DENSE_BITS) } else { (&mut self.leap, LEAP_BITS) };
        if let Some(bits) = coverage.outgrown(search.span.len(), most_bits) {
            table.reset(bits);
        }
        // Entries for another length of key are of no use. Leaping hashes only a short span again, since
        // the key may change at every block of a long one.
        let is_cheap = is_dense || search.start <= REHASHED_SPAN;
        if std::mem::replace(key_len, search.shortest) != search.shortest && is_cheap {
            coverage.forget();
        }
        let (missing, mut table) = (coverage.advance(&search.places()), table.view());
        let hash_at = |at: usize| hash(Text::new(search.kernel, search.span), at, mixer(search.shortest));
        if is_dense {
            thinned(missing, 1 << most_bits, |at| _ = table.push(hash_at(at), at as u32));
            search.kernel.specialised(
                #[inline(always)]
                move |kernel| dense::find(Search { kernel, ..search }, table, sink),
            );
        } else {
            thinned(missing, 1 << most_bits, |at| table.put(hash_at(at), at));
            search.kernel.specialised(
                #[inline(always)]
                move |kernel| leap::find(Search { kernel, ..search }, table, sink),
            );
        }
    }
}
