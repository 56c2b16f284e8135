//! Archives that are cut, damaged or of another kind, and `--recover`.

use crate::support::{BLOCK, LARGE, Sandbox, assert_said, sample};

/// Where the header of each block of `a.huf` starts.
pub fn block_offsets(sandbox: &Sandbox) -> Vec<usize> {
    let listing: serde_json::Value =
        serde_json::from_slice(&sandbox.ok("huff list -v --format json a.huf")).unwrap();
    listing[0]["block_list"]
        .as_array()
        .unwrap()
        .iter()
        .map(|block| block["offset"].as_u64().unwrap() as usize)
        .collect()
}

#[test]
fn an_empty_or_cut_archive_is_truncated() {
    let sandbox = Sandbox::with_archive(LARGE);
    let (archive, boundary) = (sandbox.read("a.huf"), block_offsets(&sandbox)[20]);
    for len in [0, 3, 5, 28, 29, boundary - 1, boundary, boundary + 10, archive.len() - 1] {
        sandbox.write("a.huf", &archive[..len]);
        for script in ["huff -d a.huf", "huff test a.huf", "huff list a.huf", "cat a.huf | huff -d -o out"] {
            sandbox.fails(script, "the archive is truncated");
        }
    }
}

#[test]
fn bytes_after_the_last_frame_are_an_error() {
    let sandbox = Sandbox::with_archive(LARGE);
    let end = sandbox.read("a.huf").len();
    sandbox.ok("echo >>a.huf");
    sandbox.fails(
        "huff -d a.huf",
        &format!("huff: a.huf: unexpected bytes after the end of the archive, at offset {end}"),
    );
}

#[test]
fn other_formats_are_named() {
    let sandbox = Sandbox::new();
    let starts: [(&[u8], &str); 7] = [
        (b"\x1f\x8b\x08\0\0\0\0\0", "gzip data"),
        (b"\x28\xb5\x2f\xfd\x24\0", "zstd data"),
        (b"\xfd7zXZ\0\0\x04", "xz data"),
        (b"BZh91AY&SY", "bzip2 data"),
        (b"\x04\x22\x4d\x18\x64\x40", "lz4 data"),
        (b"PK\x03\x04\x14\0", "zip data"),
        (b"just text", "not in huff format"),
    ];
    for (start, message) in starts {
        sandbox.write("a.huf", start);
        sandbox.fails("huff -d a.huf", message);
        sandbox.fails("huff -d --recover -o out a.huf", message);
        assert_eq!(sandbox.ok("huff -dcfq a.huf"), start);
        if message.ends_with("data") {
            let output = sandbox.run("huff -dcf a.huf");
            assert_eq!(output.stdout, start);
            assert_said(output, 0, &format!("huff: a.huf: this is {message}, passed on as it is"));
        }
    }
}

#[test]
fn forced_decompression_to_standard_output_passes_other_data_through() {
    let sandbox = Sandbox::with_archive(100);
    for other in [&b""[..], b"\x89H", b"plain", &sample(LARGE)] {
        sandbox.write("other", other);
        assert!(sandbox.ok("huff -dcf other a.huf") == [other, &sample(100)].concat());
        assert!(sandbox.ok("cat other | huff -df") == other);
    }
    sandbox.fails("huff -df -o out other", "not in huff format");
    sandbox.fails("head -c 40 a.huf | huff -dcf", "truncated");
}

#[test]
fn a_damaged_block_is_named_and_nothing_from_it_on_is_written() {
    let sandbox = Sandbox::with_archive(LARGE);
    let (mut archive, offset) = (sandbox.read("a.huf"), block_offsets(&sandbox)[21]);
    archive[offset + 5000] ^= 1;
    sandbox.write("a.huf", archive);
    let message = format!("damaged block at offset {offset}: ");
    sandbox.fails("huff -d a.huf", &message);
    sandbox.fails("huff -t a.huf", "--recover");
    for script in ["huff -dc -T4 a.huf", "cat a.huf | huff -d -T4"] {
        let output = sandbox.run(script);
        assert!(output.stdout == sample(LARGE)[..21 * BLOCK]);
        assert_said(output, 1, &message);
    }
}

#[test]
fn recovery_keeps_every_intact_block_in_place_and_reports_the_rest() {
    let sandbox = Sandbox::with_archive(LARGE);
    let (mut archive, offsets) = (sandbox.read("a.huf"), block_offsets(&sandbox));
    archive[offsets[2] + 5000] ^= 1;
    archive[offsets[7] + 3] ^= 1;
    archive[offsets[20] - 100..offsets[21] + 100].fill(0);
    sandbox.write("a.huf", &archive);
    let mut expected = sample(LARGE);
    expected[2 * BLOCK..3 * BLOCK].fill(0);
    expected[19 * BLOCK..22 * BLOCK].fill(0);

    let output = sandbox.run("huff decompress --recover --rm -o saved a.huf");
    for message in [
        format!("huff: a.huf: lost {BLOCK} bytes at output offset {}; they are filled with zeros", 2 * BLOCK),
        format!("huff: a.huf: mended a header at archive offset {}", offsets[7]),
        format!("huff: a.huf: lost {} bytes at output offset {}", 3 * BLOCK, 19 * BLOCK),
    ] {
        assert_said(output.clone(), 1, &message);
    }
    assert!(sandbox.read("saved") == expected && sandbox.read("a.huf") == archive);
    assert!(sandbox.run("cat a.huf | huff -dc --recover").stdout == expected);

    let (saved, zeros) = (LARGE - 4 * BLOCK, 4 * BLOCK);
    for script in ["huff -t --recover a.huf", "huff test --recover <a.huf"] {
        sandbox.fails(script, &format!("lost {} bytes at output offset {}\n", 3 * BLOCK, 19 * BLOCK));
        sandbox.fails(script, &format!("would save {saved} bytes, and write zeros for {zeros}\n"));
    }
}

#[test]
fn a_recovered_tar_file_is_read_to_its_end_as_the_message_says() {
    let sandbox = Sandbox::new();
    (0..100).for_each(|n| sandbox.write(format!("tree/{n:02}"), sample(10_000 + n)));
    sandbox.ok("tar -cf - tree/* | huff -1 >a.huf");
    let (mut archive, offset) = (sandbox.read("a.huf"), block_offsets(&sandbox)[2]);
    archive[offset + 5000] ^= 1;
    sandbox.write("a.huf", archive);
    sandbox.says("huff -d --recover -o saved a.huf", 1, "'tar -i' reads on past the zeros");
    let lists_last = |script| sandbox.run(script).stdout.ends_with(b"tree/99\n");
    assert!(lists_last("tar -itf saved") && !lists_last("tar -tf saved"));
}

#[test]
fn a_zeroed_sector_anywhere_gets_the_hint_to_recover() {
    let sandbox = Sandbox::new();
    let archive = huff::compress(&crate::synthetic::patchwork(8 * BLOCK));
    for start in (0..archive.len() - 512).step_by((archive.len() / 40).next_multiple_of(512)) {
        let mut damaged = archive.clone();
        damaged[start..start + 512].fill(0);
        sandbox.write("a.huf", &damaged);
        if damaged != archive {
            sandbox.fails("huff -t a.huf", "--recover");
            sandbox.fails("huff -t a.huf", "damaged");
        }
    }
}

#[test]
fn recovery_of_a_sound_archive_succeeds_in_silence() {
    assert!(
        Sandbox::with_archive(LARGE).ok("huff -t --recover a.huf; huff -dc --recover a.huf") == sample(LARGE)
    );
}

#[test]
fn recovery_of_a_program_keeps_what_copied_nothing_from_the_lost_block() {
    let sandbox = Sandbox::new();
    let code = crate::synthetic::program(true, true, 2 * BLOCK);
    // The noise in the middle is stored, and the code after it copies only from the code before.
    let mut noise = vec![0; BLOCK];
    fastrand::Rng::with_seed(1).fill(&mut noise);
    let mut archive = huff::compress(&[&code[..BLOCK], &noise, &code[BLOCK..]].concat());
    let place = archive.windows(32).position(|window| window == &noise[..32]).unwrap();
    archive[place] ^= 1;
    sandbox.write("a.huf", archive);
    assert_eq!(sandbox.run("huff -d --recover -o saved a.huf").status.code(), Some(1));
    assert!(sandbox.read("saved") == [&code[..BLOCK], &[0; BLOCK], &code[BLOCK..]].concat());
}
