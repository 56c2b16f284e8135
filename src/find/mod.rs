//! Match finders: where a block repeats earlier bytes of its span. They know nothing of the format,
//! but that an offset which was used lately is cheap.
//!
//! | finder | looks at | suits |
//! |---|---|---|
//! | [`Quick`] | one source at the edges of each match or, where matches are short, at every place | speed |
//! | [`Lazy`] | several sources at the start and the end of each match | a balance |
//! | [`Ladder`] and [`Paths`] | the nearest source of each length at every place, and what each costs | size |
//!
//! [`Probe`] says whether any of them is worth running.

mod found;
mod ladder;
mod lazy;
mod paths;
mod probe;
mod quick;
mod table;

pub(crate) use found::{BATCH, Batch, Sink};
pub(crate) use ladder::Ladder;
pub(crate) use lazy::Lazy;
pub(crate) use paths::{LANES, LONG_MATCH, Paths, Prices};
pub(crate) use probe::Probe;
pub(crate) use quick::Quick;

use crate::kernel::{Kernel, Recent};

/// A block to search.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) kernel: Kernel,
    /// At most 8 MiB, which end with the block.
    pub(crate) span: &'a [u8],
    pub(crate) start: usize,
    /// The length of the shortest match that is worth looking up, at most 8.
    pub(crate) shortest: usize,
    /// An offset that is likely to give a long match, which the tables may have forgotten.
    pub(crate) hint: Option<u32>,
}

impl Search<'_> {
    /// The places where a match may start. Each has the first recent offsets behind it, and a few
    /// words ahead.
    #[inline(always)]
    fn places(&self) -> std::ops::Range<usize> {
        self.start.max(8)..self.span.len().saturating_sub(10)
    }
}
