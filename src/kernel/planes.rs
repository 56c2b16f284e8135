//! Byte planes of records, and the reversible steps that make a plane easier to code.

use super::{CHUNK, Kernel};

/// How a plane's residuals take account of the plane before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coupling {
    /// They do not.
    None,
    /// That plane holds the next lower byte of a number, whose difference carries into this one.
    Carry,
    /// That plane is another channel that moves with this one, so its difference is taken off.
    Channel,
}

/// Predicts each byte of a plane from those before it. Bytes before the first count as 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Predictor {
    /// Whether to take the difference twice, which follows a slope.
    pub(crate) second_order: bool,
    pub(crate) coupling: Coupling,
}

impl Kernel {
    /// Copies byte `j` of each record of `width` bytes to the plane that starts at `j * stride`.
    pub(crate) fn to_planes(self, records: &[u8], width: usize, planes: &mut [u8], stride: usize) {
        if width == 1 {
            return planes[..records.len()].copy_from_slice(records);
        }
        let done = records.len() / (width * CHUNK) * CHUNK;
        let (whole, tail) = records.split_at(done * width);
        // SAFETY: a `Kernel` exists only where the CPU has its instructions.
        unsafe { self.primitives().to_planes(whole, width, planes, stride) };
        for (index, record) in tail.chunks_exact(width).enumerate() {
            for (plane, &byte) in record.iter().enumerate() {
                planes[plane * stride + done + index] = byte;
            }
        }
    }

    /// The inverse of [`Kernel::to_planes`].
    pub(crate) fn to_records(self, planes: &[u8], stride: usize, width: usize, records: &mut [u8]) {
        if width == 1 {
            return records.copy_from_slice(&planes[..records.len()]);
        }
        let done = records.len() / (width * CHUNK) * CHUNK;
        let (whole, tail) = records.split_at_mut(done * width);
        // SAFETY: a `Kernel` exists only where the CPU has its instructions.
        unsafe { self.primitives().to_records(planes, stride, width, whole) };
        for (index, record) in tail.chunks_exact_mut(width).enumerate() {
            for (plane, byte) in record.iter_mut().enumerate() {
                *byte = planes[plane * stride + done + index];
            }
        }
    }

    /// Rotates each 16-bit number left by one bit. That puts a float's exponent in the high byte.
    pub(crate) fn rotate_left(self, low: &mut [u8], high: &mut [u8]) {
        self.for_each_pair(low, high, |low, high| (low << 1 | high >> 7, high << 1 | low >> 7));
    }

    /// The inverse of [`Kernel::rotate_left`].
    pub(crate) fn rotate_right(self, low: &mut [u8], high: &mut [u8]) {
        self.for_each_pair(low, high, |low, high| (low >> 1 | high << 7, high >> 1 | low << 7));
    }

    /// Fills `residuals` with what `predictor` fails to predict of `plane`.
    pub(crate) fn predict(self, predictor: Predictor, before: &[u8], plane: &[u8], residuals: &mut [u8]) {
        self.with_differences(predictor, plane, residuals, |_, difference| difference as u8);
        match predictor.coupling {
            Coupling::None => {}
            Coupling::Carry => {
                self.with_differences(predictor, before, residuals, |own, d| own.wrapping_add(carry(d)))
            }
            Coupling::Channel => {
                self.with_differences(predictor, before, residuals, |own, d| own.wrapping_sub(d as u8))
            }
        }
    }

    /// The inverse of [`Kernel::predict`], in place. The length of `plane` is a multiple of a chunk.
    pub(crate) fn restore(self, predictor: Predictor, before: &[u8], plane: &mut [u8]) {
        match predictor.coupling {
            Coupling::None => {}
            Coupling::Carry => {
                self.with_differences(predictor, before, plane, |own, d| own.wrapping_sub(carry(d)))
            }
            Coupling::Channel => {
                self.with_differences(predictor, before, plane, |own, d| own.wrapping_add(d as u8))
            }
        }
        for _ in 0..=u8::from(predictor.second_order) {
            // SAFETY: a `Kernel` exists only where the CPU has its instructions.
            unsafe { self.primitives().accumulate(plane.as_chunks_mut().0) };
        }
    }

    #[inline(always)]
    fn for_each_pair(self, low: &mut [u8], high: &mut [u8], change: impl Fn(u8, u8) -> (u8, u8)) {
        self.vectorised(
            #[inline(always)]
            || low.iter_mut().zip(high).for_each(|(low, high)| (*low, *high) = change(*low, *high)),
        );
    }

    /// Updates each byte of `out` from the difference, of the predictor's order, at its place in `plane`.
    #[inline(always)]
    fn with_differences(
        self,
        predictor: Predictor,
        plane: &[u8],
        out: &mut [u8],
        update: impl Fn(u8, i16) -> u8,
    ) {
        let plane = &plane[..out.len()];
        let back = |index: usize, steps: usize| index.checked_sub(steps).map_or(0, |index| plane[index]);
        let first_order = |now: u8, last: u8| i16::from(now) - i16::from(last);
        let second_order = |now: u8, last: u8, older: u8| first_order(now, last) - first_order(last, older);
        let (start, rest) = out.split_at_mut(out.len().min(2));
        for (index, out) in start.iter_mut().enumerate() {
            let slope = if predictor.second_order { first_order(back(index, 1), 0) } else { 0 };
            *out = update(*out, first_order(plane[index], back(index, 1)) - slope);
        }
        if rest.is_empty() {
            return;
        }
        let steps = rest.iter_mut().zip(&plane[2..]).zip(&plane[1..]).zip(plane);
        self.vectorised(
            #[inline(always)]
            || {
                if predictor.second_order {
                    for (((out, &now), &last), &older) in steps {
                        *out = update(*out, second_order(now, last, older));
                    }
                } else {
                    for (((out, &now), &last), _) in steps {
                        *out = update(*out, first_order(now, last));
                    }
                }
            },
        );
    }
}

/// What a difference of low bytes adds to the next byte, if its own residual is read as signed.
#[inline(always)]
fn carry(difference: i16) -> u8 {
    (difference.wrapping_add(128) >> 8) as u8
}
