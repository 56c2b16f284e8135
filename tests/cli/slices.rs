//! `--range`.

use crate::damage::block_offsets;
use crate::support::{BLOCK, LARGE, Sandbox, sample};

#[test]
fn a_range_gives_just_those_bytes_across_blocks_and_frames() {
    let sandbox = Sandbox::with_archive(LARGE);
    sandbox.ok("cat a.huf a.huf >two.huf");
    let data = sample(LARGE).repeat(2);
    for (start, len) in [
        (0, 0),
        (0, 1),
        (5, 0),
        (BLOCK - 1, 2),
        (BLOCK, BLOCK),
        (777, 20 * BLOCK),
        (LARGE - 3, 9),
        (2 * LARGE, 0),
    ] {
        for script in ["huff -dc two.huf", "cat two.huf 2>/dev/null | huff -dc"] {
            assert!(
                sandbox.ok(&format!("{script} --range {start}:{len}")) == data[start..][..len],
                "{start}:{len}"
            );
        }
    }
    assert!(sandbox.ok("huff -dc --range 1M:2k two.huf") == data[1 << 20..][..2048]);
    assert!(sandbox.ok("huff -dc --range 9M: two.huf") == data[9 << 20..]);
}

#[test]
fn a_range_may_end_past_the_data_but_not_start_there() {
    let sandbox = Sandbox::with_archive(100);
    assert_eq!(sandbox.ok("huff -dc --range 90:1T a.huf"), sample(100)[90..]);
    sandbox.fails("huff -d --range 101:1 -o out a.huf", "past the end of the data, which has 100 bytes");
}

#[test]
fn only_the_blocks_that_hold_the_range_are_decoded() {
    let sandbox = Sandbox::with_archive(LARGE);
    let (mut archive, offsets) = (sandbox.read("a.huf"), block_offsets(&sandbox));
    archive[offsets[4] + 5000] ^= 1;
    archive.truncate(offsets[6]);
    sandbox.write("a.huf", archive);
    assert!(sandbox.ok("huff -dc --range 640K:128K a.huf") == sample(LARGE)[5 * BLOCK..6 * BLOCK]);
    sandbox.fails("huff -d --range 639K:2K -o out a.huf", "damaged block");
    sandbox.fails("huff -d --range 767K:2K -o out a.huf", "truncated");
}

#[test]
fn a_range_may_count_from_the_end_of_a_file() {
    for len in [0, 100, LARGE] {
        let (sandbox, data) = (Sandbox::with_archive(len), sample(len).repeat(2));
        sandbox.ok("cat a.huf a.huf >two.huf");
        let tail = |count: usize| &data[data.len().saturating_sub(count)..];
        for (range, expected) in [
            ("=-4K: two.huf", tail(4096)),
            (" -12: <two.huf", tail(12)),
            (" -0: two.huf", tail(0)),
            ("=-1T: two.huf", &data),
            ("=-150:7 two.huf", &tail(150)[..len.min(7)]),
        ] {
            assert!(sandbox.ok(&format!("huff -dc --range{range}")) == expected, "{range} of {len}");
        }
        sandbox.fails("cat two.huf | huff -d --range=-4K: -o out", "counts from the end needs a file");
    }
}

#[test]
fn a_wrong_index_is_passed_over_and_testing_warns_of_it() {
    let (sandbox, data) = (Sandbox::new(), sample(BLOCK).repeat(80));
    sandbox.write("a", &data);
    let mut archive = sandbox.ok("huff -1 a; huff -t a.huf; cat a.huf");
    // The index ends the archive: a header, a type byte, two entries and a trailer. Both its checks are mended.
    let start = archive.len() - (24 + 1 + 2 * 16 + 11);
    let (header, record) = archive[start..].split_at_mut(24);
    record[1] ^= 1;
    header[16..20].copy_from_slice(&crc32fast::hash(record).to_le_bytes());
    let check = crc32fast::hash(&header[..20]);
    header[20..].copy_from_slice(&check.to_le_bytes());
    sandbox.write("a.huf", archive);

    assert_eq!(sandbox.ok("huff -dc --range 5M:4 a.huf"), data[5 << 20..][..4]);
    for script in ["huff -t a.huf", "huff test --recover a.huf", "huff -lt a.huf"] {
        sandbox.says(script, 0, "huff: a.huf: the index of the frame at offset 0 disagrees with its headers");
    }
    sandbox.ok("huff -tq a.huf");
}
