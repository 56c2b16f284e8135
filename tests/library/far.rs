//! Bases, far repeats, dictionaries and rsyncable archives.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use huff::{
    Base, Compressor, Decoder, Decompressor, Encoder, Error, Level, Options, ParallelEncoder, ReadAt,
    SeekableDecoder,
};

use crate::support::{BLOCK, Fitful, blocks, compress_with, decode_every_way, random, repetitive, skewed};

const MIB: usize = 1 << 20;

/// `old` with stretches changed in place, put in, left out and moved.
fn edited(old: &[u8], seed: u64) -> Vec<u8> {
    let (mut new, mut rng) = (old.to_vec(), fastrand::Rng::with_seed(seed));
    for edit in 0..20 {
        let at = rng.usize(..new.len() - 5000);
        match edit % 4 {
            0 => (at..at + 2000).step_by(40).for_each(|at| new[at] ^= 1),
            1 => drop(new.splice(at..at, random(100, edit))),
            2 => drop(new.drain(at..at + 3000)),
            _ => new[at..].rotate_left(4000),
        }
    }
    new
}

/// The archive that every way of compressing writes, and every way of decoding reads.
#[track_caller]
fn round_trip(data: &[u8], base: &Base, options: Options) -> Vec<u8> {
    let (mut archive, mut buffered, mut streamed) = (Vec::new(), Vec::new(), Vec::new());
    Compressor::new(options).compress_with_base(base, data, &mut archive).unwrap();
    base.compress_buffer(data, &mut buffered, options.threads(3)).unwrap();
    base.compress_stream(Fitful::new(data, 70_000), &mut streamed, options.threads(2)).unwrap();
    let mut encoder = Encoder::with_base(Vec::new(), options, base);
    data.chunks(99_999).for_each(|chunk| encoder.write_all(chunk).unwrap());
    assert!(buffered == archive && streamed == archive && encoder.finish().unwrap() == archive);
    assert!(decode_every_way(&archive, base, options).unwrap() == data);
    archive
}

#[track_caller]
fn assert_seeks(archive: &[u8], base: &Base, data: &[u8]) {
    let (reader, mut rng) =
        (SeekableDecoder::with_base(archive, Options::new(), base).unwrap(), fastrand::Rng::with_seed(1));
    assert_eq!(reader.len().unwrap(), data.len() as u64);
    for _ in 0..25 {
        let start = rng.usize(..data.len());
        let mut part = vec![0; rng.usize(..=data.len() - start) >> rng.u8(..12)];
        assert_eq!(reader.read_at(&mut part, start as u64).unwrap(), part.len());
        assert!(part == data[start..][..part.len()]);
    }
}

/// A base that lends nothing, counts what is read of it, and fails once that passes a budget.
struct Metered {
    bytes: Vec<u8>,
    read: Arc<AtomicU64>,
    budget: u64,
}

impl ReadAt for Metered {
    fn len(&self) -> u64 {
        self.bytes.len() as u64
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        if self.read.fetch_add(buffer.len() as u64, Ordering::Relaxed) > self.budget {
            return Err(io::Error::other("worn out"));
        }
        self.bytes.read_exact_at(buffer, offset)
    }
}

fn metered(bytes: &[u8], budget: usize) -> (Base, Arc<AtomicU64>) {
    let read = Arc::new(AtomicU64::new(0));
    (Base::new(Metered { bytes: bytes.to_vec(), read: read.clone(), budget: budget as u64 }), read)
}

#[test]
fn only_the_edits_are_stored_at_every_level_and_window() {
    let old = random(5 * MIB, 1);
    let (new, base) = (edited(&old, 2), Base::new(old.clone()));
    for options in
        [Options::new(), Options::new().level(Level::Fast), Options::new().level(Level::Best).window(BLOCK)]
    {
        let archive = round_trip(&new, &base, options);
        assert!(archive.len() < 4000, "{} bytes", archive.len());
        assert_seeks(&archive, &base, &new);
    }
    assert!(metered(&old, usize::MAX).0.compress(&new).unwrap() == base.compress(&new).unwrap());
}

#[test]
fn an_unchanged_file_costs_under_a_ten_thousandth_whatever_it_holds() {
    for old in [skewed(9 * MIB, 1), vec![0; 9 * MIB], b"abc".repeat(3 * MIB)] {
        let base = Base::new(old.clone());
        let archive = base.compress(&old).unwrap();
        assert!(archive.len() < old.len() / 10_000, "{} bytes", archive.len());
        assert_seeks(&archive, &base, &old);
    }
}

#[test]
fn a_periodic_base_lends_long_pieces() {
    let old = random(300, 1).repeat(20_000);
    assert!(Base::new(old.clone()).compress(&old[7..]).unwrap().len() < 1000);
}

#[test]
fn a_base_that_has_nothing_to_lend_costs_only_the_preamble() {
    let (data, base) = (repetitive(MIB + 5, 1), Base::new(random(5 * MIB, 2)));
    assert_eq!(round_trip(&data, &base, Options::new()).len(), huff::compress(&data).len() + 40);
    assert!(Base::new(Vec::new()).compress(&data).unwrap() == huff::compress(&data));
    assert!(base.decompress(&huff::compress(&data)).unwrap() == data);
}

#[test]
fn pieces_too_short_to_pay_for_their_list_leave_stored_blocks() {
    let old = random(5 * MIB, 1);
    // The copy runs 3 bytes past the longest block, and noise follows.
    let new = [&old[..MIB + 3], &random(3 * BLOCK, 2), &old[MIB..]].concat();
    assert!(round_trip(&new, &Base::new(old), Options::new()).len() < 3 * BLOCK + 600);
}

#[test]
fn a_missing_or_wrong_base_is_named() {
    for (len, new_len) in [(5 * MIB, 2 * MIB), (50_000, 50_000), (50_000, 300)] {
        let old = skewed(len, 1);
        let (archive, size) = (Base::new(old.clone()).compress(&old[..new_len]).unwrap(), len as u64);
        let verdict =
            |base: Vec<u8>| decode_every_way(&archive, &Base::new(base), Options::new()).unwrap_err();
        assert!(matches!(verdict(vec![]), Error::MissingBase { size: wanted } if wanted == size));
        assert!(matches!(verdict(old[1..].to_vec()), Error::WrongBase { size: wanted } if wanted == size));
        let mut changed = old;
        changed[new_len - 1] ^= 1;
        assert!(matches!(verdict(changed), Error::WrongBase { .. }));
        assert_eq!(huff::decompressed_len(&archive, Options::new()).unwrap(), new_len as u64);
    }
}

#[test]
fn a_base_that_cannot_be_read_is_an_error_at_any_step() {
    let old = random(5 * MIB, 1);
    let archive = Base::new(old.clone()).compress(&old).unwrap();
    assert!(matches!(metered(&old, 1).0.decompress(&archive), Err(Error::Base(_))));
    for budget in [MIB, 7 * MIB] {
        assert!(matches!(metered(&old, budget).0.compress(&old), Err(Error::Base(_))));
        let mut encoder = Encoder::with_base(Vec::new(), Options::new(), &metered(&old, budget).0);
        encoder.write_all(&old[..3 * MIB]).unwrap();
        assert!(encoder.try_finish().unwrap_err().to_string().contains("worn out"));
        assert!(encoder.try_finish().is_err());
    }
}

#[test]
fn a_seek_reads_little_of_the_base() {
    let old = random(10 * MIB, 1);
    let (archive, (base, read)) = (Base::new(old.clone()).compress(&old).unwrap(), metered(&old, usize::MAX));
    let mut bytes = [0; 9];
    SeekableDecoder::with_base(&archive, Options::new(), &base)
        .unwrap()
        .read_at(&mut bytes, 9 << 20)
        .unwrap();
    assert!(bytes == old[9 << 20..][..9] && read.load(Ordering::Relaxed) <= MIB as u64);
}

/// Weights of `width` bytes, and the same after each has moved by a few thousandths.
fn tensor(count: usize, width: usize, seed: u64) -> [Vec<u8>; 2] {
    let mut rng = fastrand::Rng::with_seed(seed);
    let pairs = Vec::from_iter((0..count).map(|_| (rng.f64() + rng.f64() - 1.0, (rng.f64() - 0.5) / 200.0)));
    let bytes = |value: f64| match width {
        8 => value.to_le_bytes().to_vec(),
        _ => (value as f32).to_le_bytes()[4 - width..].to_vec(),
    };
    [0.0, 1.0].map(|step| pairs.iter().flat_map(|(weight, change)| bytes(weight + step * change)).collect())
}

#[test]
fn fine_tuned_weights_are_found_wherever_they_have_moved() {
    for (width, most_percent) in [(2, 45), (4, 82), (8, 93)] {
        let [a, b, c, added] =
            [1, 2, 3, 4].map(|seed| tensor(if seed == 4 { 1000 } else { 600_000 / width }, width, seed));
        let base = Base::new([&b"header"[..], &a[0], &b[0], &c[0]].concat());
        let new = [&b"a longer header"[..], &c[1], &added[1], &a[1]].concat();
        let (size, alone) =
            (round_trip(&new, &base, Options::new().window(MIB)).len(), huff::compress(&new).len());
        assert!(100 * size < most_percent * alone, "{width}: {size} of {alone}");

        let [_, unrelated] = tensor(MIB / width, width, 5);
        assert!(
            base.compress(&unrelated).unwrap().len() <= huff::compress(&unrelated).len() * 1001 / 1000,
            "{width}"
        );
    }
}

#[test]
fn far_repeats_are_found_within_the_reach_and_not_beyond() {
    let night = skewed(5 * MIB, 1);
    let (nights, options) = ([&night[..], &edited(&night, 2)].concat(), Options::new().reach(1 << 24));
    let archive = round_trip(&nights, &Base::default(), options);
    assert!(archive.len() < huff::compress(&night).len() + 5000);
    let joined = [&huff::compress(&night[..MIB])[..], &archive, &[0; 9], &archive].concat();
    assert_seeks(&joined, &Base::default(), &[&night[..MIB], &nights, &nights].concat());

    let (noise, zeros) = (random(MIB, 3), vec![0; 16 * MIB]);
    let apart = [&noise[..], &zeros, &noise].concat();
    assert!(compress_with(&apart, options).len() > 2 * MIB);
    let archive = compress_with(&apart, options.reach(1 << 25));
    assert!(archive.len() < MIB + 10_000 && huff::decompress(&archive).unwrap() == apart);
}

#[test]
fn a_repeat_that_goes_on_outlives_the_reach() {
    let data = random(MIB + 7, 1).repeat(25);
    let archive = compress_with(&data, Options::new().reach(1 << 24));
    assert!(archive.len() < MIB + 5000, "{} bytes", archive.len());
    assert_seeks(&archive, &Base::default(), &data);
}

#[test]
fn common_phrases_are_left_to_the_match_finder() {
    let (phrases, mut rng) = (skewed(2000, 1), fastrand::Rng::with_seed(1));
    let log = Vec::from_iter(
        (0..8000).flat_map(|line| [&phrases[200 * rng.usize(..10)..][..200], &random(30, line)].concat()),
    );
    let options = Options::new().window(4 * BLOCK);
    assert_eq!(compress_with(&log, options.reach(1)).len(), compress_with(&log, options).len() + 40);
}

#[test]
fn rows_that_have_moved_are_borrowed_though_each_is_short() {
    let old = random(5 * MIB, 1);
    let mut rows = Vec::from_iter(old.chunks(200).take(2000));
    fastrand::Rng::with_seed(1).shuffle(&mut rows);
    assert!(Base::new(old.clone()).compress(&rows.concat()).unwrap().len() < 200 * 2000 / 3);
}

#[test]
fn a_long_reach_has_to_be_allowed() {
    let archive = compress_with(b"abracadabra", Options::new().reach(1 << 28));
    let verdict = |options| decode_every_way(&archive, &Base::default(), options);
    assert!(matches!(
        verdict(Options::new()),
        Err(Error::ReachTooLong { reach: 0x1000_0000, limit: 0x800_0000 })
    ));
    assert!(
        verdict(Options::new().reach_limit(1 << 28)).is_ok()
            && verdict(Options::new().reach(1 << 28)).is_ok()
    );
}

#[test]
fn a_base_and_a_reach_work_together() {
    let (old, fresh) = (random(2 * MIB, 1), random(MIB, 2));
    let new = [&fresh[..], &old, &edited(&fresh, 3)].concat();
    assert!(round_trip(&new, &Base::new(old), Options::new().reach(1).window(MIB)).len() < MIB + 5000);
}

#[test]
fn an_edit_changes_little_of_an_rsyncable_archive() {
    let (old, options) = (skewed(4 * MIB, 1), Options::new().rsyncable(true).window(2 * BLOCK));
    let new = [&old[..1000], b"an edit", &old[1000..]].concat();
    let (before, after) = (compress_with(&old, options), round_trip(&new, &Base::default(), options));
    // The last 45 bytes are the frame that closes the series.
    let same = before.iter().rev().zip(after.iter().rev()).skip(45).take_while(|(a, b)| a == b).count();
    assert!(after.len() - same < 4 * BLOCK, "{} bytes differ", after.len() - same);
    assert_seeks(&after, &Base::default(), &new);
    assert!(matches!(huff::decompress(&after[..after.len() - 45]), Err(Error::Truncated)));

    let (followed, mut read) = ([&after[..], b"more"].concat(), Vec::new());
    let mut decoder = Decoder::new(&followed[..]).single_frame();
    decoder.read_to_end(&mut read).unwrap();
    assert!(read == new && decoder.into_inner() == b"more");
}

#[test]
fn what_is_flushed_can_be_read_and_threads_change_nothing() {
    let old = repetitive(300_000, 1);
    let (new, base) = (edited(&old, 2).repeat(3), Base::new(old));
    for options in [Options::new().reach(1), Options::new().rsyncable(true).window(BLOCK)] {
        let [alone, together] = [1, 3].map(|threads| {
            let (mut encoder, mut end) =
                (ParallelEncoder::with_base(Vec::new(), options.threads(threads), &base), 0);
            for len in [0, 5, 100, 0, BLOCK - 105, 200_000, 1, 400_000] {
                encoder.write_all(&new[end..end + len]).and_then(|()| encoder.flush()).unwrap();
                end += len;
                let mut read = Vec::new();
                let verdict = base.decompress_stream(&encoder.get_ref()[..], &mut read, Options::new());
                assert!(matches!(verdict, Err(Error::Truncated)) && read == new[..end]);
            }
            let archive = encoder.finish().unwrap();
            assert!(base.decompress(&archive).unwrap() == new[..end]);
            archive
        });
        assert!(alone == together);
    }
}

fn record(rng: &mut fastrand::Rng) -> Vec<u8> {
    let city = rng.choice(["Amsterdam", "Bujumbura", "Chittagong", "Dar es Salaam"]).unwrap();
    let fields = format!(
        r#""station": {{"city": "{city}", "operator": "the office of weather"}}, "reading": {}"#,
        rng.u16(..)
    );
    format!(r#"{{"schema": "observation/v2", {fields}, "unit": "millimetres of rain in the last hour"}}"#)
        .into_bytes()
}

#[test]
fn small_documents_get_short_frames_from_a_trained_base() {
    let mut rng = fastrand::Rng::with_seed(1);
    let records = Vec::from_iter((0..2000).map(|_| record(&mut rng)));
    let (mut compressor, mut decompressor) =
        (Compressor::new(Options::new()), Decompressor::new(Options::new()));
    let dictionaries = [huff::train(&records, 1500), huff::train(&[records.concat()], 1500)];
    assert!(dictionaries.iter().all(|dictionary| dictionary.len() == 1500));
    for base in dictionaries.map(Base::new).iter().cycle().take(20) {
        let (document, mut archive, mut data) = (record(&mut rng), Vec::new(), Vec::new());
        compressor.compress_with_base(base, &document, &mut archive).unwrap();
        decompressor.decompress_with_base(base, &archive, &mut data).unwrap();
        assert!(data == document && archive.len() < 50, "{} bytes", archive.len());
        assert!(round_trip(&document, base, Options::new()) == archive);

        let joined = [&archive[..], &[0; 3], &archive, &huff::compress(b"end")].concat();
        assert!(
            decode_every_way(&joined, base, Options::new()).unwrap()
                == [&document[..], &document, b"end"].concat()
        );
        let mut decoder = Decoder::with_base(&joined[..], Options::new(), base).single_frame();
        io::copy(&mut decoder, &mut io::sink()).unwrap();
        assert_eq!(decoder.into_inner().len(), joined.len() - archive.len());
    }
    assert_eq!(huff::train(&[random(5000, 1), random(5000, 2)], 1000), b"");
    assert_eq!(huff::train(&[[0; 0]; 3], 1000), b"");
}

#[test]
fn documents_of_any_size_suit_a_dictionary_of_any_size() {
    for (base_len, len) in
        [(1, 1), (3, 2), (MIB, 16_382), (MIB, 16_383), (MIB + 1, 100), (4 * MIB, 100), (9, 0)]
    {
        let base = Base::new(random(base_len, 1));
        assert_eq!(
            round_trip(&random(len, 2), &base, Options::new())[4] == b's',
            base_len <= MIB && (1..16_383).contains(&len)
        );
    }
    let ramp = Vec::from_iter((0..4000_u32).flat_map(|n| (n * 1001).to_le_bytes()));
    assert!(Base::new(skewed(999, 1)).compress(&ramp).unwrap().len() <= huff::compress(&ramp).len());
}

#[test]
fn a_dictionary_is_the_history_of_every_span() {
    let (words, mut rng) = (random(40_000, 1), fastrand::Rng::with_seed(1));
    // The words are too short for pieces.
    let text = Vec::from_iter((0..20_000).flat_map(|_| words[20 * rng.usize(..2000)..][..20].to_vec()));
    let (base, options) = (Base::new(words), Options::new().window(BLOCK));
    let archive = round_trip(&text, &base, options);
    assert!(blocks(&archive).iter().all(|block| block.len() < BLOCK / 4));
    assert_seeks(&archive, &base, &text);
    round_trip(&vec![7; 9 * MIB], &base, options.window(8 * MIB));
}
