//! The encoder's estimates.

use super::{for_each_case, noise};
use crate::kernel::{BIT, CHUNK, Kernel, log2};

#[test]
fn log2_is_within_two_units() {
    assert_eq!(log2(0), 0);
    for value in (1..1 << 17).chain((1 << 17..1 << 24).step_by(997)) {
        assert!((f64::from(log2(value)) - f64::from(value).log2() * f64::from(BIT)).abs() <= 2.0, "{value}");
    }
}

#[test]
fn entropy_is_close_and_the_same_on_every_kernel() {
    for_each_case(|kernel, len, rng| {
        let mut counts = [0; 256];
        (0..len).for_each(|_| counts[usize::from(rng.u8(..) & rng.u8(..))] += 1);
        let present = counts.iter().filter(|&&count| count > 0).map(|&count| f64::from(count));
        let exact: f64 =
            present.clone().map(|count| count * (len as f64 / count).log2() * f64::from(BIT)).sum();

        let entropy = kernel.entropy(&counts);
        assert_eq!((entropy.total as usize, entropy.distinct as usize), (len, present.count()));
        assert!((f64::from(entropy.information) - exact).abs() <= 4.0 * len as f64);
        assert_eq!(entropy.information, Kernel::PORTABLE.entropy(&counts).information);
    });
}

#[test]
fn distance() {
    for_each_case(|kernel, len, rng| {
        let [a, b] = [(); 2].map(|()| noise(len / CHUNK * CHUNK, rng));
        let apart = |(a, b): (&u8, &u8)| (a % 128).abs_diff(b % 128);
        let expected: u32 =
            a.iter().zip(&*b).map(apart).map(|gap| u32::from(gap.min(128 - gap).min(16))).sum();
        assert_eq!(kernel.distance(a.as_chunks().0.iter().zip(b.as_chunks().0)), expected);
    });
}
