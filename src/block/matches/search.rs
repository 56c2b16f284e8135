//! Running a level's match finder, and choosing a coding for each of its strings.

use crate::block::bytes::Output;
use crate::block::contexts::search as contexts;
use crate::block::effort::{Care, Finder};
use crate::block::entropy::{self, cost};
use crate::block::matches::{self, Prices, Role, Strings};
use crate::block::writer::{Writer, store};
use crate::find::{Ladder, Lazy, Paths, Quick, Search};

/// The finders of one level, with what they have learned of the span.
pub(in crate::block) struct Matcher {
    finder: State,
    pub(in crate::block) strings: Strings,
    /// Where the block of those strings ends.
    end: usize,
}

enum State {
    Quick { quick: Quick, is_dense: bool },
    Narrow(Lazy<2>),
    Lazy(Lazy<4>),
    Wide(Lazy<8>),
    Priced { ladder: Box<Ladder>, paths: Paths, prices: Option<Box<Prices>> },
}

impl Matcher {
    pub(in crate::block) fn new(finder: Finder) -> Self {
        let finder = match finder {
            Finder::Quick => State::Quick { quick: Quick::default(), is_dense: false },
            Finder::Narrow => State::Narrow(Lazy::default()),
            Finder::Lazy => State::Lazy(Lazy::default()),
            Finder::Wide => State::Wide(Lazy::default()),
            Finder::Priced => State::Priced { ladder: Box::default(), paths: Paths::default(), prices: None },
        };
        Self { finder, strings: Strings::default(), end: 0 }
    }

    pub(in crate::block) fn start_span(&mut self) {
        self.end = 0;
        match &mut self.finder {
            State::Quick { quick, is_dense } => {
                quick.start_span();
                *is_dense = false;
            }
            State::Narrow(lazy) => lazy.start_span(),
            State::Lazy(lazy) => lazy.start_span(),
            State::Wide(lazy) => lazy.start_span(),
            State::Priced { ladder, prices, .. } => {
                ladder.start_span();
                *prices = None;
            }
        }
    }

    /// Finds the matches of a block, and leaves them in the strings.
    pub(in crate::block) fn find(&mut self, mut search: Search) {
        let is_hinted = search.hint.is_some();
        // A long repeat goes on from the block before.
        search.hint = search
            .hint
            .or(self.strings.open_offset().filter(|_| search.start > 0 && search.start == self.end));
        self.end = search.span.len();
        let (strings, block) = (&mut self.strings, &search.span[search.start..]);
        match &mut self.finder {
            State::Quick { quick, is_dense } => {
                strings.collect(search, |sink| quick.find(search, *is_dense && !is_hinted, sink));
                // The dense search is blind to recent offsets. A change of finder costs some history,
                // so it takes more to start than to go on.
                let (count, spacing) =
                    (strings.tokens().len(), 2 * search.shortest + 3 * usize::from(*is_dense));
                *is_dense =
                    count * spacing > block.len().max(16 * 1024) && 4 * strings.recent_count() < count;
            }
            State::Narrow(lazy) => strings.collect(search, |sink| lazy.find(search, sink)),
            State::Lazy(lazy) => strings.collect(search, |sink| lazy.find(search, sink)),
            State::Wide(lazy) => strings.collect(search, |sink| lazy.find(search, sink)),
            State::Priced { ladder, paths, prices } => {
                ladder.gather(search);
                // Prices come from the block before, so the first block is parsed twice.
                let passes = 1 + usize::from(prices.is_none());
                let prices = prices.get_or_insert_with(|| Box::new(Prices::guess(search.kernel, block)));
                for _ in 0..passes {
                    strings.collect(search, |sink| paths.find(search, ladder, &**prices, sink));
                    **prices = Prices::of(search.kernel, strings);
                }
            }
        }
    }

    /// Writes the matches that were found last.
    pub(in crate::block) fn write(
        &self,
        writer: &mut Writer,
        care: Care,
        block_len: usize,
        out: &mut Output,
    ) {
        matches::encode(writer, &self.strings, out, |writer, role, string, out| match care {
            Care::Thorough => write_thoroughly(writer, string, out),
            _ => write_quickly(writer, role, toll(role, block_len), string, out),
        });
    }
}

/// What a code must be expected to save, in bytes, to be worth the time to build and read it. In a
/// small block each byte counts for more.
fn toll(role: Role, block_len: usize) -> usize {
    match (block_len < 16 * 1024, role) {
        (true, Role::Literals) => 0,
        (true, _) => 10,
        (false, _) => 48,
    }
}

fn write_quickly(writer: &mut Writer, role: Role, toll: usize, string: &[u8], out: &mut Output) {
    const SAMPLE: usize = 1024;
    let kernel = writer.kernel;
    let is_even = |sample: &[u8]| {
        cost::of_sample(kernel, &kernel.count(sample)) >= sample.len() as u32 * cost::BYTE / 64 * 63
    };
    let shortest = toll + if role == Role::Noisy { 128 } else { 56 };
    if string.len() < shortest
        || (role == Role::Noisy
            && string.len() > 2 * SAMPLE
            && is_even(&string[string.len() / 2..][..SAMPLE]))
    {
        return store(string, out);
    }
    if role == Role::Literals && string.len() > 96 * 1024 {
        return entropy::write(writer, Care::Quick, string, out);
    }
    let counts = kernel.count(string);
    let expected = (cost::of_sequence(kernel, &counts) / cost::BYTE) as usize;
    if expected + toll + string.len() / 24 > string.len() {
        return store(string, out);
    }
    // The nodes of a short string are too small to extend, unless they are very skewed.
    let care = if string.len() < 4096 && 4 * expected > string.len() { Care::Plain } else { Care::Quick };
    entropy::write_one(writer, care, string, &counts, out);
}

fn write_thoroughly(writer: &mut Writer, string: &[u8], out: &mut Output) {
    let start = out.len();
    store(string, out);
    // Each step up takes longer to decode, so it has to gain a little.
    out.challenge(start, 4 + string.len() / 128, |out| entropy::write(writer, Care::Quick, string, out));
    out.challenge(start, 8 + string.len() / 64, |out| entropy::write(writer, Care::Thorough, string, out));
    let size = out.len() - start;
    out.challenge(start, 32 + size / 8, |out| contexts::write(writer, string, size, out));
}
