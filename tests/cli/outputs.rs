//! Where output may go, and what a failure leaves behind.

use std::ffi::OsStr;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};

use crate::support::{LARGE, Sandbox, assert_said, is_root, sample, wait_until};

#[test]
fn output_is_private_and_under_another_name_until_it_is_complete() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("umask 0; exec huff -o out");
    wait_until(|| sandbox.temporary().is_some());
    assert_eq!(sandbox.temporary().unwrap().metadata().unwrap().mode() & 0o777, 0o600);
    assert_eq!(sandbox.names().len(), 1);
    child.stdin.take().unwrap().write_all(b"late").unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.names(), ["out"]);
    assert_eq!(sandbox.read("out"), huff::compress(b"late"));
}

#[test]
fn an_existing_output_is_replaced_only_with_force() {
    let sandbox = Sandbox::with_file(100);
    sandbox.ok("echo old >a.huf; ln -s nowhere dangling");
    sandbox.fails("huff a", "huff: a.huf: already exists; use -f");
    sandbox.fails("huff -o dangling a", "already exists");
    assert_eq!(sandbox.read("a.huf"), b"old\n");
    sandbox.ok("huff -f a");
    assert_eq!(sandbox.read("a.huf"), huff::compress(&sample(100)));
}

#[test]
fn force_replaces_a_link_and_not_what_it_leads_to() {
    let sandbox = Sandbox::with_file(100);
    assert_eq!(sandbox.text("echo precious >other; ln -s other a.huf; huff -f a; cat other"), "precious\n");
    assert!(!sandbox.path("a.huf").is_symlink());
}

#[test]
fn an_output_that_appears_during_the_run_is_not_replaced() {
    let sandbox = Sandbox::new();
    let child = sandbox.spawn("exec huff -o out");
    wait_until(|| sandbox.temporary().is_some());
    sandbox.write("out", "theirs");
    assert_said(child.wait_with_output().unwrap(), 1, "huff: out: already exists");
    assert_eq!(sandbox.names(), ["out"]);
    assert_eq!(sandbox.read("out"), b"theirs");
}

#[test]
fn the_old_file_survives_a_forced_run_that_fails() {
    let sandbox = Sandbox::new();
    let archive = huff::compress(&sample(LARGE));
    sandbox.write("a.huf", &archive[..archive.len() - 1]);
    sandbox.write("a", "the only copy");
    sandbox.fails("huff -df a.huf", "truncated");
    assert_eq!(sandbox.read("a"), b"the only copy");
}

#[test]
fn the_input_is_never_its_own_output() {
    let sandbox = Sandbox::with_file(100);
    sandbox.ok("ln a a.huf; ln -s a soft");
    for script in [
        "huff -f a",
        "huff -df a.huf",
        "huff -f -o a a",
        "huff -f -o soft a",
        "huff -fc a >>a",
        "huff -f -o a <a",
        "huff -f <a >>a",
    ] {
        sandbox.fails(script, "is the input file too");
    }
    assert_eq!(sandbox.read("a"), sample(100));
}

#[test]
fn devices_fifos_and_descriptors_are_written_in_place() {
    let sandbox = Sandbox::with_file(100);
    let archive = huff::compress(&sample(100));
    let null = || std::fs::metadata("/dev/null").map(|null| (null.ino(), null.mode())).unwrap();
    let before = null();
    sandbox.ok("huff -o /dev/null a");
    assert_eq!(null(), before);

    assert_eq!(sandbox.ok("mkfifo -m 606 fifo; cat fifo & huff -f -o fifo a; wait"), archive);
    let fifo = sandbox.path("fifo").metadata().unwrap();
    assert!(fifo.file_type().is_fifo() && fifo.mode() & 0o777 == 0o606);
    sandbox.fails("ln -s fifo a.huf; trap 'rm a.huf' EXIT; huff -f a", "is not a regular file");

    assert_eq!(sandbox.ok("huff -o /dev/stdout a"), archive);
    sandbox.ok("printf x >log; huff -o /dev/stdout a >>log; huff -o /dev/fd/7 a 7>>log");
    assert_eq!(sandbox.read("log"), [b"x", &archive[..], &archive].concat());
}

#[test]
fn a_block_device_needs_force() {
    let sandbox = Sandbox::with_file(100);
    // Only root can make a node. This one has no driver, so opening it fails and no disk is at risk.
    if !is_root() || !sandbox.run("mknod disk b 0 1").status.success() {
        return;
    }
    sandbox.fails("huff -o disk a", "huff: disk: is a block device; use -f");
    let forced = sandbox.run("huff -f -o disk a");
    assert!(!String::from_utf8_lossy(&forced.stderr).contains("use -f"));
    assert!(sandbox.path("disk").metadata().unwrap().file_type().is_block_device());
}

#[test]
fn a_file_size_limit_is_an_error_that_leaves_nothing() {
    let sandbox = Sandbox::with_file(LARGE);
    sandbox.fails("ulimit -f 1000; huff --rm a", "huff: a.huf: File too large");
    assert!(sandbox.read("a") == sample(LARGE));
    sandbox.ok("huff --rm a");
    sandbox.fails("ulimit -f 1000; huff -d --rm a.huf", "huff: a: File too large");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::with_archive(LARGE);
    sandbox.fails("huff -d -o /dev/full a.huf", "huff: /dev/full: No space left on device");
    for command in ["-c a.huf", "-dc a.huf", "-dc --recover a.huf", "-l a.huf", "man", "completions bash"] {
        sandbox
            .fails(&format!("huff {command} >/dev/full"), "huff: standard output: No space left on device");
    }
}

#[test]
fn permissions_that_forbid_it_are_named() {
    let sandbox = Sandbox::unprivileged();
    sandbox.ok("echo 1 >secret; chmod 0 secret; mkdir fixed; echo 2 >fixed/a; chmod 555 fixed");
    sandbox.fails("huff secret", "huff: secret: Permission denied");
    sandbox.fails("huff fixed/a", "huff: fixed/a.huf: Permission denied\n");
    sandbox.ok("chmod 755 fixed");
}

#[test]
fn it_works_below_a_directory_that_cannot_be_searched() {
    let script = "mkdir -p x/y; top=$PWD; cd x/y; echo 1 >a; chmod 0 ..; trap 'chmod 700 $top/x' EXIT; huff a; huff -dc a.huf";
    assert_eq!(Sandbox::unprivileged().text(script), "1\n");
}

#[test]
#[cfg(target_os = "linux")]
fn odd_names_work_and_are_escaped_in_messages() {
    let long = "n".repeat(251);
    let names: [(&[u8], &str); 4] = [
        (b"caf\xe9", r"caf\xe9"),
        (b"two\nlines", r"two\nlines"),
        (b"\x1b[2Jwiped", r"\x1b[2Jwiped"),
        (long.as_bytes(), &long),
    ];
    for (name, shown) in names {
        let sandbox = Sandbox::new();
        sandbox.write(OsStr::from_bytes(name), "text");
        sandbox.ok("huff --rm *; huff -d *");
        assert_eq!(sandbox.read(OsStr::from_bytes(name)), b"text");
        sandbox.fails("huff -d *.huf", &format!("huff: {shown}: already exists"));
        assert!(sandbox.text("huff -l *.huf").ends_with(&format!("  {shown}.huf\n")));
    }
    let sandbox = Sandbox::new();
    sandbox.write("n".repeat(252), "text");
    sandbox.fails("huff n*", "the name is too long; use -o");
    sandbox.says(r#"huff "$(printf -- '--\033[2J')""#, 2, r"'--\x1b[2J'");
}
