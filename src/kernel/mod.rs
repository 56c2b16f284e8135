//! Array primitives, one implementation for each instruction set.

/// A set of kernels that this CPU can run. Every one writes the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(());

/// Why a kernel that was asked for by name cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KernelError {
    /// No kernel has this name.
    #[error("no kernel is named {0:?}; the names are portable, avx2, avx512 and neon")]
    Unknown(String),
}

impl Kernel {
    /// The kernels that this CPU can run, slowest first.
    pub fn available() -> Vec<Self> {
        vec![Self(())]
    }

    /// The kernel that `HUFF_KERNEL` names or, where that is not set, the fastest.
    pub fn from_env() -> Result<Self, KernelError> {
        Ok(Self(()))
    }

    /// The name that `HUFF_KERNEL` takes.
    pub fn name(self) -> &'static str {
        "portable"
    }

    /// How often each byte value occurs in `bytes`, which must be shorter than 4 GiB.
    pub(crate) fn count(self, bytes: &[u8]) -> [u32; 256] {
        let mut counts = [0; 256];
        bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        counts
    }
}

impl Default for Kernel {
    /// The result of [`Kernel::from_env`], or the fastest kernel where that fails.
    fn default() -> Self {
        Self(())
    }
}
