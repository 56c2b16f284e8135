//! Answers from textbooks, and cases that other Huffman tools got wrong.

use huff::code::{Design, Designer, Fraction, Method, Source, Variance};

fn design(weights: &str, designer: Designer) -> Design {
    designer.design(&Source::parse(weights.split(' ')).unwrap()).unwrap()
}

fn exactly(text: &str) -> Fraction {
    text.parse().unwrap()
}

#[track_caller]
fn expect(weights: &str, designer: Designer, lengths: &[u32], mean_length: &str) -> Design {
    let design = design(weights, designer);
    assert_eq!(design.code().lengths(), lengths);
    assert_eq!(design.mean_length(), exactly(mean_length));
    design
}

#[test]
fn a_dyadic_source_is_coded_at_its_entropy() {
    let design = expect("1/2 1/4 1/8 1/8", Designer::new(), &[1, 2, 3, 3], "1.75");
    assert_eq!((design.entropy(), design.efficiency()), (1.75, 1.0));
    let words: Vec<_> = design.code().words().map(|word| word.to_string()).collect();
    assert_eq!(words, ["0", "10", "110", "111"]);
}

#[test]
fn binary_codes() {
    let six = expect(".05 .10 .15 .20 .23 .27", Designer::new(), &[4, 4, 3, 2, 2, 2], "2.45");
    assert!((six.entropy() - 2.42).abs() < 0.005);
    assert_eq!(design(".4 .3 .1 .1 .06 .04", Designer::new()).mean_length(), exactly("2.2"));
    expect(".25 .25 .2 .15 .15", Designer::new(), &[2, 2, 2, 3, 3], "2.3");
    expect("1/3 1/3 1/4 1/12", Designer::new(), &[2, 2, 2, 2], "2");
    expect(".25 .2 .4 .15", Designer::new(), &[2, 3, 1, 3], "1.95");
    expect(".1 .3 .2 .1 .2 .1", Designer::new(), &[3, 2, 2, 3, 3, 3], "2.5");
    assert_eq!(design("1 2 3 4 5 6 7 8 9 10", Designer::new()).mean_length(), exactly("173/55"));
}

#[test]
fn the_tie_rule_sets_the_variance() {
    let greatest = || Designer::new().variance(Variance::Max);
    assert_eq!(
        expect(".4 .2 .2 .1 .1", Designer::new(), &[2, 2, 2, 3, 3], "2.2").variance(),
        exactly("0.16")
    );
    assert_eq!(expect(".4 .2 .2 .1 .1", greatest(), &[1, 2, 3, 4, 4], "2.2").variance(), exactly("1.36"));
    assert_eq!(expect("4 4 4 4 2 2", greatest(), &[2, 2, 2, 3, 4, 4], "2.6").variance(), exactly("0.64"));
}

#[test]
fn a_tie_that_floating_point_misses_is_a_tie() {
    expect(".04 .30 .34 .32", Designer::new(), &[2, 2, 2, 2], "2");
}

#[test]
fn ternary_codes_leave_a_leaf_unused() {
    let six = expect(".05 .10 .15 .20 .23 .27", Designer::new().radix(3), &[3, 3, 2, 2, 1, 1], "1.65");
    assert_eq!(six.unused_leaves(), 1);
    expect("4 3 2 1", Designer::new().radix(3), &[1, 1, 2, 2], "13/10");
}

#[test]
fn extensions_approach_the_entropy() {
    for (extension, mean_length) in [(1, "1"), (2, "0.645"), (3, "1.598/3")] {
        let design = design(".9 .1", Designer::new().extension(extension));
        assert_eq!(design.mean_length(), exactly(mean_length));
        assert!((design.entropy() - 0.469).abs() < 0.0005);
    }
}

#[test]
fn a_length_cap() {
    expect("1 1 2 4 8", Designer::new().max_length(3), &[3, 3, 3, 3, 1], "32/16");
}

#[test]
fn the_three_methods() {
    let by = |method| Designer::new().method(method);
    expect("15 7 6 6 5", by(Method::Huffman), &[1, 3, 3, 3, 3], "87/39");
    expect("15 7 6 6 5", by(Method::Fano), &[2, 2, 2, 3, 3], "89/39");
    expect("15 7 6 6 5", by(Method::Shannon), &[2, 3, 3, 3, 3], "102/39");
    for (method, mean_length) in [(Method::Huffman, "0.96"), (Method::Fano, "0.96"), (Method::Shannon, "1.1")]
    {
        assert_eq!(design(".8 .1 .1", by(method).extension(2)).mean_length(), exactly(mean_length));
    }
}

#[test]
fn fibonacci_weights_outgrow_a_machine_word() {
    let fibonacci = std::iter::successors(Some((1u64, 1u64)), |&(a, b)| Some((b, a + b))).map(|(a, _)| a);
    let design = Designer::new().design(&Source::new(fibonacci.take(70)).unwrap()).unwrap();
    assert_eq!(design.code().lengths().iter().max(), Some(&69));
    assert_eq!(design.code().word(1).to_string(), "1".repeat(69));
}

#[test]
fn weights_too_large_for_128_bits_are_still_ordered() {
    let design = design("1e50 4e50 1 2e50", Designer::new());
    assert_eq!(design.code().lengths(), [3, 1, 3, 2]);
}

#[test]
fn weights_are_normalised() {
    let source = Source::parse([".3334", ".3334", ".3335"]).unwrap();
    assert_eq!(source.sum(), exactly("1.0003"));
    assert_eq!(source.probability(2), exactly("3335/10003"));
}

#[test]
fn every_symbol_gets_a_word_even_alone_or_with_no_weight() {
    for method in [Method::Huffman, Method::Fano, Method::Shannon] {
        let alone = expect("5", Designer::new().method(method), &[1], "1");
        assert_eq!(alone.encode(&[0, 0]).unwrap(), "00");
        assert_eq!(alone.entropy().to_string(), "0");
    }
    for method in [Method::Huffman, Method::Fano] {
        expect("1 0 0 0 0", Designer::new().method(method), &[1, 3, 3, 3, 3], "1");
    }
}
