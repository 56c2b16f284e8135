//! The checksum of a block.

use super::Kernel;

impl Kernel {
    /// The CRC-32 of `bytes`.
    pub(crate) fn crc32(self, bytes: &[u8]) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if self != Self::PORTABLE
            && let Some(checksum) = super::avx2::checksum::crc32(bytes)
        {
            return checksum;
        }
        crc32fast::hash(bytes)
    }
}
