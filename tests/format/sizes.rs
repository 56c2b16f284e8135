//! The encoder finds the coding that suits each kind of data, from the bytes alone.

use huff::{Level, Options};

use crate::agreement::{LEVELS, compress};
use crate::support::{BLOCK, random};
use crate::synthetic;

const LEN: usize = 3 * BLOCK;

/// The size of the archive, in percent of the data's.
fn percent(data: &[u8], level: Level) -> f64 {
    100.0 * compress(data, Options::new().level(level)).len() as f64 / data.len() as f64
}

#[test]
fn arrays_of_numbers_gain_from_the_default_level() {
    for (name, data) in synthetic::numeric(LEN) {
        let (fast, default) = (percent(&data, Level::Fast), percent(&data, Level::Default));
        assert!(default < fast - 5.0, "{name}: from {fast:.2}% to {default:.2}%");
    }
}

#[test]
fn a_few_bytes_in_front_change_less_than_half_a_point() {
    let mut changed = Vec::new();
    for (name, data) in synthetic::numeric(LEN) {
        for level in [Level::Default, Level::Best] {
            let aligned = percent(&data, level);
            for offset in 1..=7 {
                let change = percent(&[&b"header:"[..offset], &data].concat(), level) - aligned;
                changed.extend(
                    (change.abs() >= 0.5).then(|| format!("{name}, {level:?}, {offset}: {change:+.2}")),
                );
            }
        }
    }
    assert!(changed.is_empty(), "{changed:#?}");
}

#[test]
fn nearly_all_zeros_take_at_most_one_percent() {
    let size = percent(&synthetic::sparse(1000, LEN), Level::Default);
    assert!(size <= 1.0, "{size}%");
}

#[test]
fn changing_statistics_gain_from_the_default_level() {
    let data = synthetic::patchwork(BLOCK);
    let (fast, default) = (percent(&data, Level::Fast), percent(&data, Level::Default));
    assert!(default < fast - 20.0, "from {fast:.2}% to {default:.2}%");
}

#[test]
fn text_gains_from_the_best_level() {
    let data = synthetic::text(LEN);
    assert!(percent(&data, Level::Best) < 0.95 * percent(&data, Level::Default));
}

#[test]
fn no_level_grows_random_data_by_more_than_a_five_thousandth_and_32_bytes() {
    for level in LEVELS {
        for len in [1, 100, 4096, BLOCK, LEN + 1] {
            assert!(compress(&random(len, 1), Options::new().level(level)).len() <= len + len / 5000 + 32);
        }
    }
}
