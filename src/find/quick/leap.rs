//! A greedy search that leaps over each match.
//!
//! The table holds mostly places near the edges of matches, where the data took a turn before. So
//! asking who else had the bytes around the *end* of a match often finds a source that goes further.

use crate::find::found::Found;
use crate::find::leads::Leads;
use crate::find::table::{View, hash, is_offset, mixer};
use crate::find::{Batch, Recent, Search, Sink};
use crate::kernel::Text;

/// After each 2 to the power of this many literals, the search takes longer strides.
const PATIENCE: u32 = 6;

/// How far before the end of a match its edge is hashed.
const EDGE: usize = 2;

#[inline(always)]
pub(super) fn find(search: Search, mut table: View<1>, sink: Sink) {
    let (text, places, mixer) =
        (Text::new(search.kernel, search.span), search.places(), mixer(search.shortest));
    let repeats = |at: usize, offset: usize| text.repeats(at, offset, 4);
    let mut batch = Batch::EMPTY;
    let mut found = Found::new(&mut batch, sink);
    let [mut last_offset, mut other_offset, _] = Recent::FIRST.0.map(|offset| offset as usize);
    last_offset = search.hint.map_or(last_offset, |hint| hint as usize);
    let (mut at, mut end, mut leads) = (places.start, search.start, Leads::new(search.leads));
    while at < places.end {
        let [candidate] = table.swap(hash(text, at, mixer), at);
        let (mut start, mut offset, mut len);
        if repeats(at + 1, last_offset) {
            (start, offset) = (at + 1, last_offset);
            if at - end >= 1 << PATIENCE {
                start -= text.whole_match_before(start, offset, start - end);
            }
            len = text.whole_match(start, offset);
        } else if is_offset(candidate, at) {
            let [next] = table.swap(hash(text, at + 1, mixer), at + 1);
            (start, offset) = (at, candidate as usize);
            len = text.whole_match(start, offset);
            if is_offset(next, at) && next != candidate {
                take_if_longer(text, (at + 1, next as usize), (&mut start, &mut offset, &mut len));
            }
            if len < 4 {
                at += 1;
                continue;
            }
            if start + len < places.end {
                let edge = start + len - EDGE;
                let [further] = table.get(hash(text, edge, mixer), edge);
                if is_offset(further, at) {
                    take_if_longer(text, (at + 2, further as usize), (&mut start, &mut offset, &mut len));
                }
            }
            let before = text.whole_match_before(start, offset, start - end);
            (start, len) = (start - before, len + before);
            other_offset = if offset == last_offset { other_offset } else { last_offset };
            last_offset = offset;
        } else {
            let next = at + 1 + ((at - end) >> PATIENCE);
            (at, last_offset) =
                leads.within(at, next).map_or((next, last_offset), |lead| (lead.at - 1, lead.offset));
            continue;
        }
        found.push(start, len, offset);
        (at, end) = (start + len, start + len);
        if at >= places.end {
            break;
        }
        table.put(hash(text, at - EDGE, mixer), at - EDGE);

        // Records often take turns between two sources.
        while at < places.end && repeats(at, other_offset) {
            (last_offset, other_offset) = (other_offset, last_offset);
            table.put(hash(text, at, mixer), at);
            end = at + text.whole_match(at, last_offset).max(4);
            found.push(at, end - at, last_offset);
            at = end;
        }
    }
    found.finish();
}

#[inline(always)]
fn take_if_longer(
    text: Text,
    (at, rival): (usize, usize),
    (start, offset, len): (&mut usize, &mut usize, &mut usize),
) {
    let rival_len = text.whole_match(at, rival);
    if rival_len > *len {
        (*start, *offset, *len) = (at, rival, rival_len);
    }
}
