//! A cache of the span with its addresses made absolute, so that each byte is converted about once.

use super::Filter;
use crate::kernel::{Addresses, Kernel, Machine, PAGE};

#[derive(Default)]
pub(in crate::block) struct History {
    /// Tells one history from another: where the present block's span starts in the data.
    pub(in crate::block) position: u64,
    /// What `bytes` are a conversion of: that position, the machine, and the address of the first byte.
    key: Option<(u64, Machine, u32)>,
    bytes: Vec<u8>,
    /// Where the last block starts and ends. It was converted apart from the bytes before it.
    seam: usize,
    end: usize,
}

impl History {
    pub(in crate::block) fn forget(&mut self) {
        self.key = None;
    }

    /// `span[..start]` converted, followed by room for the block.
    pub(super) fn before(&mut self, kernel: Kernel, filter: Filter, span: &[u8], start: usize) -> &mut [u8] {
        let origin = filter.address.wrapping_sub(start as u32);
        let key = Some((self.position, filter.machine, origin));
        let known = if std::mem::replace(&mut self.key, key) == key { self.end.min(start) } else { 0 };
        if self.bytes.len() < span.len() {
            self.bytes.reserve_exact(span.len().next_power_of_two() - self.bytes.len());
            self.bytes.resize(span.len(), 0);
        }
        // A page that was cut by either end of the last block has to be converted again, as a whole.
        let in_page = |position: usize| origin.wrapping_add(position as u32) as usize % PAGE;
        let seam = self.seam.min(known);
        for (from, to) in [(seam, start.min(seam + (PAGE - in_page(seam)) % PAGE)), (known, start)] {
            let from = from.saturating_sub(in_page(from));
            let address = origin.wrapping_add(from as u32);
            kernel.convert_calls(
                (filter.machine, Addresses::Absolute),
                address,
                &span[from..to],
                &mut self.bytes[from..to],
            );
        }
        (self.seam, self.end) = (start, start);
        &mut self.bytes[..span.len()]
    }

    /// Takes the room up to `end` as filled with the converted block, and returns all up to there.
    pub(super) fn keep_block(&mut self, end: usize) -> &[u8] {
        self.end = end;
        &self.bytes[..end]
    }
}
