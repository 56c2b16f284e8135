//! Comparing the bytes of a span with earlier ones: the inner steps of every match finder.

use super::Kernel;

/// How many bytes are compared in one step.
pub(crate) const STRETCH: usize = 32;

/// Bytes to search, with reads that cost one comparison each.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    kernel: Kernel,
    bytes: &'a [u8],
    /// The first place where a word no longer fits.
    words_end: usize,
    /// The first place where a stretch no longer fits.
    stretches_end: usize,
}

impl<'a> Text<'a> {
    /// `kernel` should come from [`Kernel::specialised`], or each comparison looks it up.
    #[inline(always)]
    pub(crate) fn new(kernel: Kernel, bytes: &'a [u8]) -> Self {
        let end = |width: usize| bytes.len().saturating_sub(width - 1);
        Self { kernel, bytes, words_end: end(8), stretches_end: end(STRETCH) }
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// The eight bytes at `at`, as a little-endian number.
    #[inline(always)]
    pub(crate) fn word(self, at: usize) -> u64 {
        assert!(at < self.words_end, "a word is outside the text");
        // SAFETY: eight bytes fit from any place before `words_end`.
        u64::from_le_bytes(unsafe { self.bytes.as_ptr().add(at).cast::<[u8; 8]>().read() })
    }

    /// How many of the bytes from `at` on equal those `offset` before them, up to a [`STRETCH`].
    #[inline(always)]
    pub(crate) fn short_match(self, at: usize, offset: usize) -> usize {
        if at >= self.stretches_end || offset > at {
            return match_near_the_end(self.bytes, at, offset);
        }
        // SAFETY: a stretch fits from any place before `stretches_end`, and both of these are.
        let stretch = |at: usize| unsafe { &*self.bytes.as_ptr().add(at).cast() };
        self.kernel.common_prefix(stretch(at), stretch(at - offset))
    }

    /// How many of the bytes from `at` on equal those `offset` before them.
    #[inline(always)]
    pub(crate) fn whole_match(self, at: usize, offset: usize) -> usize {
        let mut len = 0;
        loop {
            let more = self.short_match(at + len, offset);
            len += more;
            if more < STRETCH {
                return len;
            }
        }
    }

    /// How many of the bytes before `at` equal those `offset` before them, up to `limit` and to eight.
    /// It is 0 where the earlier ones are among the text's first eight.
    #[inline(always)]
    pub(crate) fn short_match_before(self, at: usize, offset: usize, limit: usize) -> usize {
        match at.checked_sub(offset + 8) {
            Some(source) => ((self.word(at - 8) ^ self.word(source)).leading_zeros() as usize / 8).min(limit),
            None => 0,
        }
    }

    /// As [`Text::short_match_before`], but past eight.
    #[inline(always)]
    pub(crate) fn whole_match_before(self, at: usize, offset: usize, limit: usize) -> usize {
        let mut len = 0;
        loop {
            let more = self.short_match_before(at - len, offset, limit - len);
            len += more;
            if more < 8 {
                return len;
            }
        }
    }
}

#[cold]
fn match_near_the_end(bytes: &[u8], at: usize, offset: usize) -> usize {
    bytes[at..].iter().zip(&bytes[at - offset..]).take_while(|(a, b)| a == b).count()
}

/// How many bytes two stretches start with in common, a word at a time.
#[inline(always)]
pub(super) fn common_prefix_by_words(a: &[u8; STRETCH], b: &[u8; STRETCH]) -> usize {
    for (start, (a, b)) in (0..).step_by(8).zip(a.as_chunks().0.iter().zip(b.as_chunks().0)) {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return start + difference.trailing_zeros() as usize / 8;
        }
    }
    STRETCH
}

/// Hints that `items[index]` will soon be read. Any index is harmless.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has the instruction, and it faults on no address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: the instruction changes no state, and faults on no address.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, preserves_flags, readonly));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}
