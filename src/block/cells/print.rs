//! Printing a list of numbers into the decoder's arena.
//!
//! Most are integers or plain decimals of up to 16 digits. Those are laid out a batch at a time, in a loop without
//! branches that becomes vector code, and a second loop only stores them.

use super::Form;
use super::pattern::{MAX_RUNS, MAX_WIDTH, POWERS, Pattern};
use crate::kernel::{Kernel, Piece, STRETCH};

/// Room for the longest text of any pattern, and for the words that printing writes past it.
const MAX_PRINTED: usize = 1 + MAX_RUNS * (1 + MAX_WIDTH) + STRETCH;

/// What the arena has to spare: for one number with its form, and for the copies of a walk to run over.
pub(super) const ROOM: usize = Piece::MAX_LEN + WINDOW + 4 * STRETCH;

const BATCH: usize = 64;

/// Only this many forms get [`Affixes`], which take memory. The frequent ones come first.
const QUICK_FORMS: usize = 4096;

const ZEROS: u64 = u64::from_le_bytes(*b"00000000");

pub(super) struct Printer<'a> {
    pub(super) kernel: Kernel,
    pub(super) arena: &'a mut [u8],
    /// No number may end beyond this, and [`ROOM`] follows it.
    pub(super) limit: usize,
}

impl Printer<'_> {
    /// Prints from `at` on, and gives each row its value. Where there is one form, there are no
    /// `picks`. Returns where the text ends, unless it or a value is too long.
    pub(super) fn print(
        self,
        at: usize,
        (pattern, integers): (&Pattern, &[i64]),
        (forms, picks): (&[Form], &[u32]),
        values: &mut [Piece],
    ) -> Option<usize> {
        let Self { kernel, arena, limit } = self;
        let affixes = Vec::from_iter(forms.iter().take(QUICK_FORMS).map(|form| Affixes::of(arena, *form)));
        let mut rows =
            Rows { arena: &mut arena[..limit + ROOM], at, forms, affixes: &affixes, picks, values, row: 0 };
        kernel.vectorised(
            #[inline(always)]
            || {
                let (decimal, mut batch, mut prefix) =
                    (Decimal::of(pattern), Batch::default(), Prefix::default());
                for integers in integers.chunks(BATCH) {
                    // Their union is at least the largest, and is found sooner.
                    let bits = integers.iter().fold(0, |bits, integer| bits | integer.unsigned_abs());
                    match decimal.filter(|_| bits < POWERS[DIGITS]) {
                        Some(decimal) => {
                            batch.lay_out(decimal, integers, bits >= POWERS[DIGITS / 2]);
                            match decimal.places {
                                0 => rows.put(
                                    integers.len(),
                                    #[inline(always)]
                                    |index, out| batch.put::<false>(decimal, index, out),
                                )?,
                                _ => rows.put(
                                    integers.len(),
                                    #[inline(always)]
                                    |index, out| batch.put::<true>(decimal, index, out),
                                )?,
                            }
                        }
                        None => rows.put(
                            integers.len(),
                            #[inline(always)]
                            |index, out| print(pattern, integers[index], &mut prefix, out),
                        )?,
                    }
                }
                Some(())
            },
        )?;
        // The rows after the last number have none.
        for row in rows.row..rows.values.len() {
            let form = forms[picks.get(row).map_or(0, |&pick| pick as usize)];
            rows.values[row] = form.after.is_none().then_some(form.before)?;
        }
        Some(rows.at)
    }
}

/// How much text a form may have on either side of its number, to be copied in one go.
const SHORT_AFFIX: usize = 16;

/// The text of a form that has a number and is short.
#[derive(Clone, Copy)]
struct Affixes {
    texts: [[u8; SHORT_AFFIX]; 2],
    lens: [u8; 2],
}

impl Affixes {
    fn of(arena: &[u8], form: Form) -> Option<Self> {
        let pieces = Some([form.before, form.after?])
            .filter(|pieces| pieces.iter().all(|piece| piece.len() <= SHORT_AFFIX))?;
        let text = |piece: Piece| *arena[piece.start()..].first_chunk().expect("the arena has room");
        Some(Self { texts: pieces.map(text), lens: pieces.map(|piece| piece.len() as u8) })
    }

    /// Writes a number between them, and returns the whole length.
    #[inline(always)]
    fn put(&self, out: &mut [u8; WINDOW], print: impl FnOnce(&mut [u8; MAX_PRINTED]) -> usize) -> usize {
        let [before, after] = self.lens.map(|len| usize::from(len) % (2 * SHORT_AFFIX));
        out[..SHORT_AFFIX].copy_from_slice(&self.texts[0]);
        let end = before + print(out[before..].first_chunk_mut().expect("the window has room")) % 256;
        out[end..end + SHORT_AFFIX].copy_from_slice(&self.texts[1]);
        end + after
    }
}

/// What a short form and any number fit in, with no check of bounds.
const WINDOW: usize = 3 * SHORT_AFFIX + 256;

/// The rows of a list, as they are printed.
struct Rows<'a> {
    arena: &'a mut [u8],
    at: usize,
    forms: &'a [Form],
    affixes: &'a [Option<Affixes>],
    picks: &'a [u32],
    values: &'a mut [Piece],
    row: usize,
}

impl Rows<'_> {
    /// Goes on until `count` rows have had numbers. `print` writes the one with an index, and gives its length.
    #[inline(always)]
    fn put(
        &mut self,
        count: usize,
        mut print: impl FnMut(usize, &mut [u8; MAX_PRINTED]) -> usize,
    ) -> Option<()> {
        let (limit, mut at, arena) = (self.arena.len() - ROOM, self.at, &mut *self.arena);
        let (values, picks) = (&mut self.values[self.row..], self.picks.get(self.row..).unwrap_or_default());
        let first = picks.first().map_or(0, |&pick| pick);
        let is_one_form = picks.iter().take(count).fold(true, |is_one, &pick| is_one & (pick == first));
        let (mut index, mut row) = (0, 0);
        if is_one_form && matches!(self.affixes.get(first as usize), Some(Some(Affixes { lens: [0, 0], .. })))
        {
            for (index, value) in values.get_mut(..count)?.iter_mut().enumerate() {
                let len = print(index, arena.get_mut(at..at + MAX_PRINTED)?.try_into().ok()?);
                (*value, at) = (Piece::new(at, len), at + len);
            }
            (index, row) = (count, count);
        }
        while index < count {
            let (pick, start) = (picks.get(row).map_or(0, |&pick| pick as usize), at);
            let value = values.get_mut(row)?;
            row += 1;
            if let Some(Some(affixes)) = self.affixes.get(pick) {
                at += affixes.put(
                    arena.get_mut(at..at + WINDOW)?.try_into().ok()?,
                    #[inline(always)]
                    |out| print(index, out),
                );
            } else if let Form { before, after: Some(after) } = self.forms[pick] {
                let mut number = [0; MAX_PRINTED];
                let len = print(index, &mut number);
                at = put_long(arena, (before, &number[..len], after), at)?;
            } else {
                *value = self.forms[pick].before;
                continue;
            }
            (*value, index) = (Piece::new(start, at - start), index + 1);
        }
        (self.at, self.row) = (at, self.row + row);
        (at <= limit).then_some(())
    }
}

/// Writes a number in a long form at `at`, and returns where that ends.
#[inline(never)]
fn put_long(arena: &mut [u8], (before, number, after): (Piece, &[u8], Piece), at: usize) -> Option<usize> {
    let end = Some(at + before.len() + number.len() + after.len())
        .filter(|&end| end - at <= Piece::MAX_LEN && end <= arena.len())?;
    arena.copy_within(before.range(), at);
    arena[at + before.len()..][..number.len()].copy_from_slice(number);
    arena.copy_within(after.range(), end - after.len());
    Some(end)
}

/// How many digits a batch works out for each number.
const DIGITS: usize = 16;

/// A pattern that is an integer or a plain decimal, within those digits.
#[derive(Clone, Copy)]
struct Decimal {
    places: u32,
    separator: u8,
    /// The fewest digits that are printed in all, and of the places.
    least_digits: u32,
    kept: u32,
}

impl Decimal {
    fn of(pattern: &Pattern) -> Option<Self> {
        let places = pattern.places().filter(|places| places + pattern.width <= DIGITS)?;
        let separator = pattern.later.first().map_or(0, |run| run.separator);
        Some(Self {
            places: places as u32,
            separator,
            least_digits: (places + pattern.width) as u32,
            kept: pattern.kept as u32,
        })
    }
}

/// Numbers that have been laid out.
struct Batch {
    /// All the digits of each, and room to read past the last.
    text: [[u8; DIGITS]; BATCH + 2],
    /// A byte each: 1 for a sign, the zeros that are not printed, where the separator goes, and the whole length.
    lens: [[u8; 4]; BATCH],
}

impl Default for Batch {
    fn default() -> Self {
        Self { text: [[b'0'; DIGITS]; BATCH + 2], lens: [[0; 4]; BATCH] }
    }
}

impl Batch {
    /// Each loop becomes vector code. Unless the numbers `may_be_long`, they have eight digits at most.
    #[inline(always)]
    fn lay_out(&mut self, decimal: Decimal, integers: &[i64], may_be_long: bool) {
        let (mut highs, mut lows, mut signs) = ([0_u32; BATCH], [0_u32; BATCH], [0_u32; BATCH]);
        for ((low, sign), &integer) in lows.iter_mut().zip(&mut signs).zip(integers) {
            (*low, *sign) = ((integer as i32).unsigned_abs(), (integer >> 32) as u32 >> 31);
        }
        let high = if may_be_long {
            for ((high, low), integer) in highs.iter_mut().zip(&mut lows).zip(integers) {
                (*high, *low) = (
                    (integer.unsigned_abs() / POWERS[8]) as u32,
                    (integer.unsigned_abs() % POWERS[8]) as u32,
                );
            }
            Eights::of(&highs)
        } else {
            Eights { firsts: [0; BATCH], lasts: [0; BATCH], counts: [0; BATCH] }
        };
        let low = Eights::of(&lows);
        for (index, text) in self.text[..BATCH].iter_mut().enumerate() {
            let fours = [high.firsts[index], high.lasts[index], low.firsts[index], low.lasts[index]];
            *text.as_chunks_mut().0.first_chunk_mut().expect("there are four") =
                fours.map(|four| (four | ZEROS as u32).to_le_bytes());
        }
        let mut shown = [decimal.places; BATCH];
        if decimal.kept < decimal.places {
            // The last digit is the top byte, so trailing zeros are leading zeros here.
            let zeros = |four: u32| {
                u32::from(four >> 24 == 0)
                    + u32::from(four >> 16 == 0)
                    + u32::from(four >> 8 == 0)
                    + u32::from(four == 0)
            };
            let mut trailing = [0; BATCH];
            for (done, fours) in
                (0..decimal.places).step_by(4).zip([&low.lasts, &low.firsts, &high.lasts, &high.firsts])
            {
                for (trailing, &four) in trailing.iter_mut().zip(fours) {
                    *trailing = if *trailing == done { done.wrapping_add(zeros(four)) } else { *trailing };
                }
            }
            for (shown, trailing) in shown.iter_mut().zip(trailing) {
                *shown = decimal.places.saturating_sub(trailing).max(decimal.kept);
            }
        }
        for (index, lens) in self.lens.iter_mut().enumerate() {
            let count =
                if high.counts[index] > 0 { high.counts[index].wrapping_add(8) } else { low.counts[index] };
            let (count, sign, shown) = (count.max(decimal.least_digits), signs[index], shown[index]);
            let point = sign.wrapping_add(count).wrapping_sub(decimal.places);
            let len = point.wrapping_add(shown).wrapping_add(u32::from(shown > 0));
            *lens = (sign | (DIGITS as u32).wrapping_sub(count) << 8 | point << 16 | len << 24).to_le_bytes();
        }
    }

    #[inline(always)]
    fn put<const HAS_PLACES: bool>(
        &self,
        decimal: Decimal,
        index: usize,
        out: &mut [u8; MAX_PRINTED],
    ) -> usize {
        let (first, text) = (index % BATCH * DIGITS, self.text.as_flattened());
        let [sign, zeros, point, len] = self.lens[index % BATCH].map(usize::from);
        out[0] = b'-';
        out[sign % 2..][..DIGITS].copy_from_slice(&text[first + zeros % DIGITS..][..DIGITS]);
        if HAS_PLACES {
            out[point % 32] = decimal.separator;
            out[point % 32 + 1..][..DIGITS]
                .copy_from_slice(&text[first + (DIGITS - decimal.places as usize) % DIGITS..][..DIGITS]);
        }
        len
    }
}

/// The digits of numbers below 10⁸, one to a byte with the first lowest, and how many follow the leading zeros.
struct Eights {
    firsts: [u32; BATCH],
    lasts: [u32; BATCH],
    counts: [u32; BATCH],
}

impl Eights {
    #[inline(always)]
    fn of(values: &[u32; BATCH]) -> Self {
        let mut eights = Self { firsts: [0; BATCH], lasts: [0; BATCH], counts: [0; BATCH] };
        for (index, &value) in values.iter().enumerate() {
            let high = value / 10_000;
            (eights.firsts[index], eights.lasts[index]) =
                (four_digits(high), four_digits(value.wrapping_sub(high.wrapping_mul(10_000))));
            let (top, below) = if high > 0 { (high as i32, 4) } else { (value as i32, 0) };
            eights.counts[index] =
                below + u32::from(top > 0) + u32::from(top > 9) + u32::from(top > 99) + u32::from(top > 999);
        }
        eights
    }
}

/// The four decimal digits of `value`, which is below 10,000.
#[inline(always)]
fn four_digits(value: u32) -> u32 {
    let high = value.wrapping_mul(5243) >> 19;
    let twos = high | value.wrapping_sub(high.wrapping_mul(100)) << 16;
    let tens = twos.wrapping_mul(103) >> 10 & 0x000f_000f;
    tens | twos.wrapping_sub(tens.wrapping_mul(10)) << 8
}

/// The text of all the runs but the last, as they were last printed. In a time, they seldom change.
#[derive(Default)]
struct Prefix {
    value: u64,
    text: [u8; STRETCH],
    /// 0 until the text is known.
    len: usize,
}

/// Writes the text of `integer` at the start of `out`, and returns its length.
#[inline(always)]
fn print(pattern: &Pattern, integer: i64, prefix: &mut Prefix, out: &mut [u8; MAX_PRINTED]) -> usize {
    let (magnitude, sign) = (integer.unsigned_abs(), usize::from(integer < 0));
    out[0] = b'-';
    let Some((last, middle)) = pattern.later.split_last() else {
        return put_run(magnitude, pattern.width, out, sign);
    };
    let (high, low) = (magnitude / last.radix, magnitude % last.radix);
    let mut len = sign + prefix.len;
    if middle.is_empty() {
        len = put_run(high, pattern.width, out, sign);
    } else if prefix.value == high && prefix.len > 0 {
        out[sign..sign + STRETCH].copy_from_slice(&prefix.text);
    } else {
        let (mut rest, mut runs) = (high, [0; MAX_RUNS]);
        for (value, run) in runs.iter_mut().zip(middle).rev() {
            (rest, *value) = (rest / run.radix, rest % run.radix);
        }
        len = put_run(rest, pattern.width, out, sign);
        for (&value, run) in runs.iter().zip(middle) {
            out[len] = run.separator;
            len = put_run(value, run.width, out, len + 1);
        }
        // Reading back what was just written in small stores is slow, so it waits for a second use.
        if prefix.value == high && len - sign <= STRETCH {
            (prefix.text, prefix.len) = (*out[sign..].first_chunk().expect("it is longer"), len - sign);
        } else {
            (prefix.value, prefix.len) = (high, 0);
        }
    }
    out[len] = last.separator;
    len = put_run(low, last.width, out, len + 1);
    if pattern.kept < last.width {
        let zeros = out[len - last.width + pattern.kept..len]
            .iter()
            .rev()
            .take_while(|&&digit| digit == b'0')
            .count();
        len -= zeros + usize::from(zeros == last.width);
    }
    len
}

/// Writes `value` at `at`, padded to `width`, and returns where it ends.
#[inline(always)]
fn put_run(value: u64, width: usize, out: &mut [u8; MAX_PRINTED], at: usize) -> usize {
    if width == 2 && value < 100 {
        let tens = (value * 103) >> 10;
        out[at..at + 2].copy_from_slice(&((tens | (value - 10 * tens) << 8 | ZEROS) as u16).to_le_bytes());
        return at + 2;
    } else if value < POWERS[8] && width <= 8 {
        return put_word(value, width, out, at);
    }
    let (high, low) = (value / POWERS[8], value % POWERS[8]);
    let at = if high < POWERS[8] && width <= 16 {
        put_word(high, width.saturating_sub(8).max(1), out, at)
    } else {
        let at = put_word(high / POWERS[8], width.saturating_sub(16).max(1), out, at);
        put_word(high % POWERS[8], 8, out, at)
    };
    put_word(low, 8, out, at)
}

/// The same for at most eight digits, which are worked out side by side in one word.
#[inline(always)]
fn put_word(value: u64, width: usize, out: &mut [u8; MAX_PRINTED], at: usize) -> usize {
    let high = u64::from(value as u32 / 10_000);
    let fours = high | (value - high * 10_000) << 32;
    let high = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let twos = high | (fours - high * 100) << 16;
    let high = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    let digits = high | (twos - high * 10) << 8;
    let zeros = (digits | 1 << (8 * (8 - width))).trailing_zeros() / 8;
    out[at..at + 8].copy_from_slice(&((digits | ZEROS) >> (8 * zeros)).to_le_bytes());
    at + 8 - zeros as usize
}
