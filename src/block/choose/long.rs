//! Long blocks, for text that is a table.
//!
//! A table pays for its dictionaries and codes in each block, so it wants blocks of 1 MiB. The input comes in
//! *strides* of one short block. Cells bid for a stride against what the arbiter has made of it. If they win, a
//! *run* starts: the next strides wait, for as long as they go on with the same table, and are coded together.

use super::Coded;
use super::short::Short;
use crate::block::bid::Block;
use crate::block::bytes::Output;
use crate::block::cells::search::Cells;
use crate::block::effort::{Care, Effort, Finder};
use crate::block::sample::Sample;
use crate::block::{LONG_ALIGNMENT, MAX_LONG_SIZE, MAX_SIZE};

/// A bid that is below the rival needs no trial if it promises to save this many percent of the rival's size, and gets none under the
/// second figure. By trial: the model is seldom out by more.
const SURE_SAVING_PERCENT: usize = 33;
const LEAST_SAVING_PERCENT: usize = 12;

/// LZ77 leaves about one part in this many of prose.
const PROSE_PARTS: u64 = 3;

/// After cells have lost, they rest for this many strides that look the same.
const REST_STRIDES: usize = 32;

/// The rest ends sooner if the rival's size changes by this factor, as it does after the preamble of a log.
const SURPRISE: usize = 3;

/// A stride is a repeat of the history if the rival is expected to be smaller than cells by this factor. The
/// rival's bids are rough, and more so the further they are from the last block that it wrote.
const REPEAT_FACTOR: usize = 4;

/// Otherwise the rival is taken to need at least this many percent of what it needed for the run's first stride.
const HISTORY_PERCENT: usize = 75;

/// A shorter stride, as at the end of the input, joins its run unseen.
const MIN_JUDGED: usize = 8 * 1024;

/// What becomes of the bytes from a block's start on.
pub(super) enum Verdict {
    /// They wait for more.
    Wait,
    /// Their first stride is yet to be coded as a short block.
    Short,
    /// It has been.
    Written(Coded),
    /// This many have been written as cells.
    Cells(usize),
}

pub(super) struct Long {
    pub(super) cells: Cells,
    care: Care,
    run: Option<Run>,
    rest: Option<Rest>,
}

/// The stride that cells last lost on.
struct Rest {
    sample: Sample,
    start: usize,
    rival_size: usize,
}

impl Rest {
    /// Whether `block`, of which the short codings make `size` bytes, is too much the same for another try.
    fn covers(&self, block: &Block, size: usize) -> bool {
        let size = size * (MAX_SIZE / block.bytes.len());
        (self.start + 1..self.start + REST_STRIDES * MAX_SIZE).contains(&block.start())
            && self.sample.is_like(&block.sample)
            && size < SURPRISE * self.rival_size
            && self.rival_size < SURPRISE * size
    }
}

/// Strides of one table.
struct Run {
    /// The sample of the latest.
    sample: Sample,
    /// Where those that wait start and end, and what the short codings are expected to make of them.
    start: usize,
    end: usize,
    rival_size: usize,
    /// What they made of the first stride.
    first_rival_size: usize,
    /// What cells are expected to make of a stride.
    stride_size: usize,
    /// The first stride as a short block, for the case that the run's first long block disappoints.
    fallback: Option<(Coded, Vec<u8>)>,
}

impl Long {
    pub(super) fn new(effort: Effort, finder: Finder) -> Self {
        Self { cells: Cells::new(effort, finder), care: effort.care, run: None, rest: None }
    }

    /// The most that cells may leave of the rival's size, in percent, since they take longer.
    pub(super) fn handicap_percent(care: Care) -> usize {
        if care == Care::Thorough { 99 } else { 85 }
    }

    /// Whether the block at `start` belongs to a run.
    pub(super) fn expects(&self, start: usize) -> bool {
        self.run.as_ref().is_some_and(|run| run.start == start)
    }

    /// Lets cells bid for `block`, which `out` holds as `coded` from `at` on. If no more strides can follow, they
    /// may replace that. Otherwise they may take it away, and start a run.
    pub(super) fn contest(
        &mut self,
        short: &mut Short,
        (block, span): (&Block, &[u8]),
        may_wait: bool,
        (coded, at): (Coded, usize),
        out: &mut Output,
    ) -> Verdict {
        let (start, end, rival_size) = (block.start(), block.span.len(), out.len() - at);
        let is_last = end - start < MAX_SIZE || (end == span.len() && !may_wait);
        self.run = None;
        if start == 0 {
            self.rest = None;
        }
        self.rest.take_if(|rest| !rest.covers(block, rival_size));
        let Some(bid) = self.rest.is_none().then(|| self.cells.bid(short.writer.kernel, block)).flatten()
        else {
            return Verdict::Written(coded);
        };
        let percent = |percent: usize| rival_size * percent / 100;
        let to_beat = percent(Self::handicap_percent(self.care));
        let mut stride_size = bid.size.min(to_beat);
        let is_sure = !is_last
            && ((bid.saving > percent(SURE_SAVING_PERCENT) && bid.size < rival_size)
                || self.care == Care::Thorough);
        // Where the rival does better than on prose, free text is taken to do as much better.
        let text_size =
            bid.text.min((bid.text as u64 * rival_size as u64 * PROSE_PARTS / (end - start) as u64) as usize);
        let has_chance = bid.saving > percent(LEAST_SAVING_PERCENT) && text_size < to_beat;
        let wins = (has_chance || self.care == Care::Thorough)
            && (is_sure || {
                let margin = if is_last { rival_size - to_beat } else { rival_size };
                let size =
                    out.challenge(at, margin, |out| self.cells.write(&mut short.writer, block.bytes, out));
                stride_size = stride_size.min(size);
                // One stride pays for all the dictionaries, and a long block goes on to make the saving.
                (1..to_beat + if is_last { 0 } else { bid.saving.min(rival_size / 2) }).contains(&size)
            });
        if !wins {
            self.rest = Some(Rest { sample: block.sample.clone(), start, rival_size });
            return Verdict::Written(coded);
        } else if is_last {
            return Verdict::Cells(end - start);
        }
        let fallback = Some((coded, out.since(at).to_vec()));
        self.run = Some(Run {
            sample: block.sample.clone(),
            start,
            end,
            rival_size,
            first_rival_size: rival_size,
            stride_size,
            fallback,
        });
        out.set_len(at);
        self.go_on(short, span, may_wait, out)
    }

    /// Adds to the run the strides of `span` that go on with its table. Then writes its next block, unless that
    /// has room and `may_wait` for more.
    pub(super) fn go_on(
        &mut self,
        short: &mut Short,
        span: &[u8],
        may_wait: bool,
        out: &mut Output,
    ) -> Verdict {
        let Some(mut run) = self.run.take().filter(|run| run.end <= span.len()) else {
            return Verdict::Short;
        };
        let has_room = |run: &Run| run.end - run.start + MAX_SIZE <= MAX_LONG_SIZE;
        let mut has_changed = false;
        while run.end < span.len() && has_room(&run) && !has_changed {
            let block =
                Block::new(&short.writer, self.care, &span[..span.len().min(run.end + MAX_SIZE)], run.end);
            has_changed = !self.extends(&mut run, short, &block);
        }
        if may_wait && has_room(&run) && !has_changed {
            self.run = Some(run);
            return Verdict::Wait;
        }
        // Less than a stride may be better off with the history, and gets a contest of its own.
        let (size, at) = (run.end - run.start, out.len());
        if size < MAX_SIZE {
            return Verdict::Short;
        }
        self.cells.write(&mut short.writer, &span[run.start..run.end], out);
        let written = out.len() - at;
        if (1..run.rival_size.min(size - LONG_ALIGNMENT) * Self::handicap_percent(self.care) / 100)
            .contains(&written)
        {
            let stride_size = written / size.div_ceil(MAX_SIZE);
            self.run = (!has_changed).then_some(Run {
                start: run.end,
                rival_size: 0,
                stride_size,
                fallback: None,
                ..run
            });
            return Verdict::Cells(size);
        }
        out.set_len(at);
        self.rest = Some(Rest {
            sample: run.sample,
            start: run.start.saturating_sub(1),
            rival_size: run.first_rival_size,
        });
        run.fallback.map_or(Verdict::Short, |(coded, bytes)| {
            out.put(&bytes);
            Verdict::Written(coded)
        })
    }

    /// Adds `block` to the run, if it is more of the same table and no repeat of the history.
    fn extends(&self, run: &mut Run, short: &mut Short, block: &Block) -> bool {
        let (start, len) = (run.start, block.bytes.len());
        if len < MIN_JUDGED && run.end > start {
            run.rival_size += run.rival_size * (len / 64) / ((run.end - start) / 64).max(1);
        } else {
            if !run.sample.is_like(&block.sample) || !self.cells.goes_on(short.writer.kernel, block) {
                return false;
            }
            let rival_size = short.outlook(block);
            let for_this_len = |stride_size: usize| stride_size * (len / 1024) / (MAX_SIZE / 1024);
            if REPEAT_FACTOR * rival_size < for_this_len(run.stride_size) {
                return false;
            }
            let rival_size = rival_size.max(for_this_len(run.first_rival_size) * HISTORY_PERCENT / 100);
            (run.sample, run.rival_size) = (block.sample.clone(), run.rival_size + rival_size);
        }
        run.end += len;
        true
    }
}
