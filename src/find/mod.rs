//! Match finders: where a block repeats earlier bytes of its span. They know nothing of the format,
//! but that an offset which was used lately is cheap.
//!
//! | finder | looks at | suits |
//! |---|---|---|
//! | [`Leap`] | the start and the end of each match | long repeats, quickly |
//! | [`Dense`] | every place, without branches | short repeats, quickly |
//! | [`Lazy`] | several sources at the start and the end of each match | any |
//! | [`Ladder`] and [`Paths`] | the nearest source of each length at every place, and what each costs | any, slowly |
//!
//! [`Probe`] says whether any of them is worth running.

mod dense;
mod ladder;
mod lazy;
mod leap;
mod paths;
mod probe;
mod table;

pub(crate) use dense::Dense;
pub(crate) use ladder::Ladder;
pub(crate) use lazy::Lazy;
pub(crate) use leap::Leap;
pub(crate) use paths::{LONG_MATCH, Paths, Prices};
pub(crate) use probe::Probe;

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
}

impl Search<'_> {
    /// The places where a match may start. Each has the first recent offsets behind it, and a few
    /// words ahead.
    #[inline(always)]
    fn places(&self) -> std::ops::Range<usize> {
        self.start.max(8)..self.span.len().saturating_sub(10)
    }
}

/// Takes a block's matches, in order.
pub(crate) trait Sink {
    /// Takes the `len` bytes at `start`, which equal those `offset` before them.
    fn push(&mut self, start: usize, len: usize, offset: usize);

    /// Where the last match ended, or the block starts.
    fn end(&self) -> usize;

    fn recent(&self) -> Recent;
}
