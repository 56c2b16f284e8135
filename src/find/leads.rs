//! Long repeats that the probe has found. A search that strides over literals, or whose table has
//! forgotten the source, would miss them. This is zstd's long-distance matching, in small.

/// The bytes at `at` start a long match with this offset.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lead {
    pub(super) at: usize,
    pub(super) offset: usize,
}

/// The leads that a search has yet to pass, in order.
pub(super) struct Leads<'a> {
    rest: &'a [Lead],
    /// Where the first of them is.
    next: usize,
}

impl<'a> Leads<'a> {
    #[inline(always)]
    pub(super) fn new(leads: &'a [Lead]) -> Self {
        Self { rest: leads, next: leads.first().map_or(usize::MAX, |lead| lead.at) }
    }

    /// The first lead that a stride from `from` to `to` would reach. It is given only once.
    #[inline(always)]
    pub(super) fn within(&mut self, from: usize, to: usize) -> Option<Lead> {
        while self.next <= to {
            let lead = self.rest[0];
            *self = Self::new(&self.rest[1..]);
            if lead.at > from {
                return Some(lead);
            }
        }
        None
    }
}
