//! What is to be done with each input.

use super::args::{ListFormat, Salvage};
use super::size::Slice;
use crate::Level;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    Compress(Level),
    /// Pick a base of at most this many bytes from all the inputs.
    Train(usize),
    Decompress,
    /// Decompress only this part.
    Slice(Slice),
    Recover,
    /// Decode and write nothing; with `recover`, go on past damage and report it all.
    Test {
        recover: bool,
    },
    List {
        format: ListFormat,
        verify: bool,
    },
}

impl Action {
    pub(super) fn reads_archives(self) -> bool {
        !matches!(self, Self::Compress(_) | Self::Train(_))
    }

    pub(super) fn recovers(self) -> bool {
        matches!(self, Self::Recover | Self::Test { recover: true })
    }
}

impl From<Salvage> for Action {
    fn from(salvage: Salvage) -> Self {
        match salvage.range {
            Some(slice) => Self::Slice(slice),
            None if salvage.recover => Self::Recover,
            None => Self::Decompress,
        }
    }
}
