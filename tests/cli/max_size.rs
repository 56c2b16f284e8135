//! `--max-size`.

use crate::support::{LARGE, Sandbox, assert_said, sample};

#[test]
fn one_byte_too_many_is_an_error_that_leaves_no_file() {
    let sandbox = Sandbox::new();
    sandbox.sparse("zeros", LARGE as u64);
    sandbox.ok("huff -c zeros >a.huf");
    for script in [
        "huff -d a.huf",
        "huff decompress --rm a.huf",
        "cat a.huf | huff -d -o a",
        "huff -d --recover -o a a.huf",
        "huff -d --pass-through -o a zeros",
        "huff test a.huf",
        "huff -t --recover a.huf",
        "huff -lt a.huf",
    ] {
        let message = format!("holds more than the {} bytes that --max-size allows", LARGE - 1);
        sandbox.fails(&format!("{script} --max-size {}", LARGE - 1), &message);
        sandbox.ok(&format!("cp a.huf b; {script} --max-size {LARGE}; rm -f a; mv b a.huf"));
    }
    sandbox.says("huff --max-size 1G zeros", 2, "--max-size needs -d or -t");
}

#[test]
fn it_bounds_what_is_written_for_each_input() {
    let sandbox = Sandbox::with_archive(LARGE);
    assert_eq!(sandbox.ok("huff -dc --max-size 6M a.huf a.huf").len(), 2 * LARGE);
    assert!(sandbox.ok("huff -dc --max-size 1K --range 4M:1K a.huf") == sample(LARGE)[4 << 20..][..1024]);
    let output = sandbox.run("cat a.huf a.huf | huff -d --max-size 6M");
    assert!((LARGE..=6 << 20).contains(&output.stdout.len()));
    assert_said(output, 1, "huff: standard input: holds more than");
}

#[test]
fn the_zeros_that_recovery_writes_count() {
    let sandbox = Sandbox::with_archive(LARGE);
    let mut archive = sandbox.read("a.huf");
    archive[1000..3 << 20].fill(0);
    sandbox.write("a.huf", archive);
    sandbox.fails("huff -d --recover --max-size 3M -o out a.huf", "--max-size");
}
