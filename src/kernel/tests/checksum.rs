use fastrand::Rng;

use super::{Kernel, noise};

#[test]
fn checksums_of_long_blocks_are_crc_32() {
    let rng = &mut Rng::with_seed(1);
    for len in (0..=1 << 17).rev().step_by(127).take(80).chain([0, 1, 124_543, 124_544, 124_545]) {
        let bytes = noise(len, rng);
        for kernel in Kernel::available() {
            assert_eq!(kernel.crc32(&bytes), crc32fast::hash(&bytes), "{kernel:?}, length {len}");
        }
    }
}
