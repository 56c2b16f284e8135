//! Whether a block is coded by its repeats.
//!
//! A search that loses takes far longer than the coding that wins, and the other way round. So a
//! probe decides whether to search, the result has to beat the direct coding, and the outcome of that
//! contest stands for the next blocks while they look the same.

use super::Care;
use super::direct::Direct;
use super::effort::Finder;
use super::glance::Glance;
use super::matches::Matcher;
use crate::block::bytes::Output;
use crate::block::matches::Strings;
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
    /// Matches won clearly, with this many thousandths of the block's size.
    Won {
        share: usize,
    },
    /// They lost clearly, though the probe promised this much.
    Lost {
        promise: usize,
    },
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
        let search = Search { kernel, span, start, shortest: if glance.is_text { 6 } else { 5 } };
        let is_thorough = direct.care() == Care::Thorough;

        let is_small = block.len() < Probe::MIN_SIZE;
        let was_won = matches!(self.verdict, Verdict::Won { .. });
        let mut plan = (!is_small && !was_won && !glance.is_text).then(|| direct.plan(block));
        let mut promise = 0;
        if !is_small && !was_won {
            let rival_size = plan.as_ref().map_or(glance.size, |plan| plan.size().min(glance.size));
            promise = self.probe.promise(search, rival_size);
            // Matches start from the bytes as they are, so they first have to make up for the rival's gain.
            let handicap = 1000 * (glance.size - rival_size) / glance.size.max(1);
            let disproved = if let Verdict::Lost { promise } = self.verdict { 2 * promise } else { 0 };
            if promise <= disproved.min(900).max(3 + handicap / 16) {
                let plan = plan.unwrap_or_else(|| direct.plan(block));
                return direct.write(block, &plan, out);
            }
        } else if span.len() < MIN_SIZE {
            let plan = direct.plan(block);
            return direct.write(block, &plan, out);
        }

        self.matcher.find(search);
        self.matcher.write(&mut direct.writer, &mut direct.pairs, direct.effort.care, out);
        let size = out.len() - coded_start;
        let share = 1000 * size / block.len();
        // On text the direct codings come close to one code, unless they try contexts.
        let beats_text =
            glance.is_text && (size + 32) * if is_thorough { 6 } else { 4 } < glance.size * 3 + 32 * 4;
        match self.verdict {
            Verdict::Won { share: known } if share.abs_diff(known) <= known / 4 + 8 && !is_thorough => return,
            _ if beats_text => return self.verdict = Verdict::Won { share },
            _ => {}
        }

        let plan = plan.take().unwrap_or_else(|| direct.plan(block));
        let rival_size = out.challenge(coded_start, 0, |out| direct.write(block, &plan, out));
        self.verdict = if 16 * size < 15 * rival_size {
            Verdict::Won { share }
        } else if size > rival_size + if is_thorough { rival_size / 8 } else { 0 } {
            Verdict::Lost { promise }
        } else {
            Verdict::Open
        };
    }
}
