//! A look at a few hundred places, to tell whether a block has repeats worth searching for.
//!
//! Near repeats show within a run of consecutive places. For far ones, every [`STRIDE`]th place of the
//! span is kept, and a run is as long as that: so a run that lies in a repeat meets one of them.

use super::Search;
use super::table::{Coverage, Table, hash, is_offset, mixer};
use crate::kernel::Text;

/// A prime, so that it does not keep step with records.
const STRIDE: usize = 251;

const RUNS: usize = 3;

const BITS: u32 = 15;

/// About what a match costs, in sixteenths of a bit.
const NEAR_PRICE: usize = 20 * 16;
const FAR_PRICE: usize = 40 * 16;

#[derive(Default)]
pub(crate) struct Probe {
    far: Table<1>,
    coverage: Coverage,
}

impl Probe {
    /// The least that a block must have.
    pub(crate) const MIN_SIZE: usize = 16 * 1024;

    pub(crate) fn start_span(&mut self) {
        self.coverage = Coverage::default();
    }

    /// What share of the sample's cost its repeats would save, in thousandths, if without them the
    /// block takes `rival_size` bytes. A search saves several times that. Also gives the offset of
    /// the last long repeat that it met. Runs of one value or sample are no gain on a rival that predicts.
    pub(crate) fn promise(
        &mut self,
        search: Search,
        rival_size: usize,
        counts_runs: bool,
    ) -> (usize, Option<u32>) {
        if let Some(bits) = self.coverage.outgrown(search.span.len(), BITS) {
            self.far.reset(bits);
        }
        let (text, places, mut far) =
            (Text::new(search.kernel, search.span), search.places(), self.far.view());
        let byte_price = (8 * 16 * rival_size).div_ceil(search.span.len() - search.start).max(1);
        let mut kept = self.coverage.advance(&places).start.next_multiple_of(STRIDE);
        let (mut saved, mut hint) = (0, None);
        for run in 1..=RUNS + 1 {
            let first = places.start + (places.len() - 2 * STRIDE) * run / RUNS;
            while kept < first.min(places.end) {
                far.put(hash(text, kept, mixer(8)), kept);
                kept += STRIDE;
            }
            if run > RUNS {
                break;
            }
            let (mut near, mut at) = ([0_u8; 1024], first);
            while at < first + STRIDE {
                let slot = &mut near[(hash(text, at, mixer(4)) >> 54) as usize];
                let source = first + usize::from(std::mem::replace(slot, (at - first) as u8));
                let [offset] = far.get(hash(text, at, mixer(8)), at);
                let len = |offset: usize| limited_match(text, at, offset, first + 2 * STRIDE);
                let is_run = || !counts_runs && (text.repeats(at + 4, 4, 4) || text.repeats(at + 6, 6, 4));
                if source < at && text.word(source) as u32 == text.word(at) as u32 && !is_run() {
                    let len = len(at - source).min(first + STRIDE - at);
                    saved += (len * byte_price).saturating_sub(NEAR_PRICE);
                    at += len.max(1);
                } else if is_offset(offset, at)
                    && !is_run()
                    && let len @ 8.. = len(offset as usize)
                {
                    let whole = len + text.whole_match_before(at, offset as usize, STRIDE);
                    hint = if whole > STRIDE / 2 { Some(offset) } else { hint };
                    // Of the short ones, only a few have a place that was kept.
                    let gain = (whole * byte_price).saturating_sub(FAR_PRICE);
                    saved += (4 * gain).min(STRIDE * byte_price);
                    at += len;
                } else {
                    at += 1;
                }
            }
        }
        (1000 * saved / (RUNS * STRIDE * byte_price), hint)
    }
}

fn limited_match(text: Text, at: usize, offset: usize, end: usize) -> usize {
    let bytes = text.bytes();
    bytes[at..end].iter().zip(&bytes[at - offset..]).take_while(|(a, b)| a == b).count()
}
