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
        Err(_) => claim_and_rename(from, to),
    }
}

/// For file systems without links, such as FAT. Taking the name with an empty file is one step everywhere.
fn claim_and_rename(from: &Path, to: &Path) -> io::Result<()> {
    super::cleanup::undisturbed(|| {
        fs::File::create_new(to)?;
        fs::rename(from, to).inspect_err(|_| drop(fs::remove_file(to)))
    })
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_resort_replaces_nothing_and_leaves_no_claim_behind() {
        let directory = tempfile::tempdir().unwrap();
        let [ours, theirs, free] = ["ours", "theirs", "free"].map(|name| directory.path().join(name));
        assert!(claim_and_rename(&ours, &free).is_err() && !free.exists());
        fs::write(&ours, "ours").unwrap();
        fs::write(&theirs, "theirs").unwrap();
        assert_eq!(claim_and_rename(&ours, &theirs).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
        claim_and_rename(&ours, &free).unwrap();
        assert_eq!([theirs, free].map(|path| fs::read_to_string(path).unwrap()), ["theirs", "ours"]);
    }
}
