//! What each level tries: a level is a row of this table.

use crate::block::{Level, MAX_SIZE, MAX_SPAN};

/// How closely the encoder looks at the statistics of a string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::block) enum Care {
    /// One table, whatever the bytes.
    Plain,
    /// Takes what samples and estimates favour.
    Quick,
    /// Tries every coding that has a chance.
    Thorough,
}

#[derive(Clone, Copy)]
pub(in crate::block) struct Effort {
    pub(super) care: Care,
    pub(in crate::block) window: usize,
}

impl Effort {
    pub(in crate::block) fn of(level: Level) -> Self {
        let (care, window) = match level.digit() {
            1 => (Care::Plain, MAX_SIZE),
            2 => (Care::Quick, MAX_SIZE),
            3..=6 => (Care::Quick, MAX_SPAN / 2),
            _ => (Care::Thorough, MAX_SPAN),
        };
        Self { care, window }
    }
}
