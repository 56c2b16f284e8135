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

    /// Hints that the bytes at `at`, which may be any number, will soon be read.
    #[inline(always)]
    pub(crate) fn prefetch(self, at: usize) {
        prefetch(self.bytes.as_ptr().wrapping_add(at));
    }

    /// The eight bytes at `at`, as a little-endian number.
    #[inline(always)]
    pub(crate) fn word(self, at: usize) -> u64 {
        assert!(at < self.words_end, "a word is outside the text");
        // SAFETY: eight bytes fit from any place before `words_end`.
        u64::from_le_bytes(unsafe { self.bytes.as_ptr().add(at).cast::<[u8; 8]>().read() })
    }

    /// Whether there are bytes `offset` before `at`, and the first `len` of them, up to 8, equal those there.
    #[inline(always)]
    pub(crate) fn repeats(self, at: usize, offset: usize, len: u32) -> bool {
        let source = at.wrapping_sub(offset);
        source < self.words_end && (self.word(at) ^ self.word(source)) << (64 - 8 * len) == 0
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

    /// [`Text::short_match`] at each place from `first` on, against the earlier place in `sources`.
    #[inline(always)]
    pub(crate) fn short_matches(self, first: usize, sources: &[u32], lens: &mut [u8]) {
        let (count, lens) = (sources.len(), &mut lens[..sources.len()]);
        let latest = sources.iter().fold(0, |latest, &source| source.max(latest)) as usize;
        let is_roomy = first.saturating_add(count) <= self.stretches_end && latest < self.stretches_end;
        let mut done = 0;
        if is_roomy {
            // SAFETY: a stretch fits from any place before `stretches_end`, and all of these are.
            let stretch = |at: usize| unsafe { &*self.bytes.as_ptr().add(at).cast() };
            for (sources, lens) in sources.as_chunks::<8>().0.iter().zip(lens.as_chunks_mut::<8>().0) {
                for index in 0..8 {
                    let (here, there) = (stretch(first + done + index), stretch(sources[index] as usize));
                    lens[index] = self.kernel.common_prefix(here, there) as u8;
                }
                done += 8;
            }
        }
        for index in done..count {
            lens[index] = self.short_match(first + index, first + index - sources[index] as usize) as u8;
        }
    }

    /// How many of the bytes from `at` on equal those `offset` before them.
    #[inline(always)]
    pub(crate) fn whole_match(self, at: usize, offset: usize) -> usize {
        let mut len = 0;
        loop {
            let more = self.short_match(at + len, offset);
            if more < STRETCH {
                return len + more;
            }
            // Adding a constant lets the next comparison start before this one ends.
            len += STRETCH;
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
            if more < 8 {
                return len + more;
            }
            len += 8;
        }
    }
}

#[cold]
fn match_near_the_end(bytes: &[u8], at: usize, offset: usize) -> usize {
    bytes[at..].iter().zip(&bytes[at - offset..]).take_while(|(a, b)| a == b).count()
}

/// A power of two of buckets, of which the top bits of a hash pick one without a check.
pub(crate) struct Buckets<'a, T> {
    buckets: &'a mut [T],
    shift: u32,
}

impl<'a, T> Buckets<'a, T> {
    #[inline(always)]
    pub(crate) fn new(buckets: &'a mut [T]) -> Self {
        assert!(buckets.len() > 1);
        Self { shift: u64::BITS - buckets.len().ilog2(), buckets }
    }

    #[inline(always)]
    pub(crate) fn get(&self, hash: u64) -> &T {
        // SAFETY: the shift leaves no more bits than the length has below its top one.
        unsafe { self.buckets.get_unchecked((hash >> self.shift) as usize) }
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, hash: u64) -> &mut T {
        // SAFETY: as above.
        unsafe { self.buckets.get_unchecked_mut((hash >> self.shift) as usize) }
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, hash: u64) {
        prefetch(self.get(hash));
    }
}

/// Hints that the bytes at `address` will soon be read. Any address is harmless.
#[inline(always)]
pub(super) fn prefetch<T>(address: *const T) {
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
