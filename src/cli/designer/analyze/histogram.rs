//! How often each byte occurs.

use crate::Kernel;

#[derive(Clone)]
pub(crate) struct Histogram([u64; 256]);

impl Default for Histogram {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Histogram {
    /// Of at most one block.
    pub(crate) fn of(bytes: &[u8], kernel: Kernel) -> Self {
        Self(kernel.count(bytes).map(u64::from))
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(count, more)| *count += more);
    }

    /// The bytes that occur, in order, with their counts.
    pub(crate) fn present(&self) -> impl Iterator<Item = (u8, u64)> {
        (0..=u8::MAX).zip(self.0).filter(|&(_, count)| count > 0)
    }

    pub(super) fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    /// In bits per byte.
    pub(super) fn entropy(&self) -> f64 {
        information(self.0) / self.total().max(1) as f64
    }
}

/// The bits that an ideal code for these counts spends on all that they count.
pub(super) fn information(counts: impl IntoIterator<Item = u64, IntoIter: Clone>) -> f64 {
    let counts = counts.into_iter().filter(|&count| count > 0);
    let total = counts.clone().sum::<u64>() as f64;
    counts.fold(0.0, |bits, count| bits + count as f64 * (total / count as f64).log2())
}
