//! From lengths to canonical codewords.

use super::{codeword::Words, kraft::LengthCounts};

/// The words that count up from zero, shortest first and in input order among equal lengths. The
/// Kraft sum must be at most 1.
pub(super) fn words(lengths: &[u32], counts: &LengthCounts, radix: u32) -> Words {
    let mut next_of_length = first_words(counts, radix);
    let mut words = Words::new(radix);
    for &length in lengths {
        let next = &mut next_of_length[length as usize];
        words.push(next);
        add(next, 1, radix);
    }
    words
}

/// The digits of the first word of each length that is in use.
fn first_words(counts: &LengthCounts, radix: u32) -> Vec<Vec<u8>> {
    let mut first = vec![Vec::new(); counts.0.len()];
    let mut word = Vec::new();
    for (length, &count) in counts.0.iter().enumerate().filter(|&(_, &count)| count > 0) {
        word.resize(length, 0);
        first[length].clone_from(&word);
        add(&mut word, count, radix);
    }
    first
}

fn add(digits: &mut [u8], mut carry: u32, radix: u32) {
    for digit in digits.iter_mut().rev() {
        if carry == 0 {
            break;
        }
        carry += u32::from(*digit);
        *digit = (carry % radix) as u8;
        carry /= radix;
    }
}
