//! Reading values as numbers. A number is taken only as far as its pattern would print the very same bytes, and
//! the text around it is the value's *form*. So `007`, `+1`, `-0` and `1.50` come back as they were.

use crate::block::cells::Form;
use crate::block::cells::cut::Text;
use crate::block::cells::index::Index;
use crate::block::cells::pattern::{MAX_WIDTH, POWERS, Pattern};
use crate::kernel::{Kernel, Piece, STRETCH};

#[derive(Clone)]
pub(super) struct Reader {
    pub(super) pattern: Pattern,
    /// How many runs of digits come before the number.
    pub(super) skipped: usize,
    /// A typical value, whose form is tried first.
    pub(super) typical: Piece,
}

/// A list that has been read: its forms in the order that they first come, and each row's pick of those.
pub(super) struct Reading {
    pub(super) forms: Vec<Form>,
    pub(super) picks: Vec<u32>,
    pub(super) integers: Vec<i64>,
}

impl Reader {
    pub(super) fn read(&self, kernel: Kernel, text: Text, values: &[Piece]) -> Reading {
        kernel.specialised(
            #[inline(always)]
            |kernel| {
                let usual = self.locate(text, self.typical).0;
                match Plain::of(&self.pattern, text, usual) {
                    Some(plain) if plain.places == 0 => self.read_with(
                        kernel,
                        text,
                        usual,
                        values,
                        #[inline(always)]
                        |value| plain.read::<false>(kernel, text, value),
                    ),
                    Some(plain) => self.read_with(
                        kernel,
                        text,
                        usual,
                        values,
                        #[inline(always)]
                        |value| plain.read::<true>(kernel, text, value),
                    ),
                    None => self.read_with(kernel, text, usual, values, |_| None),
                }
            },
        )
    }

    /// `read_usual` gives the integer of most values that have the `usual` form, and is quick.
    #[inline(always)]
    fn read_with(
        &self,
        kernel: Kernel,
        text: Text,
        usual: Form,
        values: &[Piece],
        read_usual: impl Fn(Piece) -> Option<i64>,
    ) -> Reading {
        let (mut picks, mut integers, mut count) = (vec![0; values.len()], vec![0; values.len()], 0);
        let mut forms = Forms { index: Index::default(), forms: Vec::new(), usual, usual_pick: None };
        let mut row = 0;
        while let Some(&value) = values.get(row) {
            text.prefetch(kernel, values.get(row + PREFETCHED).map_or(0, |later| later.start()));
            let (pick, integer) = self.read_any(kernel, text, value, &mut forms);
            (picks[row], integers[count]) = (pick, integer.unwrap_or(0));
            (row, count) = (row + 1, count + usize::from(integer.is_some()));
            // Where forms vary, the next value is unlikely to have the usual one either.
            if forms.usual_pick == Some(pick) {
                let mut read = 0;
                for (integer, &value) in integers[count..].iter_mut().zip(&values[row..]) {
                    text.prefetch(
                        kernel,
                        values.get(row + read + PREFETCHED).map_or(0, |later| later.start()),
                    );
                    let Some(found) = read_usual(value) else { break };
                    (*integer, read) = (found, read + 1);
                }
                if pick > 0 {
                    picks[row..row + read].fill(pick);
                }
                (row, count) = (row + read, count + read);
            }
        }
        integers.truncate(count);
        Reading { forms: forms.forms, picks, integers }
    }

    /// The pick of a value's form, and its integer.
    #[inline(always)]
    fn read_any(&self, kernel: Kernel, text: Text, value: Piece, forms: &mut Forms) -> (u32, Option<i64>) {
        let (before, after) = (forms.usual.before, forms.usual.after.unwrap_or_default());
        let (start, end) = (value.start() + before.len(), value.start() + value.len());
        let starts_as_usual = start < end
            && (before.len() == 0 || text.same(kernel, before.start(), value.start(), before.len()));
        let (form, integer) =
            match if starts_as_usual { parse(&self.pattern, text, start, end) } else { None } {
                Some((integer, at))
                    if at + after.len() == end
                        && (after.len() == 0 || text.same(kernel, after.start(), at, after.len())) =>
                {
                    if forms.usual_pick.is_none() {
                        forms.usual_pick =
                            Some(forms.pick(kernel, text, Form { before, after: Some(after) }));
                    }
                    return (forms.usual_pick.unwrap_or(0), Some(integer));
                }
                Some((integer, at)) => (Form { before, after: Some(Piece::new(at, end - at)) }, integer),
                None => self.locate(text, value),
            };
        (forms.pick(kernel, text, form), form.after.map(|_| integer))
    }

    /// The form of any value, and its integer if it has one.
    #[inline(never)]
    fn locate(&self, text: Text, value: Piece) -> (Form, i64) {
        let (bytes, end) = (text.get(value), value.start() + value.len());
        let number = digit_runs(bytes).nth(self.skipped).and_then(|run| {
            // Zeros that the pattern would not print, and the sign of a zero, go to the form.
            let spare_zeros = bytes[run.start..]
                .iter()
                .take(run.len().saturating_sub(self.pattern.width))
                .take_while(|&&digit| digit == b'0')
                .count();
            let has_sign = spare_zeros == 0 && bytes[..run.start].ends_with(b"-");
            let mut starts = has_sign.then(|| run.start - 1).into_iter().chain([run.start + spare_zeros]);
            starts.find_map(|start| Some((start, parse(&self.pattern, text, value.start() + start, end)?)))
        });
        match number {
            Some((start, (integer, at))) => (
                Form { before: Piece::new(value.start(), start), after: Some(Piece::new(at, end - at)) },
                integer,
            ),
            None => (Form { before: value, after: None }, 0),
        }
    }
}

struct Forms {
    index: Index,
    forms: Vec<Form>,
    /// That of the typical value, and its pick once a value has had it.
    usual: Form,
    usual_pick: Option<u32>,
}

impl Forms {
    #[inline(always)]
    fn pick(&mut self, kernel: Kernel, text: Text, form: Form) -> u32 {
        let (before, after) = (form.before, form.after.unwrap_or_default());
        let hash =
            text.hash(before.start(), before.len()).rotate_left(7) ^ text.hash(after.start(), after.len());
        let Self { index, forms, .. } = self;
        let number = index.number(
            hash,
            forms.len(),
            #[inline(always)]
            |number| {
                let (known, known_after) = (forms[number], forms[number].after.unwrap_or_default());
                (known.before.len(), known.after.map(Piece::len))
                    == (before.len(), form.after.map(Piece::len))
                    && text.same(kernel, known.before.start(), before.start(), before.len())
                    && text.same(kernel, known_after.start(), after.start(), after.len())
            },
        );
        if number == forms.len() {
            forms.push(form);
        }
        number as u32
    }
}

pub(super) fn digit_runs(bytes: &[u8]) -> impl Iterator<Item = std::ops::Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + bytes[end..].iter().position(u8::is_ascii_digit)?;
        end = start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        Some(start..end)
    })
}

/// The values of a column lie far apart, so each is asked for this many rows before it is read.
const PREFETCHED: usize = 12;

/// An integer or a decimal of up to 8 places, with up to 8 bytes of text on either side: what most numbers are.
#[derive(Clone, Copy)]
struct Plain {
    places: usize,
    kept: usize,
    separator: u8,
    /// The text before and after, with the bits that it fills, and its length.
    affixes: [(u64, u64, usize); 2],
}

impl Plain {
    fn of(pattern: &Pattern, text: Text, form: Form) -> Option<Self> {
        let places = pattern.places().filter(|&places| places <= 8 && pattern.width == 1)?;
        let pieces =
            Some([form.before, form.after?]).filter(|pieces| pieces.iter().all(|piece| piece.len() <= 8))?;
        let affixes = pieces.map(|piece| {
            let mask = !u64::MAX.unbounded_shl(8 * piece.len() as u32);
            (text.word(piece.start()) & mask, mask, piece.len())
        });
        Some(Self {
            places,
            kept: pattern.kept,
            separator: pattern.later.first().map_or(0, |run| run.separator),
            affixes,
        })
    }

    /// The integer of `value`, if all of it fits. It has one branch on the data, besides that for long integers.
    #[inline(always)]
    fn read<const HAS_PLACES: bool>(&self, kernel: Kernel, text: Text, value: Piece) -> Option<i64> {
        /// The longest value, which keeps all that is read within the window.
        const LONGEST: usize = STRETCH - 1;
        let window: &[u8; 2 * STRETCH] = text.window(value.start());
        let word = |at: usize| {
            u64::from_le_bytes(*window[at % STRETCH..].first_chunk().expect("the window has room"))
        };
        let [(before, before_mask, before_len), (after, after_mask, after_len)] = self.affixes;
        let end = value.len().wrapping_sub(after_len);
        let is_negative = window[before_len % STRETCH] == b'-';
        let start = before_len + usize::from(is_negative);
        let others =
            !kernel.within(window.first_chunk().expect("it is longer"), b'0', b'9') | 1 << (end % STRETCH);
        let whole = (others >> (start % STRETCH)).trailing_zeros() as usize;
        let point = start + whole;
        let mut fits =
            (end <= LONGEST) & (point <= end) & (whole > 0) & ((whole == 1) | (word(start) as u8 != b'0'));
        if before_len + after_len > 0 {
            fits &= (word(0) & before_mask == before) & (word(end) & after_mask == after);
        }
        let mut total = if whole <= 8 {
            eight_digits(word(start) << (64_usize.wrapping_sub(8 * whole) % 64))
        } else {
            fits &= whole + self.places <= 16;
            eight_digits(word(start) << (128_usize.wrapping_sub(8 * whole) % 64)) * POWERS[8]
                + eight_digits(word(point - 8))
        };
        if HAS_PLACES {
            let shown = end.saturating_sub(point + 1);
            let is_whole = (window[point % STRETCH] == self.separator)
                & (shown > 0)
                & ((others >> 1 >> (point % STRETCH)).trailing_zeros() as usize == shown);
            let is_trimmed = (shown == self.kept)
                | ((shown > self.kept) & (window[end.wrapping_sub(1) % STRETCH] != b'0'));
            fits &= ((point == end) | is_whole) & (shown <= self.places) & is_trimmed;
            let fraction = word(point + 1) & !u64::MAX.unbounded_shl((shown as u32).wrapping_mul(8));
            total = total
                .wrapping_mul(POWERS[self.places % 16])
                .wrapping_add(eight_digits(fraction << ((64 - 8 * self.places) % 64)));
        } else {
            fits &= point == end;
        }
        let total = total as i64;
        (fits & (total >= i64::from(is_negative))).then_some(std::hint::select_unpredictable(
            is_negative,
            total.wrapping_neg(),
            total,
        ))
    }
}

/// The integer that `pattern` prints as the text from `start` on, and where that ends, at `end` or before.
#[inline(always)]
fn parse(pattern: &Pattern, text: Text, start: usize, end: usize) -> Option<(i64, usize)> {
    let is_negative = text.byte(start) == b'-';
    let mut at = start + usize::from(is_negative);
    let is_padded =
        |at: usize, len: usize, width: usize| (len == width) | ((len > width) & (text.byte(at) != b'0'));
    let (mut total, len) = run(text, at, end - at);
    if !is_padded(at, len, pattern.width) {
        return None;
    }
    at += len;
    let later = &pattern.later;
    for (index, next) in later.iter().enumerate() {
        // Most runs of a date or a time are two digits.
        if next.width == 2 && next.radix < 100 && at + 3 <= end {
            let [separator, tens, ones, ..] = text.word(at).to_le_bytes();
            let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
            let value = 10 * u64::from(tens) + u64::from(ones);
            if (separator == next.separator) & (ones < 10) & (value < next.radix) {
                (total, at) = (total.checked_mul(next.radix)?.checked_add(value)?, at + 3);
                continue;
            }
        }
        let room = (end - at).saturating_sub(1) * usize::from(text.byte(at) == next.separator);
        let value = if index + 1 == later.len() && next.radix == POWERS[next.width] {
            let (value, found) = run(text, at + 1, room.min(next.width));
            let mut len = found;
            while u8::from(len > pattern.kept) & u8::from(text.byte(at + len) == b'0') != 0 {
                len -= 1;
            }
            if len < pattern.kept {
                return None;
            }
            at += len + usize::from(len > 0);
            value * POWERS[next.width - found]
        } else {
            let (value, len) = run(text, at + 1, room);
            if !is_padded(at + 1, len, next.width) || value >= next.radix {
                return None;
            }
            at += len + 1;
            value
        };
        total = total.checked_mul(next.radix)?.checked_add(value)?;
    }
    let total = i64::try_from(total).ok().filter(|&total| total >= i64::from(is_negative))?;
    Some((std::hint::select_unpredictable(is_negative, -total, total), at))
}

/// The value and the length of the digits at `at`, up to `most` of them.
#[inline(always)]
fn run(text: Text, at: usize, most: usize) -> (u64, usize) {
    let (mut value, mut len) = word_of_digits(text.word(at), most);
    for done in [8, 16] {
        if len < done || most <= done {
            break;
        }
        let (more, more_len) = word_of_digits(text.word(at + done), most.min(MAX_WIDTH) - done);
        (value, len) = (value * POWERS[more_len] + more, done + more_len);
    }
    (value, len)
}

/// The same for one word, without a branch.
#[inline(always)]
fn word_of_digits(word: u64, most: usize) -> (u64, usize) {
    const EACH: u64 = u64::MAX / 255;
    let digits = word ^ (EACH * u64::from(b'0'));
    // A carry out of a byte above 137 reaches only bytes after the first that is no digit.
    let others = (digits.wrapping_add(EACH * (0x80 - 10)) | digits) & (EACH * 0x80);
    let len = (others.trailing_zeros() as usize / 8).min(most);
    (eight_digits(digits.unbounded_shl(64 - 8 * len as u32)), len)
}

/// The number whose digits are the low halves of these bytes, the first lowest.
#[inline(always)]
fn eight_digits(word: u64) -> u64 {
    let twos = ((word & 0x0f0f_0f0f_0f0f_0f0f).wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}
