//! Coding the blocks of a span, as its bytes come.

use crate::block::{BlockEncoder, Coded, LONG_ALIGNMENT, MAX_SIZE};
use crate::frame::header::{Header, Place, Role, VERSION};

/// A coded block whose header is still blank, since its place depends on all the blocks before it.
pub(super) struct Draft {
    /// Where the header goes in the buffer.
    pub at: usize,
    pub header: Header,
}

/// What follows the bytes that a [`Drafter`] is fed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Then {
    /// More of the same span, which a long block may wait for.
    #[default]
    More,
    /// More of the same span, but all so far has to be coded now.
    Flush,
    NextSpan,
    End,
}

/// What the encoder found in a block.
#[cfg(feature = "cli")]
pub(crate) struct Finding {
    pub size: usize,
    /// With its header.
    pub coded_size: usize,
    /// How many bytes are coded as matches, and in plain words the fields that they are coded as. Both are for a
    /// block that is no table.
    pub copied: usize,
    pub layout: Option<String>,
    pub table: Option<crate::block::table::Description>,
}

/// Cuts spans into blocks, and codes them.
pub(super) struct Drafter {
    pub encoder: BlockEncoder,
    /// How many bytes of the span are in drafts.
    drafted: usize,
    /// If present, each block adds to it.
    #[cfg(feature = "cli")]
    pub findings: Option<Vec<Finding>>,
}

impl Drafter {
    pub fn new(encoder: BlockEncoder) -> Self {
        Self {
            encoder,
            drafted: 0,
            #[cfg(feature = "cli")]
            findings: None,
        }
    }

    /// Appends a blank header and a body to `out` for each block that is ready, and gives `take` its draft.
    ///
    /// `span` is all of the span so far. So that the archive does not depend on the size of reads, it grows
    /// by [`MAX_SIZE`] bytes each time, and by less only where a flush, the span or the input ends.
    pub fn feed(
        &mut self,
        span: &[u8],
        then: Then,
        out: &mut Vec<u8>,
        mut take: impl FnMut(Draft, &mut Vec<u8>),
    ) {
        // The end of the input needs a header to mark it, even if no bytes are left for that block.
        let mut owes_last = then == Then::End;
        while self.drafted < span.len() || owes_last {
            let Some(mut draft) = self.draft(span, then == Then::More, out) else { break };
            draft.header.last = owes_last && self.drafted == span.len();
            owes_last &= !draft.header.last;
            take(draft, out);
        }
        if matches!(then, Then::NextSpan | Then::End) {
            self.drafted = 0;
        }
    }

    fn draft(&mut self, span: &[u8], may_wait: bool, out: &mut Vec<u8>) -> Option<Draft> {
        let (at, start) = (out.len(), self.drafted);
        out.extend_from_slice(&[0; Header::LEN]);
        let coded = match start < span.len() {
            true => self.encoder.encode(span, start, may_wait, out),
            false => Some(Coded { size: 0, copies: false }),
        };
        let Some(Coded { size, copies }) = coded else {
            out.truncate(at);
            return None;
        };
        self.drafted += size;
        let role = match copies {
            _ if start == 0 || size == 0 => Role::Opens,
            false => Role::Joins,
            true => Role::Copies,
        };
        let coded_size =
            (out.len() - at - Header::LEN).next_multiple_of(if size > MAX_SIZE { LONG_ALIGNMENT } else { 1 });
        out.resize(at + Header::LEN + coded_size, 0);
        #[cfg(feature = "cli")]
        if let Some(findings) = self.findings.as_mut().filter(|_| size > 0) {
            let (copied, layout, table) =
                (self.encoder.copied(), self.encoder.layout(), self.encoder.table());
            findings.push(Finding { size, coded_size: Header::LEN + coded_size, copied, layout, table });
        }
        let (place, checksum) =
            (Place::first(VERSION), self.encoder.kernel().crc32(&span[start..self.drafted]));
        Some(Draft { at, header: Header { place, size, coded_size, role, last: false, checksum } })
    }
}
