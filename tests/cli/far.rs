//! `--long` and `--rsyncable`.

use serde_json::{Value, json};

use crate::support::{BLOCK, Sandbox, edited, sample};

/// A MiB, and that again where no span reaches.
fn far_repeat() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a", [sample(1 << 20), vec![0; 8 << 20], edited(&sample(1 << 20))].concat());
    sandbox
}

#[test]
fn long_finds_a_repeat_beyond_the_span() {
    let sandbox = far_repeat();
    let (data, archive) = (sandbox.read("a"), sandbox.ok("huff --long a; cat a.huf"));
    assert!(archive.len() < sandbox.ok("huff -c a").len() * 6 / 10);
    assert!(sandbox.ok("cat a | huff compress -T3 --long=27") == archive);
    for script in ["huff -dc a.huf", "cat a.huf | huff -dT3", "huff -dc --recover a.huf"] {
        assert!(sandbox.ok(script) == data, "{script}");
    }
    assert!(sandbox.ok("huff -dc --range=-4K: a.huf") == data[data.len() - 4096..]);
    assert!(sandbox.text("huff -l a.huf").ends_with("a.huf (--long=27)\n"));
    let listing: Value = serde_json::from_slice(&sandbox.ok("huff list --format json a.huf")).unwrap();
    assert_eq!([&listing[0]["reach"], &listing[0]["rsyncable"]], [&json!(1 << 27), &json!(false)]);
}

#[test]
fn a_reach_over_128_mib_is_decoded_only_as_the_refusal_says() {
    let sandbox = far_repeat();
    sandbox.ok("huff -1 --long=28 a");
    for script in
        ["huff -t a.huf", "huff -d --long a.huf -o b", "cat a.huf | huff -d --recover -o b", "huff -lt a.huf"]
    {
        sandbox.fails(
            script,
            "reach 256 MiB back, which takes as much memory; allow that with --long=28 or -M 304M",
        );
    }
    sandbox.fails("huff -t -M 303M --long=28 a.huf", "allow that with -M 304M");
    sandbox.ok(
        "huff test --long=28 a.huf; cat a.huf | huff -t -M 304M; huff decompress -c -M max a.huf | cmp - a",
    );
    assert!(sandbox.text("huff -l a.huf").ends_with("(--long=28)\n"));
}

#[test]
fn a_memory_flag_counts_the_reach_in_both_directions() {
    let sandbox = far_repeat();
    sandbox.says("huff -1 --long -M 128M a", 2, "even one thread may need more");
    sandbox.fails("huff -1c --long -M 256M a | huff -t -M 128M", "allow that with -M 176M");
}

#[test]
fn the_last_flag_that_sets_the_window_counts_and_a_reach_leaves_it_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("a", sample(999).repeat(4 * BLOCK / 999));
    for (flags, spans) in [
        ("--long=17 --window 256K", 2),
        ("--window 256K --long=17", 4),
        ("-i --long=19", 1),
        ("--long=19 -i", 4),
        ("--window 256K --long", 2),
        ("--long --window 256K", 2),
    ] {
        let listing: Value =
            serde_json::from_slice(&sandbox.ok(&format!("huff {flags} <a | huff list --format json")))
                .unwrap();
        assert_eq!(listing[0]["spans"], spans, "{flags}");
    }
}

#[test]
fn rsync_sends_little_of_an_rsyncable_archive_and_much_of_another() {
    let sandbox = Sandbox::new();
    if !sandbox.has("rsync") {
        return;
    }
    sandbox.write("old", sample(24 * BLOCK));
    sandbox.write("new", [b"added", &sample(24 * BLOCK)[..]].concat());
    let sent = |flags: &str| {
        let report = sandbox.text(&format!(
            "huff --window 128K {flags} <old >mirror; huff --window 128K {flags} <new >a.huf
             LC_ALL=C rsync -I --no-whole-file --no-human-readable --stats a.huf mirror; huff -d <mirror | cmp - new"
        ));
        report.split("Literal data: ").nth(1).unwrap().split(' ').next().unwrap().parse::<usize>().unwrap()
    };
    assert!(sent("") > 12 * BLOCK && sent("--rsyncable") < 3 * BLOCK);
    assert!(sandbox.text("huff -l a.huf").ends_with("a.huf (--rsyncable)\n"));
}

#[test]
fn an_rsyncable_archive_that_is_cut_between_frames_is_truncated() {
    let sandbox = Sandbox::with_file(8 * BLOCK);
    let archive = sandbox.ok("huff -c --rsyncable --window 128K a");
    let frames: Vec<_> =
        (1..archive.len()).filter(|&offset| archive[offset..].starts_with(&archive[..5])).collect();
    assert!(frames.len() >= 2);
    sandbox.write("cut.huf", &archive[..frames[1]]);
    sandbox.write("gap.huf", [&archive[..frames[0]], &archive[frames[1]..]].concat());
    sandbox.fails("huff -d cut.huf", "truncated");
    sandbox.fails("huff -d gap.huf", "dropped");
    sandbox.says("huff --rsyncable --long a", 2, "use one or the other");
}
