//! Coding the pool: the text of a table that is neither a number nor a repeat of a whole value.

use crate::block::bytes::Output;
use crate::block::contexts::search as contexts;
use crate::block::effort::{Care, Finder};
use crate::block::entropy::{self, cost};
use crate::block::kind;
use crate::block::matches::search::Matcher;
use crate::block::writer::{Writer, store_unless_smaller};
use crate::find::Search;

/// A pool that is at most one part in this many of its block can afford a better match finder than its level's.
const SMALL_POOL_PARTS: usize = 8;

/// A shorter segment cannot pay for the strings of its matches.
const MIN_SIZE: usize = 64;

/// Values are short, and so are the matches among them.
const SHORTEST_MATCH: usize = 5;

pub(super) struct Segments {
    care: Care,
    /// For any pool, and for a small one or a thorough search.
    usual: Matcher,
    better: Matcher,
}

impl Segments {
    pub(super) fn new(care: Care, finder: Finder) -> Self {
        let (usual, better) = match finder {
            _ if care == Care::Thorough => (Finder::Quick, finder),
            Finder::Quick => (finder, finder),
            _ => (finder, Finder::Wide),
        };
        Self { care, usual: Matcher::new(usual), better: Matcher::new(better) }
    }

    /// Writes `pool[start..]`, which may copy from all before it. The whole pool is one of `parts` of its block.
    /// Says how many bytes it coded as matches.
    pub(super) fn write(
        &mut self,
        writer: &mut Writer,
        care: Care,
        pool: &[u8],
        start: usize,
        parts: usize,
        out: &mut Output,
    ) -> usize {
        let is_trial = care != self.care;
        let matcher = if care == Care::Thorough || (parts >= SMALL_POOL_PARTS && !is_trial) {
            &mut self.better
        } else {
            &mut self.usual
        };
        if start == 0 {
            matcher.start_span();
        }
        let (kernel, bytes, first) = (writer.kernel, &pool[start..], out.len());
        let counts = kernel.count(bytes);
        let plain_cost = cost::of_sequence(kernel, &counts);
        if bytes.len() >= MIN_SIZE {
            let mean_price = plain_cost / bytes.len() as u32;
            matcher.forget_prices();
            matcher.find(
                Search {
                    kernel,
                    span: pool,
                    start,
                    shortest: SHORTEST_MATCH,
                    mean_price,
                    hint: None,
                    leads: &[],
                },
                0,
            );
            matcher.write(writer, care, bytes.len(), out);
        }
        if care == Care::Thorough
            || out.len() == first
            || out.len() - first > (plain_cost / cost::BYTE) as usize
        {
            out.challenge(first, 0, |out| entropy::write(writer, care, bytes, out));
        }
        if care == Care::Thorough {
            let size = out.len() - first;
            out.challenge(first, 0, |out| contexts::write(writer, bytes, size, out));
        }
        store_unless_smaller(bytes, first, out);
        if out.since(first)[0] == kind::MATCHES { bytes.len() - matcher.strings.literals().len() } else { 0 }
    }
}
