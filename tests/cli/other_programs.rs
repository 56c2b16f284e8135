//! Under tar, logrotate, less, parallel and the shell.

use crate::support::{LARGE, Sandbox, sample};

#[test]
fn tar_can_use_it_both_ways() {
    let sandbox = Sandbox::new();
    sandbox.write("tree/deep/file", sample(LARGE));
    sandbox.ok("tar -I 'huff -1' -cf t.tar.huf tree; huff test t.tar.huf; rm -r tree; tar -I 'huff -1' -xf t.tar.huf");
    assert!(sandbox.read("tree/deep/file") == sample(LARGE));
}

#[test]
fn zeros_after_an_archive_or_between_two_are_padding() {
    for len in [100, LARGE] {
        let (sandbox, data) = (Sandbox::with_archive(len), sample(len).repeat(2));
        sandbox.ok("pad() { cat a.huf; head -c $1 /dev/zero; }; { pad 1; pad 10240; } >padded.huf");
        for input in ["huff <padded.huf", "cat padded.huf | huff"] {
            for flags in ["-d", "-df", "-dc --recover"] {
                assert!(sandbox.ok(&format!("{input} {flags}")) == data, "{input} {flags}");
            }
            assert!(sandbox.ok(&format!("{input} -dc --range {}:", len - 9)) == data[len - 9..]);
            assert!(sandbox.text(&format!("{input} -t; {input} -l")).contains(&format!(" {} ", 2 * len)));
        }
        sandbox.fails("printf x >>padded.huf; huff -t padded.huf", "unexpected bytes");
    }
}

#[test]
fn what_tar_writes_to_a_pipe_opens() {
    let sandbox = Sandbox::with_file(100);
    sandbox.ok("mkfifo tape; cat tape >t.huf & tar -I huff -cf tape a; wait; huff -t t.huf");
    assert_eq!(
        (sandbox.read("t.huf").len() % 512, sandbox.text("tar -I huff -tf t.huf")),
        (0, "a\n".to_owned())
    );
}

#[test]
fn links_named_unhuff_and_huffcat_decompress() {
    let sandbox = Sandbox::with_archive(100);
    sandbox.ok("for name in unhuff huffcat; do ln -s $(command -v huff) $name; done; echo plain >test");
    assert_eq!(sandbox.ok("./unhuff <a.huf"), sample(100));
    assert_eq!(sandbox.ok("./unhuff a.huf; cat a"), sample(100));
    assert_eq!(sandbox.ok("./huffcat test a.huf"), [&b"plain\n"[..], &sample(100)].concat());
}

#[test]
fn a_subcommand_that_is_also_a_file_keeps_its_meaning_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.says("echo 1 >compress; echo 2 >z; huff *", 0, "write ./compress or put -- before it");
    assert_eq!(sandbox.names(), ["compress", "z", "z.huf"]);
    sandbox.says("echo 3 >man; huff man z", 2, "huff: man: taken as the subcommand, not the file");
    sandbox.ok("huff compress -qf z; mkdir test; huff test z.huf");
}

#[test]
fn the_suffix_of_an_archive_may_be_left_out_or_in_capitals() {
    let sandbox = Sandbox::with_archive(100);
    sandbox.ok("cp a.huf U.HUF; huff -t a; huff -l a; huff -d --rm a U.HUF");
    assert_eq!(sandbox.names(), ["U", "a"]);
    assert_eq!([sandbox.read("a"), sandbox.read("U")], [sample(100), sample(100)]);
    sandbox.fails("huff -k a; trap 'rm a.huf' EXIT; huff -dc a", "huff: a: not in huff format");
    sandbox.fails("huff -d b", "huff: b: No such file");
}

#[test]
fn the_manuals_recipe_for_parallel_works_on_any_size() {
    let recipe =
        include_str!("../../docs/usage.md").lines().find(|line| line.contains("--pipepart")).unwrap();
    let recipe = recipe.replace("-S host1,host2", "--will-cite").replace("256M", "2M");
    let sandbox = Sandbox::new();
    if sandbox.run("parallel --version | grep GNU").status.success() {
        for len in [0, LARGE] {
            sandbox.write("big.bin", sample(len));
            assert!(sandbox.run(&format!("export HOME=$PWD; {recipe}")).status.success());
            assert!(sandbox.ok("huff -dc big.bin.huf") == sample(len));
        }
    }
}
