//! What every kind of table is reduced to.

use std::borrow::Cow;

/// One symbol and its weight, as written.
pub(super) struct Entry<'a> {
    pub line: usize,
    /// `None` in a list of weights alone, and where a row's label is missing.
    pub symbol: Option<Cow<'a, str>>,
    pub weight: Cow<'a, str>,
}
