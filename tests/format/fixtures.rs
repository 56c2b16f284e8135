//! The frozen archives in `fixtures/`. What they decode to may never change; what `huff` writes may.

use std::fs;
use std::path::{Path, PathBuf};

use huff::Error;

use crate::agreement::{assert_all_decode, verdicts};
use crate::reference::frame::{COPIES, JOINED, LAST, Writer};
use crate::reference::matches::Offset::{New, Recent};
use crate::reference::matches::Strings;
use crate::reference::write::{self, Huffman, constant, stored};
use crate::reference::{Fault, arbitrary, fast, frame};
use crate::support::{BLOCK, blocks};
use crate::{calls, cells};
use crate::{far, fields, long_blocks};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)
}

fn archive(name: &str) -> Vec<u8> {
    fs::read(path(&format!("archives/{name}.huf"))).unwrap()
}

fn text(len: usize) -> Vec<u8> {
    fs::read(path("sample.txt")).unwrap()[..len].to_vec()
}

fn audio(len: usize) -> Vec<u8> {
    fs::read(path("sample.wav")).unwrap()[44..][..len].to_vec()
}

/// The names that start with `prefix`.
fn names(prefix: &str) -> Vec<String> {
    let paths = fs::read_dir(path("archives")).unwrap().map(|entry| entry.unwrap().path());
    let mut names = Vec::from_iter(paths.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()));
    names.retain(|name| name.starts_with(prefix));
    names.sort();
    assert!(!names.is_empty());
    names
}

/// The archives of one block that the reference codec built: each one's name, bytes and sequence.
pub fn sequences() -> Vec<(String, Vec<u8>, Vec<u8>)> {
    let mut all = Vec::new();
    let mut add = |name: &str, data: Vec<u8>, code: &dyn Fn(&[u8]) -> Vec<u8>| {
        let sequence = code(&data);
        let fits = sequence.len() <= data.len() + 1;
        let (data, sequence) =
            if fits { (data, sequence) } else { arbitrary::with_ballast(&data, &sequence) };
        all.push((format!("good-{name}"), data, sequence));
    };
    add("stored", text(40), &stored);
    add("constant", vec![b'z'; 1000], &|_| constant(b'z'));
    add("huffman", text(300), &fast::sequence);
    add("huffman-padded", text(300), &|data| {
        Huffman { k: 3, padding: true, ..fast::huffman(data) }.plain(data)
    });
    add("huffman-deep", (0..25).chain([0; 200]).collect(), &|data| {
        Huffman { lengths: (0..25).zip((1..=24).chain([24])).collect(), k: 0, padding: false }.plain(data)
    });
    add("extended", [vec![0; 600], text(60)].concat(), &|data| {
        fast::huffman(data).extended(data, |number, node| (number % 2 == 0).then(|| fast::sequence(node)))
    });
    add("split", [text(200), vec![0; 200], audio(20)].concat(), &|data| {
        write::split(data, &[200, 0, 200], fast::sequence)
    });
    for transform in 0..8 {
        let mut transforms = vec![transform; usize::from(transform).max(1) + 1];
        transforms[0] = [0, 0, 2, 3, 2, 3, 2, 3][usize::from(transform)];
        let phase = usize::from(transform / 2);
        add(&format!("columns-{transform}"), audio(150), &|data| {
            write::columns(data, phase, &transforms, fast::sequence)
        });
    }
    add("contexts", text(301), &|data| {
        write::contexts(data, 3, &std::array::from_fn(|value| (value % 3) as u8), fast::sequence)
    });
    add("nested", text(100), &|data| nested(data, 7));
    all
}

/// Splits and columns in turn around a Huffman sequence, `levels` deep.
fn nested(data: &[u8], levels: usize) -> Vec<u8> {
    match levels {
        1 => fast::huffman(data).plain(data),
        _ if levels.is_multiple_of(2) => write::split(data, &[], |part| nested(part, levels - 1)),
        _ => write::columns(data, 0, &[2], |plane| nested(plane, levels - 1)),
    }
}

/// A span whose second block has every rank, escape and form of offset: its bytes and its frame.
fn matches() -> (Vec<u8>, Vec<u8>) {
    let first = [text(100), vec![0; 40_000]].concat();
    let (mut data, mut strings) = (first.clone(), Strings::default());
    let steps = [
        (0, 60, New(40_100), 40_100),
        (1, 2, Recent(2), 4),
        (2, 16, Recent(1), 40_100),
        (3, 17, Recent(0), 40_100),
        (260, 900, New(7), 7),
    ];
    for (gap, length, choice, offset) in steps {
        strings.push(&text(gap), length, choice);
        data.extend(text(gap));
        (0..length).for_each(|_| data.push(data[data.len() - offset]));
    }
    strings.literals.push(b'.');
    data.push(b'.');
    let mut writer = Writer::new(2);
    writer.block(&first, &write::split(&first, &[100], fast::sequence), 0);
    writer.block(&data[first.len()..], &strings.sequence(fast::sequence), JOINED | COPIES | LAST);
    (data, writer.file)
}

/// Each good archive's name, its bytes, and the bytes that it must decode to.
pub fn good() -> Vec<(String, Vec<u8>, Vec<u8>)> {
    let built = sequences();
    let original = |name: &str| match name {
        "good-empty" => vec![],
        "good-concatenated" => [text(300), vec![b'z'; 1000]].concat(),
        "good-flushed" => text(300),
        "good-blocks" => [vec![b'a'; BLOCK], vec![b'b'; BLOCK], text(300)].concat(),
        "good-full-block" => vec![0; BLOCK],
        "good-level-1" | "good-level-9" => text(12_000),
        "good-level-default" => audio(12_000),
        "good-v2-span" | "good-v2-records" | "good-v3-series" => text(300),
        "good-v2-matches" => matches().0,
        "good-v2-fields" => fields::frozen(&audio(1200)).0,
        "good-v3-cells" => cells::frozen().0,
        "good-v3-calls" => calls::frozen().0,
        "good-v3-conversions" => fields::frozen_conversions().0,
        "good-v2-index" => vec![0; 65 * BLOCK],
        "good-v3-long" => long_blocks::frozen(&text(300)).0,
        "good-v2-joined" => [text(40), text(300), vec![b'z'; 1000]].concat(),
        _ => built.iter().find(|built| built.0 == name).expect("its bytes are known").1.clone(),
    };
    names("good-").into_iter().map(|name| (name.clone(), archive(&name), original(&name))).collect()
}

#[test]
fn good_archives_decode_to_their_known_bytes() {
    for (name, archive, data) in good() {
        assert_all_decode(&name, &archive, &data);
    }
}

#[test]
fn archives_with_a_base_decode_to_their_known_bytes_and_only_with_that() {
    let base = text(12_000);
    assert_eq!(names("base-"), ["base-v3-pieces", "base-v3-short"]);
    for (name, data) in names("base-").iter().zip([far::frozen(&base).0, text(200)]) {
        far::assert_all_decode(&archive(name), &base, &data);
        assert_eq!(frame::decompress(&archive(name)), Err(Fault::NeedsAnotherBase));
        assert!(matches!(huff::decompress(&archive(name)), Err(Error::MissingBase { size: 12_000 })));
    }
}

#[test]
fn bad_archives_are_refused() {
    for name in names("bad-") {
        assert!(matches!(frame::decompress(&archive(&name)), Err(Fault::Invalid(_))), "{name}");
        for (_, verdict) in verdicts(&archive(&name)) {
            let is_expected = match verdict.expect_err(&name) {
                Error::Truncated => name == "bad-truncated" || name == "bad-v3-open-series",
                Error::TrailingBytes { .. } => name == "bad-trailing",
                Error::Misplaced { .. } => name == "bad-dropped-block",
                error => matches!(error, Error::Damaged { offset: 5, .. }),
            };
            assert!(is_expected, "{name}");
        }
    }
}

#[test]
fn unsupported_archives_ask_for_a_newer_huff() {
    for name in names("unsupported-") {
        assert_eq!(frame::decompress(&archive(&name)), Err(Fault::NeedsNewerDecoder), "{name}");
        assert!(
            verdicts(&archive(&name))
                .all(|(_, verdict)| verdict.unwrap_err().to_string().contains("newer huff"))
        );
    }
}

/// Keeps the index true. To add an archive, add its recipe and set `HUFF_WRITE_FIXTURES`.
#[test]
fn the_recipes_still_give_the_frozen_archives() {
    let one_block = |data: &[u8], sequence| frame::write_as(1, [(data, sequence)]);
    let changed = |name: &str, offset: usize, bits: u8| {
        let mut archive = archive(name);
        archive[offset] ^= bits;
        archive
    };
    let check = |name: &str, bytes: Vec<u8>| {
        let path = path(&format!("archives/{name}.huf"));
        if std::env::var_os("HUFF_WRITE_FIXTURES").is_some() && !path.exists() {
            fs::write(path, &bytes).unwrap();
        }
        assert!(archive(name) == bytes, "{name}");
    };
    for (name, data, sequence) in sequences() {
        check(&name, one_block(&data, sequence));
    }
    check("good-empty", fast::without_index(1, &[]));
    check("good-concatenated", ["good-huffman", "good-empty", "good-constant"].map(archive).concat());
    check(
        "good-flushed",
        frame::write_as(1, text(300).chunks(130).map(|block| (block, fast::sequence(block)))),
    );
    check("good-blocks", fast::without_index(1, &[vec![b'a'; BLOCK], vec![b'b'; BLOCK], text(300)].concat()));
    check("good-full-block", fast::without_index(1, &vec![0; BLOCK]));

    let words = text(300);
    let [a, b, c] =
        [0, 100, 200].map(|start| (&words[start..][..100], fast::sequence(&words[start..][..100])));
    let v2 = || Writer::new(2);
    check(
        "good-v2-span",
        v2().block(a.0, &a.1, 0).block(b.0, &b.1, JOINED).block(c.0, &c.1, JOINED | COPIES | LAST).take(),
    );
    let whole = fast::sequence(&words);
    check(
        "good-v2-records",
        v2().record(b"?first", 0).block(&words, &whole, 0).record(b"?last", LAST).take(),
    );
    check("good-v2-index", fast::with_index(2, &vec![0; 65 * BLOCK]));
    check(
        "good-v2-joined",
        ["good-stored", "good-v2-span", "good-constant"]
            .map(|name| [archive(name), vec![0; 7]].concat())
            .concat(),
    );
    check("good-v2-matches", matches().1);
    let (data, sequence) = fields::frozen(&audio(1200));
    check("good-v2-fields", v2().block(&data, &sequence, LAST).take());
    check("good-v3-cells", cells::frozen().1);
    cells::frozen_faults().into_iter().for_each(|(name, archive)| check(name, archive));

    check("good-v3-calls", calls::frozen().1);
    let no_machine = crate::reference::calls::write(2, 0, &constant(0));
    check("bad-v3-machine", Writer::new(3).block(&[0; 100], &no_machine, LAST).take());
    let (data, sequence) = fields::frozen_conversions();
    check("good-v3-conversions", Writer::new(3).block(&data, &sequence, LAST).take());
    check("bad-v3-index", Writer::new(3).block(fields::ZEROS, &fields::with_palette((1, 1)), LAST).take());
    check("bad-v2-tap", v2().block(fields::ZEROS, &fields::with_tap([0, 1, -2]), LAST).take());
    let too_far = Strings::default().push(b"a", 99, New(2)).sequence(stored);
    check("bad-v2-offset", v2().block(&[b'a'; 100], &too_far, LAST).take());
    check("bad-v1-record", Writer::new(1).record(b"?", LAST).take());
    check("bad-v2-joined-first", v2().block(a.0, &a.1, JOINED | LAST).take());
    check("bad-v2-record", changed("good-v2-records", 30, 1));

    check("good-v3-long", long_blocks::frozen(&words).1);
    let (zeros, v3) = (vec![0; BLOCK + 1], || Writer::new(3));
    check("bad-v2-long", v2().block(&zeros, &constant(0), LAST).take());
    check("bad-v3-padding", v3().block(&zeros, &[&constant(0)[..], &[0, 1]].concat(), LAST).take());
    check(
        "bad-v3-long-columns",
        v3().block(&zeros, &write::columns(&zeros, 0, &[0, 0], fast::sequence), LAST).take(),
    );

    let series = far::series(&[a.0, b.0, c.0]);
    check("good-v3-series", series.concat());
    check("bad-v3-open-series", series[..3].concat());
    check("bad-v3-reach", v3().preamble(0, 32, 0, 0).block(a.0, &a.1, LAST).take());
    check("base-v3-pieces", far::frozen(&text(12_000)).1);
    let copy = Strings::default().push(b"", 200, New(12_000)).sequence(stored);
    check("base-v3-short", frame::short(&text(200), &copy, 12_000));

    let mut dropped = archive("good-blocks");
    dropped.drain(blocks(&dropped)[1].clone());
    check("bad-dropped-block", dropped);
    check("bad-truncated", archive("good-huffman")[..100].to_vec());
    check("bad-trailing", [&archive("good-stored")[..], b"more"].concat());
    check("bad-header-check", changed("good-stored", 10, 1));
    check("bad-checksum", changed("good-stored", 40, 1));
    let (data, too_deep) = arbitrary::with_ballast(&text(100), &nested(&text(100), 8));
    check("bad-nested", one_block(&data, too_deep));
    check("unsupported-version", frame::write_as(255, [(&text(40)[..], stored(&text(40)))]));
    check("unsupported-kind", changed("good-stored", 29, 255));
}

#[test]
fn the_index_names_every_archive() {
    let index = fs::read_to_string(path("README.md")).unwrap();
    for name in names("") {
        assert!(index.contains(&format!("`{name}`")), "{name}");
    }
}
