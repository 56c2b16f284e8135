//! The subcommands, and the habits that people bring from gzip.

use huff::{Compressor, Kernel, Level, Options};

use crate::support::{BLOCK, LARGE, Sandbox, sample};

#[test]
fn subcommands_and_short_forms_make_and_restore_a_file() {
    for (compress, test, decompress) in
        [("huff compress", "huff test", "huff decompress"), ("huff", "huff -t", "huff -d")]
    {
        let sandbox = Sandbox::with_file(LARGE);
        assert!(sandbox.ok(&format!("{compress} a; rm a; {test} a.huf; {decompress} a.huf")).is_empty());
        assert_eq!(sandbox.names(), ["a", "a.huf"]);
        assert!(sandbox.read("a") == sample(LARGE));
    }
}

#[test]
fn files_pipes_kernels_and_thread_counts_all_write_the_same_bytes() {
    for len in [0, 1, BLOCK - 1, BLOCK, 4 * BLOCK, 8 * BLOCK + 1, LARGE] {
        let sandbox = Sandbox::with_file(len);
        let archive = huff::compress(&sample(len));
        for script in
            ["huff -c a", "huff -T1 <a", "cat a | huff -T5 -", "huff compress -T 3 --no-mmap -n -o - a"]
        {
            assert!(sandbox.ok(script) == archive, "{script} on {len} bytes");
        }
        sandbox.write("a.huf", archive);
        for script in ["huff -dc a.huf", "huff -dT1 <a.huf", "cat a.huf | huff decompress -T5"] {
            assert!(sandbox.ok(script) == sample(len), "{script} on {len} bytes");
        }
    }
    let sandbox = Sandbox::with_file(BLOCK + 99);
    for kernel in Kernel::available() {
        assert!(sandbox.ok(&format!("HUFF_KERNEL={} huff -c a", kernel.name())) == sandbox.ok("huff -c a"));
    }
}

#[test]
fn the_last_level_given_counts() {
    // Slowly rising 16-bit words, then text: something for each level to gain.
    let words = (0..40_000_u16).flat_map(|index| (index / 3).to_le_bytes());
    let data: Vec<u8> = words.chain(include_str!("../../docs/format.md").repeat(3).bytes()).collect();
    let sandbox = Sandbox::new();
    sandbox.write("a", &data);
    let digits = (1..=9).map(|digit| (Level::new(digit).unwrap(), format!("-{digit}")));
    let others = [
        (Level::Fast, "-9 --fast"),
        (Level::Default, ""),
        (Level::Default, "--best -3"),
        (Level::Best, "-1 --best"),
        (Level::Two, "-9k2"),
    ];
    for (level, flags) in digits.chain(others.map(|(level, flags)| (level, flags.to_owned()))) {
        let mut archive = Vec::new();
        Compressor::new(Options::new().level(level)).compress_into(&data, &mut archive);
        assert!(sandbox.ok(&format!("huff -c {flags} a")) == archive, "{flags}");
    }
}

#[test]
fn a_file_may_have_the_name_of_a_subcommand() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo 1 >test; echo 2 >list; huff ./test; huff -- list");
    assert_eq!(sandbox.text("huff -dc test.huf list.huf"), "1\n2\n");
}

#[test]
fn a_missing_file_much_like_a_subcommand_gets_a_suggestion() {
    let sandbox = Sandbox::new();
    sandbox.fails("huff decompres", "huff: decompres: no such file; did you mean 'huff decompress'?");
    sandbox.fails("huff -v test", "A subcommand goes before any options");
    sandbox.fails("huff notes", "huff: notes: No such file or directory\n");
}

#[test]
fn wrong_usage_exits_with_2_and_does_nothing() {
    let sandbox = Sandbox::with_file(10);
    for (script, message) in [
        ("huff -o out a a", "-o takes one input"),
        ("huff -r -o out .", "-o takes one input"),
        ("huff -c -o out a", "cannot be used with"),
        ("huff --nonsense a", "unexpected argument"),
        ("huff -T many a", "invalid value"),
        ("huff -c --recover a", "need -d"),
        ("huff decompress --recover a.huf", "need -c or -o"),
        ("huff decompress --range 0:1 a.huf", "need -c or -o"),
        ("huff -dc --range 5 a.huf", "START:LENGTH"),
        ("huff -dc --range 1x:5 a.huf", "whole number"),
        ("huff -dc --range 99999999T:5 a.huf", "too large"),
    ] {
        sandbox.says(script, 2, message);
    }
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn verbose_reports_on_each_file() {
    let sandbox = Sandbox::with_file(0);
    sandbox.says("huff -v a", 0, "huff: a: 0 bytes to 29, in a.huf\n");
    sandbox.says("huff -tv a.huf", 0, "huff: a.huf: OK, 0 bytes\n");
}
