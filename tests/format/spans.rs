//! One test for each rule of flags, spans and records, with its exact error.

use huff::Error;

use crate::agreement::assert_all_decode;
use crate::reference::frame::{self, COPIES, JOINED, LAST, RECORD, Writer};
use crate::reference::write::constant;
use crate::reference::{Fault, MAX_SPAN, MAX_SPAN_BLOCKS};
use crate::support::{BLOCK, failure};

#[track_caller]
fn assert_refused(archive: Vec<u8>, expected: &str) {
    assert!(matches!(frame::decompress(&archive), Err(Fault::Invalid(_))));
    match failure(&archive).0 {
        Error::Damaged { cause, .. } => assert_eq!(cause, expected),
        other => panic!("{other:?}"),
    }
}

/// A frame that has begun with a span of one byte.
fn begun(version: u8) -> Writer {
    let mut writer = Writer::new(version);
    writer.block(b"a", &constant(b'a'), 0);
    writer
}

/// A frame of one span of zeros, in blocks of these sizes.
fn one_span(sizes: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let mut writer = Writer::new(2);
    for (number, size) in sizes.into_iter().enumerate() {
        writer.block(&vec![0; size], &constant(0), if number == 0 { 0 } else { JOINED });
    }
    writer.block(b"", b"", LAST).take()
}

#[test]
fn each_form_of_block_takes_only_its_own_flags() {
    for (version, flags) in [1, 2].into_iter().flat_map(|version| (0..16).map(move |flags| (version, flags)))
    {
        let forms: [(&[u8], &[u8], &[u8]); 3] = [
            (b"b", &constant(b'b'), &[0, JOINED, JOINED | COPIES]),
            (b"", b"", if flags & LAST == 0 { &[] } else { &[0] }),
            (b"", b"body", &[RECORD]),
        ];
        for (bytes, body, allowed) in forms {
            let mut writer = begun(version);
            let checksum = crc32fast::hash(if bytes.is_empty() { body } else { bytes });
            writer.append(bytes.len(), checksum, body, flags);
            if flags & LAST == 0 {
                writer.block(b"", b"", LAST);
            }
            if allowed.contains(&(flags & !LAST)) && (version == 2 || flags <= LAST) {
                assert_all_decode(&format!("flags {flags}"), &writer.file, &[b"a", bytes].concat());
            } else {
                assert_refused(writer.file, "its header gives impossible sizes or flags");
            }
        }
    }
}

#[test]
fn a_span_goes_on_neither_into_a_frame_nor_past_a_record() {
    let not_begun = "it continues a span that has not begun";
    let joined_first = Writer::new(2).block(b"a", &constant(b'a'), JOINED | LAST).take();
    assert_refused([one_span([5]), joined_first.clone()].concat(), not_begun);
    assert_refused(joined_first, not_begun);
    assert_refused(begun(2).record(b"?", 0).block(b"a", &constant(b'a'), JOINED | LAST).take(), not_begun);
}

#[test]
fn a_span_has_at_most_eight_mebibytes() {
    assert_all_decode("the longest span", &one_span([BLOCK; 64]), &vec![0; MAX_SPAN]);
    assert_refused(one_span([BLOCK; 64].into_iter().chain([1])), "its span is too long");
}

#[test]
fn a_span_has_at_most_16384_blocks() {
    assert_all_decode("the most blocks", &one_span(vec![1; MAX_SPAN_BLOCKS]), &[0; MAX_SPAN_BLOCKS]);
    assert_refused(one_span(vec![1; MAX_SPAN_BLOCKS + 1]), "its span is too long");
}

#[test]
fn a_record_is_checked_and_has_at_most_a_block_of_bytes() {
    assert_all_decode("the longest record", &begun(2).record(&[9; BLOCK], LAST).take(), b"a");
    assert_refused(
        begun(2).record(&[9; BLOCK + 1], LAST).take(),
        "its header gives impossible sizes or flags",
    );
    assert_refused(begun(2).append(0, 0, b"?", RECORD | LAST).take(), "its bytes fail their checksum");
}
