//! Whether a block is coded by its repeats.
//!
//! A search that loses takes far longer than the coding that wins, and the other way round. So a
//! probe decides whether to search, the result has to beat the direct coding, and the outcome of that
//! contest stands for the next blocks while they look the same.

use super::Care;
use super::direct::{Direct, Plan};
use super::glance::Glance;
use crate::block::MAX_SIZE;
use crate::block::bytes::Output;
use crate::block::effort::Finder;
use crate::block::matches::Strings;
use crate::block::matches::search::Matcher;
use crate::find::{Probe, Search};

/// A shorter block cannot pay for the strings of its matches.
const MIN_SIZE: usize = 32;

pub(super) struct Repeats {
    matcher: Matcher,
    probe: Probe,
    verdict: Verdict,
}

/// How the last contest in this span went.
#[derive(Clone, Copy)]
enum Verdict {
    Open,
    /// Matches won clearly, in a block that looked like this.
    Won(Outcome),
    /// They lost clearly, though the probe promised this much.
    Lost(usize),
}

#[derive(Clone, Copy)]
struct Outcome {
    is_text: bool,
    /// The size with one code and with matches, in thousandths of the block's.
    shares: [usize; 2],
}

impl Outcome {
    fn is_like(self, other: Self) -> bool {
        let ([plain, matches], [other_plain, other_matches]) = (self.shares, other.shares);
        self.is_text == other.is_text
            && plain.abs_diff(other_plain) <= 16 + plain / 8
            && matches.abs_diff(other_matches) <= 8 + matches / 4
    }
}

impl Repeats {
    pub(super) fn new(finder: Finder) -> Self {
        Self { matcher: Matcher::new(finder), probe: Probe::default(), verdict: Verdict::Open }
    }

    /// The strings of the last block that was searched.
    pub(super) fn strings(&self) -> &Strings {
        &self.matcher.strings
    }

    /// Writes the block `span[start..]` by matches or directly.
    pub(super) fn write(&mut self, direct: &mut Direct, span: &[u8], start: usize, out: &mut Output) {
        if start == 0 {
            self.matcher.start_span();
            self.probe.start_span();
            self.verdict = Verdict::Open;
        }
        let (kernel, block, coded_start) = (direct.writer.kernel, &span[start..], out.len());
        let glance = Glance::at(kernel, block);
        let mut search =
            Search { kernel, span, start, shortest: shortest_match(glance, span.len()), hint: None };

        let (mut plan, mut promise) = (None, 0);
        let is_worth_a_search = match self.verdict {
            _ if block.len() < Probe::MIN_SIZE => span.len() >= MIN_SIZE,
            Verdict::Won(known) if known.is_text && glance.is_text => true,
            verdict => {
                let rival_size = plan.insert(direct.plan(block)).size_for_repeats().min(glance.size);
                // Matches start from the bytes as they are, so they first have to make up for the rival's gain.
                let handicap = 1000 * (glance.size - rival_size) / glance.size.max(1);
                (promise, search.hint) = self.probe.promise(search, rival_size, handicap < 200);
                let least = 3 + handicap / 6;
                match verdict {
                    Verdict::Won(_) => true,
                    Verdict::Open => promise > least,
                    Verdict::Lost(disproved) => promise > (2 * disproved).clamp(least, 900),
                }
            }
        };
        if !is_worth_a_search {
            let plan = plan.unwrap_or_else(|| direct.plan(block));
            return direct.write(block, &plan, out);
        }
        self.matcher.find(search);
        self.matcher.write(&mut direct.writer, direct.effort.care, block.len(), out);
        self.verdict = Contest { block, glance, coded_start, promise }.hold(self.verdict, direct, plan, out);
    }
}

/// A block whose matches have been written, from `coded_start` on.
struct Contest<'a> {
    block: &'a [u8],
    glance: Glance,
    coded_start: usize,
    promise: usize,
}

impl Contest<'_> {
    /// Lets the direct coding replace the matches, unless it plainly would not.
    fn hold(self, last: Verdict, direct: &mut Direct, plan: Option<Plan>, out: &mut Output) -> Verdict {
        let Self { block, glance, coded_start, promise } = self;
        let (size, is_quick) = (out.len() - coded_start, direct.care() != Care::Thorough);
        let outcome = Outcome {
            is_text: glance.is_text,
            shares: [glance.size, size].map(|size| 1000 * size / block.len()),
        };
        let is_familiar = is_quick && matches!(last, Verdict::Won(known) if known.is_like(outcome));
        // Parts, extensions and contexts gain more than an estimate knows of, but not this much.
        let is_far_below = |estimate: usize| match (is_quick, glance.is_text) {
            _ if block.len() < Probe::MIN_SIZE => false,
            (true, true) => 3 * size < 2 * estimate,
            (true, false) | (false, true) => 2 * size < estimate,
            (false, false) => false,
        };
        if plan.is_none() && glance.is_text {
            if is_familiar {
                return last;
            }
            // A small text has too little for any other coding to gain on one code and its header,
            // unless it is skewed enough for extensions.
            let is_skewed = 4 * glance.size < block.len();
            let is_small_text = block.len() < Probe::MIN_SIZE && glance.has_words;
            if is_quick && is_small_text && !is_skewed && size < glance.size + 16 {
                return Verdict::Open;
            }
        }

        let plan = plan.unwrap_or_else(|| direct.plan(block));
        let estimate = plan.size().min(glance.size);
        if is_familiar && size < estimate {
            return last;
        }
        let rival_size = match is_far_below(estimate) {
            true => estimate,
            false => out.challenge(coded_start, 0, |out| direct.write(block, &plan, out)),
        };
        if 16 * size < 15 * rival_size {
            Verdict::Won(outcome)
        } else if size > rival_size + if is_quick { 0 } else { rival_size / 16 } {
            Verdict::Lost(promise)
        } else {
            Verdict::Open
        }
    }
}

/// A match pays once its bytes would cost more than its offset. Offsets grow with the span, and the
/// bytes of plain text are cheap.
fn shortest_match(glance: Glance, span_len: usize) -> usize {
    match span_len {
        ..=0x4000 if !glance.is_text => 4,
        MAX_SIZE.. if glance.is_text && glance.is_ascii => 7,
        _ => 5,
    }
}
