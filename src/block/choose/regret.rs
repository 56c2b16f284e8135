//! How much the encoder's choices lose. `benches/regret.rs` is its command.

use super::{BlockEncoder, codings};
use crate::block::bid::{Block, Coding};
use crate::block::bytes::Output;
use crate::block::effort::Effort;
use crate::block::writer::Writer;
use crate::block::{Level, MAX_SIZE};
use crate::kernel::Kernel;

/// How much more the blocks of `data` take at `level` than if each had the least that any of the level's
/// codings gives when forced: 0.01 is 1% more.
pub fn regret(data: &[u8], level: Level) -> f64 {
    let (kernel, effort) = (Kernel::default(), Effort::of(level));
    let (mut encoder, mut forced) = (BlockEncoder::new(kernel, level), codings(effort));
    let (mut written, mut least, mut writer) = (0, 0, Writer::new(kernel));
    for span in data.chunks(effort.window) {
        forced.iter_mut().for_each(|coding| coding.start_span());
        for start in (0..span.len()).step_by(MAX_SIZE) {
            let (span, mut out) = (&span[..span.len().min(start + MAX_SIZE)], Vec::new());
            encoder.encode(span, start, false, &mut out);
            let block = Block::new(&writer, effort.care, span, start);
            let sizes = forced.iter_mut().filter_map(|coding| force(&mut **coding, &mut writer, &block));
            written += out.len();
            least += sizes.fold(out.len(), usize::min);
        }
    }
    written as f64 / least.max(1) as f64 - 1.0
}

/// What `coding` makes of `block`, unless it has no plan for it.
fn force(coding: &mut dyn Coding, writer: &mut Writer, block: &Block) -> Option<usize> {
    let (bid, mut out) = (coding.bid(writer, block, 0)?, Vec::new());
    (bid.plan)(writer, usize::MAX, &mut Output::new(&mut out));
    Some(out.len()).filter(|&size| size > 0)
}
