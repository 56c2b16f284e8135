//! Several inputs, directories and suffixes.

use crate::support::{Sandbox, sample};

#[test]
fn one_bad_input_does_not_stop_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.says("echo 1 >a; echo 2 >c; huff --rm a missing c", 1, "huff: missing: No such file");
    sandbox.says(
        "head -c 20 a.huf >b.huf; huff -d a.huf b.huf c.huf",
        1,
        "huff: b.huf: the archive is truncated",
    );
    assert_eq!(sandbox.names(), ["a", "a.huf", "b.huf", "c", "c.huf"]);
    assert_eq!(sandbox.text("cat a c"), "1\n2\n");
}

#[test]
fn a_directory_needs_recursive() {
    let sandbox = Sandbox::new();
    sandbox.write("tree/a", "1");
    for command in ["huff", "huff -d", "huff test", "huff list"] {
        sandbox.fails(&format!("{command} tree"), "huff: tree: is a directory; use -r");
    }
}

#[test]
fn recursion_follows_no_links_and_skips_special_files() {
    let sandbox = Sandbox::new();
    sandbox.write("tree/deep/a", "1");
    sandbox.write("outside/b", "2");
    sandbox.ok("cd tree; ln -s ../outside folder; ln -s ../outside/b file; ln -s . loop; mkfifo fifo");
    assert_eq!(sandbox.text("huff -r tree; find . -name '*.huf'"), "./tree/deep/a.huf\n");
}

#[test]
fn a_tree_of_small_and_large_files_comes_back_whole() {
    let sandbox = Sandbox::new();
    let files = || {
        (0..200).map(|n| (format!("tree/{}/{n}", n % 7), sample(if n % 70 == 69 { 9 << 20 } else { 37 * n })))
    };
    files().for_each(|(name, bytes)| sandbox.write(name, bytes));
    assert_eq!(sandbox.text("huff -1r -T4 tree; find tree -name '*.huf' | wc -l").trim(), "200");
    sandbox.ok("find tree -type f ! -name '*.huf' -delete; huff -tr tree; huff -dr -T4 tree");
    assert!(files().all(|(name, bytes)| sandbox.read(name) == bytes));
}

#[test]
fn many_files_reach_standard_output_in_order() {
    let sandbox = Sandbox::new();
    (10..90).for_each(|n| sandbox.write(format!("tree/{n}"), format!("{n}\n")));
    assert_eq!(sandbox.text("huff -rc -T4 tree | huff -d"), sandbox.text("seq 10 89"));
}

#[test]
fn a_failure_deep_in_a_tree_sets_the_status() {
    let sandbox = Sandbox::unprivileged();
    sandbox.ok("mkdir tree; for n in $(seq 10 60); do echo $n >tree/$n; done; mkdir -m 0 tree/50x");
    sandbox.says("huff -r tree", 1, "huff: tree/50x: Permission denied");
    assert_eq!(sandbox.text("rmdir tree/50x; huff -dc tree/60.huf"), "60\n");
}

#[test]
fn a_named_file_with_the_wrong_suffix_is_an_error_unless_overridden() {
    let sandbox = Sandbox::with_archive(100);
    sandbox.ok("cp a.huf plain; cp a.huf .huf");
    sandbox.fails("huff a.huf", "huff: a.huf: already ends in .huf; use -f");
    sandbox.fails("huff -df plain", "huff: plain: does not end in .huf; use -c or -o");
    sandbox.fails("huff -d .huf", "use -c or -o");
    sandbox.ok("huff -c a.huf; huff -o twice a.huf; huff -f a.huf; huff -dc plain; huff -d -o out plain; huff -t plain");
    assert_eq!(sandbox.names(), [".huf", "a.huf", "a.huf.huf", "out", "plain", "twice"]);
}

#[test]
fn a_found_file_with_the_wrong_suffix_is_only_mentioned() {
    let sandbox = Sandbox::with_archive(100);
    sandbox.says("echo 1 >b; huff -r .", 0, "huff: ./a.huf: already ends in .huf; skipped");
    sandbox.says("rm b.huf; huff -dr .", 0, "huff: ./b: does not end in .huf; skipped");
    sandbox.ok("huff -qtr .");
    assert_eq!(sandbox.names(), ["a", "a.huf", "b"]);
}
