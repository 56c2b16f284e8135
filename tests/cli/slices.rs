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
