//! One test for each rule of the sequences, with its exact error.

use huff::Error;

use crate::agreement::{assert_all_decode, verdicts};
use crate::reference::code::{Lengths, write_fields};
use crate::reference::write::{self, Huffman, constant};
use crate::reference::{COLUMNS, CONSTANT, CONTEXTS, Fault, HUFFMAN, SPLIT, STORED, fast, frame};

/// What most of the sequences below claim to stand for.
const ZEROS: &[u8] = &[0; 1000];

#[track_caller]
pub fn assert_refused(data: &[u8], sequence: Vec<u8>, expected: &str) {
    let archive = frame::write([(data, sequence)]);
    assert!(matches!(frame::decompress(&archive), Err(Fault::Invalid(_))));
    for (kernel, verdict) in verdicts(&archive) {
        match verdict.map(|data| data.len()) {
            Err(Error::Damaged { offset: 5, cause }) => assert_eq!(cause, expected, "{kernel:?}"),
            other => panic!("{kernel:?} gave {other:?}"),
        }
    }
}

#[track_caller]
pub fn assert_accepted(data: &[u8], sequence: Vec<u8>) {
    assert_all_decode("the nearest valid sequence", &frame::write([(data, sequence)]), data);
}

/// A Huffman sequence for [`ZEROS`] whose nodes would do for any valid lengths.
fn with_lengths(runs: &[(usize, usize)], steps: &[usize]) -> Vec<u8> {
    let mut lengths = write_fields(0, runs, steps);
    lengths.set_uninitialized(false);
    [&[HUFFMAN], lengths.as_raw_slice(), &[255], &[0; 125]].concat()
}

fn code(lengths: impl IntoIterator<Item = usize>) -> Huffman {
    Huffman { lengths: Lengths::from_iter((0..=255).zip(lengths)), k: 0, padding: false }
}

#[test]
fn the_coded_bytes_end_early() {
    for sequence in
        [vec![STORED, 0, 0], vec![CONSTANT], vec![SPLIT, 255], vec![COLUMNS, 8, 0], vec![CONTEXTS, 32]]
    {
        assert_refused(ZEROS, sequence, "its coded bytes end early");
    }
}

#[test]
fn coded_bytes_are_left_over() {
    assert_refused(ZEROS, vec![CONSTANT, 0, 0], "coded bytes are left over");
}

#[test]
fn an_unknown_kind_inside_a_known_one() {
    let archive = frame::write([(ZEROS, vec![SPLIT, 0, 200, 0])]);
    assert_eq!(frame::decompress(&archive), Err(Fault::NeedsNewerDecoder));
    assert!(
        verdicts(&archive)
            .all(|(_, verdict)| matches!(verdict, Err(Error::UnknownCoding { coding: 200, .. })))
    );
}

#[test]
fn every_way_of_nesting_stops_at_depth_8() {
    fn nested(kind: u8, string: &[u8], depth: usize) -> Vec<u8> {
        let inner = |string: &[u8]| nested(kind, string, depth - 1);
        match kind {
            _ if depth == 1 => constant(0),
            SPLIT => write::split(string, &[], inner),
            COLUMNS => write::columns(string, 0, &[0], inner),
            HUFFMAN => code([1, 1]).extended(string, |_, node| Some(inner(node))),
            _ => {
                let mut first = Some(inner);
                write::contexts(string, 2, &[0; 256], |string| {
                    first.take().map_or(constant(0), |inner| inner(string))
                })
            }
        }
    }
    for kind in [HUFFMAN, SPLIT, COLUMNS, CONTEXTS] {
        assert_accepted(ZEROS, nested(kind, ZEROS, 8));
        assert_refused(ZEROS, nested(kind, ZEROS, 9), "sequences nest too deeply");
    }
    assert_refused(&[0; 131_072], [SPLIT, 0].repeat(65_536), "sequences nest too deeply");
}

#[test]
fn a_size_of_four_bytes() {
    assert_accepted(ZEROS, vec![SPLIT, 1, 0x81, 0x80, 0, CONSTANT, 0, CONSTANT, 0]);
    let sequence = vec![SPLIT, 1, 0x81, 0x80, 0x80, 0, CONSTANT, 0, CONSTANT, 0];
    assert_refused(ZEROS, sequence, "a size is longer than three bytes");
}

#[test]
fn parts_that_add_up_to_more_than_the_whole() {
    let split = |a, b| {
        [vec![SPLIT, 2], write::size(a), constant(0), write::size(b), constant(0), constant(0)].concat()
    };
    assert_accepted(ZEROS, split(600, 400));
    assert_refused(ZEROS, split(600, 401), "a part is larger than its whole");
    assert_refused(ZEROS, split((1 << 21) - 1, 0), "a part is larger than its whole");
}

#[test]
fn a_run_of_symbols_that_is_too_long() {
    assert_accepted(&[254; 1000], with_lengths(&[(255, 2)], &[13, 0]));
    for run in [(256, 2), (1, 3), (1 << 40, 2), (1, 1 << 40)] {
        assert_refused(ZEROS, with_lengths(&[run], &[13, 0]), "a run of symbols is too long");
    }
}

#[test]
fn a_length_out_of_range() {
    // 0, 25, and steps that give the lengths 1 and 1 modulo 256.
    for steps in [[15, 2], [13, 48], [13, 512], [13 + 512, 0]] {
        assert_refused(ZEROS, with_lengths(&[(1, 2)], &steps), "a code length is out of range");
    }
}

#[test]
fn a_kraft_sum_other_than_1() {
    for steps in [&[13][..], &[13, 2], &[13, 0, 0], &[13, 0, 46]] {
        let sequence = with_lengths(&[(1, steps.len())], steps);
        assert_refused(ZEROS, sequence, "the code lengths do not make a complete code");
    }
}

#[test]
fn a_code_that_spends_more_than_8_bits_a_byte() {
    let deepest = code((1..=24).chain([24]));
    // Nodes that are constant sequences make any amount of work cheap to ask for.
    let cheaply = |data: &[u8]| deepest.extended(data, |_, node| Some(fast::sequence(node)));
    let mut data = vec![7; 1000];
    assert_accepted(&data, cheaply(&data));
    data[999] = 8;
    assert_refused(&data, cheaply(&data), "the code spends more than 8 bits a byte");
    assert_refused(&[24; 131_072], cheaply(&[24; 131_072]), "the code spends more than 8 bits a byte");
}

#[test]
fn an_extended_node_that_is_not_in_the_tree() {
    let mut sequence = code([1, 1]).extended(ZEROS, |_, _| Some(constant(0)));
    for next in [0, 1, 254] {
        *sequence.last_mut().unwrap() = next;
        assert_refused(ZEROS, sequence.clone(), "an extended node is not in the tree");
    }
}

fn columns(width: u8, phase: u8, transforms: &[u8]) -> Vec<u8> {
    [&[COLUMNS, width, phase], transforms, &constant(0).repeat(transforms.len())].concat()
}

#[test]
fn a_record_width_out_of_range() {
    assert_accepted(ZEROS, columns(8, 0, &[0; 8]));
    assert_refused(ZEROS, columns(0, 0, &[]), "a record's width is out of range");
    assert_refused(ZEROS, columns(9, 0, &[0; 9]), "a record's width is out of range");
}

#[test]
fn a_phase_out_of_range() {
    assert_refused(ZEROS, columns(2, 2, &[0; 2]), "the records' phase is out of range");
    let of_two_bytes =
        write::split(ZEROS, &[2], |part| if part.len() == 2 { columns(4, 3, &[0; 4]) } else { constant(0) });
    assert_refused(ZEROS, of_two_bytes, "the records' phase is out of range");
}

#[test]
fn an_unknown_transform() {
    assert_refused(ZEROS, columns(2, 0, &[0, 8]), "a plane's transform is unknown");
}

#[test]
fn a_first_plane_that_needs_one_before_it() {
    for transform in [1, 4, 5, 6, 7] {
        assert_refused(ZEROS, columns(2, 0, &[transform, 0]), "the first plane has none before it");
    }
}

/// Contexts for [`ZEROS`], which are 62 rows and a tail of 8 bytes.
fn contexts(count: u8, sizes: &[usize], classes: Vec<u8>) -> Vec<u8> {
    let sizes = sizes.iter().flat_map(|&size| write::size(size)).collect();
    [vec![CONTEXTS, count], sizes, vec![0; 8], classes, constant(0).repeat(1 + usize::from(count))].concat()
}

#[test]
fn a_number_of_classes_out_of_range() {
    assert_accepted(ZEROS, contexts(32, &[0; 31], constant(31)));
    assert_refused(ZEROS, contexts(33, &[0; 32], constant(32)), "the number of classes is out of range");
    assert_refused(ZEROS, contexts(1, &[], constant(0)), "the number of classes is out of range");
}

#[test]
fn classes_that_add_up_to_more_than_the_rows() {
    assert_refused(ZEROS, contexts(3, &[15 * 62, 1], constant(0)), "a part is larger than its whole");
}

#[test]
fn a_class_that_does_not_exist_even_for_an_unused_value() {
    let classes = |last| write::stored(&[&[0; 255][..], &[last]].concat());
    assert_accepted(ZEROS, contexts(2, &[15 * 62], classes(1)));
    assert_refused(ZEROS, contexts(2, &[15 * 62], classes(2)), "a byte's class is out of range");
}

#[test]
fn a_class_that_runs_out() {
    assert_refused(ZEROS, contexts(2, &[15 * 62 - 1], constant(0)), "a class runs out of bytes");
    assert_refused(ZEROS, contexts(2, &[1], constant(1)), "a class runs out of bytes");
}
