//! The laws of source coding, on seeded random sources and codes.

use std::collections::HashSet;

use fastrand::Rng;
use huff::code::{Code, Designer, Error, Fraction, Method, Node, Source, kraft_sum};

fn random_source(rng: &mut Rng, count: usize) -> Source {
    let bits = rng.u32(1..20);
    Source::new((0..count).map(|_| rng.u64(1..=1 << bits))).unwrap()
}

#[test]
fn the_first_merge_takes_what_makes_the_others_full() {
    let mut rng = Rng::with_seed(1);
    for radix in 2..=36 {
        for count in 2..80 {
            let design = Designer::new().radix(radix as u32).design(&random_source(&mut rng, count)).unwrap();
            let merges = design.merges().unwrap();
            let first = 2 + (count - 2) % (radix - 1);
            assert_eq!((merges[0].children.len(), design.unused_leaves()), (first, radix - first));
            assert!(merges[1..].iter().all(|merge| merge.children.len() == radix));
            assert_eq!(merges.last().unwrap().probability, Fraction::from(1));
        }
    }
}

#[test]
fn the_merges_give_the_lengths() {
    let design = Designer::new().radix(3).design(&random_source(&mut Rng::with_seed(2), 50)).unwrap();
    let merges = design.merges().unwrap();
    let mut lengths = vec![0; 50];
    let mut pending = vec![(Node::Merge(merges.len() - 1), 0)];
    while let Some((node, depth)) = pending.pop() {
        match node {
            Node::Symbol(symbol) => lengths[symbol] = depth,
            Node::Merge(index) => {
                pending.extend(merges[index].children.iter().map(|&child| (child, depth + 1)))
            }
        }
    }
    assert_eq!(lengths, design.code().lengths());
}

#[test]
fn mean_lengths_keep_their_bounds_and_huffman_is_never_longer() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..400 {
        let (count, radix, extension) = (rng.usize(2..8), rng.u32(0..6).max(2), rng.u32(1..4));
        let source = random_source(&mut rng, count);
        let by = |method| {
            Designer::new().radix(radix).extension(extension).method(method).design(&source).unwrap()
        };
        let huffman = by(Method::Huffman);
        for design in [&huffman, &by(Method::Shannon)] {
            let excess = design.mean_length().to_f64() - design.entropy();
            assert!((-1e-12..1.0 / f64::from(extension)).contains(&excess), "{source:?}");
            assert!(huffman.mean_length() <= design.mean_length(), "{source:?}");
        }
        assert!(radix != 2 || huffman.mean_length() <= by(Method::Fano).mean_length(), "{source:?}");
    }
}

#[test]
fn a_prefix_code_exists_exactly_when_the_kraft_sum_allows() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..2000 {
        let radix = rng.u32(2..5);
        let lengths: Vec<u32> = (0..rng.usize(1..12)).map(|_| rng.u32(1..6)).collect();
        let (used, room) = (lengths.iter().map(|length| radix.pow(5 - length)).sum::<u32>(), radix.pow(5));
        assert_eq!(kraft_sum(&lengths, radix), Fraction::new(used.into(), room.into()));
        let code = Code::from_lengths(&lengths, radix);
        if used > room {
            assert_eq!(code, Err(Error::KraftSumAboveOne));
            continue;
        }
        let words: Vec<String> = code.unwrap().words().map(|word| word.to_string()).collect();
        assert!(words.iter().map(|word| word.len() as u32).eq(lengths));
        assert!(words.iter().all(|word| words.iter().filter(|other| other.starts_with(word)).count() == 1));
    }
}

#[test]
fn messages_come_back_at_every_radix_and_extension() {
    let mut rng = Rng::with_seed(5);
    for radix in 2..=36 {
        for extension in 1..=3 {
            let count = rng.usize(1..12);
            let source = random_source(&mut rng, count);
            let design = Designer::new().radix(radix).extension(extension).design(&source).unwrap();
            let message: Vec<usize> = (0..60).map(|_| rng.usize(..count)).collect();
            assert_eq!(design.decode(&design.encode(&message).unwrap()).unwrap(), message);
        }
    }
}

/// Whether two messages of at most `longest` digits are spelt the same.
fn collides(words: &[String], longest: usize) -> bool {
    let mut seen = HashSet::new();
    let mut pending = vec![String::new()];
    while let Some(start) = pending.pop() {
        for digits in words.iter().map(|word| start.clone() + word).filter(|digits| digits.len() <= longest) {
            if !seen.insert(digits.clone()) {
                return true;
            }
            pending.push(digits);
        }
    }
    false
}

#[test]
fn sardinas_patterson_agrees_with_trying_every_message() {
    let mut rng = Rng::with_seed(6);
    let (mut ambiguous, mut decodable_with_delay) = (0, 0);
    for _ in 0..1000 {
        let words: Vec<String> =
            (0..rng.usize(2..6)).map(|_| (0..rng.usize(1..5)).map(|_| rng.digit(2)).collect()).collect();
        let code = Code::from_words(&words, 2).unwrap();
        if let Some(ambiguity) = code.ambiguity().unwrap() {
            assert_ne!(ambiguity.messages[0], ambiguity.messages[1]);
            for message in &ambiguity.messages {
                assert_eq!(
                    message.iter().map(|&symbol| &*words[symbol]).collect::<String>(),
                    ambiguity.digits
                );
            }
            ambiguous += 1;
        } else {
            assert!(!collides(&words, 14), "{words:?}");
            decodable_with_delay += usize::from(code.prefix_pair().is_some());
        }
    }
    assert!(ambiguous > 100 && decodable_with_delay > 100);
}
