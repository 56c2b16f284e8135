//! Long blocks, for text that is a table.
//!
//! A table pays for its dictionaries and codes in each block, so it wants blocks of 1 MiB. The input comes in
//! *slices* of one short block. Cells bid for a slice against their *rival*, which is what the arbiter has made of
//! it. If they win, the next slices wait, for as long as they go on with the same table, and are coded together.

use std::ops::Range;

use super::short::Short;
use crate::block::bid::Block;
use crate::block::bytes::Output;
use crate::block::cells::search::{Cells, Forecast};
use crate::block::effort::{Care, Effort, Finder};
use crate::block::sample::Sample;
use crate::block::{LONG_ALIGNMENT, MAX_LONG_SIZE, MAX_SIZE};

/// A forecast that saves less than this many percent of the rival's size gets no trial. On real tables and logs
/// it has been 17 or more.
const LEAST_SAVING_PERCENT: usize = 12;

/// One that saves more than this many percent, and is below the rival in all, needs no trial.
const SURE_SAVING_PERCENT: usize = 33;

/// LZ77 leaves about one part in this many of prose.
const PROSE_PARTS: u64 = 3;

/// After cells have lost, they are not asked for this many bytes that look the same.
const REST: usize = 32 * MAX_SIZE;

/// They are asked sooner if the rival's size changes by this factor, as it does after the preamble of a log.
const SURPRISE_FACTOR: usize = 3;

/// A slice is a repeat of the history if the rival is expected to be smaller than cells by this factor. The
/// rival's bids are rough, and more so the further they are from the last block that it wrote.
const REPEAT_FACTOR: usize = 4;

/// Otherwise the rival is taken to need at least this many percent of what it needed for the table's first slice.
/// The levels between the default and the optimal parse take all of it, or they could lose a table that the default keeps.
const HISTORY_PERCENT: usize = 85;

/// A shorter slice, as at the end of the input, joins its table unseen.
const MIN_JUDGED: usize = 8 * 1024;

/// What becomes of the bytes from a block's start on.
pub(super) enum Verdict {
    /// They wait for more.
    Wait,
    /// This many have been written as cells.
    Cells(usize),
    /// Their first slice is, or is to be, a short block.
    Short,
}

pub(super) struct Long {
    pub(super) cells: Cells,
    effort: Effort,
    table: Option<Table>,
    loss: Option<Loss>,
    /// Where in the span the last long block ends.
    end: usize,
}

/// The table that cells are winning on.
struct Table {
    /// The sample of its latest slice.
    sample: Sample,
    /// Where in the span the slices that wait start and end, and what the rival is expected to make of them.
    start: usize,
    end: usize,
    rival_size: usize,
    /// What the rival made of its first slice, and what cells are expected to make of each.
    first_rival_size: usize,
    slice_size: usize,
    has_won: bool,
}

/// The slice that cells last lost on.
struct Loss {
    sample: Sample,
    /// The part of the span that this is taken to hold for.
    reach: Range<usize>,
    rival_size: usize,
}

impl Loss {
    /// Whether `block`, of which the rival makes `size` bytes, is too much the same for another try.
    fn covers(&self, block: &Block, size: usize) -> bool {
        let size = (size as u64 * MAX_SIZE as u64 / block.bytes.len() as u64) as usize;
        self.reach.contains(&block.start())
            && self.sample.is_like(&block.sample)
            && size < SURPRISE_FACTOR * self.rival_size
            && self.rival_size < SURPRISE_FACTOR * size
    }
}

impl Long {
    pub(super) fn new(effort: Effort, finder: Finder) -> Self {
        Self { cells: Cells::new(effort, finder), effort, table: None, loss: None, end: 0 }
    }

    /// Takes the block at `start` of `span`, if that goes on with a table.
    pub(super) fn resume(
        &mut self,
        short: &mut Short,
        span: &[u8],
        start: usize,
        may_wait: bool,
        out: &mut Output,
    ) -> Verdict {
        match self.table.take().filter(|table| table.start == start && table.end <= span.len()) {
            Some(table) => self.go_on(table, short, span, may_wait, out),
            None => {
                if start == 0 {
                    (self.loss, self.end) = (None, 0);
                }
                Verdict::Short
            }
        }
    }

    /// Lets cells bid for `block`, a slice of `span` that `out` holds as a short block from `at` on. If they win,
    /// that is taken away.
    pub(super) fn contest(
        &mut self,
        short: &mut Short,
        (block, span): (&Block, &[u8]),
        may_wait: bool,
        at: usize,
        out: &mut Output,
    ) -> Verdict {
        let (start, end, rival_size) = (block.start(), block.span.len(), out.len() - at);
        self.loss.take_if(|loss| !loss.covers(block, rival_size));
        let Some(forecast) =
            self.loss.is_none().then(|| self.cells.bid(short.writer.kernel, block)).flatten()
        else {
            return Verdict::Short;
        };
        self.loss = Some(Loss { sample: block.sample.clone(), reach: start..start + REST, rival_size });
        let to_beat = rival_size * self.effort.cells_percent / 100;
        if self.effort.care != Care::Thorough && !has_chance(forecast, rival_size, to_beat, end - start) {
            return Verdict::Short;
        }
        if end - start < MAX_SIZE || (end == span.len() && !may_wait) {
            // No more slices can follow, so this is an ordinary trial. The last rows of a long table share its gain.
            let margin = if start > 0 && start == self.end { 0 } else { rival_size - to_beat };
            out.challenge(at, margin, |out| self.cells.write(&mut short.writer, block.bytes, out));
            self.loss.take_if(|_| out.len() - at < rival_size);
            return if self.loss.is_none() { Verdict::Cells(end - start) } else { Verdict::Short };
        }
        let is_sure = forecast.saving > rival_size * SURE_SAVING_PERCENT / 100 && forecast.size < rival_size;
        let mut slice_size = forecast.size.min(to_beat);
        // The levels above the default take no short cut that could make them larger than it.
        if self.effort.is_default() && !is_sure {
            self.cells.write(&mut short.writer, block.bytes, out);
            let size = out.len() - at - rival_size;
            out.set_len(at + rival_size);
            // One slice pays for all the dictionaries, and a long block goes on to make the saving.
            if size == 0 || size >= to_beat + forecast.saving.min(rival_size / 2) {
                return Verdict::Short;
            }
            slice_size = slice_size.min(size);
        }
        let table = Table {
            sample: block.sample.clone(),
            start,
            end,
            rival_size,
            first_rival_size: rival_size,
            slice_size,
            has_won: false,
        };
        self.loss = None;
        // The short block stays until the long one is sure to replace it.
        let verdict = self.go_on(table, short, span, may_wait, out);
        if !matches!(verdict, Verdict::Short) {
            out.since(at).copy_within(rival_size.., 0);
            out.set_len(out.len() - rival_size);
        }
        verdict
    }

    /// Adds the slices of `span` that go on with `table`. Then writes its next block, unless that has room and
    /// `may_wait` for more.
    fn go_on(
        &mut self,
        mut table: Table,
        short: &mut Short,
        span: &[u8],
        may_wait: bool,
        out: &mut Output,
    ) -> Verdict {
        let has_room = |table: &Table| table.end - table.start + MAX_SIZE <= MAX_LONG_SIZE;
        let mut has_changed = false;
        while table.end < span.len() && has_room(&table) && !has_changed {
            let block = Block::new(
                &short.writer,
                self.effort.care,
                &span[..span.len().min(table.end + MAX_SIZE)],
                table.end,
            );
            has_changed = !self.extend(&mut table, short, &block);
        }
        if may_wait && has_room(&table) && !has_changed {
            self.table = Some(table);
            return Verdict::Wait;
        }
        // Less than a slice may be better off with the history, and gets a contest of its own.
        let (size, at) = (table.end - table.start, out.len());
        if size < MAX_SIZE {
            return Verdict::Short;
        }
        self.cells.write(&mut short.writer, &span[table.start..table.end], out);
        let written = out.len() - at;
        // The rival's size is a guess by now, so a table that has won once is not dropped for a narrow miss.
        let percent = if table.has_won { 100 } else { self.effort.cells_percent };
        if written == 0 || written >= table.rival_size.min(size - LONG_ALIGNMENT) * percent / 100 {
            out.set_len(at);
            let reach = table.start..if has_changed { table.end } else { table.start + REST };
            self.loss = Some(Loss { sample: table.sample, reach, rival_size: table.first_rival_size });
            return Verdict::Short;
        }
        self.end = table.end;
        let slice_size = written / size.div_ceil(MAX_SIZE);
        self.table = (!has_changed).then_some(Table {
            start: table.end,
            rival_size: 0,
            slice_size,
            has_won: true,
            ..table
        });
        Verdict::Cells(size)
    }

    /// Adds `block` to `table`, if it is more of the same and no repeat of the history.
    fn extend(&mut self, table: &mut Table, short: &mut Short, block: &Block) -> bool {
        let for_block =
            |slice_size: usize| (slice_size as u64 * block.bytes.len() as u64 / MAX_SIZE as u64) as usize;
        let is_between = !self.effort.is_default() && self.effort.care != Care::Thorough;
        let mut rival_size =
            for_block(table.first_rival_size) * if is_between { 100 } else { HISTORY_PERCENT } / 100;
        if block.bytes.len() >= MIN_JUDGED || table.end == table.start {
            if !table.sample.is_like(&block.sample)
                || !self.cells.goes_on(short.writer.kernel, &table.sample, block)
            {
                return false;
            }
            let outlook = short.outlook(block);
            if REPEAT_FACTOR * outlook < for_block(table.slice_size) {
                return false;
            }
            (table.sample, rival_size) = (block.sample.clone(), rival_size.max(outlook));
        }
        (table.end, table.rival_size) = (table.end + block.bytes.len(), table.rival_size + rival_size);
        true
    }
}

/// Whether cells may come below `to_beat` on `len` bytes.
fn has_chance(forecast: Forecast, rival_size: usize, to_beat: usize, len: usize) -> bool {
    // Where the rival does better than on prose, free text is taken to do as much better.
    let text_size =
        forecast.text.min((forecast.text as u64 * rival_size as u64 * PROSE_PARTS / len as u64) as usize);
    let promises =
        forecast.saving > rival_size * LEAST_SAVING_PERCENT / 100 || forecast.size < rival_size / 2;
    promises && text_size < to_beat
}
