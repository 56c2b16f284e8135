//! A quick trial of a vector kernel against the portable one, before it is trusted with any data.
//!
//! The test suite cannot run on every CPU, emulator and compiler that a user may have.

use super::count::SHORT;
use super::lanes::{TILE, Turn};
use super::portable::Portable;
use super::{CHUNK, Chunk, Kernel, KernelError, LEAD, MAX_FIELD_WIDTH, MAX_RECORD_WIDTH, Primitives};

/// Bytes without a pattern.
static NOISE: [Chunk; MAX_RECORD_WIDTH] = {
    let (mut noise, mut state, mut index) = ([[0; CHUNK]; _], 1_u32, 0);
    while index < size_of_val(&noise) {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        noise[index / CHUNK][index % CHUNK] = (state >> 24) as u8;
        index += 1;
    }
    noise
};

/// Fails unless every primitive of `candidate`, the kernel of this `name`, gives the portable kernel's answers.
///
/// # Safety
///
/// The CPU must have the instructions of `candidate`.
pub(super) unsafe fn verify(name: &str, candidate: &dyn Primitives) -> Result<(), KernelError> {
    // SAFETY: the caller vouches for the candidate, and any CPU runs the portable kernel.
    let agrees = unsafe { answers(candidate) == answers(&Portable) };
    if agrees { Ok(()) } else { Err(KernelError::Faulty(name.to_owned())) }
}

/// The same for the steps, which are not reached through the primitives.
pub(super) fn verify_steps(candidate: Kernel) -> Result<Kernel, KernelError> {
    let answers = |kernel: Kernel| {
        let (tokens, new) = (&NOISE[0].as_chunks().0[..2], NOISE[1].map(u32::from));
        let mut offsets = [[0; _]; 2];
        kernel.resolve(tokens, &new, &mut offsets);
        let stretch = NOISE[2].first_chunk().expect("a chunk is longer");
        let prefixes = [5, 23].map(|at| {
            let mut other = *stretch;
            other[at] ^= 1;
            kernel.common_prefix(stretch, &other)
        });
        (offsets, prefixes, kernel.at_least(stretch, 100))
    };
    let agrees = answers(candidate) == answers(Kernel::PORTABLE);
    if agrees { Ok(candidate) } else { Err(KernelError::Faulty(candidate.name().to_owned())) }
}

/// The results of one small call of each primitive at each width, without the bytes that they may spoil.
unsafe fn answers(kernel: &dyn Primitives) -> Vec<u8> {
    let (noise, chunks) = (NOISE.as_flattened(), &NOISE[..2]);
    let (bits, symbols) = (&noise.as_chunks().0[..2], noise.first_chunk().expect("the noise is longer"));
    // Counting takes its vector path only for long inputs with some common values.
    let mut skewed = [0; SHORT];
    skewed[..noise.len()].copy_from_slice(noise);
    let mut answers = Vec::with_capacity(3 * SHORT);
    let (mut out, mut mask) = ([[0; CHUNK]; MAX_RECORD_WIDTH], [[0; 8]; 2]);

    // SAFETY: the caller saw to it that the CPU has the kernel's instructions.
    unsafe {
        answers.extend(kernel.count(&skewed).map(|count| count as u8));
        answers.push(kernel.count_ones(chunks, &NOISE[2], 100) as u8);
        for entries in [128, 256] {
            kernel.map(&noise[..entries], chunks, &mut out[..2]);
            answers.extend(out[..2].as_flattened());
        }

        // Well over a third of the noise lies on each side of the pivot.
        let (zeros, ones) = out.as_flattened_mut().split_at_mut(4 * CHUNK);
        kernel.split(chunks, 128, &mut mask, zeros, ones);
        answers.extend([mask.as_flattened(), &zeros[..48], &ones[..48]].into_iter().flatten());
        kernel.split_leaf(chunks, 120, &mut mask, ones);
        answers.extend([mask.as_flattened(), &ones[..48]].into_iter().flatten());

        answers.push(kernel.merge(bits, noise, &noise[LEAD..], &mut out[..2]) as u8);
        answers.push(kernel.merge_leaf(bits, 7, noise, &mut out[2..4]) as u8);
        kernel.accumulate(&mut out[..2]);
        answers.extend(out[..4].as_flattened());

        for width in 1..=MAX_FIELD_WIDTH {
            kernel.unpack(noise, width, symbols, &mut out[..1]);
            kernel.pack(&NOISE[..1], 3, width, out[1..].as_flattened_mut());
            answers.extend(&out.as_flattened()[..CHUNK + 8 * width]);
        }
        for width in 2..=MAX_RECORD_WIDTH {
            let (records, out) = (&noise[..width * CHUNK], out[..width].as_flattened_mut());
            kernel.to_planes(records, width, out, CHUNK);
            answers.extend(&*out);
            kernel.to_records(records, CHUNK, width, out);
            answers.extend(&*out);
        }
        for size in [1, 2, 4, 8] {
            let (side, out) = (TILE / size, &mut out[..4]);
            let turn = Turn { rows: side, columns: side, from_stride: side, to_stride: side };
            kernel.turn(size, turn, noise, out.as_flattened_mut());
            answers.extend(&out.as_flattened()[..side * TILE]);
            kernel.accumulate_words(size, &mut out[..2]);
            answers.extend(out[..2].as_flattened());
        }
    }
    answers
}
