//! What changes on a terminal: refusals, short help and progress.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::process::{Command, Stdio};
use std::ptr::null_mut;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use crate::support::{BLOCK, Sandbox, assert_said, sample, wait_until};

/// A pseudo-terminal, and all that has been printed on it.
struct Terminal {
    keyboard: File,
    device: File,
    screen: Arc<Mutex<Vec<u8>>>,
}

impl Terminal {
    fn new() -> Self {
        let (mut keyboard, mut device) = (0, 0);
        let mut size = libc::winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the pointers are valid or null, and the new descriptors have no other owner.
        let (keyboard, device) = unsafe {
            assert_eq!(libc::openpty(&mut keyboard, &mut device, null_mut(), null_mut(), &raw mut size), 0);
            (File::from_raw_fd(keyboard), File::from_raw_fd(device))
        };
        let screen = Arc::new(Mutex::new(Vec::new()));
        let (mut reader, shared) = (keyboard.try_clone().unwrap(), screen.clone());
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(len @ 1..) = reader.read(&mut buffer) {
                shared.lock().unwrap().extend(&buffer[..len]);
            }
        });
        Self { keyboard, device, screen }
    }

    fn device(&self) -> File {
        self.device.try_clone().unwrap()
    }

    /// `script` with its standard error here.
    fn shell(&self, sandbox: &Sandbox, script: &str) -> Command {
        let mut command = sandbox.shell(script);
        command.stderr(self.device()).env("TERM", "xterm");
        command.env_remove("NO_COLOR").env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    fn shows(&self, text: &str) -> bool {
        String::from_utf8_lossy(&self.screen.lock().unwrap()).contains(text)
    }

    /// All that was printed, once it has come through.
    fn contents(&self) -> String {
        self.device().write_all(b"<end>").unwrap();
        wait_until(|| self.shows("<end>"));
        String::from_utf8_lossy(&self.screen.lock().unwrap()).replace("<end>", "")
    }
}

/// Runs `command` and reads its output slowly until `done`, then quickly.
fn drain_slowly(command: &mut Command, mut done: impl FnMut() -> bool) -> std::process::Output {
    let mut child = command.spawn().unwrap();
    wait_until(|| {
        thread::sleep(Duration::from_millis(20));
        child.stdout.as_mut().unwrap().read_exact(&mut [0; BLOCK / 2]).unwrap();
        done()
    });
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    output
}

#[test]
fn compressed_data_goes_to_a_terminal_only_with_force() {
    let (sandbox, terminal) = (Sandbox::with_file(10), Terminal::new());
    let run = |script| sandbox.shell(script).stdout(terminal.device()).output().unwrap();
    assert_said(run("huff -c a"), 1, "not written to a terminal");
    assert_said(run("cat a | huff"), 1, "use -f");
    assert!(run("huff -cf a").status.success() && run("echo plain | huff | huff -d").status.success());
    let contents = terminal.contents();
    assert!(contents.matches("HUF").count() == 1 && contents.contains("plain"));
}

#[test]
fn compressed_data_comes_from_a_terminal_only_with_force() {
    let (sandbox, terminal) = (Sandbox::new(), Terminal::new());
    let run = |script| sandbox.shell(script).stdin(terminal.device()).output().unwrap();
    for script in ["huff -d", "huff test", "huff list"] {
        assert_said(run(script), 1, "huff: standard input: compressed data is not read from a terminal");
    }
    (&terminal.keyboard).write_all(b"typed\n\x04").unwrap();
    assert_eq!(run("huff -df").stdout, b"typed\n");
}

#[test]
fn bare_huff_on_a_terminal_prints_short_help() {
    let terminal = Terminal::new();
    assert_said(Sandbox::new().shell("huff").stdin(terminal.device()).output().unwrap(), 2, "Usage: huff");
}

#[test]
fn a_quick_run_shows_no_progress() {
    let (sandbox, terminal) = (Sandbox::with_file(10), Terminal::new());
    assert!(terminal.shell(&sandbox, "huff a").status().unwrap().success());
    assert_eq!(terminal.contents(), "");
}

#[test]
fn progress_is_a_bar_or_a_spinner_in_colour_unless_that_is_off() {
    let sandbox = Sandbox::new();
    sandbox.write("a", sample(24 << 20));
    for (script, bar, colour) in [
        ("huff -1c -T2 --progress a", true, true),
        ("cat a | NO_COLOR=1 huff -1 -T2 --progress", false, false),
    ] {
        let terminal = Terminal::new();
        drain_slowly(&mut terminal.shell(&sandbox, script), || terminal.shows("/s"));
        let contents = terminal.contents();
        assert_eq!(contents.contains("of 24.00 MiB") && contents.contains("left"), bar, "{contents:?}");
        assert_eq!(contents.contains("\x1b[36m"), colour, "{contents:?}");
        assert!(contents.ends_with("\x1b[2K"), "the line must be cleared: {contents:?}");
    }
}

/// Runs `command`, and feeds it at most 2.5 MiB a second until `done`.
fn feed_slowly(command: &mut Command, mut done: impl FnMut() -> bool) -> std::process::Output {
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    wait_until(|| {
        thread::sleep(Duration::from_millis(50));
        child.stdin.as_mut().unwrap().write_all(&[0; BLOCK]).unwrap();
        done()
    });
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    output
}

#[test]
fn a_long_run_shows_its_true_rate_from_the_start() {
    let (sandbox, terminal) = (Sandbox::new(), Terminal::new());
    feed_slowly(&mut terminal.shell(&sandbox, "huff -o out >/dev/null"), || terminal.shows("/s"));
    let contents = terminal.contents();
    let rate = contents.split("/s").next().unwrap().rsplit(", ").next().unwrap();
    let (number, unit) = rate.split_once(' ').unwrap();
    // A late start finds a little more waiting in the pipe.
    assert!(unit == "KiB" || unit == "MiB" && number.parse::<f64>().unwrap() < 3.5, "{contents:?}");
}

#[test]
fn a_long_run_shows_nothing_if_quiet_off_a_terminal_or_into_a_pipe() {
    thread::scope(|scope| {
        for script in ["huff -q >a", "huff --no-progress >a", "huff 2>log >a; cat log >&2", "huff"] {
            scope.spawn(move || {
                let (sandbox, terminal, mut rounds) = (Sandbox::new(), Terminal::new(), 0..20);
                feed_slowly(&mut terminal.shell(&sandbox, script), || rounds.next().is_none());
                assert_eq!(terminal.contents(), "", "{script}");
            });
        }
    });
}

#[test]
fn progress_that_is_asked_for_needs_no_terminal() {
    Sandbox::with_file(10).says("huff --progress a", 0, "of 10 B");
}

#[test]
fn a_long_coding_is_cut_to_the_width_of_the_terminal() {
    let (sandbox, terminal) = (Sandbox::new(), Terminal::new());
    sandbox.write("a.huf", huff::compress(&crate::synthetic::text(BLOCK)));
    let widest = |table: String| table.lines().map(|line| line.trim_end().len()).max().unwrap();
    assert!(widest(sandbox.text("huff -lv a.huf")) > 100);
    assert!(terminal.shell(&sandbox, "huff -lv a.huf").stdout(terminal.device()).status().unwrap().success());
    assert_eq!(widest(terminal.contents()), 100);
}
