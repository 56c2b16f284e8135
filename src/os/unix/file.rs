//! What a file is, and how it reaches the disk.

use std::ffi::OsStr;
use std::fs::{File, Metadata};
use std::io;
use std::os::fd::{AsRawFd, IntoRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt};
use std::path::Path;

/// What two names or handles share if they lead to the same file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Identity(u64, u64);

impl Identity {
    pub fn of_file(_file: &File, metadata: &Metadata) -> Option<Self> {
        Some(Self::of(metadata))
    }

    pub fn of_path(_path: &Path, metadata: &Metadata) -> Option<Self> {
        Some(Self::of(metadata))
    }

    fn of(metadata: &Metadata) -> Self {
        // A disk may have several nodes. No file has this inode number.
        if is_block_device(metadata) {
            Self(metadata.rdev(), u64::MAX)
        } else {
            Self(metadata.dev(), metadata.ino())
        }
    }
}

pub(crate) fn is_regular(_file: &File, metadata: &Metadata) -> bool {
    metadata.is_file()
}

pub(crate) fn is_block_device(metadata: &Metadata) -> bool {
    metadata.file_type().is_block_device()
}

pub(crate) fn is_fifo(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo()
}

pub(crate) fn has_other_links(_file: &File, metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}

/// A time that every change to a file moves, and that no program can set back.
pub(crate) fn last_change(metadata: &Metadata) -> impl Eq + use<> {
    (metadata.ctime(), metadata.ctime_nsec())
}

pub(crate) fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(buffer, offset)
}

/// Closes `file`. Network file systems report failed writes here, which dropping it would hide.
pub(crate) fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is taken out of the file, so it is closed only here.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Makes the contents of `file` outlast a power cut.
pub(crate) fn sync_file(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // There `sync_all` asks for `F_FULLFSYNC`, which network file systems lack.
        Err(error) if cfg!(target_vendor = "apple") && is_unsupported(&error) => {
            // SAFETY: this call touches no memory.
            if unsafe { libc::fsync(file.as_raw_fd()) } == 0 {
                Ok(())
            } else {
                Err(io::Error::last_os_error())
            }
        }
        result => result,
    }
}

/// Makes the names in a directory outlast a power cut, if it may be read and its file system can do that.
pub(crate) fn sync_directory(path: &Path) -> io::Result<()> {
    match File::open(path).and_then(|directory| sync_file(&directory)) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied || is_unsupported(&error) => Ok(()),
        result => result,
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    let refusals = [libc::EINVAL, libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY, libc::ENOSYS, libc::EBADF];
    error.raw_os_error().is_some_and(|number| refusals.contains(&number))
}

/// The file name that has these bytes, if the system can have one.
pub(crate) fn name_from_bytes(bytes: &[u8]) -> Option<&OsStr> {
    Some(OsStr::from_bytes(bytes))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_file_system_that_cannot_sync_a_directory_is_no_failure() {
        assert!(File::open("/proc").unwrap().sync_all().is_err());
        sync_directory(Path::new("/proc")).unwrap();
        assert!(sync_directory(Path::new("/proc/missing")).is_err());
    }
}
