//! `huff list`.

use serde_json::{Value, json};

use crate::support::{BLOCK, Sandbox, assert_said, sample};
use crate::synthetic;

fn cells(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

#[test]
fn the_table_adds_up_frames_and_archives() {
    let sandbox = Sandbox::with_archive(2 * BLOCK);
    let size = sandbox.read("a.huf").len();
    let table =
        sandbox.text("cat a.huf a.huf >two.huf; huff -o empty.huf; huff list empty.huf two.huf a.huf");
    let rows: Vec<_> = table.lines().map(cells).collect();
    let percent = format!("{:.1}%", 100.0 * size as f64 / (2 * BLOCK) as f64);
    assert_eq!(rows[0], ["compressed", "uncompressed", "ratio", "frames", "blocks", "name"]);
    assert_eq!(rows[1], ["29", "0", "-", "1", "0", "empty.huf"]);
    assert_eq!(rows[2], [&(2 * size).to_string(), "524288", &percent, "2", "4", "two.huf"]);
    assert_eq!(rows[4], [&(3 * size + 29).to_string(), "786432", &percent, "4", "6", "(total)"]);
    assert_eq!(sandbox.text("cat two.huf | huff -l").lines().nth(1).map(cells).unwrap()[..5], rows[2][..5]);
}

#[test]
fn verbose_shows_the_coding_of_each_block() {
    let sandbox = Sandbox::new();
    let mut noise = vec![0; BLOCK + 2000];
    fastrand::Rng::with_seed(1).fill(&mut noise);
    sandbox.write("a.huf", huff::compress(&noise));
    for script in ["huff list -v a.huf", "cat a.huf | huff -lv"] {
        let table = sandbox.text(script);
        let rows: Vec<_> = table.lines().map(cells).collect();
        assert_eq!(rows[1], ["5", "0", "100.0%", "131073", "131072", "1", "stored"]);
        assert_eq!(rows[2][..2], ["131102", "131072"]);
    }
}

#[test]
fn verbose_names_the_coding_that_each_kind_of_data_gets() {
    let sandbox = Sandbox::new();
    // Each byte picks one of four alphabets for the next, and strings seldom repeat.
    let mut random = fastrand::Rng::with_seed(1);
    let next = |&byte: &u8| Some(byte % 4 * 64 + random.u8(..64));
    let chain: Vec<u8> = std::iter::successors(Some(0), next).take(BLOCK).collect();
    let stretches = [synthetic::text(BLOCK / 2), sample(BLOCK / 2)].concat();
    let disguised =
        |name: &str| synthetic::disguised(BLOCK).into_iter().find(|sample| sample.0 == name).unwrap().1;
    for (data, level, coding) in [
        (vec![7; 100], "-1", "constant"),
        (synthetic::text(BLOCK), "-1", "huffman"),
        (stretches, "-2", "split("),
        (synthetic::sparse(1000, BLOCK), "", " extended"),
        (synthetic::weights(synthetic::Float::BF16, BLOCK), "", "rotate huffman"),
        (synthetic::audio(1, 2, BLOCK), "-2", "columns(delta"),
        (synthetic::audio(1, 2, BLOCK), "", "fields("),
        (synthetic::picture(768, 3, BLOCK), "", "fields(rows of 768 pixels, 3 channels)"),
        (synthetic::records(&[4, 4, 4, 3, 8, 3, 8], true, BLOCK), "", "fields(records of 34 bytes)"),
        (synthetic::readings(BLOCK), "", "fields(64-bit decimals)"),
        (synthetic::text(BLOCK), "", "matches("),
        (synthetic::program(true, true, BLOCK), "", "calls(x86-64, matches("),
        (synthetic::program(false, true, BLOCK), "", "calls(AArch64, matches("),
        (disguised("seconds"), "", "fields(64-bit numbers, multiples of 1000000000)"),
        (disguised("prices"), "", "fields(64-bit floats, integers times 0.01)"),
        (
            disguised("bytes over 255"),
            "",
            "rows of 100 values, 3 channels of 32-bit floats, integers over 255)",
        ),
        (disguised("normalised bytes"), "", "32-bit floats, from a palette)"),
        (chain, "-9", "contexts("),
    ] {
        sandbox.write("a", data);
        let table = sandbox.text(&format!("huff {level} < a | huff list -v"));
        assert!(table.lines().nth(1).unwrap().contains(coding), "no {coding:?} in\n{table}");
    }
}

#[test]
fn json_stays_valid_with_odd_names_empty_archives_and_errors() {
    let sandbox = Sandbox::with_archive(BLOCK + 1);
    let name = "e \"q\" \\ \n\x1b\u{9b}.huf";
    sandbox.write(name, huff::compress(b""));
    sandbox.ok("head -c -1 a.huf >cut.huf");
    for flags in ["", "-v"] {
        let output = sandbox.run(&format!("huff list --format json {flags} *.huf"));
        assert!(!String::from_utf8_lossy(&output.stdout).contains(['\x1b', '\u{9b}']));
        let listing: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((&listing[0]["size"], &listing[0]["blocks"]), (&json!(BLOCK + 1), &json!(2)));
        assert_eq!(listing[0]["compressed_size"], sandbox.read("a.huf").len());
        assert!(listing[1]["error"].as_str().unwrap().contains("truncated"));
        assert_eq!((&listing[2]["name"], &listing[2]["ratio"]), (&json!(name), &Value::Null));
        assert_said(output, 1, "huff: cut.huf: the archive is truncated");
    }
    assert_eq!(sandbox.text("mkdir none; huff list -r --format json none"), "[]\n");
}

#[test]
fn verbose_shows_the_spans_that_the_window_allows() {
    let sandbox = Sandbox::new();
    sandbox.write("a", sample(BLOCK / 3).repeat(15));
    for (flags, spans) in [("", [1, 1, 1, 1, 1]), ("--window 256K", [1, 1, 2, 2, 3]), ("-2", [1, 2, 3, 4, 5])]
    {
        let table =
            sandbox.text(&format!("huff compress -f {flags} a; huff -dc a.huf | cmp - a; huff -lv a.huf"));
        let shown: Vec<u64> =
            table.lines().skip(1).take(5).map(|line| cells(line)[5].parse().unwrap()).collect();
        assert_eq!(shown, spans, "{flags}");

        let listing: Value = serde_json::from_slice(&sandbox.ok("huff list -v --format json a.huf")).unwrap();
        let blocks = listing[0]["block_list"].as_array().unwrap();
        assert!(blocks.iter().map(|block| block["span"].as_u64().unwrap()).eq(spans), "{flags}");
        assert_eq!((&listing[0]["spans"], &blocks[1]["copies"]), (&json!(spans[4]), &json!(spans[1] == 1)));
    }
    for size in ["127K", "9M", "0"] {
        sandbox.says(&format!("huff --window {size} a"), 2, "use a size from 128K to 8M");
    }
}

#[test]
fn verbose_ends_with_the_share_of_each_coding() {
    let sandbox = Sandbox::new();
    sandbox.write("a", [vec![7; BLOCK], sample(3 * BLOCK)].concat());
    let table = sandbox.text("huff -1 a; huff list -v a.huf");
    let rows: Vec<_> = table.split("\n\n").last().unwrap().lines().map(cells).collect();
    assert_eq!(rows[0], ["coded", "uncompressed", "ratio", "share", "blocks", "coding"]);
    assert_eq!((rows[1][1], &rows[1][3..]), ("393216", &["75.0%", "3", "huffman"][..]));
    assert_eq!(rows[2..], [["2", "131072", "0.0%", "25.0%", "1", "constant"]]);
    let listing: Value = serde_json::from_slice(&sandbox.ok("huff list -v --format json a.huf")).unwrap();
    assert_eq!(
        listing[0]["codings"][1],
        json!({"coding": "constant", "blocks": 1, "size": BLOCK, "coded_size": 2})
    );
    assert!(!sandbox.text("huff list a.huf").contains("share"));
}
