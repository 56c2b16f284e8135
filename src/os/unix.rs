//! Linux, macOS and the other Unix systems.

use std::ffi::CString;
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::os::fd::{AsFd, AsRawFd, FromRawFd, IntoRawFd, RawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;
use std::sync::LazyLock;
use std::{io, mem, ptr};

/// Linux gives up on a chain of symbolic links after this many.
const MAX_LINKS: usize = 40;

/// What two names or handles share if they lead to the same file.
#[derive(PartialEq, Eq)]
pub(crate) struct Identity(u64, u64);

impl Identity {
    pub fn of_file(_file: &File, metadata: &Metadata) -> io::Result<Self> {
        Ok(Self::of(metadata))
    }

    pub fn of_path(_path: &Path, metadata: &Metadata) -> io::Result<Self> {
        Ok(Self::of(metadata))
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

pub(crate) fn has_other_links(metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}

/// A time that every change to a file moves, and that no program can set back.
pub(crate) fn last_change(metadata: &Metadata) -> impl Eq + use<> {
    (metadata.ctime(), metadata.ctime_nsec())
}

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

pub(crate) fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(buffer, offset)
}

/// Waits until a read of `file` would not block. After a tenth of a second it fails as interrupted.
pub(crate) fn await_input(file: &File) -> io::Result<()> {
    let mut request = libc::pollfd { fd: file.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one request, as the count says.
    match unsafe { libc::poll(&mut request, 1, 100) } {
        0 => Err(io::ErrorKind::Interrupted.into()),
        _ => Ok(()),
    }
}

/// Lets a pipe hold several blocks, where the system allows. Its two ends then wake each other less often.
pub(crate) fn widen_pipe(pipe: &File) {
    #[cfg(target_os = "linux")]
    // SAFETY: this call touches no memory.
    unsafe {
        libc::fcntl(pipe.as_raw_fd(), libc::F_SETPIPE_SZ, 1 << 20);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = pipe;
}

/// Creates a file that only its owner can read.
pub(crate) fn private_file(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)
}

/// Gives `file` the owner, where allowed, and the mode of `source`, without set-id bits.
pub(crate) fn copy_permissions(file: &File, source: &Metadata) -> io::Result<()> {
    let mut mode = source.mode() & 0o777;
    if fchown(file, None, Some(source.gid())).is_err() {
        // The file stays in another group, whose members must get no more than everyone has.
        mode &= !0o070 | (mode & 0o007) << 3;
    }
    file.set_permissions(Permissions::from_mode(mode))?;
    // Only root may give a file away.
    let _ = fchown(file, Some(source.uid()), None);
    Ok(())
}

/// Gives `file` the mode that a shell's `>` would have, but no more than that of `source`.
pub(crate) fn set_default_permissions(file: &File, source: Option<&Metadata>) -> io::Result<()> {
    // SAFETY: these calls touch no memory. The mask can only be read by setting it.
    static UMASK: LazyLock<libc::mode_t> = LazyLock::new(|| unsafe {
        let mask = libc::umask(0o077);
        libc::umask(mask);
        mask
    });
    #[allow(clippy::useless_conversion, reason = "the type is narrower on macOS")]
    let mode = 0o666 & !u32::from(*UMASK) & source.map_or(0o666, Metadata::mode);
    file.set_permissions(Permissions::from_mode(mode))
}

/// Closes `file`. Network file systems report failed writes here, which dropping it would hide.
pub(crate) fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is taken out of the file, so it is closed only here.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Makes the names in a directory outlast a power cut.
pub(crate) fn sync_directory(path: &Path) -> io::Result<()> {
    File::open(path)?.sync_all()
}

/// Makes a write past the file-size limit fail with an error, rather than end the process.
pub(crate) fn prepare_process() {
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Ends the process as a closed pipe ends other filters. `tar` forgives that, but not an exit status.
pub(crate) fn end_by_closed_pipe() {
    end_by(libc::SIGPIPE);
}

/// Sends the signals that ask a process to end to `handler`, except those that are being ignored.
pub(super) fn catch_signals(handler: extern "C" fn(i32)) {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT, libc::SIGXCPU] {
        // SAFETY: all zeros is a valid `sigaction`, and the one handler neither waits nor allocates.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            if libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction != libc::SIG_IGN
            {
                action.sa_sigaction = handler as libc::sighandler_t;
                action.sa_flags = libc::SA_RESTART | libc::SA_NODEFER;
                libc::sigaction(signal, &action, ptr::null_mut());
            }
        }
    }
}

/// Raises `signal` with its default effect, so that the parent sees the real cause.
pub(super) fn end_by(signal: i32) -> ! {
    // SAFETY: these calls touch no memory, and a handler may make them.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
        // The first process of a container is immune to its own signals.
        libc::_exit(128 + signal)
    }
}

/// A path in the form that a signal handler can use.
pub(super) type RawPath = CString;

pub(super) fn raw_path(path: &Path) -> io::Result<RawPath> {
    Ok(CString::new(path.as_os_str().as_bytes())?)
}

pub(super) fn remove(path: &RawPath) {
    // SAFETY: the pointer is to a terminated string, and a handler may make this call.
    unsafe { libc::unlink(path.as_ptr()) };
}
