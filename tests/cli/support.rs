//! A scratch directory in which shell lines run with `huff` on the path.

use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use assert_cmd::assert::OutputAssertExt;
use tempfile::TempDir;

pub const BLOCK: usize = 128 * 1024;
/// Long enough for several threads, and for more than a pipe holds.
pub const LARGE: usize = 40 * BLOCK + 1234;
pub const NOBODY: u32 = 65534;
const HUFF: &str = env!("CARGO_BIN_EXE_huff");

/// Bytes that compress to about four fifths, and of which none is zero.
pub fn sample(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(len as u64).fill(&mut bytes);
    bytes.iter().map(|byte| 1 + byte % 80).collect()
}

/// `old`, with a few bytes added, changed and dropped.
pub fn edited(old: &[u8]) -> Vec<u8> {
    let third = old.len() / 3;
    [
        &old[..third / 9],
        b"added",
        &old[third / 9..third],
        b"changed",
        &old[third + 7..2 * third],
        &old[2 * third + 99..],
    ]
    .concat()
}

pub fn is_root() -> bool {
    // SAFETY: this call touches no memory.
    unsafe { libc::geteuid() == 0 }
}

pub fn signal(child: &Child, signal: i32) {
    // SAFETY: this call touches no memory, and the child has not been waited for.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

/// Polls until `condition` holds. The deadline only turns a hang into a failure.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting");
        thread::sleep(Duration::from_millis(1));
    }
}

/// The peak resident memory of a process that is still running, in KiB.
#[cfg(target_os = "linux")]
pub fn peak_memory(child: &Child) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap()
}

/// Checks the exit status, and that standard error holds `message`.
#[track_caller]
pub fn assert_said(output: Output, status: i32, message: &str) {
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    output.assert().code(status);
    assert!(stderr.contains(message), "{message:?} is not in {stderr:?}");
}

pub struct Sandbox {
    directory: TempDir,
    /// Holds a copy of `huff` for another user, who may not be able to reach the original.
    copy: Option<TempDir>,
}

impl Sandbox {
    pub fn new() -> Self {
        Self { directory: TempDir::new().unwrap(), copy: None }
    }

    /// A sandbox that holds `len` sample bytes as `a`.
    pub fn with_file(len: usize) -> Self {
        let sandbox = Self::new();
        sandbox.write("a", sample(len));
        sandbox
    }

    /// A sandbox that holds the archive of `len` sample bytes as `a.huf`.
    pub fn with_archive(len: usize) -> Self {
        let sandbox = Self::new();
        sandbox.write("a.huf", huff::compress(&sample(len)));
        sandbox
    }

    /// A sandbox whose commands are bound by permissions, even if the tests run as root.
    pub fn unprivileged() -> Self {
        let mut sandbox = Self::new();
        if is_root() {
            let copy = TempDir::new().unwrap();
            fs::set_permissions(&copy, fs::Permissions::from_mode(0o755)).unwrap();
            // Were it copied by this process, another test's fork could hold it open for writing.
            Command::new("install").arg(HUFF).arg(copy.path()).assert().success();
            std::os::unix::fs::chown(&sandbox.directory, Some(NOBODY), Some(NOBODY)).unwrap();
            sandbox.copy = Some(copy);
        }
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// Makes a file of zeros that takes no room.
    pub fn sparse(&self, name: &str, len: u64) -> File {
        let file = File::create(self.path(name)).unwrap();
        file.set_len(len).unwrap();
        file
    }

    #[track_caller]
    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// All the names at the top, hidden ones included, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.directory).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    pub fn temporary(&self) -> Option<PathBuf> {
        self.names().into_iter().find(|name| name.starts_with(".huff-")).map(|name| self.path(name))
    }

    /// A shell that will run `script` here. Begin it with `exec` to make the child `huff` itself.
    pub fn shell(&self, script: &str) -> Command {
        let bin = self.copy.as_ref().map_or(Path::new(HUFF).parent().unwrap(), TempDir::path);
        let mut command = Command::new("sh");
        command.args(["-ec", script]).current_dir(&self.directory);
        command.env("PATH", format!("{}:{}", bin.display(), env::var("PATH").unwrap()));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        if self.copy.is_some() {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    /// Whether `program` is installed. A test that needs it passes if not; `.ci/run` installs them all.
    pub fn has(&self, program: &str) -> bool {
        self.run(&format!("command -v {program}")).status.success()
    }

    /// Starts `script`, with a pipe for its standard input.
    pub fn spawn(&self, script: &str) -> Child {
        self.shell(script).stdin(Stdio::piped()).spawn().unwrap()
    }

    pub fn run(&self, script: &str) -> Output {
        self.shell(script).output().unwrap()
    }

    /// Runs `script`, which must succeed in silence, and gives its output.
    #[track_caller]
    pub fn ok(&self, script: &str) -> Vec<u8> {
        let output = self.run(script);
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && stderr.is_empty(), "{script}: {}: {stderr}", output.status);
        output.stdout
    }

    #[track_caller]
    pub fn text(&self, script: &str) -> String {
        String::from_utf8(self.ok(script)).unwrap()
    }

    /// Runs `script`, which must exit with 1, say `message`, and neither make nor remove a file.
    #[track_caller]
    pub fn fails(&self, script: &str, message: &str) {
        let before = self.names();
        assert_said(self.run(script), 1, message);
        assert_eq!(self.names(), before, "{script}");
    }

    /// Runs `script`, which must exit with `status` and say `message`.
    #[track_caller]
    pub fn says(&self, script: &str, status: i32, message: &str) {
        assert_said(self.run(script), status, message);
    }
}
