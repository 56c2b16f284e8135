//! The worked Huffman example in the specification.

use huff::{Level, Options};

use crate::agreement::{assert_all_decode, compress};
use crate::reference::frame;

const STRING: &[u8] = b"abracadabraabracadabra";

fn section() -> &'static str {
    let page = include_str!("../../docs/format.md");
    page.split("#### A Huffman sequence, byte by byte").nth(1).unwrap().split("\n#").next().unwrap()
}

/// The bytes in each line of the listing.
fn listing() -> Vec<Vec<u8>> {
    let lines = section().split("```").nth(1).unwrap().trim().lines();
    let bytes = |hex: &str| hex.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    lines.map(|line| bytes(line.split("  ").next().unwrap())).collect()
}

#[test]
fn the_listing_is_what_huff_writes_and_reads() {
    let archive = frame::write([(STRING, listing().concat())]);
    assert_all_decode("the example", &archive, STRING);
    assert_eq!(compress(STRING, Options::new().level(Level::Fast)), archive);
}

#[test]
fn the_table_spells_the_lengths_in_the_listing() {
    let cells =
        section().lines().filter(|line| line.starts_with('|')).filter_map(|row| row.split('|').nth(2));
    let table: String = cells.flat_map(str::chars).filter(|bit| "01".contains(*bit)).collect();
    let bits: String = listing()[1].iter().map(|byte| format!("{:08b}", byte.reverse_bits())).collect();
    assert_eq!(table + "00", bits);
}
