//! The flags of gzip, pigz, xz and zstd, as the manual's table has them.

use std::fs;

use crate::support::{BLOCK, LARGE, Sandbox, sample};
use crate::synthetic;

/// Each flag in the table with this outcome, and the note beside it.
fn flags(outcome: &str) -> Vec<(&'static str, &'static str)> {
    let table = include_str!("../../docs/other-flags.md").split("| flag | outcome |").nth(1).unwrap();
    let rows = table
        .lines()
        .skip(2)
        .take_while(|line| !line.is_empty())
        .map(|line| line.split(" | ").collect::<Vec<_>>());
    let flags: Vec<_> = rows
        .inspect(|cells| assert!(["works", "accepted", "refused"].contains(&cells[1]), "{cells:?}"))
        .filter(|cells| cells[1] == outcome)
        .flat_map(|cells| cells[0].split('`').skip(1).step_by(2).map(move |flag| (flag, cells[2])))
        .collect();
    assert!(flags.len() > 20);
    flags
}

/// All that `huff FLAGS a` does: its status, what it prints, and the files afterwards.
fn effects(flags: &str, data: &[u8]) -> (Option<i32>, Vec<Vec<u8>>) {
    let sandbox = Sandbox::new();
    sandbox.write("a", data);
    let output = sandbox.run(&format!("echo b >b; echo b >LIST; printf 'b\\0' >LIST0; huff {flags} a"));
    let files = sandbox.names().into_iter().flat_map(|name| [sandbox.read(&name), name.into_bytes()]);
    (output.status.code(), files.chain([output.stdout, output.stderr]).collect())
}

#[test]
fn a_flag_that_works_does_what_its_equivalent_does() {
    let data = synthetic::text(BLOCK / 2).repeat(3);
    for (flag, note) in flags("works") {
        let status = effects(flag, &data);
        assert_ne!(status.0, Some(2), "{flag}");
        if let Some(rest) = note.strip_prefix("as `") {
            assert!(status == effects(rest.split('`').next().unwrap(), &data), "{flag}");
        }
    }
}

#[test]
fn a_flag_that_is_accepted_changes_nothing_in_either_direction() {
    let (plain, sandbox) = (effects("", &sample(999)), Sandbox::with_archive(999));
    for (flag, _) in flags("accepted") {
        assert!(effects(flag, &sample(999)) == plain, "{flag}");
        assert_eq!(sandbox.ok(&format!("huff decompress {flag} -c a.huf")), sample(999));
    }
}

#[test]
fn a_flag_that_is_refused_gets_the_cause_and_what_to_use_instead() {
    let sandbox = Sandbox::with_file(10);
    for (flag, _) in flags("refused").into_iter().chain([("--ignore-ch", ""), ("-9kN", "")]) {
        for command in ["huff", "huff compress"] {
            let output = sandbox.run(&format!("{command} {flag} a"));
            let said = String::from_utf8(output.stderr).unwrap();
            assert!(said.starts_with("huff: -") && said.contains("; use "), "{flag}: {said}");
            assert_eq!(output.status.code(), Some(2), "{flag}");
        }
    }
    assert_eq!(sandbox.names(), ["a"]);
    sandbox.says("huff code -N", 2, "unexpected argument");
}

#[test]
fn a_level_above_9_is_9_but_a_value_or_a_name_keeps_its_digits() {
    let sandbox = Sandbox::new();
    sandbox.write("a", synthetic::text(20_000));
    let best = sandbox.ok("huff -9c a");
    assert!(best != sandbox.ok("huff -2c a") && sandbox.ok("huff -01c a") == sandbox.ok("huff -1c a"));
    for flags in ["-c12", "-12c", "-k21cT12", "compress --ultra -22 -c", "-c -99999999999999999999999"] {
        assert!(sandbox.ok(&format!("huff {flags} a")) == best, "{flags}");
    }
    sandbox.ok("huff -12o12 a; huff -S -12 a; huff --suffix -34 a; huff -kS.56 a; cp a ./-78; huff -- -78");
    assert_eq!(sandbox.names(), ["-78", "-78.huf", "12", "a", "a-12", "a-34", "a.56"]);
}

#[test]
fn long_flags_may_be_cut_short_and_the_last_mode_counts() {
    let sandbox = Sandbox::with_file(10);
    assert_eq!(sandbox.ok("huff -dz a; huff -z --decomp --std a.huf"), sample(10));
    sandbox.says("huff --no a", 2, "--no");
    assert_eq!(sandbox.text("huff -L"), include_str!("../../LICENSE"));
}

#[test]
fn another_suffix_names_archives_and_the_usual_one_still_opens() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo 1 >a; echo 2 >b; echo 3 >c; huff --rm -S .x a; huff --rm b; huff --rm -S_z c");
    assert_eq!(sandbox.names(), ["a.x", "b.huf", "c_z"]);
    sandbox.fails("huff -S .x a.x", "already ends in .x");
    assert_eq!(sandbox.text("huff -drq --rm -S .x .; huff -d --rm -S _z c; cat *"), "1\n2\n3\n");
    for suffix in ["''", "x/y"] {
        sandbox.says(&format!("huff -S {suffix} a"), 2, "a suffix is the end of a file's name");
    }
}

#[test]
fn listing_with_testing_verifies_the_data() {
    let sandbox = Sandbox::with_archive(LARGE);
    assert_eq!(sandbox.text("huff -lt a.huf"), sandbox.text("huff -l a.huf"));
    let mut archive = sandbox.read("a.huf");
    archive[50_000] ^= 1;
    sandbox.write("a.huf", archive);
    sandbox.ok("huff -l a.huf");
    sandbox.fails("huff -lt a.huf", "damaged block");
    sandbox.fails("cat a.huf | huff -tl", "damaged block");
}

#[test]
fn names_can_come_from_lists() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo 1 >'a b'; echo 2 >./-; echo 3 >c; printf 'a b\\n\\n-' >list");
    assert_eq!(sandbox.text("huff -c --filelist list c | huff -d"), "3\n1\n2\n");
    assert_eq!(sandbox.text("find . -name c -print0 | huff -c --files0 | huff -d"), "3\n");
    assert_eq!(sandbox.text("echo data | huff -r --files=/dev/null"), "");
    sandbox.fails("find . -print0 | huff --files", "use --files0");
    sandbox.fails("huff --filelist missing", "huff: missing: No such file");
    sandbox.says("huff --files -", 2, "both the names and the data");
}

#[test]
fn outputs_can_go_to_another_directory() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir -p in/x; echo 1 >in/a; echo 2 >in/x/b");
    sandbox.ok("huff -r --output-dir-flat flat in; huff -r --output-dir-mirror mirror ./in");
    assert_eq!(
        sandbox.text("huff -dc flat/a.huf flat/b.huf mirror/in/a.huf mirror/in/x/b.huf"),
        "1\n2\n1\n2\n"
    );
    sandbox.fails("cd in/x; huff --output-dir-mirror out ../a", "cannot be mirrored");
    sandbox.says("huff -c --output-dir-flat flat in/a", 2, "cannot be used with");
}

#[test]
fn two_inputs_never_share_an_output() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir x y; echo 1 >x/a; echo 2 >y/a");
    sandbox.says(
        "huff -f --rm --output-dir-flat . x/a y/a",
        1,
        "huff: ./a.huf: is the output of another input too",
    );
    assert_eq!(sandbox.text("huff -dc a.huf; cat y/a; huff -f y/a y/a"), "1\n2\n");
}

#[test]
fn compressed_files_can_be_left_out() {
    let sandbox = Sandbox::new();
    sandbox.ok("touch a b.GZ c.zst d.huf; huff --exclude-compressed *");
    assert_eq!(sandbox.names(), ["a", "a.huf", "b.GZ", "c.zst", "d.huf"]);
}

#[test]
fn passing_through_can_be_asked_for_and_forbidden() {
    let sandbox = Sandbox::with_file(LARGE);
    assert!(sandbox.ok("huff -d --pass-through -o b a; huff -dc --pass-through b") == sample(LARGE));
    sandbox.fails("huff -dcf --no-pass-through a", "not in huff format");
}

#[test]
#[cfg(target_os = "linux")]
fn synchronous_syncs_the_output_and_its_directory() {
    let sandbox = Sandbox::with_file(10);
    if sandbox.run("strace true").status.success() {
        for (flags, syncs) in [("", 0), ("--synchronous", 2), ("-Y -c >b", 1), ("-Y -o /dev/null", 0)] {
            sandbox.ok(&format!("strace -f -e fsync -o log huff -f a {flags}"));
            assert_eq!(
                fs::read_to_string(sandbox.path("log")).unwrap().matches("fsync(").count(),
                syncs,
                "{flags}"
            );
        }
    }
}
