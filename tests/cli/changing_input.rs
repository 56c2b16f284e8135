//! Files that change while they are being read.

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::FileExt;
use std::process::Output;
use std::time::UNIX_EPOCH;

use crate::support::{Sandbox, assert_said, sample, signal, wait_until};

/// More than two threads and a pipe can hold between them.
const LONG: usize = 16 << 20;

/// Runs `huff ARGUMENTS`, and calls `change` on `name` while the unread output holds it up.
fn change_behind_a_pipe(sandbox: &Sandbox, arguments: &str, name: &str, change: impl FnOnce(File)) -> Output {
    let file = File::options().write(true).open(sandbox.path(name)).unwrap();
    file.set_modified(UNIX_EPOCH).unwrap();
    let mut child = sandbox.spawn(&format!("exec huff -T2 {arguments}"));
    let mut first = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
    change(file);
    let mut output = child.wait_with_output().unwrap();
    output.stdout.insert(0, first[0]);
    output
}

/// Runs `huff -f --rm a`, and calls `change` on `a` while the process is stopped with its output unfinished.
fn change_before_removal(sandbox: &Sandbox, change: impl FnOnce(File)) -> Output {
    let old_output = fs::read(sandbox.path("a.huf")).ok();
    loop {
        let file = sandbox.sparse("a", 256 << 20);
        file.set_modified(UNIX_EPOCH).unwrap();
        let mut child = sandbox.spawn("exec huff -1 -T1 -f --rm a");
        wait_until(|| sandbox.temporary().is_some() || !sandbox.path("a").exists());
        signal(&child, libc::SIGSTOP);
        // SAFETY: all zeros is a valid `siginfo_t`, and `WNOWAIT` leaves the child for `wait`.
        unsafe {
            libc::waitid(
                libc::P_PID,
                child.id(),
                &mut std::mem::zeroed(),
                libc::WSTOPPED | libc::WEXITED | libc::WNOWAIT,
            )
        };
        // Half of the blocks take 26 KiB or more.
        if sandbox.temporary().is_some_and(|path| path.metadata().unwrap().len() < 26 << 10) {
            change(file);
            signal(&child, libc::SIGCONT);
            return child.wait_with_output().unwrap();
        }
        // It was too quick to be caught.
        signal(&child, libc::SIGCONT);
        assert!(child.wait().unwrap().success());
        match &old_output {
            Some(bytes) => sandbox.write("a.huf", bytes),
            None => fs::remove_file(sandbox.path("a.huf")).unwrap(),
        }
    }
}

#[test]
fn an_input_that_shrinks_is_an_error_that_leaves_nothing() {
    let sandbox = Sandbox::new();
    let output = change_before_removal(&sandbox, |file| file.set_len(1000).unwrap());
    assert_said(output, 1, "huff: a: the file shrank");
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_file_is_mapped_in_little_memory_unless_that_is_off() {
    const SIZE: usize = 128 << 20;
    let sandbox = Sandbox::new();
    sandbox.write("a", sample(1 << 20).repeat(SIZE >> 20));
    for (script, mapped) in
        [("huff -1c -T2 a", true), ("huff -1 -T2 <a", true), ("huff -1c -T2 --no-mmap a", false)]
    {
        let mut child = sandbox.spawn(&format!("exec {script}"));
        std::io::copy(&mut child.stdout.as_mut().unwrap().take(SIZE as u64 / 2), &mut std::io::sink())
            .unwrap();
        let maps = fs::read_to_string(format!("/proc/{}/maps", child.id())).unwrap();
        assert_eq!(maps.lines().any(|line| line.ends_with("/a")), mapped, "{script}");
        assert!(crate::support::peak_memory(&child) < 32 << 10);
        assert!(child.wait_with_output().unwrap().status.success());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_holes_of_a_file_in_memory_stay_holes() {
    let file = tempfile::NamedTempFile::new_in("/dev/shm").unwrap();
    file.as_file().set_len(LONG as u64).unwrap();
    Sandbox::new().ok(&format!("huff -1c {}", file.path().display()));
    assert_eq!(std::os::unix::fs::MetadataExt::blocks(&file.as_file().metadata().unwrap()), 0);
}

#[test]
fn an_input_that_shrinks_by_any_amount_is_an_error_mapped_or_not() {
    for (flags, len) in [("", 0), ("", LONG - 5000), ("", LONG - 1), ("--no-mmap", 0)] {
        let sandbox = Sandbox::with_file(LONG);
        let output = change_behind_a_pipe(&sandbox, &format!("-1c {flags} a"), "a", |file| {
            file.set_len(len as u64).unwrap()
        });
        assert_said(output, 1, "huff: a: the file shrank");
    }
}

#[test]
fn an_archive_that_shrinks_gives_only_verified_bytes() {
    let sandbox = Sandbox::with_archive(LONG);
    let output = change_behind_a_pipe(&sandbox, "-dc a.huf", "a.huf", |file| file.set_len(1000).unwrap());
    assert!(sample(LONG).starts_with(&output.stdout));
    assert_said(output, 1, "huff: a.huf: the file shrank");
}

#[test]
fn an_input_that_is_rewritten_gives_a_sound_archive_and_an_error() {
    let sandbox = Sandbox::with_file(LONG);
    let output =
        change_behind_a_pipe(&sandbox, "-c a", "a", |file| file.write_all_at(&vec![9; LONG], 0).unwrap());
    let mixed = huff::decompress(&output.stdout).unwrap();
    assert_eq!((mixed.len(), mixed[0], mixed[LONG - 1]), (LONG, sample(LONG)[0], 9));
    assert_said(output, 1, "huff: a: changed while it was being read");
}

#[test]
fn an_archive_that_is_rewritten_gives_only_verified_bytes() {
    let sandbox = Sandbox::with_archive(LONG);
    let output = change_behind_a_pipe(&sandbox, "-dc a.huf", "a.huf", |file| {
        file.write_all_at(&vec![9; LONG], 0).unwrap()
    });
    assert!(sample(LONG).starts_with(&output.stdout));
    assert_said(output, 1, "damaged");
}

#[test]
fn an_input_that_changed_in_any_way_is_not_removed() {
    let changes: [fn(&Sandbox, File); 3] = [
        |_, file| file.write_all_at(b"appended", 256 << 20).unwrap(),
        |_, file| file.write_all_at(b"hidden", 0).and_then(|()| file.set_modified(UNIX_EPOCH)).unwrap(),
        |sandbox, _| drop(sandbox.ok("echo replaced >b; mv b a")),
    ];
    for change in changes {
        let sandbox = Sandbox::new();
        // A file's clock is coarse, and a change within the tick of the one before would not show.
        let after_a_tick = |file| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            change(&sandbox, file);
        };
        assert_said(change_before_removal(&sandbox, after_a_tick), 1, "changed while it was being read");
        assert_eq!(sandbox.names(), ["a", "a.huf"]);
    }
}

#[test]
fn the_output_of_an_input_that_changed_replaces_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("a.huf", "old");
    let output = change_before_removal(&sandbox, |file| file.write_all_at(b"new", 0).unwrap());
    assert_said(output, 1, "so the old a.huf is kept");
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
    assert_eq!(sandbox.read("a.huf"), b"old");
}

/// Such a write may move none of the file's times, so the manual promises only a sound archive.
#[test]
fn a_write_through_a_shared_map_gives_a_sound_archive() {
    let sandbox = Sandbox::with_file(LONG);
    let file = File::options().read(true).write(true).open(sandbox.path("a")).unwrap();
    // SAFETY: the file is this test's own, and `huff` only reads it.
    let mut map = unsafe { memmap2::MmapMut::map_mut(&file) }.unwrap();
    map.copy_from_slice(&sample(LONG));
    let output = change_behind_a_pipe(&sandbox, "-1c a", "a", |_| map.fill(9));
    let mixed = huff::decompress(&output.stdout).unwrap();
    assert_eq!((mixed.len(), mixed[0], mixed[LONG - 1]), (LONG, sample(LONG)[0], 9));
}
