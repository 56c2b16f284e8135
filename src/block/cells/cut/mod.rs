//! Cutting text into cells. Any cut gives the same bytes back, so a cutter only has to be right most of the time.
//!
//! | cutter | values | a value's state | suits |
//! |---|---|---|---|
//! | `delimited` | what lies between delimiters | its place, among lines with as many cells | CSV, SQL dumps, access logs |
//! | `words` | words with a digit, and quoted strings if asked | the text before it: its last word, or all of its line | logs, JSON, XML |

mod delimited;
mod table;
mod words;

pub(super) use delimited::Delimited;
pub(super) use table::Table;
pub(super) use words::{Context, Words};

use crate::kernel::{Kernel, Piece, STRETCH};

#[derive(Clone, PartialEq, Eq, Debug)]
pub(super) enum Cutter {
    Delimited(Delimited),
    Words(Words),
}

impl Cutter {
    /// Cuts all of `text`, which is not empty.
    pub(super) fn cut(&self, kernel: Kernel, text: Text, table: &mut Table) {
        table.clear();
        match self {
            Self::Delimited(delimited) => delimited.cut(kernel, text, table),
            Self::Words(words) => words.cut(kernel, text, table),
        }
    }
}

/// Bytes with [`Text::PADDING`] more behind them, so that a word or a vector can be read at any place.
#[derive(Clone, Copy)]
pub(super) struct Text<'a>(&'a [u8]);

impl<'a> Text<'a> {
    pub(super) const PADDING: usize = 2 * STRETCH;

    /// All of `padded` but the padding.
    pub(super) fn new(padded: &'a [u8]) -> Self {
        debug_assert!(padded.len() >= Self::PADDING);
        Self(padded)
    }

    pub(super) fn prefix(self, len: usize) -> Self {
        Self(&self.0[..len.min(self.len()) + Self::PADDING])
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.0.len() - Self::PADDING
    }

    #[inline(always)]
    pub(super) fn bytes(self) -> &'a [u8] {
        &self.0[..self.len()]
    }

    #[inline(always)]
    pub(super) fn byte(self, at: usize) -> u8 {
        self.0[at]
    }

    #[inline(always)]
    pub(super) fn get(self, piece: Piece) -> &'a [u8] {
        &self.0[piece.range()]
    }

    #[inline(always)]
    pub(super) fn word(self, at: usize) -> u64 {
        u64::from_le_bytes(self.0[at..at + 8].try_into().expect("the range has this length"))
    }

    #[inline(always)]
    pub(super) fn stretch(self, at: usize) -> &'a [u8; STRETCH] {
        self.0[at..at + STRETCH].try_into().expect("the range has this length")
    }

    /// All the bytes that the padding allows from `at` on.
    #[inline(always)]
    pub(super) fn window(self, at: usize) -> &'a [u8; 2 * STRETCH] {
        self.0[at..at + Self::PADDING].try_into().expect("the range has this length")
    }

    /// Whether the `len` bytes at `a` and at `b` are the same. Both lie within the text.
    #[inline(always)]
    pub(super) fn same(self, kernel: Kernel, a: usize, b: usize, len: usize) -> bool {
        let mut done = 0;
        loop {
            let common = kernel.common_prefix(self.stretch(a + done), self.stretch(b + done));
            if done + common >= len {
                return true;
            } else if common < STRETCH {
                return false;
            }
            done += STRETCH;
        }
    }

    /// Hints that the bytes at `at` will soon be read.
    #[inline(always)]
    pub(super) fn prefetch(self, kernel: Kernel, at: usize) {
        crate::kernel::Text::new(kernel, self.0).prefetch(at);
    }

    /// A hash of the `len` bytes at `start`, which are under 8. It is even, and no other text has it.
    #[inline(always)]
    pub(super) fn short_hash(self, start: usize, len: usize) -> u64 {
        ((self.word(start) & !(u64::MAX << (8 * len % 64))) << 4 | (len as u64) << 1).wrapping_mul(MIXER)
    }

    /// A hash of any `len` bytes at `start`, whose top bits are the best.
    #[inline(always)]
    pub(super) fn hash(self, start: usize, len: usize) -> u64 {
        let mix = |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(MIXER);
        // Up to 24 bytes, the first, the middle and the last word cover all, and take no loop.
        let last = len.saturating_sub(8);
        let ends =
            self.word(start).wrapping_mul(MIXER) ^ self.word(start + last / 2).rotate_left(17) ^ len as u64;
        let mut long = mix(ends, self.word(start + last));
        if len > 24 {
            long = self.0[start + 8..start + last + 7]
                .as_chunks()
                .0
                .iter()
                .fold(long, |hash, word| mix(hash, u64::from_le_bytes(*word)));
        }
        std::hint::select_unpredictable(len < 8, self.short_hash(start, len), long | 1)
    }
}

const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
