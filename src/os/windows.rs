//! Windows. `unix.rs` says what each item is for.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::windows::fs::{FileExt, MetadataExt};
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};

/// What a process ends with after Ctrl-C.
const STATUS_CONTROL_C_EXIT: i32 = 0xC000_013A_u32 as i32;
/// Ctrl-Break, or the closing of the console.
const SIGBREAK: i32 = 21;

/// Consoles and pipes have no identity, and equal nothing.
pub(crate) struct Identity(Option<(u64, u64)>);

impl Identity {
    pub fn of_file(file: &File, _metadata: &Metadata) -> io::Result<Self> {
        let information = winapi_util::file::information(file).ok();
        Ok(Self(
            information.map(|information| (information.volume_serial_number(), information.file_index())),
        ))
    }

    pub fn of_path(path: &Path, metadata: &Metadata) -> io::Result<Self> {
        Self::of_file(&File::open(path)?, metadata)
    }
}

impl PartialEq for Identity {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_some() && self.0 == other.0
    }
}

pub(crate) fn is_block_device(_metadata: &Metadata) -> bool {
    false
}

pub(crate) fn is_fifo(_metadata: &Metadata) -> bool {
    false
}

/// The metadata here does not count links.
pub(crate) fn has_other_links(_metadata: &Metadata) -> bool {
    false
}

pub(crate) fn last_change(metadata: &Metadata) -> impl Eq + use<> {
    metadata.last_write_time()
}

pub(crate) fn duplicate(stream: impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Only the null device has a name that must be opened rather than replaced.
pub(crate) fn descriptor_named(path: &Path) -> Option<File> {
    path.as_os_str().eq_ignore_ascii_case("NUL").then(|| File::create(path).ok())?
}

/// Whether `file` is on a disk. The metadata of a pipe or a console passes for that of a regular file.
pub(crate) fn is_regular(file: &File, metadata: &Metadata) -> bool {
    metadata.is_file() && winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk())
}

pub(crate) fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    let mut filled = 0;
    while filled < buffer.len() {
        match file.seek_read(&mut buffer[filled..], offset + filled as u64)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            len => filled += len,
        }
    }
    Ok(())
}

/// The read itself does the waiting.
pub(crate) fn await_input(_file: &File) -> io::Result<()> {
    Ok(())
}

/// A pipe's size is fixed when it is made.
pub(crate) fn widen_pipe(_pipe: &File) {}

/// A new file takes its access rules from its directory.
pub(crate) fn private_file(path: &Path) -> io::Result<File> {
    File::create_new(path)
}

pub(crate) fn copy_permissions(file: &File, source: &Metadata) -> io::Result<()> {
    file.set_permissions(source.permissions())
}

pub(crate) fn set_default_permissions(_file: &File, _source: Option<&Metadata>) -> io::Result<()> {
    Ok(())
}

/// Closing reports no failed writes here.
pub(crate) fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

/// Directories cannot be synced. NTFS journals a rename ahead of any later removal.
pub(crate) fn sync_directory(_path: &Path) -> io::Result<()> {
    Ok(())
}

/// There is no file-size signal to turn off.
pub(crate) fn prepare_process() {}

/// There is no such signal, so the caller's exit status stands.
pub(crate) fn end_by_closed_pipe() {}

pub(super) fn catch_signals(handler: extern "C" fn(i32)) {
    for signal in [libc::SIGINT, SIGBREAK] {
        // SAFETY: the C runtime calls the handler on a thread of its own, where any code may run.
        unsafe { libc::signal(signal, handler as libc::sighandler_t) };
    }
}

pub(super) fn end_by(_signal: i32) -> ! {
    std::process::exit(STATUS_CONTROL_C_EXIT)
}

pub(super) type RawPath = PathBuf;

pub(super) fn raw_path(path: &Path) -> io::Result<RawPath> {
    Ok(path.to_owned())
}

pub(super) fn remove(path: &RawPath) {
    let _ = fs::remove_file(path);
}
