//! Recovery and ranges, in archives that borrow from far away.

use super::Damage;
use crate::block::MAX_SIZE;
use crate::frame::input::Input;
use crate::frame::read::{Block, Parser};
use crate::{Base, Error, Options, Result};

const MIB: usize = 1 << 20;

fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| rng.u8(1..)).collect()
}

fn compress(data: &[u8], base: &Base, options: Options) -> (Vec<u8>, Vec<Block>) {
    let (mut archive, mut parser) = (Vec::new(), Parser::new(u64::MAX));
    base.compress_buffer(data, &mut archive, options).unwrap();
    let blocks = std::iter::from_fn(|| parser.next_in(&archive).unwrap().map(|(block, _)| block)).collect();
    (archive, blocks)
}

fn recover(mut archive: &[u8], base: &Base, options: Options) -> Result<(Vec<u8>, Vec<Damage>)> {
    let (mut output, mut report) = (Vec::new(), Vec::new());
    base.recover(&mut archive, &mut output, options, &mut |damage| report.push(damage))?;
    Ok((output, report))
}

/// How many bytes of `data` are zeros in `output`. All the others must be right.
fn lost(output: &[u8], data: &[u8]) -> usize {
    assert!(
        output.len() == data.len() && output.iter().zip(data).all(|(&got, &byte)| got == 0 || got == byte)
    );
    output.iter().filter(|&&byte| byte == 0).count()
}

#[test]
fn damage_costs_one_block_of_an_archive_with_a_base_and_a_wrong_base_is_no_damage() {
    let old = noise(3 * MIB, 1);
    let (base, options) = (Base::new(old.clone()), Options::new());
    let (mut archive, blocks) = compress(&old, &base, options);
    assert!(recover(&archive, &base, options).unwrap() == (old.clone(), vec![]));
    assert!(matches!(recover(&archive, &Base::default(), options), Err(Error::MissingBase { .. })));
    assert!(matches!(
        recover(&archive, &Base::new(noise(3 * MIB, 2)), options),
        Err(Error::WrongBase { .. })
    ));
    archive[blocks[2].coded_range().start as usize + 9] ^= 1;
    assert_eq!(lost(&recover(&archive, &base, options).unwrap().0, &old), MIB);
    archive[..40].fill(0xff);
    assert_eq!(lost(&recover(&archive, &base, options).unwrap().0, &old), MIB);
}

#[test]
fn with_far_repeats_it_also_costs_the_blocks_that_copy_from_the_lost_one() {
    let (data, options) = (noise(3 * MIB, 1).repeat(2), Options::new().reach(1).window(MIB));
    let (none, plain) = (Base::default(), Options::new());
    let (mut archive, blocks) = compress(&data, &none, options);
    archive[blocks[5].offset as usize..][..10].fill(0xff);
    assert_eq!(lost(&recover(&archive, &none, plain).unwrap().0, &data), MAX_SIZE + MIB);
    archive[blocks[0].coded_range().start as usize] ^= 1;
    assert_eq!(lost(&recover(&archive, &none, plain).unwrap().0, &data), MAX_SIZE + MIB);
    // With all of the preamble gone, only the caller can say that there is a reach.
    archive[..40].fill(0xff);
    assert_eq!(lost(&recover(&archive, &none, options).unwrap().0, &data), MAX_SIZE + MIB);
    assert_eq!(lost(&recover(&archive, &none, plain).unwrap().0, &data), MAX_SIZE + 3 * MIB);
}

#[test]
fn a_missing_part_of_a_series_is_reported() {
    let (data, none, options) =
        (noise(MIB, 1), Base::default(), Options::new().rsyncable(true).window(MAX_SIZE));
    let (archive, mut firsts) = compress(&data, &none, options);
    firsts.retain(|block| block.header.is_first());
    let [second, third, closing] = [1, 2, firsts.len() - 1].map(|index| firsts[index].frame_at);
    let report = |archive: &[u8]| recover(archive, &none, Options::new()).unwrap().1;
    assert_eq!(report(&archive), []);
    assert_eq!(
        report(&[&archive[..second.0 as usize], &archive[third.0 as usize..]].concat()),
        [Damage::Missing(second.1)]
    );
    assert_eq!(report(&archive[..closing.0 as usize]), [Damage::Truncated(closing.1)]);
}

#[test]
fn any_flipped_bit_among_short_frames_costs_only_its_own() {
    let dictionary = noise(1000, 1);
    let (base, documents) =
        (Base::new(dictionary.clone()), [0, 100, 200].map(|start| &dictionary[start..][..100]));
    let frames = documents.map(|document| base.compress(document).unwrap());
    let mut archive = [frames.concat(), crate::compress(b"end")].concat();
    assert_eq!(
        recover(&archive, &base, Options::new()).unwrap(),
        ([&dictionary[..300], b"end"].concat(), vec![])
    );
    for bit in 8 * frames[0].len()..8 * (frames[0].len() + frames[1].len()) {
        archive[bit / 8] ^= 1 << (bit % 8);
        let (output, report) = recover(&archive, &base, Options::new()).unwrap();
        assert!(output == [documents[0], documents[2], b"end"].concat() && !report.is_empty(), "{bit}");
        archive[bit / 8] ^= 1 << (bit % 8);
    }
}

#[test]
fn any_range_of_joined_archives_from_a_file_and_from_a_pipe() {
    let old = noise(2 * MIB, 1);
    let (base, part) = (Base::new(old.clone()), [noise(MIB, 2).repeat(2), old].concat());
    let all =
        [Options::new().reach(1), Options::new(), Options::new().reach(1), Options::new().rsyncable(true)];
    let (archive, data) =
        (all.map(|options| compress(&part, &base, options.window(MIB)).0).concat(), part.repeat(4));
    let mut rng = fastrand::Rng::with_seed(1);
    for start in (0..data.len()).step_by(3 * MIB / 2 + 1) {
        let wanted = start..data.len().min(start + (rng.usize(..9 * MIB) >> rng.u8(..3).pow(3)));
        for input in [Input::File(&archive), Input::Stream(&mut &archive[..])] {
            let mut got = Vec::new();
            base.decompress_input(input, &mut got, wanted.start as u64..wanted.end as u64, Options::new())
                .unwrap();
            assert!(got == data[wanted.clone()], "{wanted:?}");
        }
    }
}
