//! What the name of an input means, and how messages show it.

use std::path::Path;

use super::escape::escape;

/// Whether `path` stands for standard input, or after `-o` for standard output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// How messages name an input.
pub(crate) fn shown(path: &Path) -> String {
    if is_standard(path) { "standard input".to_owned() } else { escape(path) }
}
