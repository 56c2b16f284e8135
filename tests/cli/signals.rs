//! Signals in mid-run, and closed pipes.

use std::io::{Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};

use libc::{SIG_DFL, SIG_IGN, SIGHUP, SIGPIPE, SIGTERM};

use crate::support::{LARGE, Sandbox, sample, signal, wait_until};

/// Starts `script` with `number` set to `disposition`, whatever the tests themselves inherited.
fn spawn_with(sandbox: &Sandbox, script: &str, number: i32, disposition: libc::sighandler_t) -> Child {
    let mut command = sandbox.shell(script);
    // SAFETY: `signal` may be called between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::signal(number, disposition);
            Ok(())
        })
    };
    command.stdin(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_signal_removes_the_temporary_file_and_is_raised_again() {
    use libc::{SIGCHLD, SIGCONT, SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH};
    // These cannot be caught, or end nothing.
    let spared = [SIGKILL, SIGSTOP, SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH];
    #[cfg(target_os = "linux")]
    let numbers = (1..32).chain([libc::SIGRTMIN(), libc::SIGRTMAX()]);
    #[cfg(not(target_os = "linux"))]
    let numbers = (1..16).filter(|&number| number != SIGPIPE);
    let data = sample(2 << 20);
    for number in numbers.filter(|number| !spared.contains(number)) {
        let sandbox = Sandbox::new();
        sandbox.write("out", "old");
        let mut child = spawn_with(&sandbox, "ulimit -c 0; exec huff -1f -o out", number, SIG_DFL);
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(&data).unwrap();
        assert!(sandbox.temporary().is_some());
        signal(&child, number);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(sandbox.names(), ["out"]);
        assert_eq!(sandbox.read("out"), b"old");
    }
}

#[test]
fn a_signal_among_many_files_leaves_each_whole_or_absent() {
    let sandbox = Sandbox::new();
    (0..300).for_each(|index| sandbox.write(format!("{index:03}"), sample(index)));
    // The run cannot end before the signal, since nothing writes to the last input.
    sandbox.ok("mkfifo fifo");
    let mut child = spawn_with(&sandbox, "exec huff -T8 *", SIGTERM, SIG_DFL);
    wait_until(|| sandbox.path("030.huf").exists());
    signal(&child, SIGTERM);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
    assert_eq!(sandbox.temporary(), None);
    sandbox.ok("huff test *.huf");
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    let sandbox = Sandbox::new();
    let mut child = spawn_with(&sandbox, "exec huff -o out", SIGHUP, SIG_IGN);
    wait_until(|| sandbox.temporary().is_some());
    signal(&child, SIGHUP);
    child.stdin.take().unwrap().write_all(b"still here").unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.read("out"), huff::compress(b"still here"));
}

#[test]
fn a_closed_pipe_ends_it_in_silence() {
    let sandbox = Sandbox::with_archive(LARGE);
    sandbox.write("many.huf", huff::compress(b"x").repeat(50_000));
    for arguments in ["-dc a.huf a.huf", "-c a.huf", "-dc --recover a.huf", "-lv many.huf"] {
        let mut child = sandbox.spawn(&format!("exec huff {arguments}"));
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), output.stderr), (Some(SIGPIPE), vec![]), "{arguments}");
    }
    assert_eq!(sandbox.text("{ huff -dc a.huf || echo $? >status; } | true; cat status"), "141\n");
}
