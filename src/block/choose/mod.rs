//! Choosing a coding for a block, from the bytes of its span alone.
//!
//! The codings know how to write and read themselves, and nothing of levels. Each module here finds
//! the parameters of one of them, and says how the strings inside it are coded. Choices go only down:
//!
//! 1. `repeats`: whether to copy, by `matches`;
//! 2. `direct`: if not, whether the bytes are numbers or text, for `fields`, `columns` and `contexts`, in
//!    `sections` where several arrays meet;
//! 3. `tables`: the codes for each string that those leave, with `parts` and `extension`.

mod direct;
mod glance;
mod repeats;
mod sections;

use super::columns::search as columns;
use super::contexts::search as contexts;
use super::effort::{Care, Effort};
use super::entropy::{self, cost, parts};
use super::fields::search::{self as fields, Winner};
use direct::Direct;
use repeats::Repeats;

use super::Level;
use super::bytes::Output;
use super::writer::store_unless_smaller;
use crate::kernel::Kernel;

/// A block that has been coded.
#[derive(Clone, Copy)]
pub(crate) struct Coded {
    /// How many bytes it stands for.
    pub(crate) size: usize,
    /// Whether it copies from earlier blocks of its span.
    pub(crate) copies: bool,
}

/// Codes blocks, and keeps its scratch memory from one to the next.
pub(crate) struct BlockEncoder {
    direct: Direct,
    repeats: Option<Repeats>,
    copied: usize,
}

impl BlockEncoder {
    pub(crate) fn new(kernel: Kernel, level: Level) -> Self {
        let effort = Effort::of(level);
        Self { direct: Direct::new(kernel, effort), repeats: effort.finder.map(Repeats::new), copied: 0 }
    }

    pub(crate) fn kernel(&self) -> Kernel {
        self.direct.writer.kernel
    }

    /// Appends the sequence of a block that begins at `span[start]`, which may copy from `span[..start]`.
    ///
    /// A span comes here in order, growing by at most [`super::MAX_SIZE`] bytes at a time. If it `may_wait`,
    /// the encoder may give `None`, to make a long block with the bytes that come next. A block may also end
    /// before `span` does, and the caller then calls again.
    pub(crate) fn encode(
        &mut self,
        span: &[u8],
        start: usize,
        _may_wait: bool,
        out: &mut Vec<u8>,
    ) -> Option<Coded> {
        let (block, out) = (&span[start..], &mut Output::new(out));
        let coded_start = out.len();
        if start == 0 {
            self.direct.memory = fields::Memory::default();
        }
        match &mut self.repeats {
            Some(repeats) => repeats.write(&mut self.direct, span, start, out),
            None => {
                let plan = self.direct.plan(block);
                self.direct.write(block, &plan, out);
            }
        }
        store_unless_smaller(block, coded_start, out);
        let is_matches = out.since(coded_start)[0] == super::kind::MATCHES;
        self.direct.found.take_if(|_| is_matches);
        let winner = match self.direct.found {
            Some(_) => Winner::Fields,
            None if is_matches => Winner::Matches,
            None => Winner::Other,
        };
        self.direct.memory.settle(winner, out.len() - coded_start, block.len());
        let strings = self.repeats.as_ref().filter(|_| is_matches).map(Repeats::strings);
        self.copied = strings.map_or(0, |strings| block.len() - strings.literals().len());
        Some(Coded { size: block.len(), copies: strings.is_some_and(|strings| strings.leave_the_block()) })
    }

    /// In plain words, the fields that the last block was coded as, if any.
    #[cfg(feature = "cli")]
    pub(crate) fn layout(&self) -> Option<String> {
        self.direct.found.map(|wording| wording.to_string())
    }

    /// How many bytes of the last block were coded as repeats.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only `huff analyze` asks"))]
    pub(crate) fn copied(&self) -> usize {
        self.copied
    }
}
