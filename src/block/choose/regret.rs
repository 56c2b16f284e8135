//! How much the encoder's choices lose. `benches/regret.rs` is its command.

use super::BlockEncoder;
use super::short::codings;
use crate::block::bid::{Block, Coding};
use crate::block::bytes::Output;
use crate::block::cells::search::Cells;
use crate::block::effort::Effort;
use crate::block::writer::Writer;
use crate::block::{Level, MAX_LONG_SIZE, MAX_SIZE, kind};
use crate::kernel::Kernel;

/// How much more `data` takes at `level` than if each block had the least that any of the level's codings gives
/// when forced: 0.01 is 1% more. Cells are forced on each 1 MiB, and count with their handicap on both sides.
pub fn regret(data: &[u8], level: Level) -> f64 {
    let (kernel, effort) = (Kernel::default(), Effort::of(level));
    let (mut encoder, mut forced, mut writer) =
        (BlockEncoder::new(kernel, level), codings(effort), Writer::new(kernel));
    let mut cells = effort.finder.map(|finder| Cells::new(effort, finder));
    let handicapped = |size: usize| size * 100 / effort.cells_percent;
    let (mut written, mut least) = (0, 0);
    for span in data.chunks(effort.window) {
        let (mut start, mut span_written, mut span_least) = (0, 0, 0);
        while start < span.len() {
            let mut out = Vec::new();
            start += encoder.encode(span, start, false, &mut out).expect("it may not wait").size;
            span_written += if out[0] == kind::CELLS { handicapped(out.len()) } else { out.len() };
        }
        forced.iter_mut().for_each(|coding| coding.start_span());
        for (first, long) in (0..).step_by(MAX_LONG_SIZE).zip(span.chunks(MAX_LONG_SIZE)) {
            let (mut short_size, mut out) = (0, Vec::new());
            for start in (first..first + long.len()).step_by(MAX_SIZE) {
                let block =
                    Block::new(&writer, effort.care, &span[..span.len().min(start + MAX_SIZE)], start);
                let sizes = forced.iter_mut().filter_map(|coding| force(&mut **coding, &mut writer, &block));
                short_size += sizes.fold(block.bytes.len() + 1, usize::min);
                if let Some(cells) = cells.as_mut().filter(|_| start == first)
                    && cells.bid(kernel, &block).is_some()
                {
                    cells.write(&mut writer, long, &mut Output::new(&mut out));
                }
            }
            span_least += if out.is_empty() { short_size } else { short_size.min(handicapped(out.len())) };
        }
        (written, least) = (written + span_written, least + span_least.min(span_written));
    }
    written as f64 / least.max(1) as f64 - 1.0
}

/// What `coding` makes of `block`, unless it has no plan for it.
fn force(coding: &mut dyn Coding, writer: &mut Writer, block: &Block) -> Option<usize> {
    let (bid, mut out) = (coding.bid(writer, block, 0)?, Vec::new());
    (bid.plan)(writer, usize::MAX, &mut Output::new(&mut out));
    Some(out.len()).filter(|&size| size > 0)
}
