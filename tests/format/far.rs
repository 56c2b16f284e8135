//! Preambles, pieces, short frames and series, against the reference codec.

use huff::{Base, Error, Kernel, Level, Options};

use crate::reference::frame::{self, COPIES, JOINED, LAST, Writer};
use crate::reference::matches::{Offset, Strings};
use crate::reference::pieces::{self, Piece, Sources};
use crate::reference::write::stored;
use crate::reference::{Fault, fast};
use crate::support::{decode_every_way, failure, random, skewed};

const REACH_BITS: u8 = 24;

fn sources<'a>(base: &'a [u8], earlier: &'a [u8]) -> Sources<'a> {
    Sources { base, reach: 1 << REACH_BITS, earlier }
}

fn start(base: &[u8]) -> Writer {
    let mut writer = Writer::new(3);
    writer.preamble(base.len() as u64, REACH_BITS, 0, 0);
    writer
}

/// A span with every mode of piece, whose rests copy from the dictionary and from each other: its bytes and its frame.
pub fn frozen(base: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let piece = |gap, length, shift, width| Piece { gap, length, shift, width, is_repeat: false };
    let repeat = |gap, length, shift| Piece { is_repeat: true, ..piece(gap, length, shift, 0) };
    let matches = |length, offset| Strings::default().push(b"", length, Offset::New(offset)).sequence(stored);
    let first = [piece(300, 400, 17, 0), piece(0, 16, 5000, 2), piece(2, 16, 17, 4), piece(1, 16, -700, 8)];
    let second = [repeat(3, 300, -750), repeat(1, 90, -7), piece(0, 20, 17, 0), repeat(0, 20, -750)];
    let (mut writer, mut data) = (start(base), Vec::new());
    for (list, rest, offset, flags) in
        [(first, &base[..360], base.len(), 0), (second, &base[..30], 360, JOINED | COPIES | LAST)]
    {
        let bytes = pieces::assemble(&list, rest, &sources(base, &data)).unwrap();
        writer.block(&bytes, &pieces::write(&list, &matches(rest.len(), offset), flags == 0), flags);
        data.extend(bytes);
    }
    (data, writer.file)
}

/// A series with a frame for each of the `parts`, then its closing frame.
pub fn series(parts: &[&[u8]]) -> Vec<Vec<u8>> {
    let digest = |parts: &[&[u8]]| {
        crc32fast::hash(&Vec::from_iter(parts.iter().flat_map(|part| crc32fast::hash(part).to_le_bytes())))
    };
    let frames = parts.iter().enumerate().map(|(index, part)| {
        let (number, link) = if index == 0 { (1, 0) } else { (2, digest(&parts[index - 1..index])) };
        Writer::new(3).preamble(0, 0, number, link).block(part, &fast::sequence(part), LAST).take()
    });
    frames.chain([Writer::new(3).preamble(0, 0, 3, digest(parts)).take()]).collect()
}

#[track_caller]
pub fn assert_all_decode(archive: &[u8], base: &[u8], data: &[u8]) {
    assert_eq!(frame::decompress_with(archive, base).map(|decoded| decoded == data), Ok(true));
    let base = Base::new(base.to_vec());
    for kernel in Kernel::available() {
        assert!(decode_every_way(archive, &base, Options::new().kernel(kernel)).unwrap() == data);
    }
}

#[test]
fn any_valid_pieces_decode_and_changed_ones_get_the_verdict_of_the_reference() {
    let (base, earlier) = (random(3000, 1), random(700, 2));
    let (prepared, sources, mut refused) = (Base::new(base.clone()), sources(&base, &earlier), 0);
    let archive_of = |bytes: &[u8], body: &[u8]| {
        start(&base).block(&earlier, &stored(&earlier), 0).block(bytes, body, LAST).take()
    };
    for seed in 0..300 {
        let (list, rest) = pieces::arbitrary(&sources, seed);
        let bytes = pieces::assemble(&list, &rest, &sources).unwrap();
        let body = pieces::write(&list, &if rest.is_empty() { vec![] } else { fast::sequence(&rest) }, false);
        if body.len() > bytes.len() {
            continue;
        }
        assert!(
            prepared.decompress(&archive_of(&bytes, &body)).unwrap() == [&earlier[..], &bytes].concat(),
            "{seed}"
        );

        let (mut rng, mut fields) = (fastrand::Rng::with_seed(seed), body[5..].to_vec());
        let place = rng.usize(..fields.len().min(5 + 5 * list.len()));
        fields[place] ^= 1 << rng.u8(..8);
        let body = pieces::checked(&fields);
        let expected =
            pieces::read(&body, bytes.len(), &sources, |primed| if primed { &base } else { &[] }).ok();
        let verdict =
            prepared.decompress(&archive_of(expected.as_ref().map_or(&bytes, |block| &block.0), &body));
        refused += usize::from(verdict.is_err());
        assert!(!matches!(verdict, Err(Error::WrongBase { .. })), "{seed}: only the checksum refused it");
        assert!(verdict.ok() == expected.map(|block| [&earlier[..], &block.0].concat()), "{seed}");
    }
    assert!((50..280).contains(&refused), "{refused}");
}

#[test]
fn a_piece_may_touch_the_edges_of_its_source_and_not_pass_them() {
    let (base, earlier) = (random(1000, 1), random(100, 2));
    let cases = [
        (false, 0, true),
        (false, -1, false),
        (false, 900, true),
        (false, 901, false),
        (false, i64::MAX, false),
    ];
    let repeats = [
        (true, -100, true),
        (true, -101, false),
        (true, -1, true),
        (true, 0, false),
        (true, 5, false),
        (true, i64::MIN, false),
    ];
    for (is_repeat, shift, is_inside) in cases.into_iter().chain(repeats) {
        let list = [Piece { length: 100, shift, is_repeat, ..Piece::default() }];
        let bytes = pieces::assemble(&list, &[], &sources(&base, &earlier));
        assert_eq!(bytes.is_ok(), is_inside);
        let (bytes, body) = (bytes.unwrap_or(vec![0; 100]), pieces::write(&list, &[], false));
        let archive = start(&base).block(&earlier, &stored(&earlier), 0).block(&bytes, &body, LAST).take();
        match decode_every_way(&archive, &Base::new(base.clone()), Options::new()) {
            Ok(data) => assert!(is_inside && data.ends_with(&bytes)),
            Err(error) => assert!(!is_inside && error.to_string().ends_with("outside its source"), "{error}"),
        }
    }
}

#[test]
fn a_repeat_stays_within_the_reach_and_its_own_frame() {
    let zeros = vec![0; 1 << 20];
    let frame = |mebibytes: usize, distance: i64| {
        let mut writer = start(&[]);
        (0..mebibytes).for_each(|_| _ = writer.block(&zeros, &[1, 0], 0));
        let list = [Piece { length: 100, shift: -distance, is_repeat: true, ..Piece::default() }];
        writer.block(&zeros[..100], &pieces::write(&list, &[], false), LAST).take()
    };
    assert_eq!(huff::decompress(&frame(17, 1 << 24)).unwrap().len(), (17 << 20) + 100);
    for archive in [frame(17, (1 << 24) + 1), [frame(1, 100), frame(0, 100)].concat()] {
        assert!(failure(&archive).0.to_string().ends_with("outside its source"));
    }
}

#[test]
fn a_preamble_keeps_its_rules() {
    let with_block = |writer: &mut Writer| writer.block(b"a", &stored(b"a"), LAST).take();
    let archives = [
        with_block(Writer::new(2).preamble(0, 0, 0, 0)),
        with_block(Writer::new(3).record(b"?", 0).preamble(0, 0, 0, 0)),
        with_block(Writer::new(3).preamble(0, 23, 0, 0)),
        with_block(Writer::new(3).preamble(0, 32, 0, 0)),
        with_block(Writer::new(3).preamble(0, 24, 1, 0)),
        with_block(Writer::new(3).preamble(0, 0, 4, 0)),
    ];
    for archive in archives {
        assert!(matches!(frame::decompress(&archive), Err(Fault::Invalid(_))));
        assert!(matches!(failure(&archive).0, Error::Damaged { .. }));
    }
}

#[test]
fn a_series_shows_any_frame_that_is_missing_repeated_or_moved() {
    let frames = series(&[b"one", b"same", b"same", b"four"]);
    let archive_of = |order: &[usize]| {
        Vec::from_iter(order.iter().flat_map(|&index| frames[index].iter().copied().chain([0; 3])))
    };
    assert_all_decode(&archive_of(&[0, 1, 2, 3, 4, 0, 1, 2, 3, 4]), &[], &b"onesamesamefour".repeat(2));
    for order in [&[0, 1, 2, 3][..], &[0], &[0, 1, 0, 1, 2, 3, 4]] {
        assert!(frame::decompress(&archive_of(order)).is_err());
        assert!(matches!(failure(&archive_of(order)).0, Error::Truncated), "{order:?}");
    }
    for order in [
        &[1, 2, 3, 4][..],
        &[0, 3, 4],
        &[0, 1, 3, 4],
        &[0, 1, 2, 2, 3, 4],
        &[0, 2, 1, 3, 4],
        &[0, 1, 2, 4],
        &[4],
    ] {
        assert!(frame::decompress(&archive_of(order)).is_err());
        assert!(matches!(failure(&archive_of(order)).0, Error::Misplaced { .. }), "{order:?}");
    }
}

#[test]
fn no_cut_or_flipped_bit_passes_or_is_blamed_on_the_base() {
    let base = skewed(12_000, 1);
    let prepared = Base::new(base.clone());
    for mut archive in
        [frozen(&base).1, prepared.compress(&base[500..700]).unwrap(), series(&[b"ab", b"cd"]).concat()]
    {
        assert!((0..archive.len()).all(|len| prepared.decompress(&archive[..len]).is_err()));
        for bit in 0..8 * archive.len() {
            archive[bit / 8] ^= 1 << (bit % 8);
            assert!(
                matches!(
                    frame::decompress_with(&archive, &base),
                    Err(Fault::Invalid(_) | Fault::NeedsNewerDecoder)
                ),
                "{bit}"
            );
            assert!(!matches!(prepared.decompress(&archive), Ok(_) | Err(Error::WrongBase { .. })), "{bit}");
            archive[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn every_kernel_writes_one_archive_which_the_reference_reads() {
    let weights =
        Vec::from_iter(random(40_000, 3).chunks(2).flat_map(|pair| [pair[0], pair[1] & 0x81 | 0x3c]));
    let tuned = Vec::from_iter(
        weights.chunks(2).zip(random(20_000, 4)).flat_map(|(pair, noise)| [pair[0] ^ (noise % 4), pair[1]]),
    );
    let base = [skewed(30_000, 1), weights].concat();
    let data = [&base[100..9000], &skewed(3001, 2), &base[9000..30_000], b"!", &tuned].concat();
    for (data, options) in [
        (&data[..], Options::new()),
        (&data, Options::new().level(Level::Fast).reach(1)),
        (&data, Options::new().level(Level::Best).rsyncable(true)),
        (&data[3000..9300], Options::new()),
        (&[], Options::new().rsyncable(true)),
    ] {
        let archives = Vec::from_iter(Kernel::available().into_iter().map(|kernel| {
            let mut archive = Vec::new();
            Base::new(base.clone()).compress_buffer(data, &mut archive, options.kernel(kernel)).unwrap();
            archive
        }));
        assert!(archives.iter().all(|archive| *archive == archives[0]));
        assert!(archives[0].len() < 200 + data.len() / 4, "{} bytes, {options:?}", archives[0].len());
        assert_all_decode(&archives[0], &base, data);
    }
}
