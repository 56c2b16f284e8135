//! Renaming that never replaces a file.

use std::path::Path;
use std::{fs, io};

/// Renames a file, or fails with `AlreadyExists`. It takes the safest way that the file system has.
pub(crate) fn rename_new(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    if rename_unless_taken(from, to)? {
        return Ok(());
    }
    match fs::hard_link(from, to) {
        Ok(()) => fs::remove_file(from),
        Err(_) if to.symlink_metadata().is_ok() => Err(io::ErrorKind::AlreadyExists.into()),
        Err(_) => fs::rename(from, to),
    }
}

/// Whether it worked. If not, the other ways will succeed or find out why.
#[cfg(target_os = "linux")]
fn rename_unless_taken(from: &Path, to: &Path) -> io::Result<bool> {
    use libc::{AT_FDCWD, RENAME_NOREPLACE, SYS_renameat2};

    let (from, to) = (super::system::raw_path(from)?, super::system::raw_path(to)?);
    // SAFETY: both pointers are to terminated strings. Older C libraries have no wrapper for this call.
    Ok(unsafe {
        libc::syscall(SYS_renameat2, AT_FDCWD, from.as_ptr(), AT_FDCWD, to.as_ptr(), RENAME_NOREPLACE)
    } == 0)
}
