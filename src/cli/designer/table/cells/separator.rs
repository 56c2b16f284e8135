//! What can stand between a table's cells.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Separator(u8);

pub(crate) const COMMA: Separator = Separator(b',');
pub(crate) const SEMICOLON: Separator = Separator(b';');
/// Any run of spaces and tabs.
pub(crate) const SPACES: Separator = Separator(b' ');
/// Each line is one cell, since no table holds a NUL.
pub(super) const NONE: Separator = Separator(0);

/// Separators that are there on purpose. Of two that fit equally well, the earlier is the likelier.
pub(super) const MARKS: [Separator; 6] = [Separator(b'\t'), SEMICOLON, Separator(b'|'), COMMA, EQUALS, COLON];
pub(super) const EQUALS: Separator = Separator(b'=');
pub(super) const COLON: Separator = Separator(b':');

impl Separator {
    pub(super) fn character(self) -> char {
        self.0.into()
    }

    /// The separator that Excel's `sep=;` line names.
    pub(super) fn declared_by(line: &str) -> Option<Self> {
        match line.strip_prefix("sep=")?.as_bytes() {
            &[byte] if byte.is_ascii_punctuation() || byte == b'\t' => Some(Self(byte)),
            [] => Some(Self(b'\t')),
            _ => None,
        }
    }
}
