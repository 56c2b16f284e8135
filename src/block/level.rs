//! The levels, as the library names them.

use std::cmp::Ordering;

use super::effort::Effort;

/// How hard the encoder looks for a smaller coding. Levels compare by their digit.
///
/// ```
/// use huff::Level;
///
/// assert_eq!(Level::new(3), Some(Level::Default));
/// assert!(Level::Default < Level::Six && Level::Six < Level::Best);
/// ```
// The named levels come first so that `level as u8` keeps its released values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// `huff -1`: one minimum-variance code for each block.
    Fast,
    /// `huff -3`: finds repeats and the layout of numbers, where they pay.
    #[default]
    Default,
    /// `huff -9`: picks repeats by their price, and adds contexts.
    Best,
    /// `huff -2`: codes narrow numbers and skewed data well, and looks for no repeats.
    Two,
    /// `huff -4`: between the default and [`Level::Six`].
    Four,
    /// `huff -5`: the same as [`Level::Six`].
    Five,
    /// `huff -6`: weighs several repeats at each place.
    Six,
    /// `huff -7`: between [`Level::Six`] and the best.
    Seven,
    /// `huff -8`: the same as the best.
    Eight,
}

impl Level {
    const ALL: [Self; 9] = [
        Self::Fast,
        Self::Two,
        Self::Default,
        Self::Four,
        Self::Five,
        Self::Six,
        Self::Seven,
        Self::Eight,
        Self::Best,
    ];

    /// The level with this digit, from 1 to 9.
    pub fn new(digit: u8) -> Option<Self> {
        Self::ALL.get(usize::from(digit).checked_sub(1)?).copied()
    }

    /// The digit of this level, from 1 to 9.
    pub fn digit(self) -> u8 {
        Self::ALL.iter().position(|&level| level == self).expect("every level is listed") as u8 + 1
    }

    /// How long a span is, unless the caller says otherwise.
    pub(crate) fn window(self) -> usize {
        Effort::of(self).window
    }

    /// Whether a block may copy from the blocks before it.
    pub(crate) fn finds_repeats(self) -> bool {
        self.window() > super::MAX_SIZE
    }
}

impl Ord for Level {
    fn cmp(&self, other: &Self) -> Ordering {
        self.digit().cmp(&other.digit())
    }
}

impl PartialOrd for Level {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
