//! A file that takes its real name only when it is complete, and otherwise leaves no trace.
//!
//! The `tempfile` crate makes paths absolute, which fails below a directory that the user cannot search.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

use crate::os;

// The name owes nothing to the real one, which may already be as long as a name can be.
const PREFIX: &str = ".huff-";
const SUFFIX: &str = ".partial";

/// Removes its file when dropped, or when a signal ends the process.
pub(super) struct Temporary {
    path: PathBuf,
    renamed: bool,
}

impl Temporary {
    /// Creates a private file in `directory`.
    pub fn create(directory: &Path) -> io::Result<(File, Self)> {
        Self::create_by(directory, os::private_file)
    }

    /// What an ordinary new file in `directory` is like. That depends on the umask, and on any default ACL.
    pub fn sample(directory: &Path) -> io::Result<Metadata> {
        let (file, _temporary) = Self::create_by(directory, |path| File::create_new(path))?;
        file.metadata()
    }

    fn create_by(directory: &Path, create: fn(&Path) -> io::Result<File>) -> io::Result<(File, Self)> {
        let random = RandomState::new().hash_one(());
        let path = directory.join(format!("{PREFIX}{random:016x}{SUFFIX}"));
        let file = os::with_temporary(&path, || create(&path))?;
        Ok((file, Self { path, renamed: false }))
    }

    /// Renames the file in one step. Without `replace`, that fails if `path` exists.
    pub fn rename(mut self, path: &Path, replace: bool) -> io::Result<()> {
        if replace { fs::rename(&self.path, path) } else { os::rename_new(&self.path, path) }?;
        self.renamed = true;
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.renamed {
            // The error that led here is the one to report.
            let _ = fs::remove_file(&self.path);
        }
        os::forget_temporary(&self.path);
    }
}

/// Whether `name` is that of a temporary file, perhaps of another run that is still going.
pub(super) fn is_temporary(name: &OsStr) -> bool {
    name.to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
}
