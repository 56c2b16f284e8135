//! Where one array ends and the next begins.
//!
//! Whatever holds arrays, be it one file or a tar file of many, puts some text in front of each. So a
//! block of numbers is cut around its stretches of text.

use std::ops::Range;

use super::arbiter;
use super::memory::Memory;
use crate::block::bid::{Bid, Block, Coding, Report};
use crate::block::columns::search::Columns;
use crate::block::effort::Effort;
use crate::block::entropy::Entropy;
use crate::block::fields::search::Fields;
use crate::block::split;
use crate::block::writer::Writer;
use crate::kernel::{Kernel, STRIP};

/// Less than this between two stretches of text is too little for a layout of its own.
const MIN_GAP: usize = 2048;

/// More stretches than this are part of the records.
const MAX_STRETCHES: usize = 32;

/// The sum of the sections' bids is seldom too high by more than one part in this many.
const DOUBT_PARTS: usize = 16;

/// Coding a block as a split, in which each section has a contest of its own.
pub(super) struct Sections {
    least_gain: usize,
}

impl Sections {
    pub(super) fn new(effort: Effort) -> Self {
        Self { least_gain: effort.least_gain }
    }
}

/// The codings for a section. The first is for text, and the others for numbers.
fn codings() -> [Box<dyn Coding>; 3] {
    [Box::new(Entropy), Box::new(Columns), Box::new(Fields::default())]
}

const COLUMNS: usize = 1;
const FIELDS: usize = 2;

impl Coding for Sections {
    fn bid<'a>(&'a mut self, writer: &mut Writer, block: &'a Block, _: usize) -> Option<Bid<'a>> {
        block.sample.lags?;
        let (mut sections, mut size, mut winners) = (Vec::new(), 0, Vec::new());
        for Section { range, is_text } in find(writer.kernel, block.bytes) {
            let (section, count) =
                (Block::new(writer, block.care, &block.bytes[range], 0), if is_text { 1 } else { 3 });
            let bid = |(index, mut coding): (usize, Box<dyn Coding>)| {
                Some((coding.bid(writer, &section, 0)?.size, index))
            };
            let (least, winner) = codings().into_iter().take(count).enumerate().filter_map(bid).min()?;
            size += least;
            winners.push(winner);
            sections.push((section, count));
        }
        // Columns lose next to nothing to one header. Fields are fitted to the data, and a header upsets them.
        let has_fields = winners.contains(&FIELDS);
        (has_fields || winners.iter().filter(|&&winner| winner == COLUMNS).count() > 1).then_some(())?;
        Some(Bid::new(size, size / DOUBT_PARTS, move |writer, _, out| {
            let (lens, mut layout) = (sections.iter().map(|(section, _)| section.bytes.len()), None);
            split::encode(writer, block.bytes, lens, out, |writer, index, _, out| {
                let ((section, count), memory) = (&sections[index], &mut Memory::default());
                let report = arbiter::write_best(
                    &mut codings()[..*count],
                    memory,
                    self.least_gain,
                    writer,
                    section,
                    out,
                );
                layout = report.layout.or(layout);
            });
            Report { layout, ..Report::default() }
        }))
    }
}

struct Section {
    range: Range<usize>,
    is_text: bool,
}

/// The sections of `block`, or none if it is all of one kind.
fn find(kernel: Kernel, block: &[u8]) -> Vec<Section> {
    let mut stretches: Vec<Range<usize>> = Vec::new();
    for start in kernel.strips_of_text(block) {
        match stretches.last_mut() {
            Some(last) if start < last.end + MIN_GAP => last.end = start + STRIP,
            _ => stretches.push(if start < MIN_GAP { 0 } else { start }..start + STRIP),
        }
    }
    if stretches.is_empty() || stretches.len() > MAX_STRETCHES {
        return Vec::new();
    }
    let (mut sections, mut done) = (Vec::new(), 0);
    for Range { start, end } in stretches {
        // A header ends in a little more text, or in padding.
        let is_header = |byte: &&u8| matches!(byte, 0 | b'\n' | b' '..=b'~');
        let padding = block[end..].iter().take(512).take_while(is_header).count();
        let end = if block.len() < end + MIN_GAP { block.len() } else { end + padding };
        sections.extend((done < start).then_some(Section { range: done..start, is_text: false }));
        sections.push(Section { range: start..end, is_text: true });
        done = end;
    }
    sections.extend((done < block.len()).then_some(Section { range: done..block.len(), is_text: false }));
    if sections.len() > 1 { sections } else { Vec::new() }
}
