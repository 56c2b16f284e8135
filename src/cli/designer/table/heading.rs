//! What the words in a heading say about its column.

const WEIGHT_WORDS: [&str; 21] = [
    "weight",
    "count",
    "cnt",
    "freq",
    "frequency",
    "frequencies",
    "prob",
    "probability",
    "probabilities",
    "percent",
    "percentage",
    "pct",
    "share",
    "proportion",
    "occurrence",
    "anzahl",
    "häufigkeit",
    "fréquence",
    "frecuencia",
    "probabilité",
    "wahrscheinlichkeit",
];
const SYMBOL_WORDS: [&str; 19] = [
    "symbol",
    "sym",
    "letter",
    "char",
    "character",
    "word",
    "token",
    "term",
    "name",
    "label",
    "byte",
    "digit",
    "outcome",
    "event",
    "zeichen",
    "buchstabe",
    "lettre",
    "symbole",
    "letra",
];

fn has_word(heading: &str, vocabulary: &[&str]) -> bool {
    heading.to_lowercase().split(|character: char| !character.is_alphabetic()).any(|word| {
        vocabulary.contains(&word)
            || word.strip_suffix('s').is_some_and(|singular| vocabulary.contains(&singular))
    })
}

pub(super) fn names_weights(heading: &str) -> bool {
    has_word(heading, &WEIGHT_WORDS)
}

/// Like [`names_weights`], with the short names that could as well be symbols.
pub(super) fn may_name_weights(heading: &str) -> bool {
    names_weights(heading) || ["p", "p(x)", "n", "f", "w", "%"].contains(&heading.to_lowercase().as_str())
}

pub(super) fn names_symbols(heading: &str) -> bool {
    has_word(heading, &SYMBOL_WORDS) && !names_weights(heading)
}

pub(super) fn is_known(heading: &str) -> bool {
    names_weights(heading) || names_symbols(heading)
}

pub(super) fn names_total(label: &str) -> bool {
    let label = label.trim_end_matches(':');
    ["total", "totals", "grand total", "sum", "summe", "gesamt", "Σ"]
        .iter()
        .any(|word| label.eq_ignore_ascii_case(word))
}
