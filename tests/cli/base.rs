//! `--base`.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::fs::FileExt;
use std::time::Duration;

use serde_json::{Value, json};

use crate::damage::block_offsets;
use crate::support::{BLOCK, LARGE, Sandbox, assert_said, edited, sample, wait_until};

/// More than a dictionary holds.
const OLD: usize = 32 * BLOCK + 77;

/// `old` of `len` bytes, a later version as `new`, and the archive of that as `a.huf`.
fn versions(len: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("old", sample(len));
    sandbox.write("new", edited(&sample(len)));
    sandbox.ok("huff --base old new -o a.huf");
    sandbox
}

#[test]
fn every_way_to_compress_writes_the_same_small_archive_and_every_way_reads_it() {
    for len in [2000, OLD] {
        let sandbox = versions(len);
        let (archive, new) = (sandbox.read("a.huf"), sandbox.read("new"));
        assert!(archive.len() < 200 + len / 1000, "{} bytes", archive.len());
        for script in ["huff compress -cT1 --no-mmap -D old new", "cat new | huff -T4 --patch-from=old"] {
            assert!(sandbox.ok(script) == archive, "{script}");
        }
        for script in [
            "huff decompress -c --base old a.huf",
            "cat a.huf | huff -dT4 -D old",
            "huff -dcf -D old a.huf",
            "huff -dc --recover -D old a.huf",
        ] {
            assert!(sandbox.ok(script) == new, "{script}");
        }
        sandbox.ok("huff test -D old a.huf; huff -lt -D old a.huf; huff -t --recover -D old a.huf");
        assert_eq!(sandbox.ok("huff -dc -D old --range 1000:9 a.huf"), new[1000..1009]);
        assert_eq!(sandbox.ok("huff -dc -D old --range=-9: a.huf"), new[new.len() - 9..]);
        let joined = sandbox.ok("(cat a.huf; echo plain | huff; cat a.huf) | huff -d -D old");
        assert!(joined == [&new[..], b"plain\n", &new].concat());
    }
}

#[test]
fn it_combines_with_levels_and_the_other_flags() {
    let sandbox = versions(OLD);
    for flags in
        ["-1", "-2", "-9", "--long", "--rsyncable", "--window 128K", "--flush-timeout 9999", "-M 100M"]
    {
        sandbox.ok(&format!("cat new | huff -D old {flags} >a.huf; huff -dc -D old a.huf | cmp - new"));
        assert!(sandbox.read("a.huf").len() < OLD / 100, "{flags}");
    }
}

#[test]
fn a_missing_or_wrong_base_is_named_as_the_cause() {
    for len in [2000, OLD] {
        let sandbox = versions(len);
        let mut flipped = sample(len);
        flipped[len / 2 + 11] ^= 1;
        sandbox.write("flipped", flipped);
        sandbox.write("other", sample(len + 1).split_off(1));
        sandbox.write("empty", "");
        for (base, cause) in [
            ("", format!("needs the base that it was made with, a file of {len} bytes")),
            (
                "-D new",
                format!("new is the wrong base: it has {} bytes, and the right one has {len}", len - 94),
            ),
            ("-D empty", "empty is the wrong base".to_owned()),
            ("-D other", "other is the wrong base: it has the right size".to_owned()),
            ("-D flipped", "flipped is the wrong base: it has the right size".to_owned()),
        ] {
            for action in ["-d", "-t", "-lt", "-d --recover -o out", "-d --range 0: -o out"] {
                sandbox.fails(&format!("huff {action} {base} a.huf"), &format!("huff: a.huf: {cause}"));
            }
        }
    }
}

#[test]
fn a_base_is_a_regular_file_and_an_empty_one_is_none() {
    let sandbox = Sandbox::with_file(100);
    sandbox.ok("mkfifo fifo; touch empty");
    sandbox.fails("huff -D missing a", "huff: the base missing: No such file");
    for base in [".", "fifo", "/dev/null"] {
        sandbox.fails(&format!("huff -D {base} a"), "is not a regular file");
    }
    sandbox.says("huff -D - a", 2, "the base cannot be standard input");
    assert_eq!(sandbox.ok("huff -c -D empty a"), huff::compress(&sample(100)));
}

#[test]
fn the_listing_gives_the_size_of_the_base_without_it() {
    for len in [2000, OLD] {
        let sandbox = versions(len);
        let row = format!("a.huf (needs a base of {len} bytes)\n");
        assert!(
            sandbox.text("huff list a.huf").ends_with(&row) && sandbox.text("huff -lv a.huf").contains(&row)
        );
        let listing: Value =
            serde_json::from_slice(&sandbox.ok("huff -1 old; huff list --format json a.huf old.huf"))
                .unwrap();
        assert_eq!([&listing[0]["base_size"], &listing[1]["base_size"]], [&json!(len), &Value::Null]);
        assert_eq!(listing[0]["size"], sandbox.read("new").len());
        assert_eq!(listing[0]["compressed_size"], sandbox.read("a.huf").len());
    }
}

#[test]
fn no_run_harms_its_base() {
    let sandbox = versions(2000);
    sandbox.ok("ln -s old soft; cp a.huf old.huf");
    for script in [
        "huff -f -D old new -o old",
        "huff -f -D soft new -o old",
        "huff -f -D soft new -o soft",
        "huff -D old -c new >>old",
        "huff -df -D old old.huf",
    ] {
        sandbox.fails(script, "is the base too");
    }
    sandbox.says("huff -f --rm -D soft old new", 0, "huff: old: not removed: it is the base");
    assert!(sandbox.read("old") == sample(2000) && !sandbox.path("new").exists());
}

type Change = fn(&Sandbox, File);

const CHANGES: [Change; 3] = [
    |_, file| file.set_len(1000).unwrap(),
    |_, file| file.write_all_at(&vec![9; file.metadata().unwrap().len() as usize], 0).unwrap(),
    |_, file| {
        let modified = file.metadata().unwrap().modified().unwrap();
        file.write_all_at(b"hidden", file.metadata().unwrap().len() - 9999).unwrap();
        file.set_modified(modified).unwrap();
    },
];

fn change_base(sandbox: &Sandbox, change: Change) {
    // A file's clock is coarse, and a change within the tick of the one before would not show.
    std::thread::sleep(Duration::from_millis(20));
    change(sandbox, File::options().write(true).open(sandbox.path("old")).unwrap());
}

#[test]
fn a_base_that_changes_while_compressing_is_an_error_that_leaves_nothing() {
    let replace: Change = |sandbox, _| drop(sandbox.ok("echo other >b; mv b old"));
    for (change, flags) in CHANGES.into_iter().chain([replace, CHANGES[0]]).zip(["", "", "", "", "--no-mmap"])
    {
        let (sandbox, new) = (Sandbox::new(), edited(&sample(OLD)));
        sandbox.write("old", sample(OLD));
        let mut child = sandbox.spawn(&format!("exec huff -q --flush-timeout 1 {flags} -D old -o out"));
        let (early, late) = new.split_at(BLOCK);
        child.stdin.as_mut().unwrap().write_all(early).unwrap();
        wait_until(|| sandbox.temporary().is_some_and(|path| fs::metadata(path).unwrap().len() > 0));
        change_base(&sandbox, change);
        let _ = child.stdin.take().unwrap().write_all(late);
        assert_said(child.wait_with_output().unwrap(), 1, "the base old changed while it was being read");
        assert_eq!(sandbox.names(), ["old"]);
    }
}

#[test]
fn a_base_that_changes_while_decompressing_gives_only_right_bytes() {
    for change in CHANGES {
        let sandbox = versions(LARGE);
        let mut child = sandbox.spawn("exec huff -dcT1 -D old a.huf");
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        change_base(&sandbox, change);
        let output = child.wait_with_output().unwrap();
        assert!(sandbox.read("new")[1..].starts_with(&output.stdout));
        assert_said(output, 1, "the base old changed while it was being read");
    }
}

#[test]
fn recovery_keeps_the_spans_that_are_intact() {
    let sandbox = versions(OLD);
    sandbox.write("new", [sample(2 * BLOCK), sample(OLD)].concat());
    let (mut archive, mut expected) =
        (sandbox.ok("huff -f --window 128K -D old new -o a.huf; cat a.huf"), sandbox.read("new"));
    archive[block_offsets(&sandbox)[1] + 5000] ^= 1;
    sandbox.write("a.huf", archive);
    expected[BLOCK..2 * BLOCK].fill(0);
    sandbox.fails("huff -t -D old a.huf", "damaged block");
    sandbox.says("huff -d --recover -D old a.huf -o saved", 1, "lost 131072 bytes at output offset 131072");
    assert!(sandbox.read("saved") == expected);
}
