//! The `matches` coding: each rule, and the edges of the copy loop.

use huff::{Error, Kernel, Options};

use crate::agreement::{assert_all_decode, verdicts};
use crate::guarded::Guarded;
use crate::reference::frame::{self, COPIES, JOINED, LAST, Writer};
use crate::reference::matches::Offset::{New, Recent};
use crate::reference::matches::{self, Strings};
use crate::reference::write::{self, constant, stored};
use crate::reference::{Fault, MATCHES, MAX_SPAN, fast};
use crate::support::{BLOCK, random};

/// What most of the sequences below claim to stand for.
const ZEROS: &[u8] = &[0; 1000];

/// It must be a rule that refuses `archive`, and not the checksum.
#[track_caller]
fn assert_refused(archive: Vec<u8>) {
    assert!(matches!(frame::decompress(&archive), Err(Fault::Invalid(rule)) if !rule.contains("checksum")));
    for (kernel, verdict) in verdicts(&archive) {
        let error = verdict.map(|data| data.len()).expect_err(kernel.name());
        assert!(matches!(error, Error::Damaged { cause, .. } if !cause.contains("checksum")), "{error}");
    }
}

fn strings(matches: &[(usize, usize, matches::Offset)]) -> Strings {
    let mut strings = Strings::default();
    matches.iter().for_each(|&(gap, length, offset)| _ = strings.push(&vec![0; gap], length, offset));
    strings
}

fn alone(strings: &Strings) -> Vec<u8> {
    frame::write([(ZEROS, strings.sequence(fast::sequence))])
}

#[test]
fn an_offset_of_zero() {
    assert_all_decode("offset 1", &alone(&strings(&[(1, 999, New(1))])), ZEROS);
    assert_refused(alone(&strings(&[(1, 999, New(0))])));
}

#[test]
fn an_offset_before_the_block() {
    for (gap, offset) in [(1, Recent(0)), (4, Recent(1)), (8, Recent(2)), (300, New(300))] {
        assert_all_decode("the first byte", &alone(&strings(&[(gap, 1000 - gap, offset)])), ZEROS);
        assert_refused(alone(&strings(&[(gap - 1, 1001 - gap, offset)])));
    }
    // Among many matches, where a decoder may be on a faster path.
    let many = |offset| {
        strings(&[&[(1, 9, New(1)); 30][..], &[(0, 10, New(offset))], &[(1, 9, New(1)); 69]].concat())
    };
    assert_all_decode("the first byte", &alone(&many(300)), ZEROS);
    [0, 301, 32_767, 32_768, MAX_SPAN + 32_767]
        .into_iter()
        .for_each(|offset| assert_refused(alone(&many(offset))));
}

#[test]
fn an_offset_reaches_the_start_of_its_span_and_only_with_the_flag() {
    let archive = |offset, flags| {
        let sequence = strings(&[(0, 1000, New(offset))]).sequence(stored);
        let mut writer = Writer::new(2);
        writer.block(ZEROS, &constant(0), 0).block(ZEROS, &constant(0), 0).block(ZEROS, &constant(0), JOINED);
        writer.block(ZEROS, &sequence, flags | LAST).take()
    };
    assert_all_decode("the span's first byte", &archive(2000, JOINED | COPIES), &[0; 4000]);
    assert_refused(archive(2001, JOINED | COPIES));
    assert_refused(archive(1, JOINED));
    assert_refused(archive(1, 0));
}

#[test]
fn the_farthest_offset_and_those_around_the_longer_form() {
    let (mut data, mut writer) = (random(MAX_SPAN - BLOCK, 1), Writer::new(2));
    for (number, block) in data.chunks(BLOCK).enumerate() {
        writer.block(block, &stored(block), if number == 0 { 0 } else { JOINED });
    }
    let mut strings = Strings::default();
    let offsets = [32_767, 32_768, 32_769, 98_303, 98_304, MAX_SPAN - 100];
    for (offset, length) in offsets.into_iter().zip([100, 100, 100, 100, BLOCK - 500, 100]) {
        strings.push(&[], length, New(offset));
        (0..length).for_each(|_| data.push(data[data.len() - offset]));
    }
    writer.block(&data[MAX_SPAN - BLOCK..], &strings.sequence(stored), JOINED | COPIES | LAST);
    assert_all_decode("far offsets", &writer.file, &data);
}

#[test]
fn matches_and_literals_that_are_not_exactly_the_block() {
    for length in [998, 1000, 1256] {
        assert_refused(alone(&strings(&[(1, length, New(1))])));
    }
    assert_refused(alone(&strings(&[(1, 999, New(1)), (0, 2, Recent(0))])));
    assert_refused(alone(&strings(&[(1, 999, New(1)); 200])));
    assert_refused(alone(&Strings { literals: vec![0; 2], ..strings(&[(1, 999, New(1))]) }));
}

#[test]
fn literals_that_run_out() {
    assert_refused(alone(&Strings { literals: vec![0; 9], ..strings(&[(10, 990, New(1))]) }));
    assert_refused(alone(&Strings { literals: vec![0; 9], ..strings(&[(10, 991, New(1))]) }));
    assert_refused(alone(&Strings { literals: vec![], ..strings(&[(1, 10, New(1)); 100]) }));
}

#[test]
fn additions_that_run_out_are_cut_or_are_left_over() {
    let with =
        |additions: &[u8]| alone(&Strings { additions: additions.to_vec(), ..strings(&[(1, 999, New(1))]) });
    assert_all_decode("a longer form of 742", &with(&[0xe6, 0x85, 0]), ZEROS);
    for additions in [&[][..], &[0xe6], &[0xe6, 5, 0], &[0xe6, 0x85, 0x80, 0], &[0xff, 0xff, 0x7f]] {
        assert_refused(with(additions));
    }
}

#[test]
fn counts_that_are_too_large() {
    for counts in [[501, 0, 0], [0, 1001, 0], [0, 1000, 1001]] {
        let sequence = [vec![MATCHES], counts.map(write::size).concat(), constant(0).repeat(2)].concat();
        assert_refused(frame::write([(ZEROS, sequence)]));
    }
    assert_all_decode(
        "no matches",
        &alone(&Strings { literals: ZEROS.to_vec(), ..Strings::default() }),
        ZEROS,
    );
    let most = [&[(2, 2, Recent(0))][..], &[(0, 2, Recent(0)); 498]].concat();
    assert_all_decode("the most matches", &alone(&strings(&most)), ZEROS);
}

#[test]
fn matches_inside_another_sequence() {
    let inner = strings(&[(1, 999, New(1))]).sequence(stored);
    assert_refused(frame::write([(ZEROS, write::split(ZEROS, &[], |_| inner.clone()))]));
    assert_refused(frame::write([(
        ZEROS,
        Strings { literals: ZEROS.to_vec(), ..Strings::default() }.sequence(|_| inner.clone()),
    )]));
}

/// Decodes into a slice that ends at a guard page.
fn assert_fills_exactly(name: &str, archive: &[u8], data: &[u8]) {
    assert_all_decode(name, archive, data);
    for kernel in Kernel::available() {
        let mut slice = Guarded::new(&vec![0xaa; data.len()]);
        huff::decompress_buffer(archive, &mut slice, Options::new().kernel(kernel).threads(1)).unwrap();
        assert!(*slice == *data, "{name}, {kernel:?}");
    }
}

#[test]
fn matches_that_overlap_themselves_and_end_at_or_near_the_end() {
    for offset in 1..=40 {
        for (length, after) in [2, 15, 16, 17, 32, 33, 65, 300]
            .into_iter()
            .flat_map(|length| [0, 1, 31, 70].map(|after| (length, after)))
        {
            let (mut data, mut strings) = (Vec::new(), Strings::default());
            for (gap, length) in [(random(offset, 1), 200), (random(offset % 19, 2), length)] {
                strings.push(&gap, length, New(offset));
                data.extend(gap);
                (0..length).for_each(|_| data.push(data[data.len() - offset]));
            }
            strings.literals.extend(random(after, 3));
            data.extend(random(after, 3));
            let archive = frame::write([(&data[..], strings.sequence(stored))]);
            assert_fills_exactly(&format!("{length} bytes at {offset}, then {after}"), &archive, &data);
        }
    }
}

#[test]
fn valid_spans_that_huff_never_writes() {
    let mut with_matches = 0;
    for seed in 0..150 {
        let (mut rng, mut data, mut writer) = (fastrand::Rng::with_seed(seed), Vec::new(), Writer::new(2));
        for number in 0..4 {
            let flags =
                if number == 0 { 0 } else { rng.choice([JOINED, JOINED | COPIES, JOINED | COPIES]).unwrap() };
            let n = 1 + (rng.usize(..if seed % 25 == 0 { BLOCK } else { 5000 }) >> rng.u8(..4));
            let (block, sequence) =
                matches::arbitrary(if flags & COPIES == 0 { &[] } else { &data }, n, rng.u64(..));
            with_matches += usize::from(sequence[0] == MATCHES);
            writer.block(&block, &sequence, flags | if number == 3 { LAST } else { 0 });
            data.extend(block);
        }
        assert_fills_exactly(&format!("seed {seed}"), &writer.file, &data);
    }
    assert!(with_matches > 400, "{with_matches}");
}
