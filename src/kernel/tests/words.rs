//! Arrays of words, and turning a matrix of them.

use super::{for_each_case, noise};
use crate::kernel::{TILE, Turn, Word, as_words, as_words_mut, with_word};

const SIZES: [usize; 4] = [1, 2, 4, 8];

#[test]
fn differences_and_running_sums() {
    for_each_case(|kernel, len, rng| {
        for size in SIZES {
            with_word!(size, W => {
                let mut bytes = noise(len * size, rng);
                let words = as_words_mut::<W>(&mut bytes);
                let original = words.to_vec();
                kernel.differences(words);
                let before = |index: usize| index.checked_sub(1).map_or(0, |index| original[index]);
                assert_eq!(words, Vec::from_iter((0..len).map(|index| original[index].minus(before(index)))));
                kernel.running_sums(words);
                assert_eq!(words, original);
            });
        }
    });
}

#[test]
fn turn() {
    for_each_case(|kernel, len, rng| {
        for size in SIZES {
            let (mut rows, mut columns) = (len % 300 + 1, rng.usize(1..40));
            if rng.bool() {
                (rows, columns) = (columns, rows);
            }
            let [from_len, to_len] = [columns, rows].map(|len| len.max(TILE / size));
            let (from_stride, to_stride) = (from_len + rng.usize(..3), to_len + rng.usize(..3));
            let from = noise(((rows - 1) * from_stride + from_len) * size, rng);
            let mut to = noise(((columns - 1) * to_stride + to_len) * size, rng);
            with_word!(size, W => {
                let (from, to) = (as_words::<W>(&from), as_words_mut::<W>(&mut to));
                kernel.turn(Turn { rows, columns, from_stride, to_stride }, from, to);
                for (row, column) in (0..rows * columns).map(|cell| (cell / columns, cell % columns)) {
                    assert_eq!(to[column * to_stride + row], from[row * from_stride + column]);
                }
            });
        }
    });
}

#[test]
fn find_all() {
    for_each_case(|kernel, len, rng| {
        let mut bytes = noise(len, rng);
        let mask = rng.u8(..);
        bytes.iter_mut().for_each(|byte| *byte |= mask);
        let expected = Vec::from_iter((0..len as u32).filter(|&place| bytes[place as usize] == 255));
        assert_eq!(kernel.find_all(&bytes, 255), expected);
    });
}
