//! Each kernel that this CPU has against obvious code. Every buffer is as small as its contract allows,
//! starts out full of noise, and ends at a guard page.

mod cells;
mod checksum;
#[path = "../../../tests/support/guarded.rs"]
mod guarded;
mod matches;
mod ops;
mod planes;
mod self_test;
mod statistics;
mod words;

use fastrand::Rng;

use self::guarded::Guarded;
use super::Kernel;

/// Runs `test` on each kernel with every short length, and with those around some longer steps.
fn for_each_case(test: impl Fn(Kernel, usize, &mut Rng)) {
    let around = [256, 448, 512, 1024, 4096, 8192].into_iter().flat_map(|len| len - 1..=len + 1);
    for len in (0..=200).chain(around).chain([20_011]) {
        for kernel in Kernel::available() {
            // The harness shows this only on a failure, where the last line names the case.
            println!("{kernel:?}, length {len}");
            test(kernel, len, &mut Rng::with_seed(len as u64));
        }
    }
}

fn noise(len: usize, rng: &mut Rng) -> Guarded {
    let mut bytes = vec![0; len];
    rng.fill(&mut bytes);
    Guarded::new(&bytes)
}
