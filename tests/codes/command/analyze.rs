//! `huff analyze`.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::{command, each, huff, pipe};

fn analyze(input: impl AsRef<[u8]>) -> Value {
    pipe("analyze --format json", input).json()
}

#[track_caller]
fn assert_near(value: &Value, expected: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() < 1e-9, "{value} is not {expected}");
}

/// Several blocks: a run long enough to overflow 16-bit counts, skewed bytes, then random ones.
fn mixed_input() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut bytes = vec![b'z'; 150_000];
    bytes.extend((0..150_000).map(|_| rng.u32(..).trailing_zeros() as u8));
    bytes.extend((0..100_000).map(|_| rng.u8(..)));
    bytes
}

fn block_entropy(bytes: &[u8], length: usize) -> f64 {
    let mut counts: HashMap<&[u8], f64> = HashMap::new();
    bytes.windows(length).for_each(|block| *counts.entry(block).or_default() += 1.0);
    let total: f64 = counts.values().sum();
    counts.values().map(|count| count / total * (total / count).log2()).sum()
}

#[test]
fn entropies_match_a_plain_count() {
    let input = mixed_input();
    let report = analyze(&input);
    assert_near(&report["entropy"], block_entropy(&input, 1));
    for length in [2, 3] {
        let (estimate, entropy) = (&report["entropy_rate"][length - 1], block_entropy(&input, length));
        assert_near(&estimate["entropy"], entropy / length as f64);
        assert_near(
            &estimate["conditional_entropy"],
            entropy - block_entropy(&input[..input.len() - 1], length - 1),
        );
    }
    assert_eq!(each(&report["entropy_rate"], "sample_too_small"), json!([false, true, true]));
    assert_eq!(report["mean_length"], pipe("code --count - --format json", &input).json()["mean_length"]);
}

#[test]
fn the_profile_covers_the_input() {
    let input = mixed_input();
    let mut covered = 0;
    for segment in analyze(&input)["profile"].as_array().unwrap() {
        assert_eq!(segment["offset"], covered);
        let size = segment["size"].as_u64().unwrap() as usize;
        assert_near(&segment["entropy"], block_entropy(&input[covered..covered + size], 1));
        covered += size;
    }
    assert_eq!(covered, input.len());
}

#[test]
fn the_size_is_what_compress_gets() {
    for input in [Vec::new(), vec![7], mixed_input()] {
        assert_eq!(analyze(&input)["compressed_size"], command("compress", &input).stdout.len());
    }
}

#[test]
fn the_tie_rule_sets_the_peak_buffer() {
    // The channel drains 2.2 bits a byte. The lengths are 2 2 2 3 3, or 1 2 3 4 4.
    let report = analyze("aaaabbccde");
    assert_near(&report["min_variance"]["variance"], 0.16);
    assert_near(&report["min_variance"]["peak_buffer_bits"], 2.0 * 0.8);
    assert_near(&report["max_variance"]["block_variance"], 1.36);
    assert_near(&report["max_variance"]["peak_buffer_bits"], 2.0 * 0.8 + 2.0 * 1.8);
}

#[test]
fn the_text_has_bars_a_plot_and_a_warning() {
    let text = pipe("analyze", mixed_input()).text();
    for part in ["400000 bytes, 256 different", "7a 'z'", "████", "8 ┤", "sample too small", "huff compress"]
    {
        assert!(text.contains(part), "{part} is not in:\n{text}");
    }
}

#[test]
fn tiny_inputs_give_numbers() {
    for input in ["", "a", "ab", "aaa"] {
        assert!(!pipe("analyze", input).text().contains("NaN"));
        assert!(!pipe("analyze --format json", input).text().contains("null"));
    }
    huff("analyze no-such-file").fails(1, "huff: no-such-file: ");
}

#[test]
fn one_byte_is_singular() {
    let text = pipe("analyze", "a").text();
    assert!(text.contains("1 byte, 1 different") && !text.contains(" 1 bytes"), "{text}");
}

#[test]
fn every_level_has_the_size_that_compress_gets() {
    let input = include_bytes!("../../../fixtures/sample.txt");
    let levels = &analyze(input)["levels"];
    assert_eq!(each(levels, "level"), json!([1, 2, 3, 4, 5, 6, 7, 8, 9]));
    for row in levels.as_array().unwrap() {
        let archive = command(&format!("compress -{}", row["level"]), input).stdout;
        assert_eq!(json!([row["compressed_size"], row["sampled"]]), json!([archive.len(), false]));
    }
}

#[test]
fn repeats_are_counted_where_they_are() {
    let mut rng = fastrand::Rng::with_seed(5);
    let noise: Vec<u8> = (0..1 << 17).map(|_| rng.u8(..)).collect();
    assert_eq!(analyze(&noise)["repeated_bytes"], 0);
    let report = analyze(noise.repeat(2));
    assert!((130_000..=1 << 17).contains(&report["repeated_bytes"].as_u64().unwrap()), "{report}");
    let sizes: Vec<u64> =
        serde_json::from_value(each(&report["compressed_profile"], "compressed_size")).unwrap();
    assert!(sizes[0] > 1 << 17 && sizes[1] < 1000, "{sizes:?}");
    assert_eq!(report["compressed_size"], sizes.iter().sum::<u64>());
}

#[test]
fn the_layout_of_an_image_is_told_in_words() {
    let mut rng = fastrand::Rng::with_seed(9);
    let mut row: Vec<u8> = (0..3 * 500).map(|at| (100 + 40 * (at % 3)) as u8).collect();
    (3..row.len()).for_each(|at| row[at] = (row[at - 3] + rng.u8(..13) - 6).clamp(40, 210));
    let mut image = Vec::new();
    for _ in 0..170 {
        row.iter_mut().for_each(|value| *value = (*value + rng.u8(..3) - 1).clamp(10, 240));
        image.extend_from_slice(&row);
    }
    assert_eq!(
        analyze(&image)["layouts"],
        json!([{"layout": "rows of 500 pixels, 3 channels", "size": image.len()}])
    );
    assert!(
        pipe("analyze", &image).text().contains("rows of 500 pixels, 3 channels, in 100.00% of the input")
    );
    assert_eq!(analyze(include_bytes!("../../../fixtures/sample.txt"))["layouts"], json!([]));
}

/// Rows of a counter, a random token that costs the most, a city and a price.
fn orders(rows: usize, line: impl Fn(usize, &str, &str, &str) -> String) -> String {
    let mut rng = fastrand::Rng::with_seed(3);
    let row = |id| {
        let token: String = (0..rng.usize(4..10)).map(|_| rng.lowercase()).collect();
        let city = ["Oslo", "Lima", "Kyoto", "Accra", "Perth"][rng.usize(..5)];
        line(100_000 + id, &token, city, &format!("{}.{:02}", rng.u32(..90), rng.u32(..100)))
    };
    (0..rows).map(row).collect()
}

fn csv(rows: usize) -> String {
    orders(rows, |id, token, city, price| format!("{id},{token},{city},{price}\n"))
}

#[test]
fn a_table_has_the_size_that_compress_gets_and_its_columns_account_for_it() {
    let input = "id,token,city,price\n".to_owned() + &csv(12_000);
    let (report, size) = (analyze(&input), command("compress", &input).stdout.len());
    assert_eq!(report["compressed_size"], size);
    assert_eq!(each(&report["compressed_profile"], "size"), json!([input.len()]), "one long block");
    assert_eq!(report["layouts"], json!([{"layout": "rows of 4 cells between commas", "size": input.len()}]));
    let columns = &report["columns"];
    assert_eq!(each(columns, "name"), json!(["token", "price", "city", "id"]));
    assert_eq!(each(columns, "place"), json!([2, 4, 3, 1]));
    assert_eq!(each(columns, "coding"), json!(["text", "numbers", "dictionary", "numbers"]));
    assert_eq!(each(columns, "values"), json!([12_000, 12_000, 12_000, 12_000]));
    assert_eq!(columns[3]["example"], "106000");
    let shares: Vec<f64> = serde_json::from_value(each(columns, "share")).unwrap();
    assert!((0.99..=1.0).contains(&shares.iter().sum::<f64>()), "{shares:?}");
    let price_bits = 8.0 * shares[1] * size as f64 / 12_000.0;
    assert!((9000_f64.log2()..14.0).contains(&price_bits), "{price_bits}");
    // Four delimiters and a city in each row.
    let repeated = report["repeated_bytes"].as_f64().unwrap() / 12_000.0;
    assert!((8.5..9.5).contains(&repeated), "{repeated}");

    let listing = pipe("list -v", command("compress", &input).stdout).text();
    let outline = "cells(a table of 12000 rows in 4 columns: 2 of numbers, 1 from a dictionary, 1 of text)";
    assert!(listing.contains(outline), "{listing}");
}

#[test]
fn columns_without_a_header_have_no_names_and_prose_has_no_columns() {
    assert_eq!(each(&analyze(csv(3000))["columns"], "name"), json!([null, null, null, null]));
    assert_eq!(analyze(include_bytes!("../../../fixtures/sample.txt"))["columns"], json!([]));
}

#[test]
fn joined_columns_keep_their_places_and_names() {
    let rows = orders(3000, |id, _, city, price| format!("{id};{city};{};{price}\n", &city[..2]));
    let columns = &analyze("id;city;code;price\n".to_owned() + &rows)["columns"];
    assert_eq!(each(columns, "name"), json!(["price", "city;code", "id"]));
    assert_eq!(json!([each(columns, "place"), each(columns, "cells")]), json!([[4, 2, 1], [1, 2, 1]]));
}

#[test]
fn values_among_words_are_named_by_their_keys() {
    let report = analyze(orders(2000, |id, token, city, price| {
        let place = if token.len() > 6 { format!(r#""city":"{city}","#) } else { String::new() };
        format!("{{\"id\":{id},{place}\"token\":\"{token}\",\"price\":{price}}}\n")
    }));
    assert_eq!(report["layouts"][0]["layout"], "values among words");
    let columns = report["columns"].as_array().unwrap();
    assert_eq!(each(&json!(columns[..2]), "name"), json!(["token", "price"]));
    assert_eq!(columns.iter().find(|column| column["name"] == "city").unwrap()["place"], 2);
}

#[test]
fn names_and_examples_stay_text() {
    let rows = orders(3000, |id, token, city, price| format!("{id},\x1b[J{token},{city},{price}\n"));
    let input = "id,\x1b]0;x\u{202e},city,price\n".to_owned() + &rows;
    let (text, json) = (pipe("analyze", &input).text(), pipe("analyze --format json", &input).text());
    assert!(text.contains(r"\x1b]0;x\u{202e}") && text.contains(r"\x1b[J"), "{text}");
    assert!(!(text + &json).contains(['\x1b', '\u{202e}']));
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["columns"][0]["name"], "\x1b]0;x\u{202e}");
}

#[test]
fn an_archive_is_said_to_be_compressed_already() {
    for (input, format) in
        [(command("compress", "text").stdout, "huff"), (b"\x1f\x8b\x08\0".to_vec(), "gzip")]
    {
        assert!(pipe("analyze", &input).text().contains(&format!("compressed already, with {format}.")));
        assert_eq!(analyze(&input)["already_compressed"], format);
    }
    assert!(!pipe("analyze", "text").text().contains("already"));
    assert_eq!(analyze("text").get("already_compressed"), None);
}

#[test]
fn slow_levels_are_sampled_on_a_long_input_and_say_so() {
    let input = vec![0; 9 << 20];
    let levels = &analyze(&input)["levels"];
    assert_eq!(each(levels, "sampled"), json!([false, false, false, true, true, true, true, true, true]));
    let (estimate, size) = (&levels[8]["compressed_size"], command("compress -9", &input).stdout.len());
    assert!((estimate.as_f64().unwrap() / size as f64 - 1.0).abs() < 0.1, "{estimate} for {size}");
}

#[test]
fn the_picture_has_a_bar_for_each_byte_and_two_curves() {
    let picture = pipe("analyze --format svg", "<<<&").text();
    assert_eq!(picture.matches("</title></rect>").count(), 2);
    assert!(picture.contains("3c '&lt;': 3, 75.00%") && picture.contains("26 '&amp;': 1, 25.00%"));
    assert_eq!(picture.matches("<polyline").count(), 2);
    for input in ["", "a"] {
        let picture = pipe("analyze --format svg", input).text();
        assert!(picture.ends_with("</svg>\n") && !picture.contains("NaN") && !picture.contains("inf"));
    }
}

#[cfg(unix)]
#[test]
fn an_input_that_does_not_block_is_waited_for() {
    use std::io::Write;
    use std::os::{fd::OwnedFd, unix::net::UnixStream};
    use std::process::{Command, Stdio};

    for (line, expected) in [("analyze", "8 bytes"), ("code --table -", "0.75"), ("code --count -", "0.125")]
    {
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_huff"));
        let child = command
            .args(line.split(' '))
            .stdin(OwnedFd::from(theirs))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        for part in ["a,3\n", "b,1\n"] {
            std::thread::sleep(std::time::Duration::from_millis(100));
            ours.write_all(part.as_bytes()).unwrap();
        }
        drop(ours);
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success() && String::from_utf8(output.stdout).unwrap().contains(expected),
            "{line}"
        );
    }
}
