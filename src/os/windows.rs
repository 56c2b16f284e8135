//! Windows. `unix/` says what each item is for.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::windows::fs::{FileExt, MetadataExt};
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

/// What a process ends with after Ctrl-C.
const STATUS_CONTROL_C_EXIT: i32 = 0xC000_013A_u32 as i32;
/// Ctrl-Break, or the closing of the console.
const SIGBREAK: i32 = 21;
/// How long to wait before trying a stream again.
const PAUSE: Duration = Duration::from_millis(1);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Identity(u64, u64);

impl Identity {
    /// Consoles and pipes have none.
    pub fn of_file(file: &File, _metadata: &Metadata) -> Option<Self> {
        let information = winapi_util::file::information(file).ok()?;
        Some(Self(information.volume_serial_number(), information.file_index()))
    }

    pub fn of_path(path: &Path, metadata: &Metadata) -> Option<Self> {
        Self::of_file(&File::open(path).ok()?, metadata)
    }
}

pub(crate) fn is_block_device(_metadata: &Metadata) -> bool {
    false
}

pub(crate) fn is_piped(file: &File) -> bool {
    winapi_util::file::typ(file).is_ok_and(|kind| kind.is_pipe())
}

pub(crate) fn is_fifo(_metadata: &Metadata) -> bool {
    false
}

pub(crate) fn has_other_links(file: &File, _metadata: &Metadata) -> bool {
    winapi_util::file::information(file).is_ok_and(|information| information.number_of_links() > 1)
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

/// Unlike on Unix, this moves the cursor.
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
pub(crate) fn await_input(_file: &File, _metadata: &Metadata) -> io::Result<()> {
    Ok(())
}

/// There is no `poll` to ask, so every read is taken to be followed by a pause.
pub(crate) fn has_input_by(_file: &File, _deadline: Instant) -> io::Result<bool> {
    Ok(false)
}

pub(crate) fn pause_for_input(_file: &File) {
    thread::sleep(PAUSE);
}

pub(crate) fn pause_for_room(_file: &File) {
    thread::sleep(PAUSE);
}

/// A handle that is closed, or open the wrong way, fails at its first use.
pub(crate) fn check_readable(_file: &File) -> io::Result<()> {
    Ok(())
}

pub(crate) fn check_writable(_file: &File) -> io::Result<()> {
    Ok(())
}

/// A handle does not tell, so this is the answer that does no harm.
pub(crate) fn appends(_file: &File) -> bool {
    true
}

/// Nothing is mapped: a failed read of a page would be an exception, which Rust cannot catch.
pub(crate) enum Map {}

impl Map {
    pub fn new(_file: &File, _metadata: &Metadata, _readers: Option<usize>) -> Option<Self> {
        None
    }

    pub fn copy_to(&self, _buffer: &mut [u8], _offset: u64) -> bool {
        match *self {}
    }
}

/// A pipe's size is fixed when it is made.
pub(crate) fn widen_pipe(_pipe: &File, _size: i32) {}

/// A new file takes its access rules from its directory.
pub(crate) fn private_file(path: &Path) -> io::Result<File> {
    File::create_new(path)
}

pub(crate) fn copy_permissions(file: &File, _source: &File, metadata: &Metadata) -> io::Result<()> {
    file.set_permissions(metadata.permissions())
}

pub(crate) fn narrow_permissions(ordinary: &Metadata, _source: &Metadata) -> Permissions {
    ordinary.permissions()
}

pub(crate) fn is_public(_file: &File, _metadata: &Metadata) -> bool {
    true
}

pub(crate) fn name_from_bytes(bytes: &[u8]) -> Option<&OsStr> {
    str::from_utf8(bytes).ok().map(OsStr::new)
}

pub(crate) fn sync_file(file: &File) -> io::Result<()> {
    file.sync_all()
}

pub(crate) fn memory_limit() -> Option<u64> {
    None
}

pub(crate) fn open_file_limit() -> Option<u64> {
    None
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
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGABRT, SIGBREAK] {
        // SAFETY: the C runtime calls the handler on a thread of its own, where any code may run.
        unsafe { libc::signal(signal, handler as libc::sighandler_t) };
    }
}

pub(super) fn end_by(_signal: i32) -> ! {
    std::process::exit(STATUS_CONTROL_C_EXIT)
}

pub(super) fn fail_at_once(message: &str) -> ! {
    let _ = io::stderr().write_all(message.as_bytes());
    std::process::exit(1)
}

pub(super) type RawPath = PathBuf;

pub(super) fn raw_path(path: &Path) -> io::Result<RawPath> {
    Ok(path.to_owned())
}

pub(super) fn remove(path: &RawPath) {
    let _ = fs::remove_file(path);
}
