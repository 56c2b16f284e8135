//! The ending that marks a file as an archive.

use std::ffi::OsString;
use std::fmt;
use std::path::{self, Path, PathBuf};

use crate::cli::escape::escape;
use crate::os;

const USUAL: &str = ".huf";
/// What `--exclude-compressed` passes over, besides our own archives.
const COMPRESSED: [&str; 17] = [
    "7z", "br", "bz2", "gz", "lz", "lz4", "lzma", "lzo", "rar", "tbz2", "tgz", "tlz4", "txz", "tzst", "xz",
    "zip", "zst",
];

#[derive(Clone)]
pub(crate) struct Suffix(OsString);

impl Suffix {
    pub(super) fn new(text: OsString) -> Result<Self, &'static str> {
        if text.is_empty() || text.to_string_lossy().contains(path::is_separator) {
            return Err("a suffix is the end of a file's name, such as .huf");
        }
        Ok(Self(text))
    }

    pub(super) fn add_to(&self, path: &Path) -> PathBuf {
        OsString::from_iter([path.as_os_str(), &self.0]).into()
    }

    /// Whether compressing could have made this very name.
    pub(super) fn ends(&self, path: &Path) -> bool {
        self.stem(path).is_some() && path.as_os_str().as_encoded_bytes().ends_with(self.0.as_encoded_bytes())
    }

    /// `path` without this suffix or the usual one, in capitals or not, as gzip has it.
    pub(super) fn take_from(&self, path: &Path) -> Option<PathBuf> {
        self.stem(path).or_else(|| Self::default().stem(path))
    }

    /// The archive that a missing `path` may be short for.
    pub(super) fn archive_for(&self, path: &Path) -> Option<PathBuf> {
        [self.add_to(path), Self::default().add_to(path)].into_iter().find(|archive| archive.exists())
    }

    /// Whether `path` is named as the output of any compressor.
    pub(super) fn marks_compressed(&self, path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        self.take_from(path).is_some() || COMPRESSED.iter().any(|known| extension.eq_ignore_ascii_case(known))
    }

    fn stem(&self, path: &Path) -> Option<PathBuf> {
        let (name, suffix) = (path.file_name()?.as_encoded_bytes(), self.0.as_encoded_bytes());
        let (stem, ending) = name.split_at(name.len().checked_sub(suffix.len())?);
        let is_name = !matches!(stem, b"" | b"." | b"..");
        (is_name && ending.eq_ignore_ascii_case(suffix))
            .then(|| Some(path.with_file_name(os::name_from_bytes(stem)?)))?
    }
}

impl Default for Suffix {
    fn default() -> Self {
        Self(USUAL.into())
    }
}

impl fmt::Display for Suffix {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&escape(&self.0))
    }
}
