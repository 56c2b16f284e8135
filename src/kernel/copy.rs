//! The loop that rebuilds a block from literals and matches.
//!
//! It copies a fixed number of bytes for each, whatever its length, and lets the next one write over
//! the excess. So the only branches are for the rare: long runs, near sources, and the block's end.

use std::ptr;

use super::Kernel;
use super::text::prefetch;

/// How many literals are copied at once.
const LITERAL_STEP: usize = 16;

/// How far a copy may run past the end of its match.
const OVERRUN: usize = 96;

/// How many matches ahead a source is fetched.
const LOOK_AHEAD: usize = 20;

/// The size of a buffer for the literals of a block of `len` bytes.
pub(crate) const fn literal_room(len: usize) -> usize {
    len + OVERRUN
}

/// A block's matches, with all their strings decoded. The first three have an entry for each match.
pub(crate) struct Matches<'a> {
    /// How many literals come before it.
    pub(crate) gaps: &'a [u8],
    /// Its length, less [`Matches::MIN_LEN`].
    pub(crate) lens: &'a [u8],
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
    /// Writes the matches from `span[start]` on. Returns how many literals they took and where they end;
    /// the bytes from there on are left undefined.
    pub(crate) fn copy(
        self,
        matches: &Matches,
        span: &mut [u8],
        start: usize,
    ) -> Result<[usize; 2], CopyFault> {
        // What is copied without asking should cover most matches and little more, since the stores
        // are what takes the time.
        match span[start..].len() / matches.offsets.len().max(1) {
            ..13 => self.vectorised(
                #[inline(always)]
                || run::<16>(matches, span, start),
            ),
            13..28 => self.vectorised(
                #[inline(always)]
                || run::<32>(matches, span, start),
            ),
            _ => self.vectorised(
                #[inline(always)]
                || run::<64>(matches, span, start),
            ),
        }
    }
}

#[inline(always)]
fn run<const MATCH_STEP: usize>(
    matches: &Matches,
    span: &mut [u8],
    start: usize,
) -> Result<[usize; 2], CopyFault> {
    assert!(matches.literals.len() >= literal_room(span[start..].len()));
    let (span_len, base) = (span.len(), span.as_mut_ptr());
    // Before this address there is an overrun of room.
    let roomy_end = base.addr() + span_len.saturating_sub(OVERRUN);
    let (mut literals, mut out, mut additions) =
        (matches.literals.as_ptr(), base.wrapping_add(start), matches.additions);

    let offsets = matches.offsets;
    let (gaps, lens) = (&matches.gaps[..offsets.len()], &matches.lens[..offsets.len()]);
    // Short matches wait mostly for their sources. Where a later one will land is a guess, but a close one.
    let lead = LOOK_AHEAD * (span_len - start) / offsets.len().max(1) + MATCH_STEP / 2;

    // In each copy below, no more literals have been taken than bytes written, and their buffer is
    // longer than the block by an overrun.
    for index in 0..offsets.len() {
        if MATCH_STEP == 16
            && let Some(&later) = offsets.get(index + LOOK_AHEAD)
        {
            prefetch(out.wrapping_add(lead).wrapping_sub(later as usize));
        }
        let (mut gap, mut len, offset) =
            (usize::from(gaps[index]), usize::from(lens[index]) + Matches::MIN_LEN, offsets[index] as usize);
        let target = out.wrapping_add(gap);
        if gap <= LITERAL_STEP
            && offset >= MATCH_STEP.min(32)
            && offset <= target.addr() - base.addr()
            && out.addr() < roomy_end
        {
            // SAFETY: an overrun is more than both steps, and the source is within the span.
            unsafe {
                copy_bytes::<LITERAL_STEP>(literals, out);
                copy_step::<MATCH_STEP>(target.sub(offset), target);
            }
            if len > MATCH_STEP {
                std::hint::cold_path();
                len = extended(len, Matches::MIN_LEN, &mut additions)?;
                // Going back a little aligns the stores that follow, which makes them twice as quick.
                let done = MATCH_STEP - target.addr() % MATCH_STEP.min(32);
                // SAFETY: the source is as above, and `finish_match` checks the end.
                unsafe { finish_match(target, offset, done, len, roomy_end, base.addr() + span_len)? };
            }
        } else {
            std::hint::cold_path();
            gap = extended(gap, 0, &mut additions)?;
            len = extended(len, Matches::MIN_LEN, &mut additions)?;
            let at = out.addr() - base.addr();
            if gap > span_len - at {
                return Err(CopyFault::Length);
            }
            if offset.wrapping_sub(1) >= at + gap {
                return Err(CopyFault::Offset);
            }
            // SAFETY: the literals end within the span, and so does their overrun if it is roomy. The
            // source starts within the span and before the match, and `finish_match` checks the end.
            unsafe {
                match out.addr() + gap < roomy_end {
                    true => copy_at_least::<32>(literals, out, gap),
                    false => ptr::copy(literals, out, gap),
                }
                finish_match(out.add(gap), offset, 0, len, roomy_end, base.addr() + span_len)?;
            }
        }
        (literals, out) = (literals.wrapping_add(gap), out.wrapping_add(gap).wrapping_add(len));
    }
    if !additions.is_empty() {
        return Err(CopyFault::Additions);
    }
    Ok([literals.addr() - matches.literals.as_ptr().addr(), out.addr() - base.addr()])
}

/// A count of at least `least`, with its addition if it has one.
#[inline(always)]
fn extended(count: usize, least: usize, additions: &mut &[u32]) -> Result<usize, CopyFault> {
    if count != least + usize::from(Matches::MORE) {
        return Ok(count);
    }
    Ok(count.saturating_add(*additions.split_off_first().ok_or(CopyFault::Additions)? as usize))
}

/// Copies a match of `len` bytes, but for the first few that are `done`, unless it passes the `end`.
///
/// # Safety
///
/// The bytes from `offset` before `target` up to the address `end` must be in one buffer, with an
/// overrun after any address below `roomy_end`. `offset` is not 0, and `done` is below `len`.
#[inline(always)]
unsafe fn finish_match(
    target: *mut u8,
    offset: usize,
    done: usize,
    len: usize,
    roomy_end: usize,
    end: usize,
) -> Result<(), CopyFault> {
    let match_end = target.addr().saturating_add(len);
    if match_end > end {
        return Err(CopyFault::Length);
    }
    // SAFETY: the match ends within the buffer, and so does its overrun if it is roomy.
    unsafe {
        match match_end < roomy_end {
            true => copy_match(target.add(done), offset, len - done),
            false => copy_exactly(target, offset, len),
        }
    }
    Ok(())
}

/// # Safety
///
/// The bytes from `offset` before `target` to 64 past its `len` must be in one buffer. `offset` is not 0.
#[inline(always)]
unsafe fn copy_match(target: *mut u8, offset: usize, len: usize) {
    // SAFETY: each way stays within what the caller promised.
    unsafe {
        if offset >= 32 {
            copy_at_least::<64>(target.sub(offset), target, len);
        } else if offset >= 16 || offset >= len {
            copy_at_least::<16>(target.sub(offset), target, len);
        } else {
            repeat_pattern(target, offset, len);
        }
    }
}

/// # Safety
///
/// As for [`copy_match`], with an `offset` below 16.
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
            done = opaque(done + usize::from(WHOLE_PERIODS[offset % 16]));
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
        unsafe { copy_step::<STEP>(source.add(done), target.add(done)) };
        done = opaque(done + STEP);
        if done >= len {
            break;
        }
    }
}

/// Copies `STEP` bytes, at most 32 at a time, so that a source 32 bytes back sees those just written.
///
/// # Safety
///
/// Both places must have them.
#[inline(always)]
unsafe fn copy_step<const STEP: usize>(source: *const u8, target: *mut u8) {
    // SAFETY: the caller promised it.
    unsafe {
        if STEP <= 32 {
            return copy_bytes::<STEP>(source, target);
        }
        for done in (0..STEP).step_by(32) {
            copy_bytes::<32>(source.add(done), target.add(done));
        }
    }
}

/// Hides a loop's counter from the compiler, which would unroll the loop behind more branches than
/// it usually has turns.
#[inline(always)]
fn opaque(mut value: usize) -> usize {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the assembly is empty.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) value, options(pure, nomem, nostack, preserves_flags));
    }
    value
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
/// The bytes from `offset` before `target` to the end of its `len` must be in one buffer. `offset` is not 0.
#[cold]
unsafe fn copy_exactly(target: *mut u8, offset: usize, len: usize) {
    let mut done = 0;
    while done < len {
        let more = (offset + done).min(len - done);
        // SAFETY: the copy stays within what the caller promised, and reads only what has been written.
        unsafe { ptr::copy(target.sub(offset), target.add(done), more) };
        done += more;
    }
}
