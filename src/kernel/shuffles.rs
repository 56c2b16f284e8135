//! Control bytes for the 16-byte shuffle of AVX2 (`pshufb`) and NEON (`tbl`). Both give 0 for a
//! control byte whose top bit is set.

use super::MAX_FIELD_WIDTH;
use super::window::window;

/// A table of rows that never straddle a cache line.
#[repr(align(64))]
pub(super) struct Aligned<T>(pub(super) T);

/// Builds an array of rows in a constant, where closures cannot run.
macro_rules! rows {
    ($rows:expr, $lanes:expr, |$row:ident, $lane:ident| $entry:expr) => {{
        let mut table = [[0_u8; $lanes]; $rows];
        let mut index = 0;
        while index < $rows * $lanes {
            let ($row, $lane): (usize, usize) = (index / $lanes, index % $lanes);
            let entry: usize = $entry;
            table[$row][$lane] = entry as u8;
            index += 1;
        }
        table
    }};
}
#[cfg(target_arch = "x86_64")]
pub(super) use rows;

const NOTHING: usize = 0x80;

const fn ones_below(bits: usize, bit: usize) -> usize {
    (bits & ((1 << bit) - 1)).count_ones() as usize
}

/// The control for a lane of a merge that takes symbols from the start of its sources. It moves a one
/// to its lane, and its complement moves a zero. Each one before the lane adds 1 to it either way.
const fn forward_merge(bits: usize, lane: usize) -> usize {
    let ones = ones_below(bits, lane);
    if bits >> lane & 1 == 1 { ones } else { 255 - (lane - ones) }
}

/// The same for 16 lanes that take symbols which reach the end of their sources.
const fn backward_merge(bits: usize, lane: usize) -> usize {
    let ones = (bits >> lane).count_ones() as usize;
    if bits >> lane & 1 == 1 { 16 - ones } else { 255 - (lane + ones) }
}

/// Controls that merge 32 symbols from the middle outwards, so that one load serves each source: its
/// low half ends with the symbols for the first 16 lanes, and its high half starts with the rest.
///
/// Each byte of bits has a row. An inner byte's row also has, in the lanes of the outer byte beside
/// it, what has to be added to that byte's row.
#[repr(align(64))]
pub(super) struct MergeRows {
    pub(super) second: [[u8; 16]; 256],
    pub(super) third: [[u8; 16]; 256],
    pub(super) first: [[u8; 8]; 256],
    pub(super) fourth: [[u8; 8]; 256],
}

pub(super) static MERGE: MergeRows = MergeRows {
    first: rows!(256, 8, |bits, lane| backward_merge(bits, lane)),
    second: rows!(256, 16, |bits, lane| {
        if lane < 8 { 256 - ones_below(bits, 8) } else { backward_merge(bits << 8, lane) }
    }),
    third: rows!(256, 16, |bits, lane| if lane < 8 {
        forward_merge(bits, lane)
    } else {
        ones_below(bits, 8)
    }),
    fourth: rows!(256, 8, |bits, lane| forward_merge(bits << 8, lane + 8)),
};

/// The lane that comes at `place` when 8 lanes are ordered zeros first, then the ones backwards.
const fn split_source(bits: usize, place: usize) -> usize {
    let mut lane = 0;
    loop {
        let ones = ones_below(bits, lane);
        if place == if bits >> lane & 1 == 1 { 7 - ones } else { lane - ones } {
            return lane;
        }
        lane += 1;
    }
}

/// The low byte's zeros, a gap of 8 lanes for the high byte, and the low byte's ones.
static SPLIT_LOW: Aligned<[[u8; 16]; 256]> = Aligned(rows!(256, 16, |bits, lane| {
    let zeros = 8 - ones_below(bits, 8);
    match lane {
        _ if lane < zeros => split_source(bits, lane),
        _ if lane < zeros + 8 => 0,
        _ => split_source(bits, lane - 8),
    }
}));

/// The high byte's 8 lanes with 8 empty ones on each side, so that a load can shift them.
static SPLIT_HIGH: Aligned<[[u8; 16]; 257]> =
    Aligned(rows!(257, 16, |bits, lane| { if lane < 8 { 0 } else { 8 + split_source(bits, lane - 8) } }));

/// Two rows whose union orders 16 lanes: zeros first, then the ones backwards.
#[inline(always)]
pub(super) fn split_rows(bits: u16) -> [&'static [u8; 16]; 2] {
    let [low, high] = bits.to_le_bytes().map(usize::from);
    [&SPLIT_LOW.0[low], window(SPLIT_HIGH.0.as_flattened(), 16 * high + low.count_ones() as usize)]
}

pub(super) static REVERSE: [u8; 16] = rows!(1, 16, |_row, lane| 15 - lane)[0];

/// For each field width, joins the first `width` bytes of each half.
pub(super) static JOIN_FIELDS: [[u8; 16]; MAX_FIELD_WIDTH + 1] =
    rows!(MAX_FIELD_WIDTH + 1, 16, |width, lane| if lane < width { lane } else { lane - width + 8 });

/// For each field width, the two bytes that hold each even field of 16, then each odd one.
pub(super) static FIELD_BYTES: [[u8; 32]; MAX_FIELD_WIDTH + 1] =
    rows!(MAX_FIELD_WIDTH + 1, 32, |width, lane| field_start(width, lane) / 8 + lane % 2);

/// The 16-bit factors that move each field of [`FIELD_BYTES`] to the start of its high byte.
pub(super) static FIELD_FACTORS: [[u8; 32]; MAX_FIELD_WIDTH + 1] =
    rows!(MAX_FIELD_WIDTH + 1, 32, |width, lane| (256 >> (field_start(width, lane) % 8)) >> (lane % 2 * 8));

const fn field_start(width: usize, lane: usize) -> usize {
    (lane % 16 / 2 * 2 + lane / 16) * width
}

/// Controls that transpose 16 records of `WIDTH` bytes. Output vector `i` is the union, over the
/// input vectors `j`, of `j` shuffled by row `[i][j]`.
pub(super) struct Transpose<const WIDTH: usize>;

impl<const WIDTH: usize> Transpose<WIDTH> {
    pub(super) const TO_PLANES: [[[u8; 16]; WIDTH]; WIDTH] = Self::controls(true);
    pub(super) const TO_RECORDS: [[[u8; 16]; WIDTH]; WIDTH] = Self::controls(false);

    const fn controls(to_planes: bool) -> [[[u8; 16]; WIDTH]; WIDTH] {
        let mut controls = [[[NOTHING as u8; 16]; WIDTH]; WIDTH];
        let mut in_records = 0;
        while in_records < 16 * WIDTH {
            let in_planes = in_records % WIDTH * 16 + in_records / WIDTH;
            let (from, to) = if to_planes { (in_records, in_planes) } else { (in_planes, in_records) };
            controls[to / 16][from / 16][to % 16] = (from % 16) as u8;
            in_records += 1;
        }
        controls
    }
}
