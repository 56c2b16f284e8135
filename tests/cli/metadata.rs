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
    sandbox.ok("echo 1 >a; chmod 664 a");
    chown(sandbox.path("a"), Some(0), Some(0)).unwrap();
    sandbox.ok("huff a");
    let copy = sandbox.path("a.huf").metadata().unwrap();
    assert_eq!((copy.uid(), copy.gid(), copy.mode() & 0o777), (NOBODY, NOBODY, 0o644));
}
