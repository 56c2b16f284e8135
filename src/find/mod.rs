//! LZ77 match finders. All that they know of the format is that repeat offsets are cheap.
//!
//! | finder | its parse | suits |
//! |---|---|---|
//! | [`Quick`] | greedy, with one candidate for each hash | speed |
//! | [`Lazy`] | lazy, with several candidates at the start and the end of each match | a balance |
//! | [`Ladder`] and [`Paths`] | optimal, over the nearest match of each length at every position | size |
//!
//! [`Probe`] says whether any of them is worth running. [`dictionary`] is for short documents, and [`far`]
//! looks beyond the span.

mod dictionary;
pub(crate) mod far;
mod found;
mod ladder;
mod lazy;
mod leads;
mod paths;
mod probe;
mod quick;
mod table;

pub(crate) use dictionary::{Chains, find_in_document};
pub(crate) use found::{BATCH, Batch, Sink};
pub(crate) use ladder::Ladder;
pub(crate) use lazy::Lazy;
pub(crate) use leads::Lead;
pub(crate) use paths::{LANES, LONG_MATCH, Paths, Prices};
pub(crate) use probe::{Estimate, Probe};
pub(crate) use quick::Quick;

use crate::kernel::{Kernel, Recent};

/// A block to search.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) kernel: Kernel,
    /// The history and then the block: at most 8 MiB.
    pub(crate) span: &'a [u8],
    pub(crate) start: usize,
    /// The minimum match length, which is how many bytes are hashed: at most 8.
    pub(crate) shortest: usize,
    /// About what a literal costs, in units of [`BIT`](crate::kernel::BIT).
    pub(crate) mean_price: u32,
    /// The offset of a match that ran to the end of the block before, and so may go on.
    pub(crate) hint: Option<u32>,
    pub(crate) leads: &'a [Lead],
}

impl Search<'_> {
    /// The positions where a match may start. Each has the initial repeat offsets behind it, and room for a
    /// word to be read ahead.
    #[inline(always)]
    fn places(&self) -> std::ops::Range<usize> {
        self.start.max(8)..self.span.len().saturating_sub(10)
    }
}
