//! When `huff` writes cells and long blocks, when it does not, and what they come to.

use std::io::Write;

use fastrand::Rng;
use huff::{Encoder, Kernel, Level, Options, SeekableDecoder};

use crate::agreement::compress;
use crate::reference::{CELLS, MAX_LONG_BLOCK};
use crate::support::{BLOCK, Fitful, HEADER, blocks, random};
use crate::{synthetic, tables};

/// Whether each data block is cells, and its size.
fn layout(archive: &[u8]) -> Vec<(bool, usize)> {
    let block = |block: &[u8]| {
        let sizes = u64::from_le_bytes(block[5..13].try_into().unwrap()) as usize;
        let size = if sizes >> 37 & 7 >= 5 { sizes % (1 << 20) + 1 } else { sizes % (1 << 18) };
        (block.get(HEADER) == Some(&CELLS), size)
    };
    blocks(archive).into_iter().map(|range| block(&archive[range])).filter(|block| block.1 > 0).collect()
}

#[track_caller]
fn round_trip(data: &[u8], options: Options) -> Vec<u8> {
    let archive = compress(data, options);
    assert!(huff::decompress(&archive).unwrap() == data);
    archive
}

#[track_caller]
fn packed(data: &[u8]) -> Vec<u8> {
    round_trip(data, Options::new())
}

fn csv(len: usize) -> Vec<u8> {
    tables::csv(len)[..len].to_vec()
}

#[test]
fn tables_logs_and_json_get_long_blocks_of_cells_from_the_default_level_up() {
    for (name, data) in tables::every_kind(11 * BLOCK) {
        assert_eq!(
            layout(&packed(&data)),
            [(true, MAX_LONG_BLOCK), (true, data.len() - MAX_LONG_BLOCK)],
            "{name}"
        );
        let quick = compress(&data[..2 * BLOCK], Options::new().level(Level::new(2).unwrap()));
        assert_eq!(layout(&quick), [(false, BLOCK); 2], "{name}");
    }
}

#[test]
fn prose_and_random_text_keep_short_blocks() {
    let noise = |alphabet: &[u8]| {
        Vec::from_iter(random(3 * BLOCK, 1).iter().map(|&byte| alphabet[usize::from(byte) % alphabet.len()]))
    };
    for data in
        [synthetic::text(3 * BLOCK), noise(b"abcdefghijklmnopqrstuvwxyz012, \n"), noise(b"0123456789abcdef")]
    {
        assert_eq!(layout(&packed(&data)), [(false, BLOCK); 3]);
    }
}

#[test]
fn a_long_block_ends_where_the_data_changes() {
    for other in [synthetic::text(BLOCK), random(BLOCK, 1)] {
        let data = [csv(3 * BLOCK), other, tables::json(2 * BLOCK)[..2 * BLOCK].to_vec()].concat();
        assert_eq!(layout(&packed(&data)), [(true, 3 * BLOCK), (false, BLOCK), (true, 2 * BLOCK)]);
    }
}

#[test]
fn a_table_that_is_repeated_within_the_window_is_copied() {
    for len in [3 * BLOCK, 5 * BLOCK + 4321] {
        let table = csv(len);
        let (once, thrice) = (packed(&table).len(), packed(&table.repeat(3)).len());
        assert!(thrice < once * 3 / 2, "{len} bytes: {once} once, {thrice} thrice");
    }
}

#[test]
fn the_window_bounds_a_block() {
    for window in [BLOCK, 2 * BLOCK] {
        let archive = round_trip(&csv(4 * BLOCK), Options::new().window(window));
        assert_eq!(layout(&archive), vec![(true, window); 4 * BLOCK / window]);
    }
}

#[test]
fn only_a_table_waits_for_more_input_and_a_flush_ends_its_block() {
    let len = 3 * BLOCK + 50_000;
    for (data, waits) in [(csv(2 * len), true), (synthetic::text(2 * len), false)] {
        let mut encoder = Encoder::new(Vec::new());
        encoder.write_all(&data[..len]).unwrap();
        assert_eq!(layout(encoder.get_ref()).len(), if waits { 0 } else { 3 });
        encoder.flush().unwrap();
        assert_eq!(layout(encoder.get_ref()).iter().map(|block| block.1).sum::<usize>(), len);
        encoder.write_all(&data[len..]).unwrap();
        let archive = encoder.finish().unwrap();
        assert!(huff::decompress(&archive).unwrap() == data);
        assert!(layout(&archive).iter().all(|block| block.0 == waits));
    }
}

#[test]
fn every_kernel_thread_count_and_kind_of_input_gives_the_same_bytes() {
    let data =
        [csv(13 * BLOCK + 77), synthetic::text(BLOCK), tables::log(6 * BLOCK), tables::json(5 * BLOCK)]
            .concat();
    for options in [Options::new(), Options::new().window(MAX_LONG_BLOCK)] {
        let expected = round_trip(&data, options);
        for (threads, kernel) in (1..).zip(Kernel::available()) {
            let (options, mut piped) = (options.kernel(kernel).threads(threads), Vec::new());
            huff::compress_stream(Fitful::new(&data[..], 70_000), &mut piped, options).unwrap();
            let mut whole = Vec::new();
            huff::compress_buffer(&data, &mut whole, options.threads(threads + 1)).unwrap();
            assert!(piped == expected && whole == expected, "{options:?}");
        }
    }
}

#[test]
fn any_range_of_long_blocks_can_be_read() {
    let (data, mut rng) = (csv(19 * BLOCK), Rng::with_seed(1));
    let archive = packed(&data);
    let reader = SeekableDecoder::with_options(&archive, Options::new()).unwrap();
    for start in (0..20).map(|_| rng.usize(..18 * BLOCK)).chain([0, MAX_LONG_BLOCK - 1, MAX_LONG_BLOCK]) {
        let mut part = [0; 5000];
        assert_eq!(reader.read_at(&mut part, start as u64).unwrap(), part.len());
        assert!(part == data[start..][..part.len()]);
    }
}

#[test]
fn each_kind_of_column_takes_about_its_entropy() {
    let word = |number: u32| {
        String::from_iter(
            (0..7)
                .map(|place| char::from(b'a' + (number.wrapping_mul(0x9e37_79b1) >> (4 * place) & 15) as u8)),
        )
    };
    let (mut clock, mut meters) = (0, [0; 16]);
    type Line<'a> = &'a mut dyn FnMut(&mut Rng) -> String;
    let columns: [(&str, f64, Line); 6] = [
        ("numbers", 14.0, &mut |rng| format!("{:.2}", f64::from(rng.u32(..1 << 14)) / 100.0)),
        ("dates", 4.0, &mut |rng| {
            clock += rng.u32(..16);
            tables::timestamp(clock)
        }),
        ("a dictionary", 6.0, &mut |rng| word(rng.u32(..64))),
        ("picks with a key", 6.0, &mut |rng| {
            let key = rng.u32(..64);
            format!("{},{}", word(key), word(100 + key / 2))
        }),
        ("numbers with a key", 12.0, &mut |rng| {
            let meter = rng.u32(..16);
            meters[meter as usize] += rng.u32(..256);
            format!("{},{}", word(meter), meter * meter * 79_190 + meters[meter as usize])
        }),
        ("a base", 23.0, &mut |rng| {
            let low = rng.u32(..1 << 20);
            format!("{low},{}", low + rng.u32(..8))
        }),
    ];
    for (name, entropy, line) in columns {
        let data = tables::lines(6 * BLOCK, |row, rng| format!("{row},{}", line(rng)));
        let bits =
            8.0 * packed(&data).len() as f64 / data.iter().filter(|&&byte| byte == b'\n').count() as f64;
        println!("{name}: {bits:.2} bits a row, of {entropy}");
        assert!((entropy..entropy + 1.0).contains(&bits), "{name}: {bits:.2} bits a row");
    }
}

#[test]
fn the_way_that_a_table_was_saved_costs_little() {
    let clean = String::from_utf8(tables::csv(4 * BLOCK)).unwrap();
    let each_line =
        |change: &dyn Fn(&str) -> String| String::from_iter(clean.lines().map(|line| change(line) + "\n"));
    let saved = [
        ("CRLF", clean.replace('\n', "\r\n")),
        ("a BOM and a header", format!("\u{feff}id,time,city,price,count,state\n{clean}")),
        ("a title and a total", format!("Sales, by city\n\n(all shops)\n{clean}\nTotal: 12\n")),
        ("no last line end", clean.trim_end().to_owned()),
        ("tabs", clean.replace(',', "\t")),
        ("bars", clean.replace(',', " | ")),
        ("semicolons and decimal commas", clean.replace(',', ";").replace('.', ",")),
        ("quotes", each_line(&|line| format!("\"{}\"", line.replace(',', "\",\"")))),
        ("quoted commas", clean.replace("New York", "\"New York, NY\"")),
        ("a last delimiter", clean.replace('\n', ",\n")),
        ("SQL", each_line(&|line| format!("INSERT INTO sales VALUES ('{}');", line.replace(',', "','")))),
    ];
    let clean = packed(clean.as_bytes()).len();
    let sizes = saved.map(|(name, text)| (name, packed(text.as_bytes()).len()));
    assert!(sizes.iter().all(|&(_, size)| size < clean * 105 / 100), "{clean} bytes when clean: {sizes:?}");
}

/// With quadratic time, these would not finish.
#[test]
fn text_without_a_steady_shape_is_no_worse_than_at_the_fastest_level() {
    let digits =
        |count: usize| random(count, 1).into_iter().map(|byte| format!("{},", byte % 10)).collect::<String>();
    let texts = [
        ("a million columns", (digits(1_000_000) + "\n").into_bytes()),
        ("more columns than states", tables::lines(4 * BLOCK, |row, _| digits(9000) + &row.to_string())),
        ("one endless line", tables::json(4 * BLOCK).into_iter().filter(|&byte| byte != b'\n').collect()),
        (
            "a new key in every record",
            tables::lines(4 * BLOCK, |row, rng| {
                format!("{{\"{}\":{row}}}", String::from_iter((0..8).map(|_| rng.lowercase())))
            }),
        ),
        ("a new width in every row", tables::lines(4 * BLOCK, |row, _| digits(row as usize))),
        ("quotes that never close", tables::lines(4 * BLOCK, |row, _| format!("\"{row},\"a,\"{}", row % 7))),
    ];
    for (name, data) in texts {
        let fastest = compress(&data, Options::new().level(Level::Fast)).len();
        assert!(packed(&data).len() <= fastest + fastest / 100, "{name}");
        round_trip(&data[..BLOCK + 9999], Options::new().level(Level::Best));
    }
}
