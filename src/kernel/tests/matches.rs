//! The steps of finding and copying matches.

use super::guarded::Guarded;
use super::{for_each_case, noise};
use crate::kernel::{CopyFault, Matches, OFFSET_RUN, Recent, STRETCH, Text, literal_room};

#[test]
fn a_common_prefix_ends_at_the_first_difference() {
    for_each_case(|kernel, len, rng| {
        let a: [u8; STRETCH] = std::array::from_fn(|_| rng.u8(..));
        let mut b = a;
        b.iter_mut().skip(len).step_by(5).for_each(|byte| *byte ^= 1 << rng.u8(..8));
        assert_eq!(kernel.common_prefix(&a, &b), len.min(STRETCH));
    });
}

#[test]
fn bytes_are_marked_from_the_least_up() {
    for_each_case(|kernel, len, rng| {
        let bytes: [u8; STRETCH] = std::array::from_fn(|_| rng.u8(..));
        let expected = bytes.iter().rev().fold(0, |bits, &byte| bits << 1 | u32::from(byte >= len as u8));
        assert_eq!(kernel.at_least(&bytes, len as u8), expected);
    });
}

#[test]
fn every_kernel_picks_the_same_anchor() {
    for_each_case(|kernel, len, rng| {
        let values: Vec<u8> = (0..=len % 40).map(|_| rng.u8(..)).collect();
        let window = std::array::from_fn(|_| values[rng.usize(..values.len())]);
        assert_eq!(kernel.anchor(&window), crate::Kernel::PORTABLE.anchor(&window));
    });
}

#[test]
fn matches_are_measured_up_to_the_end_of_the_text() {
    for_each_case(|kernel, len, rng| {
        let bytes = Guarded::new(&(0..len.min(300)).map(|_| u8::from(rng.u8(..40) == 0)).collect::<Vec<_>>());
        let text = Text::new(kernel, &bytes);
        let sources: Vec<u32> = (1..bytes.len() as u32).map(|at| rng.u32(..at)).collect();
        let mut lens = vec![0; sources.len()];
        text.short_matches(1, &sources, &mut lens);
        for ((at, &source), &short) in (1..).zip(&sources).zip(&lens) {
            let expected =
                bytes[at..].iter().zip(&bytes[source as usize..]).take_while(|(a, b)| a == b).count();
            assert_eq!(text.whole_match(at, at - source as usize), expected);
            assert_eq!(usize::from(short), expected.min(STRETCH));
        }
    });
}

#[test]
fn offsets_are_resolved_as_they_were_noted() {
    for_each_case(|kernel, len, rng| {
        let (mut recent, choices) = (Recent::FIRST, [5, 9, 1000][len % 3]);
        let offsets: Vec<u32> = (0..len.next_multiple_of(OFFSET_RUN)).map(|_| rng.u32(1..choices)).collect();
        let tokens: Vec<u8> =
            offsets.iter().map(|&offset| (recent.note(offset) as u8) << 6 | rng.u8(..64)).collect();
        let mut new: Vec<u32> = offsets
            .iter()
            .zip(&tokens)
            .filter(|(_, token)| **token >> 6 == 3)
            .map(|(&offset, _)| offset)
            .collect();
        new.extend([0; 2 * OFFSET_RUN]);
        let mut resolved = vec![0; offsets.len()];
        kernel.resolve(tokens.as_chunks().0, &new, resolved.as_chunks_mut().0);
        assert_eq!(resolved, offsets);
    });
}

#[test]
fn copies_equal_those_made_byte_by_byte_and_stay_within_the_span() {
    for_each_case(|kernel, len, rng| {
        let start = rng.usize(1..100);
        let (mut span, literals) = (noise(start + len, rng), noise(literal_room(len), rng));
        let (mut expected, mut taken) = (span[..start].to_vec(), 0);
        let (mut gaps, mut lens, mut offsets, mut additions) = (vec![], vec![], vec![], vec![]);
        let longest = [8, 70, 600][len % 3];
        loop {
            let (gap, extra) = (rng.usize(..longest / 2), rng.usize(..longest));
            if expected.len() + gap + extra + Matches::MIN_LEN > span.len() {
                break;
            }
            expected.extend(&literals[taken..][..gap]);
            taken += gap;
            let offset = rng.usize(1..=expected.len().min(if rng.clone().bool() { 40 } else { usize::MAX }));
            (0..extra + Matches::MIN_LEN).for_each(|_| expected.push(expected[expected.len() - offset]));
            offsets.push(offset as u32);
            for (bytes, count) in [(&mut gaps, gap), (&mut lens, extra)] {
                bytes.push(count.min(255) as u8);
                additions.extend(count.checked_sub(255).map(|more| more as u32));
            }
        }
        let matches = Matches {
            gaps: &gaps,
            lens: &lens,
            offsets: &offsets,
            additions: &additions,
            literals: &literals,
        };
        assert_eq!(kernel.copy(&matches, &mut span, start), Ok([taken, expected.len()]));
        assert_eq!(span[..expected.len()], expected);
        if !offsets.is_empty() {
            let mut short = noise(expected.len() - 1, rng);
            assert_eq!(kernel.copy(&matches, &mut short, start), Err(CopyFault::Length));
        }
    });
}
