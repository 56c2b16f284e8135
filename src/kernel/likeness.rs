//! How alike bytes are to those some way before them. These guide the search for records and rows.
//!
//! Each looks at a sample: the strips of bytes at some `starts`.

use super::Kernel;
use super::window::window;

/// How many bytes are compared at a time.
pub(crate) const STRIP: usize = 32;

/// The greatest distance that [`Kernel::gaps_by_lag`] tries.
pub(crate) const MAX_LAG: usize = 256;

type Strip = [u8; STRIP];

/// What a sample says of each byte of a strip, as part of a number in a record.
#[derive(Clone, Copy, Default)]
pub(crate) struct Carries {
    /// How often it changes from one record to the next.
    pub(crate) changes: [i16; STRIP],
    /// The bits in its first differences, and in its second.
    pub(crate) bits: [[i16; STRIP]; 2],
    /// Those bits if the byte before it is the next lower one, and if the byte after is.
    pub(crate) linked_bits: [[[i16; STRIP]; 2]; 2],
    /// How often those two bytes would carry.
    pub(crate) carries: [[i16; STRIP]; 2],
}

#[inline(always)]
fn gap(a: u8, b: u8) -> u8 {
    a.wrapping_sub(b).min(b.wrapping_sub(a))
}

/// About how many bits `gap` has: 6 on average, for random bytes.
#[inline(always)]
fn bits(gap: u8) -> u8 {
    let reaches = |least: u8| u8::from(gap >= least);
    gap.min(2) + reaches(4) + reaches(8) + reaches(16) + reaches(32) + reaches(64)
}

impl Kernel {
    /// For each lag from 1 to [`MAX_LAG`], how far the bytes are from those that lag later.
    pub(crate) fn gaps_by_lag(self, bytes: &[u8], starts: [usize; 8]) -> [u16; MAX_LAG] {
        self.vectorised(
            #[inline(always)]
            move || {
                let reaches: [&[u8; MAX_LAG + STRIP]; 8] = starts.map(|start| window(bytes, start));
                let mut totals = [0; MAX_LAG];
                for (index, total) in totals.iter_mut().enumerate() {
                    let mut sums = [0_u8; STRIP];
                    for reach in reaches {
                        let (a, b): (Strip, Strip) = (*window(reach, 0), *window(reach, index + 1));
                        for lane in 0..STRIP {
                            sums[lane] = sums[lane].wrapping_add(gap(a[lane], b[lane]).min(31));
                        }
                    }
                    *total = sums.iter().map(|&sum| u32::from(sum)).sum::<u32>() as u16;
                }
                totals
            },
        )
    }

    /// For each place in a strip, the bits in the gaps to the bytes `lag` later. At most 36 strips.
    pub(crate) fn bits_apart(self, bytes: &[u8], starts: &[usize], lag: usize) -> Strip {
        self.tally(bytes, starts, lag, |a, b| bits(gap(a, b)))
    }

    /// For each place in a strip, how often the byte `lag` later is close but for its top bit, as the
    /// top bytes of floats are on either side of zero.
    pub(crate) fn sign_flips(self, bytes: &[u8], starts: &[usize], lag: usize) -> Strip {
        self.tally(bytes, starts, lag, |a, b| u8::from(gap(a ^ 0x80, b) <= 8))
    }

    #[inline(always)]
    fn tally(self, bytes: &[u8], starts: &[usize], lag: usize, measure: impl Fn(u8, u8) -> u8) -> Strip {
        self.vectorised(
            #[inline(always)]
            move || {
                let mut sums = [0_u8; STRIP];
                for &start in starts {
                    let (a, b): (Strip, Strip) = (*window(bytes, start), *window(bytes, start + lag));
                    for lane in 0..STRIP {
                        sums[lane] = sums[lane].wrapping_add(measure(a[lane], b[lane]));
                    }
                }
                sums
            },
        )
    }

    /// Each strip has a byte before it, and after it two records of `width` bytes and one byte more.
    /// At most 2,000 strips.
    #[allow(clippy::needless_range_loop, reason = "loops over lanes are what the compiler vectorises")]
    pub(crate) fn carries(self, bytes: &[u8], starts: impl Iterator<Item = usize>, width: usize) -> Carries {
        self.vectorised(
            #[inline(always)]
            move || {
                let mut sums = Carries::default();
                for start in starts {
                    let (own, before, after) = (
                        differences(bytes, start, width),
                        differences(bytes, start - 1, width),
                        differences(bytes, start + 1, width),
                    );
                    for order in 0..2 {
                        for lane in 0..STRIP {
                            sums.bits[order][lane] += i16::from(bits(gap(own[order][lane] as u8, 0)));
                        }
                        for (side, lower) in [&before, &after].into_iter().enumerate() {
                            for lane in 0..STRIP {
                                let carry = (lower[order][lane] + 128) >> 8;
                                let with_carry = bits(gap((own[order][lane] + carry) as u8, 0));
                                sums.linked_bits[side][order][lane] += i16::from(with_carry);
                                sums.carries[side][lane] += i16::from(carry != 0);
                            }
                        }
                    }
                    for lane in 0..STRIP {
                        sums.changes[lane] += i16::from(own[0][lane] != 0);
                    }
                }
                sums
            },
        )
    }

    /// For each lag, how many more of `signs` agree than differ with the one that lag later, among
    /// those at the `points`. At most 127 points, none with the sign 0.
    pub(crate) fn echoes(self, signs: &[i8], points: &[usize], totals: &mut [[i8; 8 * STRIP]]) {
        self.vectorised(
            #[inline(always)]
            move || {
                let (rising, falling): (Vec<usize>, Vec<usize>) =
                    points.iter().partition(|&&point| signs[point] > 0);
                for (index, total) in totals.iter_mut().enumerate() {
                    let mut sums = [0_i8; 8 * STRIP];
                    for points in [&falling, &rising] {
                        sums = sums.map(i8::wrapping_neg);
                        for &point in points {
                            let later: &[i8; 8 * STRIP] = signs[point + index * 8 * STRIP..]
                                .first_chunk()
                                .expect("the points leave room");
                            for lane in 0..8 * STRIP {
                                sums[lane] = sums[lane].wrapping_add(later[lane]);
                            }
                        }
                    }
                    *total = sums;
                }
            },
        );
    }

    /// Where the strips start that are nearly all printable, with runs of the spaces or zeros that a
    /// header is padded with. In a flat picture, the values next to those would be as common.
    pub(crate) fn strips_of_text(self, bytes: &[u8]) -> Vec<usize> {
        self.vectorised(
            #[inline(always)]
            move || {
                let mut starts = Vec::new();
                for start in (0..bytes.len().saturating_sub(STRIP)).step_by(STRIP) {
                    let (strip, next): (&Strip, &Strip) = (window(bytes, start), window(bytes, start + 1));
                    let is_binary = |byte: u8| ((byte as i8) < 32) & (byte != 0) & (byte != b'\n');
                    if strip.iter().fold(false, |any, &byte| any | is_binary(byte)) {
                        continue;
                    }
                    let count = |value: u8| strip.iter().fold(0, |sum, &byte| sum + u8::from(byte == value));
                    if count(0) > 9 {
                        continue;
                    }
                    let is_padding = |lane: usize| (strip[lane] == next[lane]) & (strip[lane] | 0x10 == b'0');
                    let padding = (0..STRIP).fold(0, |sum, lane| sum + u8::from(is_padding(lane)));
                    if padding >= 5
                        && padding >= 5 + 2 * (count(b'!') + count(b'/'))
                        && count(0) + count(b' ') > 0
                    {
                        starts.push(start);
                    }
                }
                starts
            },
        )
    }

    /// The sum of the differences between the bytes and those `lag` later.
    pub(crate) fn differences_at(self, bytes: &[u8], starts: &[usize], lag: usize) -> u32 {
        self.vectorised(
            #[inline(always)]
            move || {
                let mut sum = 0;
                for &start in starts {
                    let (a, b): (&Strip, &Strip) = (window(bytes, start), window(bytes, start + lag));
                    sum += (0..STRIP)
                        .map(|lane| (i32::from(a[lane]) - i32::from(b[lane])).unsigned_abs())
                        .sum::<u32>();
                }
                sum
            },
        )
    }
}

/// The first and second differences of a strip, over it and the next two records.
#[inline(always)]
fn differences(bytes: &[u8], start: usize, width: usize) -> [[i16; STRIP]; 2] {
    let (a, b, c): (&Strip, &Strip, &Strip) =
        (window(bytes, start), window(bytes, start + width), window(bytes, start + 2 * width));
    let mut both = [[0; STRIP]; 2];
    for lane in 0..STRIP {
        both[0][lane] = i16::from(c[lane]) - i16::from(b[lane]);
        both[1][lane] = both[0][lane] - i16::from(b[lane]) + i16::from(a[lane]);
    }
    both
}
