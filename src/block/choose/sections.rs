//! Where one array ends and the next begins.
//!
//! Whatever holds arrays, be it one file or a tar file of many, puts some text in front of each. So a
//! block of numbers is cut around its stretches of text.

use std::ops::Range;

use crate::kernel::{Kernel, STRIP};

/// Less than this between two stretches of text is too little for a layout of its own.
const MIN_GAP: usize = 2048;

/// More stretches than this are part of the records.
const MAX_STRETCHES: usize = 32;

pub(super) struct Section {
    pub(super) range: Range<usize>,
    pub(super) is_text: bool,
}

/// The sections of `block`, or none if it is all of one kind.
pub(super) fn find(kernel: Kernel, block: &[u8]) -> Vec<Section> {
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
