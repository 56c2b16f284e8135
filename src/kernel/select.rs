//! Choosing a kernel at run time.

use std::sync::OnceLock;

#[cfg(target_arch = "aarch64")]
use super::neon;
use super::{Primitives, portable, self_test};
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512};

/// The instruction set that does the coding. Every kernel writes the same bytes, so the choice
/// changes only the speed.
///
/// ```
/// let names: Vec<_> = huff::Kernel::available().into_iter().map(huff::Kernel::name).collect();
/// assert_eq!(names[0], "portable");
/// ```
// Only `checked` makes one, so holding a value proves that the CPU can run it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(InstructionSet);

/// Why the kernel that `HUFF_KERNEL` names cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KernelError {
    /// No kernel has this name.
    #[error("no kernel is named {0:?}; the names are portable, avx2, avx512 and neon")]
    Unknown(String),
    /// The CPU lacks the kernel's instructions.
    #[error("this CPU cannot run the {0} kernel; unset the variable to use the fastest that it can")]
    Unsupported(String),
    /// The kernel gave a wrong answer in the trial that it gets before it is used.
    #[error("the {0} kernel failed its self-test on this CPU; unset the variable to use one that passes")]
    Faulty(String),
}

const NAMES: [&str; 4] = ["portable", "avx2", "avx512", "neon"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum InstructionSet {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

impl Kernel {
    pub(super) const PORTABLE: Self = Self(InstructionSet::Portable);

    /// The kernels that this CPU can run and that pass a quick self-test on it, slowest first.
    pub fn available() -> Vec<Self> {
        NAMES.into_iter().flat_map(Self::checked).collect()
    }

    /// The kernel that the environment variable `HUFF_KERNEL` names or, where it is unset or empty,
    /// the fastest that this CPU can run.
    pub fn from_env() -> Result<Self, KernelError> {
        let name = std::env::var_os("HUFF_KERNEL").unwrap_or_default();
        match &*name.to_string_lossy() {
            "" => Ok(Self::fastest()),
            name if NAMES.contains(&name) => Self::checked(name),
            name => Err(KernelError::Unknown(name.to_owned())),
        }
    }

    /// The name that `HUFF_KERNEL` takes.
    pub fn name(self) -> &'static str {
        match self.0 {
            InstructionSet::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => "avx512",
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => "neon",
        }
    }

    fn fastest() -> Self {
        static FASTEST: OnceLock<Kernel> = OnceLock::new();
        *FASTEST
            .get_or_init(|| NAMES.into_iter().rev().flat_map(Self::checked).next().unwrap_or(Self::PORTABLE))
    }

    fn checked(name: &str) -> Result<Self, KernelError> {
        let kernel = match name {
            "portable" => return Ok(Self::PORTABLE),
            #[cfg(target_arch = "x86_64")]
            "avx2" if avx2::is_supported() => Some(Self(InstructionSet::Avx2)),
            #[cfg(target_arch = "x86_64")]
            "avx512" if avx512::is_supported() => Some(Self(InstructionSet::Avx512)),
            #[cfg(target_arch = "aarch64")]
            "neon" if neon::is_supported() => Some(Self(InstructionSet::Neon)),
            _ => None,
        };
        let kernel: Self = kernel.ok_or_else(|| KernelError::Unsupported(name.to_owned()))?;
        // SAFETY: the CPU was just found to have its instructions.
        unsafe { self_test::verify(name, kernel.primitives()) }?;
        self_test::verify_steps(kernel)
    }

    pub(super) fn primitives(self) -> &'static dyn Primitives {
        match self.0 {
            InstructionSet::Portable => &portable::Portable,
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => &avx2::Avx2,
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => &avx512::Avx512,
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => &neon::Neon,
        }
    }

    /// Runs plain Rust that the compiler can vectorise, compiled for this instruction set. Mark the
    /// closure and all that it calls `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: `checked` found that the CPU has these instructions.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => unsafe { avx2::enabled(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => unsafe { avx512::enabled(work) },
            _ => work(),
        }
    }

    /// As [`Kernel::vectorised`], and gives `work` this kernel as a constant. So where it calls the
    /// small steps, such as [`Kernel::common_prefix`], they become instructions in its own loops.
    #[inline(always)]
    pub(crate) fn specialised<R>(self, work: impl FnOnce(Self) -> R) -> R {
        match self.0 {
            // SAFETY: `checked` found that the CPU has these instructions. AVX-512 has all of AVX2's,
            // and steps this small gain nothing from it.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 | InstructionSet::Avx512 => unsafe {
                avx2::enabled(
                    #[inline(always)]
                    || work(Self(InstructionSet::Avx2)),
                )
            },
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => work(Self(InstructionSet::Neon)),
            InstructionSet::Portable => work(Self::PORTABLE),
        }
    }

    #[inline(always)]
    pub(super) fn instruction_set(self) -> InstructionSet {
        self.0
    }
}

impl Default for Kernel {
    /// The result of [`Kernel::from_env`] at first use, or the fastest kernel where that fails.
    fn default() -> Self {
        static CHOSEN: OnceLock<Kernel> = OnceLock::new();
        *CHOSEN.get_or_init(|| Self::from_env().unwrap_or_else(|_| Self::fastest()))
    }
}
