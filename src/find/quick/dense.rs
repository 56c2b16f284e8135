//! A search of every place, for data whose matches are short.
//!
//! A search that leaps waits for two cache misses and a mispredicted branch at each match. This one
//! takes a tile of places through each step in a loop of its own, in which nothing waits for anything.
//! That is more work, and takes less time where a match comes every dozen bytes.

use crate::find::found::Found;
use crate::find::table::{View, mixer};
use crate::find::{Batch, Search, Sink};
use crate::kernel::{STRETCH, Text};

const TILE: usize = 1024;

/// How many places are hashed between two bounds checks.
const GROUP: usize = 8;

#[inline(always)]
pub(super) fn find(search: Search, mut table: View<1>, sink: Sink) {
    let (kernel, places, mixer) = (search.kernel, search.places(), mixer(search.shortest));
    let (text, mut batch) = (Text::new(kernel, search.span), Batch::EMPTY);
    let (mut found, mut end) = (Found::new(&mut batch, sink), search.start);
    let (mut sources, mut lens, mut taken) = ([0_u32; TILE], [0_u8; TILE + 2], [0_u8; TILE]);
    // A bit for each place where a match is taken.
    let mut starts = [0_u8; TILE / 8 + 8];
    let least = search.shortest as u8;
    let mut first = places.start;
    while first + GROUP <= places.end {
        let count = TILE.min((places.end - first) / GROUP * GROUP);
        for (at, sources) in (first..).step_by(GROUP).zip(sources[..count].as_chunks_mut::<GROUP>().0) {
            let bytes: &[u8; GROUP + 7] = search.span[at..].first_chunk().expect("a word follows each place");
            for index in 0..GROUP {
                let word = u64::from_le_bytes(*bytes[index..].first_chunk().expect("the group has the word"));
                sources[index] = table.push(word.wrapping_mul(mixer), (at + index) as u32);
            }
        }

        text.short_matches(first, &sources[..count], &mut lens);
        lens[count..].fill(0);
        // A match is passed over if a better one starts just after it.
        for place in 0..TILE {
            let rival = lens[place + 1].max(lens[place + 2].saturating_sub(1)).max(least);
            taken[place] = if lens[place] >= rival { lens[place] } else { 0 };
        }

        for (lens, starts) in taken.as_chunks().0.iter().zip(starts.as_chunks_mut().0) {
            *starts = kernel.at_least(lens, 1).to_le_bytes();
        }

        let mut place = 0;
        while place < count {
            let ahead = starts[place % TILE / 8..].first_chunk().expect("a word of zeros follows the tile");
            let ahead = u64::from_le_bytes(*ahead) >> (place % 8);
            if ahead == 0 {
                place = (place + 56).min(count);
                continue;
            }
            place = (place + ahead.trailing_zeros() as usize) % TILE;
            let at = first + place;
            let (offset, mut len) = (at - sources[place] as usize, usize::from(taken[place]));
            if len == STRETCH {
                len += text.whole_match(at + STRETCH, offset);
            }
            let before = text.short_match_before(at, offset, at - end);
            found.push(at - before, before + len, offset);
            (place, end) = (place + len, at + len);
        }
        first += place;
    }
    found.finish();
}
