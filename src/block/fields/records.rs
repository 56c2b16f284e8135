//! Taking a field's values out of the records, and putting them back.
//!
//! A word holds a value in its top bytes, so that arithmetic on it wraps where the field's does.

use super::Format;
use crate::block::pool::{Buffer, Pool};
use crate::kernel::{Kernel, MAX_RECORD_WIDTH, Word, as_bytes, as_bytes_mut, padded};

/// Access to the fields of some records, by the fastest route for their width.
pub(super) struct Records {
    kernel: Kernel,
    width: usize,
    route: Route,
    /// The byte planes of narrow records.
    planes: Buffer,
    stride: usize,
}

#[derive(PartialEq)]
enum Route {
    /// The records are the words.
    Direct,
    Planes,
    OneByOne,
}

impl Records {
    /// For `count` records of `width` bytes that begin with the field `first`.
    pub(super) fn new(kernel: Kernel, pool: &mut Pool, first: Format, width: usize, count: usize) -> Self {
        let route = match width {
            _ if first.size == width && width.is_power_of_two() => Route::Direct,
            ..=MAX_RECORD_WIDTH => Route::Planes,
            _ => Route::OneByOne,
        };
        // A word may be three bytes longer than the last field.
        let stride = if route == Route::Planes { padded(count) } else { 0 };
        Self { kernel, width, route, planes: pool.take((width + 3) * stride), stride }
    }

    /// Comes before any [`Records::take`].
    pub(super) fn open(&mut self, records: &[u8]) {
        if self.route == Route::Planes {
            self.kernel.to_planes(records, self.width, &mut self.planes, self.stride);
        }
    }

    /// Comes after the last [`Records::put`].
    pub(super) fn close(&self, records: &mut [u8]) {
        if self.route == Route::Planes {
            self.kernel.to_records(&self.planes, self.stride, self.width, records);
        }
    }

    pub(super) fn release(self, pool: &mut Pool) {
        pool.give_back([self.planes]);
    }

    /// Fills `words` with the field that is at `offset` in each record.
    pub(super) fn take<W: Word>(&self, records: &[u8], offset: usize, format: Format, words: &mut [W]) {
        let bytes = as_bytes_mut(words);
        match self.route {
            Route::Direct => bytes.copy_from_slice(records),
            Route::Planes => {
                self.kernel.to_records(&self.planes[offset * self.stride..], self.stride, W::SIZE, bytes);
            }
            Route::OneByOne => {
                copy_each(format.size, (&records[offset..], self.width), (bytes, W::SIZE));
            }
        }
        let spare = W::BITS - 8 * format.size as u32;
        if format.big_endian {
            let mask = W::of(-1).up(spare);
            self.kernel.update(words, move |word| word.ordered(true) & mask);
        } else if spare > 0 || cfg!(target_endian = "big") {
            self.kernel.update(words, move |word| word.ordered(false).up(spare));
        }
    }

    /// The inverse of [`Records::take`], which overwrites `words`. Fields must come in order.
    pub(super) fn put<W: Word>(
        &mut self,
        records: &mut [u8],
        offset: usize,
        format: Format,
        words: &mut [W],
    ) {
        let spare = W::BITS - 8 * format.size as u32;
        if format.big_endian {
            self.kernel.update(words, |word| word.ordered(true));
        } else if spare > 0 || cfg!(target_endian = "big") {
            self.kernel.update(words, move |word| word.down(spare).ordered(false));
        }
        let bytes = as_bytes(words);
        match self.route {
            Route::Direct => records.copy_from_slice(bytes),
            Route::Planes => {
                self.kernel.to_planes(bytes, W::SIZE, &mut self.planes[offset * self.stride..], self.stride);
            }
            Route::OneByOne => copy_each(format.size, (bytes, W::SIZE), (&mut records[offset..], self.width)),
        }
    }
}

/// A strided copy: `size` bytes from each stride of `from` to each stride of `to`.
fn copy_each(size: usize, from: (&[u8], usize), to: (&mut [u8], usize)) {
    fn of_size<const SIZE: usize>((from, from_step): (&[u8], usize), (to, to_step): (&mut [u8], usize)) {
        // The last stride may be short. Whole ones need no check of their length.
        let whole = from.len().div_ceil(from_step) - 1;
        assert!(SIZE <= from_step && SIZE <= to_step);
        let (to, last) = to.split_at_mut(whole * to_step);
        for (from, to) in from.chunks_exact(from_step).zip(to.chunks_exact_mut(to_step)) {
            to[..SIZE].copy_from_slice(&from[..SIZE]);
        }
        last[..SIZE].copy_from_slice(&from[whole * from_step..][..SIZE]);
    }
    let by_size = [
        of_size::<1>,
        of_size::<2>,
        of_size::<3>,
        of_size::<4>,
        of_size::<5>,
        of_size::<6>,
        of_size::<7>,
        of_size::<8>,
    ];
    by_size[size - 1](from, to);
}
