//! Entries that sum others.

use anyhow::{Result, bail};

use super::kin::{Kin, is_capitalised, is_word};
use super::sieve::{Item, Sieve};
use crate::cli::designer::names::quoted;
use crate::cli::designer::table::number::is_everything;
use crate::cli::designer::table::vocabulary::Role;

const SUM_OF_OTHERS: &str = "is the sum of the other weights";
const SUM_OF_THOSE_ABOVE: &str = "is the sum of the weights above it";
/// How many figures may follow a total.
const MAX_FOOT: usize = 8;

pub(super) fn sift(sieve: &mut Sieve) -> Result<()> {
    if sieve.items().len() > 2 {
        sift_downward(sieve);
        sift_first(sieve);
    }
    check_wrong_totals(sieve)
}

/// For a list of weights alone, where there is no label to go by.
pub(super) fn doubt_last_weight(sieve: &mut Sieve) {
    if let [above @ .., last] = &sieve.items()[..] {
        let above = Kin::of(above);
        if above.count > 1 && above.sums_to(last) && !is_probability(above.sum + last.value) {
            sieve.doubt(last, SUM_OF_THOSE_ABOVE);
        }
    }
}

fn is_probability(sum: f64) -> bool {
    is_everything(sum) && sum < 2.0
}

fn names_total(item: &Item) -> bool {
    matches!(item.role, Role::Total | Role::Subtotal | Role::PerhapsTotal)
}

/// Whether the entry both says that it is a total and is one.
fn is_total(item: &Item, of: &Kin) -> bool {
    let closes_shares = of.is_complete_without(item) && of.differs_in_shape(item) && is_word(item.label());
    match item.role {
        _ if item.is_kept => false,
        Role::Total | Role::Subtotal => of.roughly_sums_to(item),
        _ if closes_shares => of.roughly_sums_to(item),
        _ => (names_total(item) || item.is_unlabelled() || of.is_emphasised(item)) && of.sums_to(item),
    }
}

fn sift_downward(sieve: &mut Sieve) {
    let items = sieve.items();
    let are_probabilities = is_probability(items.iter().map(|item| item.value).sum());
    let has_several_totals =
        items.iter().filter(|item| item.role == Role::Total && is_capitalised(item.label())).count() > 1;
    let (mut above, mut section) = (Kin::default(), Kin::default());
    for (index, item) in items.iter().enumerate() {
        let below = &items[index + 1..];
        let is_sure = item.role == Role::Total && (is_capitalised(item.label()) || above.count > 2);
        let is_figure = |next: &Item| {
            !next.is_plain()
                || is_sure && !has_several_totals && is_word(next.label())
                || above.differs_in_shape(next)
                || above.is_complete_without(next)
                || above.is_whole_unlike(next)
        };
        let is_subtotal = item.role == Role::Subtotal || item.role == Role::Total && has_several_totals;
        let sums_all = above.count > 1 && is_total(item, &above);
        if sums_all && below.len() <= MAX_FOOT && below.iter().all(is_figure) {
            sieve.leave_out(item, SUM_OF_OTHERS);
            below.iter().for_each(|figure| sieve.leave_out(figure, "stands below the total"));
            return;
        }
        if sums_all || is_total(item, &section) && (section.count > 1 || is_subtotal) {
            if is_subtotal
                || is_sure && is_capitalised(item.label())
                || below.is_empty()
                || above.differs_in_shape(item)
            {
                sieve.leave_out(item, SUM_OF_THOSE_ABOVE);
                section = Kin::default();
                continue;
            }
            sieve.doubt(item, SUM_OF_THOSE_ABOVE);
        }
        let could_close = above.count > 1 && (below.is_empty() || is_word(item.label()));
        if could_close && above.sums_to(item) && !are_probabilities {
            sieve.doubt(item, SUM_OF_THOSE_ABOVE);
        }
        above.add(item);
        section.add(item);
    }
}

fn sift_first(sieve: &mut Sieve) {
    let items = sieve.items();
    let [first, rest @ ..] = &items[..] else { return };
    let others = Kin::of(rest);
    if others.count < 2 {
        return;
    }
    // The commonest word of a sorted list can be `all`.
    let is_ordinary =
        first.role == Role::PerhapsTotal && !is_capitalised(first.label()) && !others.differs_in_shape(first);
    // Weights that halve from row to row are a textbook's favourite, and the first is the sum of the rest.
    let could_open = is_word(first.label()) && others.count > 2 && first.value != 2.0 * others.largest;
    if is_total(first, &others) && !is_ordinary {
        sieve.leave_out(first, SUM_OF_OTHERS);
    } else if others.sums_to(first) && could_open && !is_probability(others.sum + first.value) {
        sieve.doubt(first, SUM_OF_OTHERS);
    }
}

/// A total that does not add up may mean that rows were lost. In a list of words, it is just a word.
fn check_wrong_totals(sieve: &mut Sieve) -> Result<()> {
    let items = sieve.items();
    let [first, .., last] = &items[..] else { return Ok(()) };
    let above = Kin::of(&items[..items.len() - 1]);
    if above.sum.is_nan() {
        return Ok(());
    }
    let is_largest = last.value > above.largest;
    if last.role == Role::Total && is_largest && above.count > 1 {
        let label = quoted(last.label());
        bail!(
            "{} looks like a total, but is not the sum of the other weights; \
             use --drop {label}, or --keep {label} if it is a symbol",
            last.place()
        );
    }
    for item in [first, last] {
        if item.role == Role::Total || names_total(item) && item.value >= above.largest.max(last.value) {
            sieve.doubt(item, "reads like a total");
        }
    }
    Ok(())
}
