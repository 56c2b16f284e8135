//! What each level tries: a level is a row of this table.

use crate::block::{Level, MAX_SIZE, MAX_SPAN};

/// How closely the encoder looks at the statistics of a string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Care {
    /// One table, whatever the bytes.
    Plain,
    /// Takes what samples and estimates favour.
    Quick,
    /// Tries every coding that has a chance.
    Thorough,
}

/// How repeats are found; [`crate::find`] says what each way does.
#[derive(Clone, Copy)]
pub(super) enum Finder {
    /// Leaps, or looks at every place where matches are short.
    Quick,
    /// Lazy, among two sources.
    Narrow,
    /// Lazy, among four.
    Lazy,
    /// Lazy, among eight.
    Wide,
    /// The cheapest path, with prices from the block before.
    Priced,
}

#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) care: Care,
    /// What a second coding must have a chance to save, in thousandths, to be worth a trial.
    pub(super) least_gain: usize,
    /// The most that cells may leave of the other codings' size, in percent, since they take longer.
    pub(super) cells_percent: usize,
    pub(super) finds_fields: bool,
    pub(super) finder: Option<Finder>,
    pub(super) window: usize,
}

impl Effort {
    pub(super) fn is_default(self) -> bool {
        matches!(self.finder, Some(Finder::Quick))
    }

    pub(super) fn of(level: Level) -> Self {
        let (care, finder, window) = match level {
            Level::Fast => (Care::Plain, None, MAX_SIZE),
            Level::Two => (Care::Quick, None, MAX_SIZE),
            Level::Default => (Care::Quick, Some(Finder::Quick), MAX_SPAN / 2),
            Level::Four => (Care::Quick, Some(Finder::Narrow), MAX_SPAN / 2),
            Level::Five | Level::Six => (Care::Quick, Some(Finder::Lazy), MAX_SPAN / 2),
            Level::Seven => (Care::Quick, Some(Finder::Wide), MAX_SPAN),
            Level::Eight | Level::Best => (Care::Thorough, Some(Finder::Priced), MAX_SPAN),
        };
        // By trial: the most that keeps the mean regret well under 1%, and then the noise of an estimate.
        let least_gain = if care == Care::Thorough { 4 } else { 20 };
        let cells_percent = if level == Level::Default { 85 } else { 99 };
        Self { care, least_gain, cells_percent, finds_fields: level.digit() > 2, finder, window }
    }
}
