//! Any cutter on any text, for the tests and the fuzz target. The search would refuse most such pairs.

use super::*;
use crate::block::{BlockDecoder, Level};

/// Codes `text`, which is not empty, with the cutter and the care that the bits of `choices` name. Says whether it
/// could be coded.
///
/// # Panics
///
/// Unless all kernels write one sequence, and read `text` back from it.
pub fn round_trip(text: &[u8], choices: u16) -> bool {
    let field = |shift: u16, bits: u16| usize::from(choices >> shift) % (1 << bits);
    let cutter = match field(0, 2) {
        0 => Cutter::Words(Words {
            has_strings: field(3, 1) == 1,
            context: [Context::Word, Context::Line][field(4, 1)],
        }),
        kind => {
            let width = 2 + field(5, 2);
            let joins = (0..width).map(|cell| cell + 1 < width && field(7 + cell as u16, 1) == 1);
            Cutter::Delimited(Delimited {
                delimiter: b",\t; "[field(3, 2)],
                quote: [None, Some(b'"'), Some(b'\'')][kind - 1],
                width,
                joins: if field(11, 1) == 1 { joins.collect() } else { Vec::new() },
            })
        }
    };
    let effort = Effort::of([Level::Default, Level::Best][field(2, 1)]);
    let mut cells = Cells::new(effort, effort.finder.expect("these levels find repeats"));
    let mut agreed = None;
    for kernel in Kernel::available() {
        let (mut coded, mut decoded) = (Vec::new(), vec![0; text.len()]);
        (cells.cutters, cells.is_refined) = (vec![cutter.clone()], true);
        cells.write(&mut Writer::new(kernel), text, &mut Output::new(&mut coded));
        if !coded.is_empty() {
            let verdict = BlockDecoder::new(kernel).decode(&coded, &mut decoded, 0);
            assert!(verdict.is_ok() && decoded == text, "{cutter:?}, {kernel:?}: {verdict:?}");
        }
        assert!(*agreed.get_or_insert_with(|| coded.clone()) == coded, "{cutter:?}: {kernel:?} differs");
    }
    agreed.is_some_and(|coded| !coded.is_empty())
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::round_trip;

    /// Values that would not come back as they were if they were read as numbers, or that upset a cutter.
    const AWKWARD: &str = "007|-0|-0.0|0|00|1.50|1.5|1.|.5|-.5|+1|1e5|1E-5|--1|-|1-|0x1f|1,000|1 000|١٢|\
        123456789012345678901234567890|0.000000000000000000001|9223372036854775807|9223372036854775808|\
        -9223372036854775808|-9223372036854775809|18446744073709551615|9999999999999999999|922337203685477580.8|\
        2024-02-30|23:59:60|99:99:99|1.2.3.4.5.6.7.8.9|\"|\"\"|'|\"a|a\"|\"a,b\"|\"a\nb\"|\\\"|\\|\r|\n||\u{1}|\u{2}|\0";

    fn value(kind: u8, row: u64, rng: &mut Rng) -> Vec<u8> {
        let number = rng.i64(..) >> rng.u8(..64);
        let text = match kind {
            0 => row.to_string(),
            1 => number.to_string(),
            2 => (f64::from(rng.i16(..)) / 100.0).to_string(),
            3 => format!("${:05}.{:02}k", rng.u16(..), rng.u8(..100)),
            4 => format!(
                "2024-03-{:02} {:02}:{:02}:07.{}",
                1 + row / 9,
                row % 24,
                rng.u8(..60),
                rng.u16(..999)
            ),
            5 => format!("10.{}.{}.{}", row % 2, rng.u8(..), rng.u8(..)),
            6 => format!("\"{}\"", ["on", "off", "x 1"][rng.usize(..3)]),
            7 => format!("{}.{}", number / 1000, rng.u64(..) >> rng.u8(..64)),
            8 | 9 => rng.choice(Vec::from_iter(AWKWARD.split('|'))).unwrap().to_owned(),
            10 => return (0..rng.usize(..9)).map(|_| rng.u8(..250)).collect(),
            _ => {
                ["7", "x", "\"7"][rng.usize(..3)].to_owned()
                    + &"7".repeat([500, 1020, 1021, 1022, 1023, 2050][rng.usize(..6)])
            }
        };
        text.into_bytes()
    }

    /// Rows that suit the cutter of `choices`, but for some values, and for where the text starts and ends.
    fn table(choices: u16, rng: &mut Rng) -> Vec<u8> {
        let (delimiter, width) = (b",\t; "[usize::from(choices >> 3 & 3)], 2 + (choices >> 5 & 3));
        let (kinds, one_in) = (Vec::from_iter((0..width).map(|_| rng.u8(..11))), 2 << rng.u8(..9));
        let mut text = Vec::new();
        for row in 0..[1, 3, 14, 40, 130, 600][rng.usize(..6)] {
            for (column, &kind) in kinds.iter().enumerate() {
                if choices.is_multiple_of(4) {
                    text.extend(format!("\"{}\":", &"abcde"[column..]).bytes());
                }
                text.extend(value(if rng.u32(..one_in) == 0 { rng.u8(..12) } else { kind }, row, rng));
                text.push(if column + 1 < kinds.len() { delimiter } else { b'\n' });
            }
        }
        text.truncate(text.len() - rng.usize(..text.len().min(3)));
        text.split_off(rng.usize(..text.len().min(3)))
    }

    #[test]
    fn every_cutter_gives_back_any_table() {
        let is_coded = |&seed: &u64| {
            println!("seed {seed}");
            let mut rng = Rng::with_seed(seed);
            let choices = rng.u16(..) & if seed % 4 == 0 { !0 } else { !4 };
            round_trip(&table(choices, &mut rng), choices)
        };
        assert!((0..500).filter(is_coded).count() > 450);
    }

    #[test]
    fn every_cutter_gives_back_a_jumble_of_what_it_looks_for() {
        let mut rng = Rng::with_seed(1);
        let mut is_coded = || {
            let alphabet =
                Vec::from_iter((0..rng.usize(1..12)).filter_map(|_| rng.choice(*b",\t; \n\n\"'\\019.-:a)")));
            let text = Vec::from_iter(
                (0..=rng.usize(..3000) >> rng.u8(..10)).map(|_| alphabet[rng.usize(..alphabet.len())]),
            );
            round_trip(&text, rng.u16(..) & !4)
        };
        assert!((0..600).filter(|_| is_coded()).count() > 450);
    }

    #[test]
    fn a_text_must_lack_two_byte_values() {
        for choices in 0..32 {
            let text = |values: u8| Vec::from_iter((0..values).flat_map(|byte| [byte, b',', b'1', b'\n']));
            assert!(round_trip(&text(254), choices) && !round_trip(&text(255), choices));
        }
    }
}
