//! Steps too small for a call through [`super::Primitives`]. Inside [`Kernel::specialised`] the kernel
//! is a constant, so each of them becomes a few instructions in its caller's loop.

#[cfg(target_arch = "x86_64")]
use super::avx2::steps as vector;
#[cfg(target_arch = "aarch64")]
use super::neon::steps as vector;
use super::offsets::{QUAD, Sources, pick_one_by_one};
use super::select::InstructionSet;
use super::{Kernel, STRETCH};

/// How many places have one anchor among them.
pub(crate) const ANCHOR_WINDOW: usize = 256;

/// An anchor's hash is the top byte of a pair of bytes times this, which is odd and well mixed.
pub(super) const ANCHOR_MIXER: u16 = 0x9e37;

/// The hash is flipped by this, or runs of zeros would always have the least.
pub(super) const ANCHOR_FLIP: u16 = 0x8000;

/// The vector form of a step if the kernel has one, and otherwise the plain one.
macro_rules! step {
    ($kernel:expr, $vector:expr, $plain:expr) => {
        match $kernel.instruction_set() {
            InstructionSet::Portable => $plain,
            // SAFETY: a `Kernel` exists only where the CPU has its instructions, and AVX-512 has AVX2's.
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            _ => unsafe { $vector },
        }
    };
}

impl Kernel {
    /// How many bytes two stretches start with in common.
    #[inline(always)]
    pub(crate) fn common_prefix(self, a: &[u8; STRETCH], b: &[u8; STRETCH]) -> usize {
        step!(self, vector::common_prefix(a, b), common_prefix_by_words(a, b))
    }

    /// A bit for each byte that is at least `least`, the first lowest.
    #[inline(always)]
    pub(crate) fn at_least(self, bytes: &[u8; STRETCH], least: u8) -> u32 {
        step!(self, vector::at_least(bytes, least), gather_flags(bytes.map(|byte| u8::from(byte >= least))))
    }

    /// A bit for each byte that is one of the `wanted`, the first lowest.
    #[inline(always)]
    pub(crate) fn any_of<const N: usize>(self, bytes: &[u8; STRETCH], wanted: [u8; N]) -> u32 {
        step!(
            self,
            vector::any_of(bytes, wanted),
            gather_flags(bytes.map(|byte| u8::from(wanted.contains(&byte))))
        )
    }

    /// A bit for each byte from `low` to `high`, the first lowest.
    #[inline(always)]
    pub(crate) fn within(self, bytes: &[u8; STRETCH], low: u8, high: u8) -> u32 {
        step!(
            self,
            vector::within(bytes, low, high),
            gather_flags(bytes.map(|byte| u8::from((low..=high).contains(&byte))))
        )
    }

    /// The first place in the window at which the hash of two bytes is least: a minimizer. A repeat has
    /// mostly the same ones as its source.
    #[inline(always)]
    pub(crate) fn anchor(self, window: &[u8; ANCHOR_WINDOW + 1]) -> usize {
        step!(self, vector::anchor(window), anchor_one_by_one(window)).into()
    }

    #[inline(always)]
    pub(super) fn pick(self, sources: &Sources, recent: [u32; QUAD], new: &[u32; QUAD]) -> [[u32; QUAD]; 2] {
        step!(self, vector::pick(&sources.0, recent, new), pick_one_by_one(sources, recent, new))
    }
}

#[inline(always)]
fn common_prefix_by_words(a: &[u8; STRETCH], b: &[u8; STRETCH]) -> usize {
    for (start, (a, b)) in (0..).step_by(8).zip(a.as_chunks().0.iter().zip(b.as_chunks().0)) {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return start + difference.trailing_zeros() as usize / 8;
        }
    }
    STRETCH
}

#[inline(always)]
fn gather_flags(flags: [u8; STRETCH]) -> u32 {
    // The multiplication moves the low bit of each byte into the top one.
    let bits =
        |flags: &[u8; 8]| (u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32;
    flags.as_chunks().0.iter().rev().fold(0, |all, flags| all << 8 | bits(flags))
}

#[inline(always)]
fn anchor_one_by_one(window: &[u8; ANCHOR_WINDOW + 1]) -> u8 {
    let key = |place: usize| {
        let pair = u16::from_le_bytes([window[place], window[place + 1]]);
        (pair.wrapping_mul(ANCHOR_MIXER) & 0xff00) ^ ANCHOR_FLIP ^ place as u16
    };
    (0..ANCHOR_WINDOW).map(key).fold(u16::MAX, u16::min) as u8
}
