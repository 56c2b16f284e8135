use std::io::Write;
use std::ops::Range;

use super::Damage;
use crate::block::{MAX_LONG_SIZE, MAX_SIZE, MAX_SPAN};
use crate::frame::header::{Header, MAGIC, Place, Role, SIGNATURE, VERSION};
use crate::frame::read::{Block, Parser};
use crate::{Compressor, Encoder, Error, Level, Options, compress};

/// Bytes that compress, and of which none is zero.
fn sample(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| 1 + (rng.u8(..128) & rng.u8(..128))).collect()
}

/// An archive with a block for each `size` bytes, of which none copies, then an empty one.
fn in_blocks_of(size: usize, data: &[u8]) -> Vec<u8> {
    let mut encoder = Encoder::with_options(Vec::new(), Options::new().level(Level::Two));
    for block in data.chunks(size) {
        encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

/// An archive of stored blocks, in which any archive among `data` stays as it is.
fn stored(data: &[u8]) -> Vec<u8> {
    let (mut archive, mut place) = (SIGNATURE.to_vec(), Place::first(VERSION));
    for block in data.chunks(MAX_SIZE) {
        let (size, checksum) = (block.len(), crc32fast::hash(block));
        let header =
            Header { place, size, coded_size: size + 1, role: Role::Opens, last: size < MAX_SIZE, checksum };
        archive.extend([&header.to_bytes()[..], &[0], block].concat());
        place = header.next_place().unwrap_or(place);
    }
    archive
}

fn blocks(archive: &[u8]) -> Vec<Block> {
    let mut parser = Parser::new(u64::MAX);
    std::iter::from_fn(|| parser.next_in(archive).unwrap().map(|(block, _)| block)).collect()
}

fn span(block: &Block) -> Range<usize> {
    block.offset as usize..block.coded_range().end as usize
}

fn try_recover(mut archive: &[u8]) -> crate::Result<(Vec<u8>, Vec<Damage>)> {
    let (mut output, mut report) = (Vec::new(), Vec::new());
    crate::Base::default()
        .recover(&mut archive, &mut output, Options::new(), &mut |damage| report.push(damage))?;
    Ok((output, report))
}

fn recovered(archive: &[u8]) -> (Vec<u8>, Vec<Damage>) {
    try_recover(archive).unwrap()
}

/// `data` with zeros for the blocks of `archive` that `damage` touches.
fn without(data: &[u8], archive: &[u8], damage: Range<usize>) -> Vec<u8> {
    let mut data = data.to_vec();
    for block in blocks(archive)
        .iter()
        .filter(|block| span(block).start < damage.end && damage.start < span(block).end)
    {
        data[block.start as usize..][..block.size()].fill(0);
    }
    data
}

#[test]
fn a_sound_archive_needs_no_report() {
    let data = sample(3 * MAX_SIZE, 1);
    assert!(
        recovered(&[compress(&data), compress(b""), compress(b"x")].concat())
            == ([&data[..], b"x"].concat(), vec![])
    );
}

#[test]
fn any_flipped_bit_costs_at_most_its_block() {
    let inner = in_blocks_of(20, &sample(40, 2));
    let parts = [sample(150, 3), vec![], inner.clone(), sample(60, 4)];
    let archive = [in_blocks_of(50, &parts[0]), compress(b""), stored(&inner), compress(&parts[3])].concat();
    let data = parts.concat();
    for bit in 0..8 * archive.len() {
        let mut damaged = archive.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let (output, report) = recovered(&damaged);
        let in_sequence =
            blocks(&archive).iter().any(|block| block.coded_range().contains(&(bit as u64 / 8)));
        if in_sequence {
            // A bit of padding may change nothing.
            let lost = without(&data, &archive, bit / 8..bit / 8 + 1);
            assert!(
                output == lost && matches!(report[..], [Damage::Zeroed(_)]) || output == data,
                "bit {bit}"
            );
        } else {
            assert!(output == data && matches!(report[..], [Damage::Mended(_)]), "bit {bit}");
        }
    }
}

#[test]
fn overwritten_deleted_and_inserted_ranges_cost_only_the_blocks_that_they_touch() {
    let data = sample(12 * MAX_SIZE + 5000, 5);
    let archive = compress(&data);
    let last_header = blocks(&archive).last().unwrap().offset as usize;
    let mut rng = fastrand::Rng::with_seed(6);
    for round in 0..90 {
        let len = rng.usize(100..[1000, 300_000][round % 2]);
        let start = if round < 6 { 0 } else { rng.usize(..last_header - len) };
        let noise: Vec<u8> = std::iter::repeat_with(|| rng.u8(..)).take(len).collect();
        let (removed, added) = [(len, &noise[..]), (len, &[]), (0, &noise)][round % 3];
        let mut damaged = archive.clone();
        damaged.splice(start..start + removed, added.iter().copied());
        let (output, report) = recovered(&damaged);
        assert!(output == without(&data, &archive, start..start + removed), "round {round}: {report:?}");
        assert!(!report.is_empty());
    }
}

#[test]
fn a_cut_archive_gives_all_before_the_cut() {
    let data = sample(200, 7);
    let archive = in_blocks_of(50, &data);
    for len in SIGNATURE.len() + Header::LEN..archive.len() {
        let (output, report) = recovered(&archive[..len]);
        let headers = blocks(&archive).iter().filter(|block| block.coded_range().start <= len as u64).count();
        assert_eq!(output, without(&data, &archive, len..archive.len())[..50 * headers], "cut to {len}");
        assert!(matches!(report.last(), Some(Damage::Truncated(_) | Damage::Missing(_))), "cut to {len}");
    }
}

#[test]
fn repeated_blocks_are_dropped() {
    let data = sample(4 * MAX_SIZE, 8);
    let archive = compress(&data);
    let blocks = blocks(&archive);
    let repeated = [&archive[..span(&blocks[2]).end], &archive[span(&blocks[0]).start..]].concat();
    let (output, report) = recovered(&repeated);
    assert!(output == data && matches!(report[..], [Damage::Skipped(_)]), "{report:?}");
}

#[test]
fn an_archive_inside_a_damaged_one_is_not_taken_for_it() {
    let long = in_blocks_of(30_000, &sample(4 * MAX_SIZE, 9));
    let padded_members =
        (0..99).flat_map(|seed| [compress(&sample(4000, seed)), vec![0; 512]].concat()).collect();
    for data in [long, padded_members] {
        let archive = stored(&data);
        for block in blocks(&archive) {
            let header = block.offset as usize..block.coded_range().start as usize;
            let mut expected = without(&data, &archive, header.clone());
            if block.header.last {
                expected.truncate(block.start as usize);
            }
            let mut damaged = archive.clone();
            damaged[header].fill(0xff);
            assert!(recovered(&damaged).0 == expected, "the header at {}", block.offset);

            let cut = span(&block).end - block.size() / 3;
            let end = block.start as usize + block.size();
            assert!(
                recovered(&archive[..cut]).0 == without(&data, &archive, cut..cut + 1)[..end],
                "cut to {cut}"
            );
        }
    }
}

#[test]
fn a_lone_block_that_holds_an_archive_is_not_replaced_by_it() {
    let mut archive = stored(&in_blocks_of(100, &sample(300, 10)));
    archive[SIGNATURE.len()..][..Header::LEN].fill(0);
    assert!(matches!(try_recover(&archive), Err(Error::Damaged { .. })));
}

#[test]
fn frames_after_a_lost_end_are_kept_and_the_doubt_is_reported() {
    let (first, second) = (sample(MAX_SIZE + 900, 11), sample(700, 12));
    for second in [second, first.clone()] {
        let mut archive = compress(&first);
        let last_header = blocks(&archive)[1].offset as usize;
        archive[last_header..][..Header::LEN].fill(0);
        let (output, report) = recovered(&[archive, compress(&second)].concat());
        assert!(output == [&first[..MAX_SIZE], &second].concat());
        assert_eq!(report.last(), Some(&Damage::Missing(MAX_SIZE as u64)));
    }
}

#[test]
fn a_few_stray_bytes_between_frames_cost_nothing() {
    let archive = [&[][..], &compress(b"one"), &compress(b"two"), &compress(b"three"), &[]].join(&b'\n');
    assert_eq!(recovered(&archive).0, b"onetwothree");
}

#[test]
fn heavy_damage_gives_only_zeros_and_true_blocks() {
    let data = sample(600, 15);
    let archive = [in_blocks_of(50, &data[..400]), in_blocks_of(50, &data[400..])].concat();
    let mut rng = fastrand::Rng::with_seed(16);
    for round in 0..2000 {
        let mut damaged = archive.clone();
        for _ in 0..rng.usize(1..6) {
            let (to, from) = (rng.usize(..damaged.len() - 100), rng.usize(..archive.len() - 100));
            damaged.splice(to..to + rng.usize(..100), archive[from..][..rng.usize(..100)].iter().copied());
        }
        let Ok((output, _)) = try_recover(&damaged) else { continue };
        let is_true = |block: &[u8]| block == [0; 50] || data.chunks(50).any(|original| original == block);
        assert!(output.chunks(50).all(is_true), "round {round}");
    }
}

#[test]
fn a_forged_position_is_not_filled_and_does_not_hide_the_real_blocks() {
    let data = sample(300, 13);
    let archive = in_blocks_of(100, &data);
    let block = blocks(&archive)[1];
    let forged = Header { place: Place { position: 1 << 38, ..block.header.place }, ..block.header };
    let mut damaged = archive.clone();
    damaged[block.offset as usize..][..Header::LEN].copy_from_slice(&forged.to_bytes());
    let (output, report) = recovered(&damaged);
    assert_eq!(output, data);
    assert_eq!(report, [Damage::Missing(100)]);
}

#[test]
fn what_was_never_an_archive_is_an_error() {
    assert!(matches!(try_recover(b""), Err(Error::Truncated)));
    assert!(matches!(try_recover(&sample(3 << 20, 14)), Err(Error::NotAnArchive)));
}

/// Pieces of a phrase book, so that each block has much to copy.
fn repetitive(len: usize, seed: u64) -> Vec<u8> {
    let (book, mut rng) = (sample(MAX_SIZE / 2, seed), fastrand::Rng::with_seed(seed));
    let pieces = std::iter::repeat_with(|| &book[rng.usize(..book.len() - 500)..][..500]);
    pieces.flatten().copied().take(len).collect()
}

fn in_spans_of(blocks: usize, data: &[u8]) -> Vec<u8> {
    let mut archive = Vec::new();
    Compressor::new(Options::new().window(blocks * MAX_SIZE)).compress_into(data, &mut archive);
    archive
}

#[test]
fn damage_costs_at_most_the_rest_of_its_span() {
    let data = repetitive(9 * MAX_SIZE + 50, 17);
    let archive = in_spans_of(3, &data);
    for block in &blocks(&archive)[..9] {
        for damage in [span(block).start..span(block).start + 9, span(block).end - 9..span(block).end] {
            let mut damaged = archive.clone();
            damaged[damage].iter_mut().for_each(|byte| *byte ^= 0xff);
            let (output, span_end) = (recovered(&damaged).0, block.span_start() as usize + 3 * MAX_SIZE);
            assert!(output[..block.start as usize] == data[..block.start as usize]);
            assert!(output[span_end..] == data[span_end..]);
            let mut pairs = output.chunks(MAX_SIZE).zip(data.chunks(MAX_SIZE));
            assert!(pairs.all(|(got, original)| got == original || got == [0; MAX_SIZE]));
        }
    }
}

#[test]
fn a_block_that_copied_nothing_from_the_lost_bytes_is_kept() {
    // Each pair of blocks has an alphabet of its own. Block 6 starts the second span.
    let pair = |seed: u8| {
        repetitive(2 * MAX_SIZE, seed.into()).into_iter().map(move |byte| byte % 32 + 32 * seed + 1)
    };
    let data = Vec::from_iter((0..6).flat_map(pair));
    let archive = in_spans_of(6, &data);
    let blocks = blocks(&archive);
    for lost in [2, 6] {
        let damage = span(&blocks[lost]).start..span(&blocks[lost + 1]).end;
        let mut damaged = archive.clone();
        damaged[damage.clone()].fill(0xff);
        assert!(recovered(&damaged).0 == without(&data, &archive, damage), "from block {lost}");
    }
}

#[test]
fn a_damaged_index_costs_nothing() {
    let data = vec![7; MAX_SPAN + 1];
    let archive = compress(&data);
    let index = span(blocks(&archive).last().unwrap());
    for offset in [index.start + 3, index.start + Header::LEN, index.end - 1] {
        let mut damaged = [&archive[..], &compress(b"!")].concat();
        damaged[offset] ^= 1;
        let (output, report) = recovered(&damaged);
        assert!(output == [&data[..], b"!"].concat());
        assert!(matches!(report[..], [Damage::Mended(_) | Damage::Skipped(_)]), "{report:?}");
    }
}

#[test]
fn padding_is_no_damage_and_hides_none() {
    let data = sample(3000, 18);
    let archive = in_blocks_of(1000, &data);
    for zeros in [1, 512, 3 << 20].map(|len| vec![0; len]) {
        let padded = [&archive[..], &zeros, &archive, &zeros].concat();
        assert!(recovered(&padded) == (data.repeat(2), vec![]));

        let (mut damaged, second) = (padded.clone(), archive.len() + zeros.len());
        damaged[second..][..SIGNATURE.len() + Header::LEN].fill(0);
        let (output, report) = recovered(&damaged);
        assert!(output == [&data[..], &[0; 1000], &data[1000..]].concat(), "{report:?}");
    }
}

#[test]
fn a_later_version_is_refused_but_a_damaged_version_is_mended() {
    let mut archive = compress(b"abc");
    archive[MAGIC.len()] = VERSION + 1;
    assert_eq!(recovered(&archive), (b"abc".to_vec(), vec![Damage::Mended(0)]));

    let header = Header { place: Place::first(VERSION + 1), ..blocks(&compress(b"abc"))[0].header };
    archive[SIGNATURE.len()..][..Header::LEN].copy_from_slice(&header.to_bytes());
    for before in [vec![], compress(b"x"), [&compress(b"x")[..], b"?"].concat()] {
        let joined = [before, archive.clone()].concat();
        assert!(
            matches!(try_recover(&joined), Err(Error::UnknownVersion { version }) if version == VERSION + 1)
        );
    }
}

#[test]
fn an_unknown_coding_costs_its_block() {
    let data = sample(300, 19);
    let mut archive = in_blocks_of(100, &data);
    let kind = blocks(&archive)[1].coded_range().start as usize;
    archive[kind] = 255;
    assert_eq!(recovered(&archive).1, [Damage::Zeroed(100..200)]);
}

#[test]
fn a_sound_header_that_breaks_a_rule_of_spans_is_reported() {
    let archives: [&[u8]; 2] = [
        include_bytes!("../../../fixtures/archives/bad-v1-record.huf"),
        include_bytes!("../../../fixtures/archives/bad-v2-joined-first.huf"),
    ];
    for archive in archives {
        assert_eq!(recovered(archive).1, [Damage::Mended(SIGNATURE.len() as u64)]);
    }
}

/// A frame of long blocks, each a span, from their bytes and sequences.
fn long_blocks(blocks: &[(&[u8], &[u8])]) -> Vec<u8> {
    let (mut archive, mut place) = (SIGNATURE.to_vec(), Place::first(VERSION));
    for (number, &(bytes, sequence)) in blocks.iter().enumerate() {
        let (size, coded_size) = (bytes.len(), sequence.len().next_multiple_of(16));
        let (last, checksum) = (number + 1 == blocks.len(), crc32fast::hash(bytes));
        let header = Header { place, size, coded_size, role: Role::Opens, last, checksum };
        archive.extend([&header.to_bytes()[..], sequence, &[0; 16][..coded_size - sequence.len()]].concat());
        place = header.next_place().unwrap_or(place);
    }
    archive
}

#[test]
fn a_gap_is_filled_as_far_as_long_blocks_could_have_held_it() {
    let ones = vec![1; MAX_LONG_SIZE];
    let mut archive = long_blocks(&[(&ones[..], &[1, 1][..]); 402]);
    archive[45..][..400 * 40].fill(0xff);
    let mut report = Vec::new();
    crate::Base::default()
        .recover(&mut &archive[..], &mut std::io::sink(), Options::new(), &mut |damage| report.push(damage))
        .unwrap();
    assert_eq!(report, [Damage::Skipped(45..45 + 400 * 40), Damage::Zeroed(1 << 20..401 << 20)]);
}

#[test]
fn an_archive_deep_inside_a_lost_long_block_is_not_taken_for_a_frame() {
    let (ones, noise, inner) = (vec![1; MAX_LONG_SIZE], sample(MAX_SIZE, 20), compress(b"inner"));
    let bytes = [&noise[..], &noise, &inner, &[0; 40]].concat();
    // A split of three stored parts, of which two have 2^17 bytes.
    let full = [&[0x80, 0x80, 0x08, 0][..], &noise].concat();
    let mut sequence = [&[3, 3][..], &full, &full, &[inner.len() as u8, 0], &inner].concat();
    sequence.extend([1, 0]);
    let mut archive = long_blocks(&[(&ones, &[1, 1]), (&bytes, &sequence)]);
    assert!(recovered(&archive).0 == [&ones[..], &bytes].concat());
    archive.truncate(45 + Header::LEN + sequence.len() - 2);
    archive.extend([0; 9]);
    archive[45..][..Header::LEN].fill(0xff);
    assert!(recovered(&archive).0 == ones);
}
