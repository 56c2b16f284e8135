//! `--rm`.

use crate::support::{Sandbox, sample};

#[test]
fn the_input_goes_once_the_output_is_there() {
    let sandbox = Sandbox::with_file(100);
    sandbox.ok("huff --rm a");
    assert_eq!(sandbox.names(), ["a.huf"]);
    sandbox.ok("huff -d --rm -o b a.huf");
    assert_eq!(sandbox.names(), ["b"]);
    assert_eq!(sandbox.read("b"), sample(100));
}

#[test]
fn the_last_of_rm_and_keep_counts() {
    let sandbox = Sandbox::with_file(100);
    sandbox.ok("huff --rm -k a");
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
    sandbox.ok("huff -fk --rm a");
    assert_eq!(sandbox.names(), ["a.huf"]);
}

#[test]
fn the_input_stays_unless_a_whole_regular_file_replaces_it() {
    let sandbox = Sandbox::with_archive(100);
    for flags in
        ["-c", "-o /dev/null", "-o /dev/stdout >shown", "--range 0:100 -o slice", "--recover -o saved"]
    {
        sandbox.says(&format!("huff -d --rm a.huf {flags}"), 0, "huff: a.huf: not removed: ");
    }
    sandbox.ok("huff -t --rm a.huf; huff test --rm a.huf; huff -l --rm a.huf; huff -d --rm -o b <a.huf; huff -qdc --rm a.huf");
    assert!(sandbox.path("a.huf").exists());
}

#[test]
fn links_and_special_files_stay() {
    let sandbox = Sandbox::with_file(100);
    sandbox.says("ln -s a soft; huff --rm soft", 0, "huff: soft: not removed: it is a link");
    sandbox.says("ln a hard; huff --rm hard", 0, "huff: hard: not removed: it is a link");
    sandbox.says(
        "mkfifo fifo; cat a >fifo & huff --rm fifo",
        0,
        "huff: fifo: not removed: it is not a regular file",
    );
    assert_eq!(sandbox.names(), ["a", "fifo", "fifo.huf", "hard", "hard.huf", "soft", "soft.huf"]);
}

#[test]
fn the_input_goes_even_if_the_directory_cannot_be_synced() {
    let sandbox = Sandbox::unprivileged();
    // Files can be made in this directory, but it cannot be opened.
    sandbox.ok("echo 1 >a; mkdir -m 300 dropbox");
    assert_eq!(
        sandbox.text("huff --rm -o dropbox/a.huf a; chmod 700 dropbox; huff -dc dropbox/a.huf"),
        "1\n"
    );
    assert_eq!(sandbox.names(), ["dropbox"]);
}

#[test]
fn a_damaged_archive_stays() {
    let sandbox = Sandbox::with_archive(100);
    sandbox.ok("printf x >>a.huf");
    sandbox.fails("huff -d --rm a.huf", "unexpected bytes");
}
