//! Text as cells in columns.

mod choices;
mod decoding;
mod rules;

pub use rules::{frozen as frozen_faults, hungry};

use crate::reference::cells::Parts;
use crate::reference::frame;

/// The bytes in the listing of the page's worked example.
fn example() -> Vec<u8> {
    let page = include_str!("../../../docs/format.md");
    let listing = page.split("#### Cells, byte by byte").nth(1).unwrap().split("```").nth(3).unwrap();
    let hex = listing.trim().lines().flat_map(|line| line.split("  ").next().unwrap().split(' '));
    hex.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

/// Blocks with every kind of list, flag and relation between them: their bytes and their frame.
pub fn frozen() -> (Vec<u8>, Vec<u8>) {
    let tables =
        (0..24).map(|seed| crate::reference::cells::arbitrary(if seed == 0 { 512 } else { 9 }, seed));
    let tables: Vec<(Vec<u8>, Parts)> = tables.collect();
    let archive = frame::write(tables.iter().map(|(bytes, parts)| (&bytes[..], parts.sequence())));
    (tables.into_iter().flat_map(|table| table.0).collect(), archive)
}
