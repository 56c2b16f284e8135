//! The pieces coding: a list of what a block borrows from far away, around a sequence for the *rest*.
//!
//! This is the list alone. The bytes are fetched by the frame, which has the base and the earlier output.

mod differences;

pub(crate) use differences::{add_differences, take_differences};

use super::bytes::{Input, Output};
use super::effort::Care;
use super::writer::Writer;
use super::{BlockDecoder, Fault, LONG_ALIGNMENT, MAX_SIZE, entropy, kind};
use crate::find::far::{Origin, Piece, Source};
use crate::kernel::Kernel;

/// With at most this many pieces, each string of the list fits a Huffman sequence.
pub(crate) const MAX_PIECES: usize = 8192;

/// A block has at most one piece for each this many bytes, which bounds a decoder's memory.
const BYTES_PER_PIECE: usize = 8;

/// The kind and the check.
const UNCHECKED_LEN: usize = 5;

/// A gap or a length of this much goes on in `numbers`.
const MORE: usize = 255;

/// The parts of a piece's mode.
mod mode {
    pub(super) const WIDTH: u8 = 3;
    pub(super) const WINDOW: u8 = 4;
    pub(super) const RANK_SHIFT: u32 = 3;
    pub(super) const CHANGED: u8 = 32;
}

/// The last four shifts, the latest first.
#[derive(Default)]
struct RecentShifts([i64; 4]);

impl RecentShifts {
    /// Brings the shift of this `rank` to the front or, if it is changed, a new one.
    fn take(&mut self, rank: usize, change: Option<i64>) -> i64 {
        let shift = self.0[rank].wrapping_add(change.unwrap_or(0));
        self.0[..=if change.is_some() { 3 } else { rank }].rotate_right(1);
        self.0[0] = shift;
        shift
    }
}

/// What is left of a block beside its copies.
#[derive(Clone, Copy)]
pub(crate) struct Rest<'a> {
    pub(crate) sequence: &'a [u8],
    pub(crate) len: usize,
    /// Whether it has the dictionary as its history, though its block starts a span.
    pub(crate) uses_dictionary: bool,
}

/// Whether `coded` has a list of pieces, and so a check of its own.
pub(crate) fn has_pieces(coded: &[u8]) -> bool {
    coded.first() == Some(&kind::PIECES)
}

/// Writes lists of pieces, and keeps its scratch memory between them.
pub(crate) struct PiecesEncoder {
    writer: Writer,
    strings: [Vec<u8>; 4],
}

impl PiecesEncoder {
    pub(crate) fn new(kernel: Kernel) -> Self {
        Self { writer: Writer::new(kernel), strings: Default::default() }
    }

    /// Appends the body of a block of `size` bytes, with any padding.
    pub(crate) fn encode(&mut self, pieces: &[Piece], rest: Rest, size: usize, out: &mut Vec<u8>) {
        self.take_apart(pieces);
        let start = out.len();
        {
            let out = &mut Output::new(out);
            out.put(&[kind::PIECES, 0, 0, 0, 0, u8::from(rest.uses_dictionary)]);
            [pieces.len(), self.strings[3].len(), rest.sequence.len()]
                .into_iter()
                .for_each(|size| out.put_size(size));
            for string in self.strings.iter().filter(|string| !string.is_empty()) {
                entropy::write(&mut self.writer, Care::Quick, string, out);
            }
            out.put(rest.sequence);
        }
        if size > MAX_SIZE {
            out.resize(start + (out.len() - start).next_multiple_of(LONG_ALIGNMENT), 0);
        }
        let (front, checked) = out[start..].split_at_mut(UNCHECKED_LEN);
        front[1..].copy_from_slice(&crc32fast::hash(checked).to_le_bytes());
    }

    fn take_apart(&mut self, pieces: &[Piece]) {
        self.strings.iter_mut().for_each(Vec::clear);
        let [modes, gaps, lens, numbers] = &mut self.strings;
        let (numbers, mut recent, mut end) = (&mut Output::new(numbers), RecentShifts::default(), 0);
        for piece in pieces {
            for (count, string) in [(piece.start - end, &mut *gaps), (piece.len - 1, &mut *lens)] {
                string.push(count.min(MORE) as u8);
                count.checked_sub(MORE).into_iter().for_each(|more| numbers.put_size(more));
            }
            let changes = recent.0.map(|shift| piece.origin.shift - shift);
            let rank = (0..changes.len()).min_by_key(|&rank| changes[rank].abs()).unwrap_or(0);
            let change = Some(changes[rank]).filter(|&change| change != 0);
            change.into_iter().for_each(|change| numbers.put_signed(change));
            recent.take(rank, change);
            let source = if piece.origin.source == Source::Window { mode::WINDOW } else { 0 };
            let changed = if change.is_some() { mode::CHANGED } else { 0 };
            modes
                .push(piece.width.max(1).ilog2() as u8 | source | (rank as u8) << mode::RANK_SHIFT | changed);
            end = piece.end();
        }
    }
}

impl BlockDecoder {
    /// Replaces `pieces` with those of a block of `size` bytes, and gives its rest. A block of any other
    /// kind is all rest.
    pub(crate) fn read_pieces<'a>(
        &mut self,
        coded: &'a [u8],
        size: usize,
        pieces: &mut Vec<Piece>,
    ) -> Result<Rest<'a>, Fault> {
        pieces.clear();
        if !has_pieces(coded) {
            return Ok(Rest { sequence: coded, len: size, uses_dictionary: false });
        }
        let input = &mut Input(coded);
        let check = &input.take(UNCHECKED_LEN)?[1..];
        Fault::unless(crc32fast::hash(input.0).to_le_bytes() == check, "its coded bytes fail their check")?;
        let primed = input.byte()?;
        Fault::unless(primed <= 1, "its pieces have an impossible mode")?;
        let (count, numbers_len) = (input.size(size.div_ceil(BYTES_PER_PIECE))?, input.size(size)?);
        let sequence_len = input.size(coded.len())?;

        let mut strings = vec![0; 3 * count + numbers_len];
        let (lists, numbers) = strings.split_at_mut(3 * count);
        for string in lists.chunks_mut(count.max(1)).chain([numbers]).filter(|string| !string.is_empty()) {
            self.unlisted_sequence(input, string)?;
        }
        put_together(&strings, count, size, pieces)?;

        let len = size - pieces.iter().filter(|piece| piece.is_copy()).map(|piece| piece.len).sum::<usize>();
        let sequence = input.take(sequence_len)?;
        let most_padding = if size > MAX_SIZE { LONG_ALIGNMENT - 1 } else { 0 };
        let is_padding = input.0.len() <= most_padding && input.0.iter().all(|&byte| byte == 0);
        Fault::unless(is_padding && (len > 0 || sequence.is_empty()), "coded bytes are left over")?;
        Ok(Rest { sequence, len, uses_dictionary: primed == 1 })
    }

    /// As [`Self::describe`], for a block that may have pieces.
    #[cfg(feature = "cli")]
    pub(crate) fn describe_pieces(&mut self, coded: &[u8], size: usize) -> Result<String, Fault> {
        let mut pieces = Vec::new();
        let Rest { sequence, len, .. } = self.read_pieces(coded, size, &mut pieces)?;
        let rest = if len > 0 { self.describe(sequence, len, 0)? } else { "none".to_owned() };
        if pieces.is_empty() {
            return Ok(rest);
        }
        let percent = 100 * pieces.iter().map(|piece| piece.len).sum::<usize>() / size;
        Ok(format!("pieces({} for {percent}% of the bytes, rest {rest})", pieces.len()))
    }
}

/// Makes `count` pieces from the four strings, which lie end to end.
fn put_together(strings: &[u8], count: usize, size: usize, pieces: &mut Vec<Piece>) -> Result<(), Fault> {
    let (mut numbers, mut recent, mut end) = (Input(&strings[3 * count..]), RecentShifts::default(), 0);
    for index in 0..count {
        let [mode, gap, len] = [0, 1, 2].map(|string| strings[string * count + index]);
        let mut whole = |byte: u8| {
            if usize::from(byte) == MORE {
                numbers.size(size).map(|more| MORE + more)
            } else {
                Ok(byte.into())
            }
        };
        let (start, len) = (end + whole(gap)?, 1 + whole(len)?);
        let change = if mode & mode::CHANGED == 0 { None } else { Some(numbers.signed()?) };
        let shift = recent.take(usize::from(mode >> mode::RANK_SHIFT & 3), change);
        let source = if mode & mode::WINDOW == 0 { Source::Base } else { Source::Window };
        let width = [0, 2, 4, 8][usize::from(mode & mode::WIDTH)];
        let is_possible = width == 0 || source == Source::Base && len.is_multiple_of(width);
        Fault::unless(mode < 2 * mode::CHANGED && is_possible, "its pieces have an impossible mode")?;
        end = start + len;
        Fault::unless(end <= size, "a piece ends past its block")?;
        pieces.push(Piece { start, len, origin: Origin { source, shift }, width });
    }
    Fault::unless(numbers.0.is_empty(), "coded bytes are left over")
}
