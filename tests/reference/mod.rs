//! A slow, obvious codec that follows `docs/format.md` and shares only its CRC-32 with the library.
//! The tests and the fuzz targets hold every kernel to it.

pub mod arbitrary;
mod bits;
pub mod calls;
pub mod cells;
pub mod code;
pub mod fast;
pub mod fields;
pub mod frame;
pub mod matches;
pub mod pieces;
pub mod read;
pub mod write;

pub const MAX_BLOCK: usize = 131_072;
pub const MAX_LONG_BLOCK: usize = 1_048_576;
pub const MAX_SPAN: usize = 8_388_608;
pub const MAX_SPAN_BLOCKS: usize = 16_384;
pub const MAX_DICTIONARY: usize = 4_194_304;
pub const MAX_DEPTH: usize = 8;

pub const STORED: u8 = 0;
pub const CONSTANT: u8 = 1;
pub const HUFFMAN: u8 = 2;
pub const SPLIT: u8 = 3;
pub const COLUMNS: u8 = 4;
pub const CONTEXTS: u8 = 5;
pub const MATCHES: u8 = 6;
pub const FIELDS: u8 = 7;
pub const CELLS: u8 = 8;
pub const CALLS: u8 = 9;
pub const PIECES: u8 = 10;

/// The value of `next` when no extended node is left.
const NO_NODE: u8 = 255;
const ROTATE: u8 = 1;
/// The bytes in a row of `contexts`.
const ROW: usize = 16;

/// Why a file does not decode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It breaks this rule.
    Invalid(&'static str),
    NeedsNewerDecoder,
    NeedsAnotherBase,
}

type Result<T> = std::result::Result<T, Fault>;

fn require(holds: bool, rule: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Fault::Invalid(rule)) }
}

/// The right side of the equation for `s[i]`, in the rows of the table of transforms from 2 to 7.
fn residual(transform: u8, x: &[u8], b: &[u8], i: usize) -> u8 {
    let d = |plane: &[u8]| {
        let back = |steps: usize| i.checked_sub(steps).map_or(0, |i| i32::from(plane[i]));
        if transform.is_multiple_of(2) { back(0) - back(1) } else { back(0) - 2 * back(1) + back(2) }
    };
    match transform {
        2 | 3 => d(x) as u8,
        4 | 5 => (d(x) + (d(b) + 128).div_euclid(256)) as u8,
        _ => (d(x) - d(b)) as u8,
    }
}
