//! Table look-ups, up to 64 entries to an instruction.

use std::arch::aarch64::*;

use super::vector::{load, load_chunk, store};
use crate::kernel::loops;
use crate::kernel::window::window;
use crate::kernel::{CHUNK, Chunk, shuffles};

/// A table of `PARTS` chunks, which gives 0 for an index past its end.
///
/// `tbx` leaves alone a lane whose index is past its part, so each part fills in its own lanes.
struct Table<const PARTS: usize>([uint8x16x4_t; PARTS]);

impl<const PARTS: usize> Table<PARTS> {
    #[inline]
    #[target_feature(enable = "neon")]
    fn new(entries: &[u8]) -> Self {
        Self(std::array::from_fn(|part| load_chunk(window(entries, CHUNK * part))))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    fn get(&self, mut indices: uint8x16_t) -> uint8x16_t {
        let mut found = vqtbl4q_u8(self.0[0], indices);
        for &part in &self.0[1..] {
            indices = vsubq_u8(indices, vdupq_n_u8(CHUNK as u8));
            found = vqtbx4q_u8(found, part, indices);
        }
        found
    }
}

#[target_feature(enable = "neon")]
pub(super) fn map<const PARTS: usize>(table: &[u8], bytes: &[Chunk], out: &mut [Chunk]) {
    let table = Table::<PARTS>::new(table);
    for (bytes, out) in
        bytes.as_flattened().as_chunks().0.iter().zip(out.as_flattened_mut().as_chunks_mut().0)
    {
        store(out, table.get(load(bytes)));
    }
}

/// A look-up takes longer the more registers it spans, so each width gets the fewest that will do.
#[target_feature(enable = "neon")]
pub(super) fn unpack(fields: &[u8], width: usize, symbols: &[u8; 128], out: &mut [Chunk]) {
    let table = Table::<2>::new(symbols);
    let low = table.0[0];
    match width {
        ..=4 => unpack_with(fields, width, out, |indices| vqtbl1q_u8(low.0, indices)),
        5 => unpack_with(fields, width, out, |indices| vqtbl2q_u8(uint8x16x2_t(low.0, low.1), indices)),
        6 => unpack_with(fields, width, out, |indices| vqtbl4q_u8(low, indices)),
        _ => unpack_with(fields, width, out, |indices| table.get(indices)),
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn unpack_with(fields: &[u8], width: usize, out: &mut [Chunk], look_up: impl Fn(uint8x16_t) -> uint8x16_t) {
    let (bytes, factors) = (&shuffles::FIELD_BYTES[width], &shuffles::FIELD_FACTORS[width]);
    let controls = [0, 16].map(|start| (load(window(bytes, start)), load(window(factors, start))));
    let field = vdupq_n_u8((1 << width) - 1);
    loops::unpack(fields, width, out, |fields, out| {
        for (index, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
            let fields = load(window(fields, 2 * width * index));
            let [even, odd] = controls.map(|(bytes, factors)| {
                let pairs = vreinterpretq_u16_u8(vqtbl1q_u8(fields, bytes));
                vreinterpretq_u8_u16(vmulq_u16(pairs, vreinterpretq_u16_u8(factors)))
            });
            store(out, look_up(vandq_u8(vtrn2q_u8(even, odd), field)));
        }
    });
}
