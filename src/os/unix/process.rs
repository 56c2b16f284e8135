//! The process: its limits, its signals and its end.

use std::ffi::{CString, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::OnceLock;
use std::{io, mem, ptr};

use libc::{
    SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGPROF, SIGQUIT, SIGSEGV, SIGSYS, SIGTERM,
    SIGTRAP, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU,
};

use super::fault;

/// A closed pipe, and a file past its limit. The write that raises one is left to fail with an error. Where
/// the sender can be told, one from another process is as fatal as ever.
const WRITE_SIGNALS: [i32; 2] = [libc::SIGPIPE, libc::SIGXFSZ];

/// What is done about a fatal signal, in place of ending at once.
static ON_FATAL: OnceLock<extern "C" fn(i32)> = OnceLock::new();

/// Sets up what must be in place before any thread starts.
pub(crate) fn prepare_process() {
    for signal in WRITE_SIGNALS {
        if cfg!(target_os = "linux") {
            catch(signal);
        } else {
            // SAFETY: ignoring a signal runs no code.
            unsafe { libc::signal(signal, libc::SIG_IGN) };
        }
    }
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if memory_limit().is_some() {
        // SAFETY: this only changes a setting. Each thread's own arena would take 64 MiB of the limit.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// The most bytes that the process may reserve, as after `ulimit -v` or `-d`.
pub(crate) fn memory_limit() -> Option<u64> {
    [limit(libc::RLIMIT_AS), limit(libc::RLIMIT_DATA)].into_iter().flatten().min()
}

/// The most files that it may have open, as after `ulimit -n`.
pub(crate) fn open_file_limit() -> Option<u64> {
    limit(libc::RLIMIT_NOFILE)
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
type Resource = libc::__rlimit_resource_t;
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
type Resource = libc::c_int;

#[allow(clippy::unnecessary_cast, reason = "the type differs between systems")]
fn limit(resource: Resource) -> Option<u64> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the pointer is to one `rlimit`, which a failure leaves as it is.
    unsafe { libc::getrlimit(resource, &mut limit) };
    (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as u64)
}

/// All the others that end a process and can be caught.
fn fatal_signals() -> impl Iterator<Item = i32> {
    let requests = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU];
    let faults = [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP];
    #[cfg(target_os = "linux")]
    let own =
        [libc::SIGIO, libc::SIGPWR, libc::SIGSTKFLT].into_iter().chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    #[cfg(not(target_os = "linux"))]
    let own = [libc::SIGEMT];
    requests.into_iter().chain(faults).chain(own)
}

/// Sends every fatal signal to `handler`, except one that is ignored or that a profiler uses.
pub(crate) fn catch_signals(handler: extern "C" fn(i32)) {
    ON_FATAL.get_or_init(|| handler);
    // Asking before setting would double the calls. One that is to be ignored waits until it is again.
    let mask = set_mask(libc::SIG_BLOCK, fatal_signals());
    for signal in fatal_signals() {
        let before = catch(signal);
        // Rust's runtime has a handler for these two, which only names an overflow of the stack.
        let is_runtimes = matches!(signal, SIGSEGV | SIGBUS) && before.sa_sigaction != libc::SIG_IGN;
        if before.sa_sigaction != libc::SIG_DFL && !is_runtimes {
            // SAFETY: this puts back what was there.
            unsafe { libc::sigaction(signal, &before, ptr::null_mut()) };
        }
    }
    // SAFETY: so does this.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &mask, ptr::null_mut()) };
}

/// Lets this thread, and those that it starts, survive a fault in a map, whatever the parent left in place.
pub(super) fn catch_bus_errors() {
    catch(SIGBUS);
    set_mask(libc::SIG_UNBLOCK, [SIGBUS]);
}

/// Blocks or unblocks `signals` for this thread, and gives the mask from before.
fn set_mask(how: i32, signals: impl IntoIterator<Item = i32>) -> libc::sigset_t {
    // SAFETY: all zeros is a valid set, and these calls touch only the two here.
    unsafe {
        let (mut set, mut before) = mem::zeroed();
        libc::sigemptyset(&mut set);
        for signal in signals {
            libc::sigaddset(&mut set, signal);
        }
        libc::pthread_sigmask(how, &set, &mut before);
        before
    }
}

/// Sends `signal` to the handler, and says where it went before.
fn catch(signal: i32) -> libc::sigaction {
    let handler: extern "C" fn(i32, *mut libc::siginfo_t, *mut c_void) = on_signal;
    // SAFETY: all zeros is a valid `sigaction`, and the handler neither waits nor allocates.
    unsafe {
        let [mut action, mut before]: [libc::sigaction; 2] = mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART | libc::SA_NODEFER | libc::SA_ONSTACK;
        libc::sigaction(signal, &action, &mut before);
        before
    }
}

extern "C" fn on_signal(signal: i32, information: *mut libc::siginfo_t, _context: *mut c_void) {
    // SAFETY: under `SA_SIGINFO` the system passes a valid pointer. Its fields are only compared.
    let is_survivable = unsafe {
        match signal {
            SIGBUS => fault::survive((*information).si_addr().addr()),
            _ => WRITE_SIGNALS.contains(&signal) && [0, libc::getpid()].contains(&(*information).si_pid()),
        }
    };
    if !is_survivable {
        ON_FATAL.get().unwrap_or_else(|| end_by(signal))(signal);
    }
}

/// Ends the process as a closed pipe ends other filters. `tar` forgives that, but not an exit status.
pub(crate) fn end_by_closed_pipe() {
    end_by(libc::SIGPIPE);
}

/// Raises `signal` with its default effect, so that the parent sees the real cause.
pub(crate) fn end_by(signal: i32) -> ! {
    // SAFETY: these calls touch no memory, and a handler may make them.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
        // The first process of a container is immune to its own signals.
        libc::_exit(128 + signal)
    }
}

/// Prints `message` and exits with 1, without a lock or an allocation.
pub(crate) fn fail_at_once(message: &str) -> ! {
    // SAFETY: no more than the length given is read.
    unsafe {
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(1)
    }
}

/// A path in the form that a signal handler can use.
pub(crate) type RawPath = CString;

pub(crate) fn raw_path(path: &Path) -> io::Result<RawPath> {
    Ok(CString::new(path.as_os_str().as_bytes())?)
}

pub(crate) fn remove(path: &RawPath) {
    // SAFETY: the pointer is to a terminated string, and a handler may make this call.
    unsafe { libc::unlink(path.as_ptr()) };
}
