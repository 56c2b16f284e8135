//! Each error of `huff::code`, and the limits.

use huff::code::{Code, Designer, Error, Fraction, Method, Source, Variance};

#[test]
fn numbers_that_are_no_weights() {
    let error = |text: &str| text.parse::<Fraction>().unwrap_err();
    for text in ["", ".", "NaN", "inf", "1e", "e5", "1.2.3", "0x10", "1,5", "1/2/3", "--1", "5%%", "1_0"] {
        assert_eq!(error(text), Error::NotANumber, "{text}");
    }
    for text in ["-1", "−0.5", "1/-2", "-5%"] {
        assert_eq!(error(text), Error::Negative, "{text}");
    }
    for text in ["1e999999999", "1e-1001", "1e99999999999999999999999", &"7".repeat(1001)] {
        assert_eq!(error(text), Error::NumberTooLarge, "{text}");
    }
    assert_eq!(error("1/0"), Error::ZeroDenominator);
}

#[test]
fn sources_that_cannot_be_coded() {
    assert_eq!(Source::new([0u64; 0]).unwrap_err(), Error::NoSymbols);
    assert_eq!(Source::new([0, 0]).unwrap_err(), Error::AllZero);
    let harmonic = (1..5000).map(|denominator| Fraction::new(1, denominator).unwrap());
    assert_eq!(Source::new(harmonic).unwrap_err(), Error::DenominatorTooLarge);
}

#[test]
fn choices_that_are_undefined_or_past_a_limit() {
    let source = Source::new([4, 2, 1, 1, 0]).unwrap();
    let error = |designer: Designer| designer.design(&source).unwrap_err();
    let (method, fano) = (Method::Fano, || Designer::new().method(Method::Fano));
    assert_eq!(error(Designer::new().radix(37)), Error::Radix { radix: 37 });
    assert_eq!(error(Designer::new().extension(0)), Error::Extension { extension: 0, most: 9 });
    assert_eq!(error(Designer::new().extension(u32::MAX)), Error::Extension { extension: u32::MAX, most: 9 });
    assert_eq!(
        error(Designer::new().max_length(2)),
        Error::MaxLengthTooSmall { max_length: 2, words: 5, least: 3 }
    );
    assert_eq!(error(fano().radix(3)), Error::FanoNotBinary);
    assert_eq!(error(fano().max_length(9)), Error::MaxLengthUndefined { method });
    assert_eq!(error(fano().variance(Variance::Min)), Error::VarianceUndefined { method });
    assert_eq!(error(Designer::new().method(Method::Shannon)), Error::ShannonZeroWeight);
}

#[test]
fn work_past_a_limit_is_refused() {
    let precise = Source::parse(["1", "1e-900"]).unwrap();
    assert_eq!(Designer::new().extension(20).design(&precise).unwrap_err(), Error::WeightsTooLarge);

    // The greatest variance hangs weightless symbols on one long chain.
    let chain = Source::new((0..40_000).map(|symbol| u64::from(symbol == 0))).unwrap();
    let greatest = || Designer::new().variance(Variance::Max);
    assert_eq!(greatest().design(&chain).unwrap_err(), Error::CodeTooLarge);
    let error = greatest().max_length(30_000).design(&chain).unwrap_err();
    assert_eq!(error, Error::MaxLengthTooCostly { max_length: 30_000, words: 40_000 });

    let slow = Code::from_words(["0".to_owned(), "0".repeat(60_000) + "1"], 2).unwrap();
    assert_eq!(slow.ambiguity(), Err(Error::SearchTooCostly));
}

#[test]
fn lengths_and_words_that_make_no_code() {
    assert_eq!(Code::from_lengths(&[1, 0], 2), Err(Error::Length { length: 0 }));
    assert_eq!(Code::from_lengths(&[1_000_000_000], 2), Err(Error::Length { length: 1_000_000_000 }));
    assert_eq!(Code::from_words(["0", ""], 2), Err(Error::Length { length: 0 }));
    assert_eq!(Code::from_words(["0", "12"], 2), Err(Error::WordDigit { index: 1, found: '2', radix: 2 }));
    let code = Code::from_words(["01", "1", "0"], 2).unwrap();
    assert_eq!(code.decode("01"), Err(Error::NotPrefixFree { prefix: 2, word: 0 }));
}

#[test]
fn faults_in_a_message_give_their_place() {
    let design = Designer::new().extension(2).design(&Source::new([9, 1]).unwrap()).unwrap();
    assert_eq!(design.encode(&[0, 1, 2, 0]), Err(Error::UnknownSymbol { index: 2 }));
    assert_eq!(design.encode(&[0, 1, 0]), Err(Error::IncompleteBlock { index: 2, found: 1, extension: 2 }));

    let code = Code::from_words(["0", "100"], 2).unwrap();
    assert_eq!(code.decode("0 10"), Err(Error::UnfinishedCodeword { index: 2 }));
    assert_eq!(code.decode("0101"), Err(Error::UnknownCodeword { index: 1 }));
    assert_eq!(code.decode("002"), Err(Error::Digit { index: 2, found: '2', radix: 2 }));
}
