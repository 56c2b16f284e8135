//! Modes, owners and times.

use std::fs::{File, FileTimes};
use std::os::unix::fs::{MetadataExt, chown};
use std::time::{Duration, UNIX_EPOCH};

use crate::support::{NOBODY, Sandbox, is_root};

#[test]
fn mode_owner_and_times_are_copied_both_ways_without_set_id_bits() {
    let sandbox = Sandbox::with_file(100);
    let accessed = UNIX_EPOCH + Duration::new(1_000_000_000, 123_456_789);
    let modified = UNIX_EPOCH + Duration::new(1_200_000_000, 987_654_321);
    if is_root() {
        chown(sandbox.path("a"), Some(NOBODY), Some(NOBODY)).unwrap();
    }
    sandbox.ok("chmod 6751 a");
    let file = File::open(sandbox.path("a")).unwrap();
    file.set_times(FileTimes::new().set_accessed(accessed).set_modified(modified)).unwrap();
    let original = file.metadata().unwrap();

    for (script, output) in [("umask 077; huff a", "a.huf"), ("huff -d -o b a.huf", "b")] {
        sandbox.ok(script);
        let copy = sandbox.path(output).metadata().unwrap();
        assert_eq!(copy.mode() & 0o7777, 0o751);
        assert_eq!((copy.uid(), copy.gid()), (original.uid(), original.gid()));
        assert_eq!((copy.accessed().unwrap(), copy.modified().unwrap()), (accessed, modified));
    }
}

#[test]
fn output_from_standard_input_follows_the_umask() {
    let sandbox = Sandbox::with_file(100);
    sandbox.ok("chmod 400 a; umask 027; huff -o piped <a");
    assert_eq!(sandbox.path("piped").metadata().unwrap().mode() & 0o777, 0o640);
}

#[test]
fn a_group_that_cannot_be_copied_gains_nothing() {
    // Only root can give a user a file of a group that they are not in.
    if !is_root() {
        return;
    }
    let sandbox = Sandbox::unprivileged();
    for (mode, narrowed) in [(0o664, 0o644), (0o604, 0o600)] {
        sandbox.ok(&format!("rm -f a; echo 1 >a; chmod {mode:o} a"));
        chown(sandbox.path("a"), Some(0), Some(0)).unwrap();
        sandbox.ok("huff -f a");
        let copy = sandbox.path("a.huf").metadata().unwrap();
        assert_eq!((copy.uid(), copy.gid(), copy.mode() & 0o777), (NOBODY, NOBODY, narrowed));
    }
}

#[test]
fn output_from_a_pipe_follows_the_umask_but_a_named_fifo_stays_as_private() {
    let sandbox = Sandbox::new();
    sandbox.ok("umask 022; echo 1 | huff /dev/stdin -o a; echo 1 | huff /dev/fd/5 -o b 5<&0");
    sandbox.ok("umask 022; mkfifo -m 600 fifo; echo 1 >fifo & huff fifo -o c");
    assert_eq!(
        ["a", "b", "c"].map(|name| sandbox.path(name).metadata().unwrap().mode() & 0o777),
        [0o644, 0o644, 0o600]
    );
}

/// Whether `setfacl` is installed, and works on the sandbox's file system.
fn has_acls(sandbox: &Sandbox) -> bool {
    sandbox.run("touch probe; setfacl -m u:1:r probe").status.success()
}

fn acl(sandbox: &Sandbox, name: &str) -> String {
    sandbox.text(&format!("getfacl -cn {name}"))
}

#[test]
fn a_default_acl_applies_to_output_from_a_pipe_and_not_to_that_from_a_file() {
    let sandbox = Sandbox::new();
    if has_acls(&sandbox) {
        sandbox
            .ok("umask 022; echo 1 >a; chmod 640 a; mkdir team; setfacl -dm u::rwx,u:1:rwx,g::rwx,o::- team");
        sandbox.ok("umask 022; echo 1 >team/shell; echo 1 | huff -o team/piped; huff -o team/copied a");
        assert_eq!(acl(&sandbox, "team/piped"), acl(&sandbox, "team/shell"));
        assert_eq!(acl(&sandbox, "team/copied"), acl(&sandbox, "a"));
    }
}

#[test]
fn an_acl_is_copied_or_else_only_the_owner_has_access() {
    let sandbox = Sandbox::unprivileged();
    if has_acls(&sandbox) {
        sandbox.ok("echo 1 >a; setfacl -m u:1:rw,u:2:-,g::-,o::r a; huff a");
        assert_eq!(acl(&sandbox, "a.huf"), acl(&sandbox, "a"));
        if is_root() {
            chown(sandbox.path("a"), None, Some(0)).unwrap();
            assert_eq!(sandbox.text("huff -f a; getfacl -cn a.huf"), "user::rw-\ngroup::---\nother::---\n\n");
        }
    }
}
