//! What the words in a heading say about its column, and those in a label about its row.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::spelling::without_markup;

const WEIGHT_WORDS: &str = "weight count cnt freq frequency frequencies prob probability probabilities percent \
    percentage pct share proportion occurrence anzahl häufigkeit fréquence frecuencia probabilité wahrscheinlichkeit";
const SYMBOL_WORDS: &str = "symbol sym letter char character word token term name label byte digit outcome event \
    zeichen buchstabe lettre symbole letra";
const CHARACTER_NAMES: &str = "space spc sp blank tab newline lf cr eof eos eob end esc other others rest comma \
    period dot leerzeichen espace espacio";

/// What a row with a certain label may be, other than a symbol. Any of them may be a symbol too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Total,
    Subtotal,
    /// A word such as `all`, or a phrase that holds a word for a total.
    PerhapsTotal,
    Statistic,
    /// What is numbered: a table, a page.
    Caption,
    Remark,
    Plain,
}

const ROLES: [(Role, &str); 6] = [
    (
        Role::Total,
        "total totals sum sums summe gesamt insgesamt gesamtsumme gesamtergebnis somme totaux totale somma suma soma \
         totaal summa totalt yhteensä razem ogółem celkem összesen toplam jumlah итого всего сумма разом σύνολο \
         合计 合計 总计 總計 総計 합계 المجموع",
    ),
    (Role::Subtotal, "subtotal zwischensumme teilsumme subtotale subtotaal 小计 小計"),
    (
        Role::PerhapsTotal,
        "all overall altogether combined together everything tot ttl alle alles zusammen tous toutes ensemble \
         todos todas tutti samlet все 計 全体",
    ),
    (
        Role::Statistic,
        "entropy entropie entropía entropia mean average avg median variance var std stdev sd standard min max minimum \
         maximum count efficiency redundancy expected kraft mittelwert durchschnitt varianz moyenne promedio",
    ),
    (
        Role::Caption,
        "table tab tbl figure fig page pg p exercise example problem question exhibit chapter section slide sheet \
         tabelle abbildung abb seite aufgabe beispiel tableau exercice tabla cuadro figura página pagina tabella \
         tabela tabel таблица страница стр 表",
    ),
    (Role::Remark, "source sources note notes copyright year updated dtype quelle anmerkung fuente nota"),
];

fn has_word(heading: &str, vocabulary: &str) -> bool {
    let is_listed = |word: &str| vocabulary.split(' ').any(|listed| listed == word);
    heading
        .to_lowercase()
        .split(|character: char| !character.is_alphabetic())
        .any(|word| is_listed(word) || word.strip_suffix('s').is_some_and(is_listed))
}

pub(super) fn names_weights(heading: &str) -> bool {
    has_word(heading, WEIGHT_WORDS)
}

/// Like [`names_weights`], with the short names that could as well be symbols.
pub(super) fn may_name_weights(heading: &str) -> bool {
    names_weights(heading) || ["p", "p(x)", "n", "f", "w", "%"].contains(&heading.to_lowercase().as_str())
}

pub(super) fn names_symbols(heading: &str) -> bool {
    has_word(heading, SYMBOL_WORDS) && !names_weights(heading)
}

pub(super) fn is_known(heading: &str) -> bool {
    names_weights(heading) || names_symbols(heading)
}

/// Like [`may_name_weights`], with formulas such as `P(X = k)` and `p_i`.
pub(super) fn may_label_weights(label: &str) -> bool {
    let label = without_markup(label).trim_end_matches(':').to_lowercase();
    may_name_weights(&label)
        || label == "pi"
        || ["p(", "pr", "p[", "p_", "f(", "f_", "n_"].iter().any(|start| label.starts_with(start))
}

/// Whether `label` is a word that stands for a character in a table of characters.
pub(super) fn names_character(label: &str) -> bool {
    has_word(label, CHARACTER_NAMES) || label.starts_with(['\\', '<', '\'', '"'])
}

pub(super) fn role(label: &str) -> Role {
    static BY_WORD: LazyLock<HashMap<&str, Role>> = LazyLock::new(|| {
        ROLES.iter().flat_map(|&(role, words)| words.split(' ').map(move |word| (word, role))).collect()
    });
    const MOST_WORDS: usize = 6;

    let label = without_markup(label.trim_end_matches(':')).trim_end_matches(':');
    match label {
        "Σ" | "∑" | "\\sum" | "\\Sigma" => return Role::Total,
        _ if label.starts_with(['Σ', '∑']) && label.chars().skip(1).all(|c| c.is_ascii()) => {
            return Role::PerhapsTotal;
        }
        _ if label.starts_with("H(") || label.ends_with(" =") => return Role::Statistic,
        _ if label.starts_with("© ") => return Role::Remark,
        _ => {}
    }
    let lowercase = label.to_lowercase();
    let words =
        || lowercase.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(MOST_WORDS);
    let lacks_its_dot = |word: &str| ["p", "fig", "tab"].contains(&word) && !lowercase.contains('.');
    let role_of = |word| BY_WORD.get(word).copied().unwrap_or(Role::Plain);
    match words().next().map_or(Role::Plain, role_of) {
        Role::Caption if words().next().is_some_and(lacks_its_dot) => Role::Plain,
        first if words().nth(1).is_none() => first,
        _ if lowercase == "grand total" => Role::Total,
        Role::Plain | Role::Total if words().any(|word| role_of(word) == Role::Total) => Role::PerhapsTotal,
        first => first,
    }
}
