//! Open descriptors: the standard streams, pipes, and waiting for either.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::{AsFd, AsRawFd, FromRawFd, RawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;
use std::time::{Duration, Instant};

/// Linux gives up on a chain of symbolic links after this many.
const MAX_LINKS: usize = 40;
/// No wait is longer, so that a caller can look for other news meanwhile.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

/// A standard stream as a file, free of the standard library's buffering.
pub(crate) fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// The open file that a name such as `/dev/stdout` or `/dev/fd/3` stands for.
pub(crate) fn descriptor_named(path: &Path) -> Option<File> {
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    let links = std::iter::successors(Some(path.to_owned()), |link| {
        Some(link.parent()?.join(fs::read_link(link).ok()?))
    });
    let number: RawFd = links.take(MAX_LINKS).find_map(|link| {
        let number = link.file_name()?.to_str()?.parse().ok()?;
        (fs::canonicalize(link.parent()?).ok()? == descriptors).then_some(number)
    })?;
    // SAFETY: this call touches no memory, and fails if the number is not that of an open file.
    let copy = unsafe { libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) };
    // SAFETY: the copy is new, so nothing else owns it.
    (copy >= 0).then(|| unsafe { File::from_raw_fd(copy) })
}

/// Whether another program is at the far end. Some shells make their pipes of sockets.
pub(crate) fn is_piped(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.file_type().is_fifo() || metadata.file_type().is_socket())
}

pub(crate) fn check_readable(file: &File) -> io::Result<()> {
    match flags(file) & libc::O_ACCMODE {
        libc::O_WRONLY => Err(io::Error::other("is closed, or cannot be read")),
        _ => Ok(()),
    }
}

pub(crate) fn check_writable(file: &File) -> io::Result<()> {
    match flags(file) & libc::O_ACCMODE {
        libc::O_RDONLY => Err(io::Error::other("is closed, or cannot be written to")),
        _ => Ok(()),
    }
}

/// Whether every write goes to the end of the file, wherever it was told to go.
pub(crate) fn appends(file: &File) -> bool {
    flags(file) & libc::O_APPEND != 0
}

fn flags(file: &File) -> i32 {
    // SAFETY: this call touches no memory.
    unsafe { libc::fcntl(file.as_raw_fd(), libc::F_GETFL) }
}

/// Waits until a read of `file` would not block. After a short while it fails as interrupted.
pub(crate) fn await_input(file: &File, metadata: &Metadata) -> io::Result<()> {
    // On macOS, `poll` misses the end of a FIFO that has a name. The read does the waiting there.
    let can_poll = cfg!(target_os = "linux") || !metadata.file_type().is_fifo() || metadata.nlink() == 0;
    if can_poll && !poll(file, libc::POLLIN, LONGEST_WAIT) {
        Err(io::ErrorKind::Interrupted.into())
    } else {
        Ok(())
    }
}

/// Whether `file` can be read before `deadline`. After a short while of neither, it fails as interrupted.
pub(crate) fn has_input_by(file: &File, deadline: Instant) -> io::Result<bool> {
    let left = deadline.saturating_duration_since(Instant::now());
    let is_ready = poll(file, libc::POLLIN, left.min(LONGEST_WAIT));
    if is_ready || left <= LONGEST_WAIT { Ok(is_ready) } else { Err(io::ErrorKind::Interrupted.into()) }
}

/// Waits a short while, or less if `file` can be read.
pub(crate) fn pause_for_input(file: &File) {
    poll(file, libc::POLLIN, LONGEST_WAIT);
}

/// Waits a short while, or less if `file` can be written to.
pub(crate) fn pause_for_room(file: &File) {
    poll(file, libc::POLLOUT, LONGEST_WAIT);
}

/// Whether the wait was cut short.
fn poll(file: &File, events: i16, wait: Duration) -> bool {
    let mut request = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
    // SAFETY: the pointer is to one request, as the count says.
    unsafe { libc::poll(&mut request, 1, wait.as_micros().div_ceil(1000) as i32) != 0 }
}

/// Lets a pipe hold `size` bytes, where the system allows.
pub(crate) fn widen_pipe(pipe: &File, size: i32) {
    #[cfg(target_os = "linux")]
    // SAFETY: these calls touch no memory.
    unsafe {
        if libc::fcntl(pipe.as_raw_fd(), libc::F_GETPIPE_SZ) < size {
            libc::fcntl(pipe.as_raw_fd(), libc::F_SETPIPE_SZ, size);
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (pipe, size);
}
