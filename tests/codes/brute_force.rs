//! The tree builder, which the compressor shares, against every code that there is.

use huff::code::{Designer, Source, Variance};

/// Σ weight × length, Σ weight × length², and the longest length. Among codes of equal cost, the
/// second orders them by variance.
#[derive(Clone, Copy, Debug)]
struct Score {
    cost: u64,
    squares: u64,
    longest: u32,
}

fn score(weights: &[u64], lengths: &[u32]) -> Score {
    let moment = |power| weights.iter().zip(lengths).map(|(w, &l)| w * u64::from(l).pow(power)).sum();
    Score { cost: moment(1), squares: moment(2), longest: *lengths.iter().max().unwrap() }
}

/// Every list of `count` values, in ascending order if `ascending` is set.
fn lists<T: Copy + Ord>(values: &[T], count: usize, ascending: bool) -> Vec<Vec<T>> {
    (0..count).fold(vec![Vec::new()], |starts: Vec<Vec<T>>, _| {
        let longer =
            starts.iter().flat_map(|start| values.iter().map(move |&value| [start, &[value][..]].concat()));
        longer.filter(|list| !ascending || list.is_sorted()).collect()
    })
}

/// The length vectors of prefix codes. No optimal code has a word as long as `count`, unless a
/// weight is zero, and then it gains nothing by it.
fn length_vectors(count: usize, radix: u32, ascending: bool) -> Vec<Vec<u32>> {
    let longest = count as u32 - 1;
    let room = |length: u32| u64::from(radix).pow(longest - length);
    let mut vectors = lists(&(1..=longest).collect::<Vec<_>>(), count, ascending);
    vectors.retain(|lengths| lengths.iter().map(|&length| room(length)).sum::<u64>() <= room(0));
    vectors
}

fn check(weights: &[u64], vectors: &[Vec<u32>], radix: u32, cap: Option<u32>) {
    let source = Source::new(weights.iter().copied()).unwrap();
    let designer = Designer::new().radix(radix).max_length(cap.unwrap_or(u32::MAX));
    let [least, greatest] = [Variance::Min, Variance::Max].map(|variance| {
        let design = designer.clone().variance(variance).design(&source).ok()?;
        Some(score(weights, design.code().lengths()))
    });
    let case = format!("weights {weights:?}, radix {radix}, cap {cap:?}");

    let mut optimal: Vec<Score> = vectors.iter().map(|lengths| score(weights, lengths)).collect();
    optimal.retain(|score| cap.is_none_or(|cap| score.longest <= cap));
    let Some(cost) = optimal.iter().map(|score| score.cost).min() else {
        return assert!(least.is_none() && greatest.is_none(), "{case}");
    };
    optimal.retain(|score| score.cost == cost);
    let (least, greatest) = (least.expect(&case), greatest.expect(&case));
    assert_eq!((least.cost, greatest.cost), (cost, cost), "{case}");
    assert_eq!(Some(least.squares), optimal.iter().map(|score| score.squares).min(), "{case}");
    assert_eq!(Some(greatest.squares), optimal.iter().map(|score| score.squares).max(), "{case}");
    assert_eq!(Some(least.longest), optimal.iter().map(|score| score.longest).min(), "{case}");
    assert!(cap.is_none_or(|cap| greatest.longest <= cap), "{case}");
}

/// Every multiset of these weights, heaviest first, but for the one that is all zeros.
fn sources(values: &[u64], count: usize) -> impl Iterator<Item = Vec<u64>> {
    let descending =
        lists(values, count, true).into_iter().map(|weights| weights.into_iter().rev().collect());
    descending.filter(|weights: &Vec<u64>| weights[0] > 0)
}

#[test]
fn no_length_vector_beats_the_tree_builder() {
    for radix in 2..=6 {
        for count in 2..=5 {
            let vectors = length_vectors(count, radix, false);
            for weights in lists(&[1, 2, 3, 4], count, false) {
                check(&weights, &vectors, radix, None);
            }
        }
    }
}

// Giving the heavier of two symbols the longer word never helps, so larger alphabets need only the
// sorted vectors.
#[test]
fn no_sorted_length_vector_beats_it_on_larger_alphabets() {
    for radix in 2..=5 {
        for count in 2..=8 {
            let vectors = length_vectors(count, radix, true);
            sources(&[0, 1, 2, 3, 4, 6], count).for_each(|weights| check(&weights, &vectors, radix, None));
        }
    }
}

#[test]
fn no_length_vector_beats_package_merge_under_its_cap() {
    for radix in 2..=4 {
        for count in 2..=8 {
            let vectors = length_vectors(count, radix, true);
            for weights in sources(&[0, 1, 2, 4, 9, 27], count) {
                (1..=5).for_each(|cap| check(&weights, &vectors, radix, Some(cap)));
            }
        }
    }
}
