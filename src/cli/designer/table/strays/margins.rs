//! Captions, page numbers and statistics that have the shape of a row.

use super::kin::{Kin, is_capitalised, is_word};
use super::sieve::{Item, Sieve};
use crate::cli::designer::table::number::{is_everything, is_year};
use crate::cli::designer::table::vocabulary::Role;

const OUTSIDE: &str = "stands beside weights that are complete without it";
const UNLIKE: &str = "is unlike the other rows";
/// More entries than this that are off the scale are a scale of their own.
const MAX_STRAYS: usize = 8;

/// Judges the entries whose labels are known words.
pub(super) fn sift_known(sieve: &mut Sieve) {
    let items = sieve.items();
    let (Some(first_plain), Some(last_plain)) =
        (items.iter().position(Item::is_plain), items.iter().rposition(Item::is_plain))
    else {
        return;
    };
    let kin = Kin::of(items.iter().filter(|item| item.is_plain()));
    let is_complete = is_everything(items.iter().map(|item| item.value).sum());
    // `Chapter 1`, `Chapter 2` and `Index` are symbols, all three.
    let are_common = items.iter().filter(|item| item.role == Role::Caption).count() > kin.count;
    for (index, item) in items.iter().enumerate() {
        let why = match item.role {
            Role::Caption if !are_common => "reads like a caption or a page number",
            Role::Remark => "reads like a remark",
            Role::Statistic => "reads like a statistic",
            _ => continue,
        };
        let (is_above, is_below) = (index < first_plain, index > last_plain);
        let is_capitalised = is_capitalised(item.label());
        let is_off_scale =
            !is_complete && (kin.is_complete_without(item) || is_capitalised && kin.is_outgrown_by(item));
        let is_set_apart = is_capitalised
            && (kin.is_whole_unlike(item) || is_set_off(&items, index) || item.label().contains(':'));
        let is_off_shape = kin.differs_in_shape(item);
        let is_stray = match item.role {
            Role::Caption => is_off_scale || is_off_shape || (is_above || is_below) && is_set_apart,
            _ if !is_above && !is_below => false,
            Role::Remark if is_year(&item.entry.weight) && is_off_shape => true,
            _ if is_above => is_off_scale || is_set_apart,
            // `var` and `max` are tokens of programs too.
            _ => {
                let is_derived = is_mean(item, &kin) || item.label().ends_with('=') && kin.sums_to(item);
                is_off_scale
                    || is_set_apart
                    || is_derived
                    || is_off_shape && (is_capitalised || kin.is_whole_unlike(item))
            }
        };
        if is_stray {
            sieve.leave_out(item, why);
        } else if (is_above || is_below) && !is_complete {
            sieve.doubt(item, why);
        }
    }
}

/// Judges the entries by their shape and scale alone.
pub(super) fn sift_unknown(sieve: &mut Sieve) {
    let items = sieve.items();
    if items.len() > 2 && !is_everything(items.iter().map(|item| item.value).sum()) {
        sift_beside_probabilities(sieve, items);
        sift_ends(sieve);
        doubt_lone_word(sieve);
    }
}

fn sift_beside_probabilities(sieve: &mut Sieve, items: Vec<Item>) {
    let (large, small): (Vec<Item>, Vec<Item>) = items.into_iter().partition(|item| item.value > 1.0);
    let kin = Kin::of(&small);
    if large.len() > MAX_STRAYS.min(kin.count) {
        return;
    }
    for item in large.iter().filter(|item| kin.is_complete_without(item) && kin.is_outgrown_by(item)) {
        if !item.is_unlabelled() && (kin.differs_in_shape(item) || is_entropy(item, &small)) {
            sieve.leave_out(item, OUTSIDE);
        } else {
            sieve.doubt(item, OUTSIDE);
        }
    }
}

fn doubt_lone_word(sieve: &mut Sieve) {
    let items = sieve.items();
    let mut words = items.iter().filter(|item| is_word(item.label()));
    if let (Some(word), None, 4..) = (words.next(), words.next(), items.len()) {
        sieve.doubt(word, UNLIKE);
    }
}

fn sift_ends(sieve: &mut Sieve) {
    let items = sieve.items();
    let [first, inner @ .., last] = &items[..] else { return };
    let inner = Kin::of(inner);
    for (index, item, opposite) in [(0, first, last), (items.len() - 1, last, first)] {
        let mut others = inner;
        // Both ends may be strays.
        if inner.count < 2 || !inner.differs_in_shape(opposite) {
            others.add(opposite);
        }
        let is_off_scale = others.count > 3 && others.is_whole_unlike(item)
            || others.is_outgrown_by(item)
            || is_year(&item.entry.weight) && item.value > 10.0 * others.largest;
        if item.is_unlabelled() && !opposite.is_unlabelled() {
            if others.is_complete_without(item) && item.entry.weight.bytes().all(|byte| byte.is_ascii_digit())
            {
                sieve.leave_out(item, OUTSIDE);
            }
        } else if others.is_complete_without(item) {
            sieve.doubt(item, OUTSIDE);
        } else if is_word(item.label())
            && (others.differs_in_shape(item) || is_off_scale || is_set_off(&items, index))
        {
            sieve.doubt(item, UNLIKE);
        }
    }
}

/// Whether a gap parts the first or the last entry from neighbours that have none between them.
fn is_set_off(items: &[Item], index: usize) -> bool {
    let gap = |upper: &Item, lower: &Item| lower.entry.line > upper.entry.line + 1;
    match items {
        [first, second, third, ..] if index == 0 => gap(first, second) && !gap(second, third),
        [.., third, second, last] if index + 1 == items.len() => gap(second, last) && !gap(third, second),
        _ => false,
    }
}

fn is_mean(item: &Item, kin: &Kin) -> bool {
    kin.count > 2 && (item.value * kin.count as f64 / kin.sum - 1.0).abs() < 0.005
}

fn is_entropy(item: &Item, probabilities: &[Item]) -> bool {
    let terms =
        probabilities.iter().filter(|item| item.value > 0.0).map(|item| -item.value * item.value.log2());
    (terms.sum::<f64>() - item.value).abs() < 0.01
}
