//! Arrays of signed integers of 1, 2, 4 or 8 bytes. All their arithmetic wraps.

use std::ops::{BitAnd, BitOr, BitXor};

use super::{CHUNK, Chunk, Kernel};

/// A signed integer.
///
/// # Safety
///
/// It has no padding, and every pattern of its bits is a value.
pub(crate) unsafe trait Word:
    Copy + Default + Ord + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    const SIZE: usize = size_of::<Self>();
    const BITS: u32 = 8 * Self::SIZE as u32;

    /// What its weighted sums are added up in.
    type Sum: Word;

    /// The low bits of `value`.
    fn of(value: i64) -> Self;
    fn get(self) -> i64;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn up(self, bits: u32) -> Self;
    /// Shifts right, and keeps the sign.
    fn down(self, bits: u32) -> Self;
    /// Turns a word as it is stored, in either byte order, into its value, or back.
    fn ordered(self, big_endian: bool) -> Self;
}

macro_rules! word {
    ($word:ty, $sum:ty) => {
        // SAFETY: it is a primitive integer.
        unsafe impl Word for $word {
            type Sum = $sum;

            #[inline(always)]
            fn of(value: i64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn get(self) -> i64 {
                self.into()
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }
            #[inline(always)]
            fn up(self, bits: u32) -> Self {
                self.wrapping_shl(bits)
            }
            #[inline(always)]
            fn down(self, bits: u32) -> Self {
                self.wrapping_shr(bits)
            }
            #[inline(always)]
            fn ordered(self, big_endian: bool) -> Self {
                if big_endian { self.to_be() } else { self.to_le() }
            }
        }
    };
}
word!(i8, i16);
word!(i16, i32);
word!(i32, i32);
word!(i64, i64);

/// Evaluates `$work` with `$word` as the narrowest [`Word`] that holds `$size` bytes.
macro_rules! with_word {
    ($size:expr, $word:ident => $work:expr) => {
        match $size {
            1 => {
                type $word = i8;
                $work
            }
            2 => {
                type $word = i16;
                $work
            }
            3 | 4 => {
                type $word = i32;
                $work
            }
            _ => {
                type $word = i64;
                $work
            }
        }
    };
}
pub(crate) use with_word;

/// The whole words in `bytes`, which must be aligned for them.
#[inline(always)]
pub(crate) fn as_words<W: Word>(bytes: &[u8]) -> &[W] {
    // SAFETY: any bits are a word.
    let (unaligned, words, _) = unsafe { bytes.align_to() };
    assert!(unaligned.is_empty(), "a buffer of words is not aligned");
    words
}

/// The whole words in `bytes`, which must be aligned for them.
#[inline(always)]
pub(crate) fn as_words_mut<W: Word>(bytes: &mut [u8]) -> &mut [W] {
    // SAFETY: any bits are a word, and a word has no padding to leave behind.
    let (unaligned, words, _) = unsafe { bytes.align_to_mut() };
    assert!(unaligned.is_empty(), "a buffer of words is not aligned");
    words
}

#[inline(always)]
pub(crate) fn as_bytes<W: Word>(words: &[W]) -> &[u8] {
    // SAFETY: a word has no padding.
    unsafe { words.align_to().1 }
}

#[inline(always)]
pub(crate) fn as_bytes_mut<W: Word>(words: &mut [W]) -> &mut [u8] {
    // SAFETY: a word has no padding, and any bits are one.
    unsafe { words.align_to_mut().1 }
}

/// The running sums of words of `size` bytes, without vectors.
pub(super) fn accumulate_one_by_one(size: usize, words: &mut [Chunk]) {
    with_word!(size, W => {
        let mut sum: W = 0;
        for bytes in words.as_flattened_mut().as_chunks_mut().0 {
            sum = sum.wrapping_add(W::from_ne_bytes(*bytes));
            *bytes = sum.to_ne_bytes();
        }
    });
}

impl Kernel {
    /// Replaces each item by what `change` makes of it.
    #[inline(always)]
    pub(crate) fn update<T: Copy>(self, items: &mut [T], change: impl Fn(T) -> T) {
        self.vectorised(
            #[inline(always)]
            move || {
                // Out of the closure, what `change` holds cannot overlap the items, and stays in registers.
                let change = change;
                items.iter_mut().for_each(|item| *item = change(*item));
            },
        );
    }

    /// Replaces each item by what `change` makes of it and of the one at its place in `others`.
    #[inline(always)]
    pub(crate) fn combine<T: Copy, U: Copy>(self, items: &mut [T], others: &[U], change: impl Fn(T, U) -> T) {
        self.vectorised(
            #[inline(always)]
            move || {
                let change = change;
                items.iter_mut().zip(others).for_each(|(item, &other)| *item = change(*item, other));
            },
        );
    }

    /// The bits that are set in any of the words.
    pub(crate) fn union<W: Word>(self, words: &[W]) -> W {
        self.vectorised(
            #[inline(always)]
            || words.iter().fold(W::of(0), |union, &word| union | word),
        )
    }

    /// The most bits that any of the words has besides those that repeat its sign.
    pub(crate) fn longest<W: Word>(self, words: &[W]) -> u32 {
        let union = self.vectorised(
            #[inline(always)]
            || words.iter().fold(W::of(0), |union, &word| union | word ^ word.down(W::BITS - 1)),
        );
        i64::BITS - union.get().leading_zeros()
    }

    /// Takes from each word the one before it.
    pub(crate) fn differences<W: Word>(self, words: &mut [W]) {
        const STEP: usize = 32;
        self.vectorised(
            #[inline(always)]
            move || {
                // From the end, so that what is read has not been changed yet.
                let mut rest = words;
                while let Some(&before) = rest[..rest.len().saturating_sub(1)].last_chunk::<STEP>() {
                    let (earlier, own) = rest.split_last_chunk_mut::<STEP>().expect("there are more");
                    *own = std::array::from_fn(|index| own[index].minus(before[index]));
                    rest = earlier;
                }
                (1..rest.len()).rev().for_each(|index| rest[index] = rest[index].minus(rest[index - 1]));
            },
        );
    }

    /// The inverse of [`Kernel::differences`].
    pub(crate) fn running_sums<W: Word>(self, words: &mut [W]) {
        let (chunks, _) = as_bytes_mut(words).as_chunks_mut::<CHUNK>();
        // SAFETY: a `Kernel` exists only where the CPU has its instructions.
        unsafe { self.primitives().accumulate_words(W::SIZE, chunks) };
        let done = chunks.len() * CHUNK / W::SIZE;
        let mut sum = W::of(0);
        for word in &mut words[done.saturating_sub(1)..] {
            sum = sum.plus(*word);
            *word = sum;
        }
    }

    /// The places of `wanted` in `bytes`.
    pub(crate) fn find_all(self, bytes: &[u8], wanted: u8) -> Vec<u32> {
        const STEP: usize = 16;
        self.vectorised(
            #[inline(always)]
            move || {
                let count =
                    |bytes: &[u8]| bytes.iter().fold(0_u8, |count, &byte| count + u8::from(byte == wanted));
                let total = bytes.chunks(128).map(|bytes| usize::from(count(bytes))).sum();
                // Every place is written, and only those that are wanted are kept.
                let (mut places, mut found) = (vec![0; total + 1], 0);
                let mut list = |start: usize, bytes: &[u8]| {
                    for (index, &byte) in bytes.iter().enumerate() {
                        places[found] = (start + index) as u32;
                        found += usize::from(byte == wanted);
                    }
                };
                let (chunks, tail) = bytes.as_chunks::<STEP>();
                for (index, chunk) in chunks.iter().enumerate() {
                    if chunk.iter().fold(false, |any, &byte| any | (byte == wanted)) {
                        list(index * STEP, chunk);
                    }
                }
                list(chunks.len() * STEP, tail);
                places.truncate(total);
                places
            },
        )
    }
}
