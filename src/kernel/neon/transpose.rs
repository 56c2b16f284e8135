//! Transposes, 16 records at a time. Up to four planes, the loads and stores do it by themselves.

use std::arch::aarch64::*;
use std::array::from_fn;

use super::vector::{load, store};
use crate::kernel::CHUNK;
use crate::kernel::loops;
use crate::kernel::shuffles::Transpose;
use crate::kernel::window::{window, window_mut};

/// The bytes of 16 records.
type Records<const WIDTH: usize> = [[u8; 16]; WIDTH];

#[target_feature(enable = "neon")]
pub(super) fn to_planes<const WIDTH: usize>(records: &[u8], planes: &mut [u8], stride: usize) {
    loops::to_planes::<WIDTH>(records, planes, stride, |records| {
        let mut planes = [[0; CHUNK]; WIDTH];
        for (index, records) in records.as_flattened().as_chunks().0.as_chunks().0.iter().enumerate() {
            for (plane, vector) in planes.iter_mut().zip(load_planes::<WIDTH>(records)) {
                store(window_mut(plane, 16 * index), vector);
            }
        }
        planes
    });
}

#[target_feature(enable = "neon")]
pub(super) fn to_records<const WIDTH: usize>(planes: &[u8], stride: usize, records: &mut [u8]) {
    loops::to_records::<WIDTH>(planes, stride, records, |planes, records| {
        for (index, records) in
            records.as_flattened_mut().as_chunks_mut().0.as_chunks_mut().0.iter_mut().enumerate()
        {
            store_planes(records, &planes.map(|plane| load(window(plane, 16 * index))));
        }
    });
}

#[inline]
#[target_feature(enable = "neon")]
fn load_planes<const WIDTH: usize>(records: &Records<WIDTH>) -> [uint8x16_t; WIDTH] {
    let start = records.as_ptr().cast();
    let widened = |planes: &[uint8x16_t]| from_fn(|plane| planes[plane]);
    // SAFETY: each load reads `WIDTH` vectors, which is the whole array.
    unsafe {
        match WIDTH {
            2 => {
                let uint8x16x2_t(a, b) = vld2q_u8(start);
                widened(&[a, b])
            }
            3 => {
                let uint8x16x3_t(a, b, c) = vld3q_u8(start);
                widened(&[a, b, c])
            }
            4 => {
                let uint8x16x4_t(a, b, c, d) = vld4q_u8(start);
                widened(&[a, b, c, d])
            }
            _ => shuffled(&from_fn(|index| load(&records[index])), &Transpose::<WIDTH>::TO_PLANES),
        }
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn store_planes<const WIDTH: usize>(records: &mut Records<WIDTH>, planes: &[uint8x16_t; WIDTH]) {
    // SAFETY: each store writes `WIDTH` vectors, which is the whole array.
    unsafe {
        match planes[..] {
            [a, b] => vst2q_u8(records.as_mut_ptr().cast(), uint8x16x2_t(a, b)),
            [a, b, c] => vst3q_u8(records.as_mut_ptr().cast(), uint8x16x3_t(a, b, c)),
            [a, b, c, d] => vst4q_u8(records.as_mut_ptr().cast(), uint8x16x4_t(a, b, c, d)),
            _ => {
                for (bytes, vector) in
                    records.iter_mut().zip(shuffled(planes, &Transpose::<WIDTH>::TO_RECORDS))
                {
                    store(bytes, vector);
                }
            }
        }
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn shuffled<const WIDTH: usize>(
    inputs: &[uint8x16_t; WIDTH],
    controls: &[[[u8; 16]; WIDTH]; WIDTH],
) -> [uint8x16_t; WIDTH] {
    from_fn(|output| {
        let steps = inputs.iter().zip(&controls[output]);
        steps.fold(vdupq_n_u8(0), |found, (&input, control)| vqtbx1q_u8(found, input, load(control)))
    })
}
