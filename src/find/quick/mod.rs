//! The quick search: one source for each hash, and two ways to go through a block.

mod dense;
mod leap;

use super::table::{Coverage, Table, hash, mixer, thinned};
use super::{Search, Sink};
use crate::kernel::Text;

/// Leaping waits for its table at every match, so that one stays well within the second-level cache.
const LEAP_BITS: u32 = 15;
const DENSE_BITS: u32 = 17;

#[derive(Default)]
pub(crate) struct Quick {
    leap: (Table<1>, Coverage),
    dense: (Table<1>, Coverage),
}

impl Quick {
    pub(crate) fn start_span(&mut self) {
        (self.leap.1, self.dense.1) = Default::default();
    }

    /// `is_dense` says that the block is expected to have many short matches.
    pub(crate) fn find(&mut self, search: Search, is_dense: bool, sink: Sink) {
        let ((table, coverage), most_bits) =
            if is_dense { (&mut self.dense, DENSE_BITS) } else { (&mut self.leap, LEAP_BITS) };
        if let Some(bits) = coverage.outgrown(search.span.len(), most_bits) {
            table.reset(bits);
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
