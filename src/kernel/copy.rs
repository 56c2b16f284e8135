//! The loop that rebuilds a block from literals and matches.
//!
//! It copies a fixed number of bytes for each, whatever its length, and lets the next one write over
//! the excess. So the only branches are for the rare: long runs, near sources, and the block's end.

use std::hint::select_unpredictable;
use std::ptr;

use super::Kernel;

/// How many literals are copied at once.
const LITERAL_STEP: usize = 16;

/// How far a copy may run past the end of its match.
const OVERRUN: usize = 96;

/// The size of a buffer for the literals of a block of `len` bytes.
pub(crate) const fn literal_room(len: usize) -> usize {
    len + OVERRUN
}

/// The three offsets that were used last, latest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Recent(pub(crate) [u32; 3]);

impl Recent {
    /// What each block starts with.
    pub(crate) const FIRST: Self = Self([1, 4, 8]);

    /// The rank of an offset that is not recent.
    pub(crate) const NEW: usize = 3;

    /// Moves `offset` to the front, and returns the rank that it had.
    #[inline(always)]
    pub(crate) fn note(&mut self, offset: u32) -> usize {
        let [first, second, third] = self.0;
        let not_first = offset != first;
        let not_second = not_first & (offset != second);
        let not_third = not_second & (offset != third);
        self.0 = [
            offset,
            select_unpredictable(not_first, first, second),
            select_unpredictable(not_second, second, third),
        ];
        usize::from(not_first) + usize::from(not_second) + usize::from(not_third)
    }

    /// Moves the offset of this `rank`, or the `new` one, to the front, and returns it.
    #[inline(always)]
    fn pick(&mut self, rank: u8, new: u32) -> u32 {
        let [first, second, third] = self.0;
        let offset = select_unpredictable(
            rank < 2,
            select_unpredictable(rank == 0, first, second),
            select_unpredictable(rank == 2, third, new),
        );
        self.0 = [
            offset,
            select_unpredictable(rank == 0, second, first),
            select_unpredictable(rank < 2, third, second),
        ];
        offset
    }
}

/// A match and the literals before it, as bytes: the number of literals, the length less
/// [`Matches::MIN_LEN`], the rank of the offset, and one that is unused.
pub(crate) type Step = [u8; 4];

/// A block's matches, with all their strings decoded.
pub(crate) struct Matches<'a> {
    pub(crate) steps: &'a [Step],
    /// The offsets that are not recent, and then any others: one for each step.
    pub(crate) offsets: &'a [u32],
    /// What to add to each count that is [`Matches::MORE`].
    pub(crate) additions: &'a [u32],
    /// The literals, in a buffer of [`literal_room`].
    pub(crate) literals: &'a [u8],
}

impl Matches<'_> {
    pub(crate) const MIN_LEN: usize = 2;

    /// A count that goes on in the additions.
    pub(crate) const MORE: u8 = 255;
}

/// Why matches do not make a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CopyFault {
    Offset,
    Length,
    Additions,
}

impl Kernel {
    /// Writes the steps from `span[start]` on. Returns how many literals they took and where they end;
    /// the bytes from there on are left undefined.
    pub(crate) fn copy(
        self,
        matches: &Matches,
        span: &mut [u8],
        start: usize,
    ) -> Result<[usize; 2], CopyFault> {
        let len = span[start..].len();
        // What is copied without asking should cover most matches, and little more.
        let is_long = len > 24 * matches.steps.len();
        self.vectorised(
            #[inline(always)]
            || if is_long { run::<64>(matches, span, start) } else { run::<32>(matches, span, start) },
        )
    }
}

#[inline(always)]
fn run<const MATCH_STEP: usize>(
    matches: &Matches,
    span: &mut [u8],
    start: usize,
) -> Result<[usize; 2], CopyFault> {
    assert!(matches.literals.len() >= literal_room(span[start..].len()));
    assert!(matches.offsets.len() >= matches.steps.len());
    let std::ops::Range { start: base, end } = span.as_mut_ptr_range();
    let roomy_end = end.addr().saturating_sub(OVERRUN);
    let (mut literals, mut offsets) = (matches.literals.as_ptr(), matches.offsets.as_ptr());
    let (mut out, mut additions, mut recent) = (base.wrapping_add(start), matches.additions, Recent::FIRST);

    for step in matches.steps {
        // SAFETY: `offsets` moves at most once a step, and there is one for each.
        let offset = recent.pick(step[2], unsafe { offsets.read() }) as usize;
        offsets = offsets.wrapping_add(usize::from(step[2] > 2));
        let (mut gap, mut len) = (usize::from(step[0]), usize::from(step[1]) + Matches::MIN_LEN);
        let is_short = gap <= LITERAL_STEP && len <= MATCH_STEP;
        if !is_short {
            for (count, byte) in [(&mut gap, step[0]), (&mut len, step[1])] {
                if byte == Matches::MORE {
                    let more = *additions.split_off_first().ok_or(CopyFault::Additions)?;
                    *count = count.saturating_add(more as usize);
                }
            }
        }
        let is_roomy = match is_short {
            true => out.addr() < roomy_end,
            false => gap.saturating_add(len) < roomy_end.saturating_sub(out.addr()),
        };
        if !is_roomy && gap.saturating_add(len) > end.addr() - out.addr() {
            return Err(CopyFault::Length);
        }
        let target = out.wrapping_add(gap);
        if offset.wrapping_sub(1) >= target.addr() - base.addr() {
            return Err(CopyFault::Offset);
        }
        // SAFETY: the step ends within the span, and so do its overruns if it is roomy: a short one
        // writes at most `LITERAL_STEP + MATCH_STEP` bytes, or 16 past its end. The source starts within
        // the span and before the target. No more literals have been taken than bytes written, and
        // their buffer is longer than the block by an overrun.
        unsafe {
            if !is_roomy {
                copy_exactly(literals, out, gap, offset, len);
            } else if is_short {
                copy_bytes::<LITERAL_STEP>(literals, out);
                copy_match::<MATCH_STEP>(target, offset, len, true);
            } else {
                copy_at_least::<32>(literals, out, gap);
                copy_match::<MATCH_STEP>(target, offset, len, false);
            }
        }
        (literals, out) = (literals.wrapping_add(gap), target.wrapping_add(len));
    }
    if !additions.is_empty() {
        return Err(CopyFault::Additions);
    }
    Ok([literals.addr() - matches.literals.as_ptr().addr(), out.addr() - base.addr()])
}

/// # Safety
///
/// The bytes from `offset` before `target` to `STEP` past its `len` must be in one buffer; if `is_short`,
/// to `STEP` past `target` or 16 past its `len`. `offset` is not 0.
#[inline(always)]
unsafe fn copy_match<const STEP: usize>(target: *mut u8, offset: usize, len: usize, is_short: bool) {
    // SAFETY: each way stays within what the caller promised.
    unsafe {
        let source = target.sub(offset);
        if offset >= 32 {
            let mut done = 0;
            loop {
                for part in (0..STEP).step_by(32) {
                    copy_bytes::<32>(source.add(done + part), target.add(done + part));
                }
                done += STEP;
                if is_short || done >= len {
                    break;
                }
            }
        } else if offset >= 16 || offset >= len {
            copy_at_least::<16>(source, target, len);
        } else {
            repeat_pattern(target, offset, len);
        }
    }
}

/// # Safety
///
/// As for [`copy_match`], with an `offset` below 16 and 16 bytes of room.
#[inline(always)]
unsafe fn repeat_pattern(target: *mut u8, offset: usize, len: usize) {
    // SAFETY: the source has 16 bytes, and each store starts within the match.
    unsafe {
        let mut pattern = u128::from_le_bytes(target.sub(offset).cast::<[u8; 16]>().read());
        pattern &= (1 << (8 * offset)) - 1;
        let mut filled = offset;
        while filled < 16 {
            pattern |= pattern << (8 * filled);
            filled *= 2;
        }
        const WHOLE_PERIODS: [u8; 16] = [16, 16, 16, 15, 16, 15, 12, 14, 16, 9, 10, 11, 12, 13, 14, 15];
        let mut done = 0;
        while done < len {
            target.add(done).cast::<[u8; 16]>().write(pattern.to_le_bytes());
            done += usize::from(WHOLE_PERIODS[offset % 16]);
        }
    }
}

/// # Safety
///
/// Both places must have `len` bytes and `STEP` more.
#[inline(always)]
unsafe fn copy_at_least<const STEP: usize>(source: *const u8, target: *mut u8, len: usize) {
    let mut done = 0;
    loop {
        // SAFETY: `done` is 0 or below `len`.
        unsafe { copy_bytes::<STEP>(source.add(done), target.add(done)) };
        done += STEP;
        if done >= len {
            break;
        }
    }
}

/// # Safety
///
/// Both places must have `LEN` bytes. They may overlap.
#[inline(always)]
unsafe fn copy_bytes<const LEN: usize>(source: *const u8, target: *mut u8) {
    // SAFETY: the caller promised it.
    unsafe { ptr::copy(source, target, LEN) }
}

/// # Safety
///
/// `literals` must have `gap` bytes, and `out` must have `gap + len`, with the match's source before them.
#[cold]
unsafe fn copy_exactly(literals: *const u8, out: *mut u8, gap: usize, offset: usize, len: usize) {
    // SAFETY: each copy stays within what the caller promised, and reads only what has been written.
    unsafe {
        ptr::copy(literals, out, gap);
        let (source, mut done) = (out.add(gap).sub(offset), 0);
        while done < len {
            let more = (offset + done).min(len - done);
            ptr::copy(source, out.add(gap + done), more);
            done += more;
        }
    }
}
