//! The bid of LZ77: a probe says what matches may save, and the plan runs the level's match finder.

use crate::block::MAX_SIZE;
use crate::block::bid::{Bid, Block, Coding, Report};
use crate::block::bytes::Output;
use crate::block::calls;
use crate::block::contexts::search as contexts;
use crate::block::effort::{Care, Finder};
use crate::block::entropy::{self, cost};
use crate::block::matches::{self, Prices, Role, Strings};
use crate::block::writer::{Writer, store};
use crate::find::{Estimate, Ladder, Lazy, Paths, Probe, Quick, Search};

/// A shorter block cannot pay for the strings of its matches.
const MIN_SIZE: usize = 32;

/// Coding a block as matches and literals.
pub(in crate::block) struct Matches {
    probe: Probe,
    matcher: Matcher,
    estimate: Estimate,
    /// Machine code is searched with its addresses absolute. Positions stay the same, so the tables serve both forms.
    converted: calls::History,
}

impl Matches {
    pub(in crate::block) fn new(finder: Finder) -> Self {
        Self {
            probe: Probe::default(),
            matcher: Matcher::new(finder),
            estimate: Estimate::default(),
            converted: Default::default(),
        }
    }
}

/// A block that is too short to probe is taken to halve, so that it is always searched.
const UNPROBED: Estimate = Estimate { saving: 500, short_saving: 500, covered: 0, repeated: 0, copied: 0 };

/// How much more than the probe a search may find, since it has far more sources to copy from.
struct Shortfall {
    /// How many more times over it may make the probe's saving from short matches.
    repeats: usize,
    /// The most that this saves, in thousandths.
    most: usize,
}

/// By trial, on programs, databases and arrays.
const QUICK_SHORTFALL: Shortfall = Shortfall { repeats: 4, most: 550 };
const THOROUGH_SHORTFALL: Shortfall = Shortfall { repeats: 64, most: 700 };

/// The most that a bid saves by estimate and by measure, in thousandths. The memory could not scale a bid of nothing.
const MOST_SAVING: usize = 950;
const MOST_COPIED: usize = 995;

impl Coding for Matches {
    fn bid<'a>(&'a mut self, writer: &mut Writer, block: &'a Block, streak: usize) -> Option<Bid<'a>> {
        let Block { span, bytes, ref sample, care } = *block;
        let (kernel, start) = (writer.kernel, block.start());
        let mean_price = (sample.size as u64 * u64::from(cost::BYTE) / bytes.len() as u64) as u32;
        let search = Search {
            kernel,
            span,
            start,
            shortest: shortest_match(block),
            mean_price,
            hint: None,
            leads: &[],
        };
        self.probe.leads.clear();
        let prices = move || cost::of_each(kernel, &sample.counts);
        let mut is_stale = false;
        if span.len() < MIN_SIZE {
            return None;
        } else if bytes.len() < Probe::MIN_SIZE {
            self.estimate = UNPROBED;
        } else if streak == 0 || self.matcher.strings.literals().len() > bytes.len() / 2 {
            // While matches win and cover most of each block, the search needs neither an estimate nor leads.
            self.estimate = self.probe.estimate(search, &prices());
        } else {
            is_stale = true;
        }
        let Self { probe, matcher, estimate, converted } = self;
        let size = less(sample.size, estimate.saving.clamp(calls::search::saving(block), MOST_SAVING));
        let size = size.min(less(sample.size, estimate.copied.min(MOST_COPIED)));
        let least = least_size(size, estimate, care);
        let size = size.midpoint(least);
        Some(Bid::new(size, size - least, move |writer, _, out| {
            if streak == 0 {
                matcher.forget_statistics();
            }
            let filter = calls::search::find(kernel, block).filter(|_| {
                if is_stale {
                    *estimate = probe.estimate(search, &prices());
                }
                estimate.repeated < calls::search::MOST_REPEATED
            });
            let span = filter.map_or(span, |filter| filter.encode(kernel, converted, (span, start), out));
            matcher
                .find(Search { span, leads: &probe.leads, ..search }, estimate.covered * bytes.len() / 1000);
            matcher.write(writer, care, bytes.len(), out);
            let copied = bytes.len() - matcher.strings.literals().len();
            Report { needs_history: matcher.strings.leave_the_block(), copied, layout: None }
        }))
    }

    fn may_rest(&self) -> bool {
        false
    }

    fn start_span(&mut self) {
        self.probe.start_span();
        self.matcher.start_span();
        self.converted.forget();
    }
}

fn less(size: usize, thousandths: usize) -> usize {
    size * (1000 - thousandths) / 1000
}

/// The least that a search is likely to make of a block in which the probe left `size` bytes.
fn least_size(size: usize, estimate: &Estimate, care: Care) -> usize {
    let Shortfall { repeats, most } =
        if care == Care::Thorough { THOROUGH_SHORTFALL } else { QUICK_SHORTFALL };
    let size = (0..repeats).fold(size, |size, _| less(size, estimate.short_saving)).max(less(size, most));
    // The probe does not see how far a long repeat goes. If they are everywhere, next to nothing may be left:
    // a share r of repeats takes the size down by (1 − r²)².
    let everywhere = estimate.repeated * estimate.repeated / 1000;
    less(less(size, everywhere), everywhere)
}

/// A match pays once its bytes would cost more than its offset. Offsets grow with the span, and the
/// bytes of ASCII text are cheap. The lengths were found by trial.
fn shortest_match(block: &Block) -> usize {
    const SHORT_SPAN: usize = 16 * 1024;
    let (ascii, others) = block.sample.counts.split_at(128);
    let is_ascii = 7 * others.iter().sum::<u32>() <= ascii.iter().sum();
    match block.span.len() {
        ..=SHORT_SPAN if !block.sample.is_text => 4,
        MAX_SIZE.. if block.sample.is_text && is_ascii => 7,
        _ => 5,
    }
}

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
        self.forget_statistics();
        match &mut self.finder {
            State::Quick { quick, .. } => quick.start_span(),
            State::Narrow(lazy) => lazy.start_span(),
            State::Lazy(lazy) => lazy.start_span(),
            State::Wide(lazy) => lazy.start_span(),
            State::Priced { ladder, .. } => ladder.start_span(),
        }
    }

    /// Forgets what the last block's matches were like, and keeps the history.
    fn forget_statistics(&mut self) {
        match &mut self.finder {
            State::Quick { is_dense, .. } => *is_dense = false,
            State::Priced { prices, .. } => *prices = None,
            _ => {}
        }
    }

    /// Makes the optimal parse guess its prices anew.
    pub(in crate::block) fn forget_prices(&mut self) {
        if let State::Priced { prices, .. } = &mut self.finder {
            *prices = None;
        }
    }

    /// Finds the matches of a block, and leaves them in the strings. They should cover `expected` bytes or more.
    pub(in crate::block) fn find(&mut self, mut search: Search, expected: usize) {
        // A block comes again if a long block that was to replace it has lost, and must not find itself.
        if search.start < self.end {
            self.start_span();
        }
        search.hint = self.strings.open_offset().filter(|_| search.start > 0 && search.start == self.end);
        self.end = search.span.len();
        let (strings, block) = (&mut self.strings, &search.span[search.start..]);
        match &mut self.finder {
            State::Quick { quick, is_dense } => {
                let starts_dense = *is_dense && search.leads.is_empty();
                strings.collect(search, |sink| quick.find(search, starts_dense, sink));
                // The wrong search of the two can lose a third. Where matches are short and few, leaping speeds
                // up until it misses nearly all; where they are long, the dense search takes poor sources.
                let copied = block.len() - strings.literals().len();
                let was_wrong = match starts_dense {
                    true => copied > LONG_MEAN_LEN * strings.tokens().len(),
                    false => copied + block.len() / MISSED_PARTS < expected,
                };
                if was_wrong {
                    strings.collect(search, |sink| quick.find(search, !starts_dense, sink));
                }
                *is_dense = suits_dense(strings, search, *is_dense);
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

/// Matches of this mean length are twice as long as any that suit the dense search.
const LONG_MEAN_LEN: usize = 32;

/// Leaping must have missed one part in this many of the block, to be worth a second search.
const MISSED_PARTS: usize = 24;

/// Whether the dense search would be the quicker one for another block like this: where a match comes about
/// every two key lengths, and few have repeat offsets, to which it is blind.
fn suits_dense(strings: &Strings, search: Search, was_dense: bool) -> bool {
    // A change of finder loses some history, so it takes more to start than to go on.
    const HYSTERESIS_BYTES: usize = 3;
    const MATCHES_PER_REPEAT_OFFSET: usize = 4;
    let (count, len) = (strings.tokens().len(), search.span.len() - search.start);
    let spacing = 2 * search.shortest + if was_dense { HYSTERESIS_BYTES } else { 0 };
    count * spacing > len.max(Probe::MIN_SIZE) && MATCHES_PER_REPEAT_OFFSET * strings.recent_count() < count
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
