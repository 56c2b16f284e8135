//! `--column`: picking one of several sets of weights.

use anyhow::{Result, bail};

use super::notes::Notes;
use crate::cli::designer::names::quoted;

const MOST_LISTED: usize = 60;

/// The index of the set that `wanted` names or numbers. `kind` says what the sets are: "columns".
pub(super) fn choose(names: &[String], kind: &str, wanted: Option<&str>, notes: &mut Notes) -> Result<usize> {
    let Some(wanted) = wanted else {
        if names.len() == 1 {
            return Ok(0);
        }
        bail!(
            "{} {kind} hold weights; pick one with --column NAME or NUMBER: {}",
            names.len(),
            listed(names)
        );
    };
    match named(names, wanted)[..] {
        [index] => Ok(index),
        [] => match wanted.parse::<usize>() {
            Ok(number) if (1..=names.len()).contains(&number) => {
                notes.add(format_args!("--column {number} is {}", quoted(&names[number - 1])));
                Ok(number - 1)
            }
            _ => bail!(
                "--column {} is none of the {kind} that hold weights: {}",
                quoted(wanted),
                listed(names)
            ),
        },
        _ => bail!("several {kind} are named {}; pick one by number: {}", quoted(wanted), listed(names)),
    }
}

/// The sets with this name: exactly, or else in any case.
pub(super) fn named(names: &[String], wanted: &str) -> Vec<usize> {
    let matching =
        |same: &dyn Fn(&str) -> bool| (0..names.len()).filter(|&i| same(&names[i])).collect::<Vec<_>>();
    let exact = matching(&|name| name == wanted);
    if exact.is_empty() { matching(&|name| name.to_lowercase() == wanted.to_lowercase()) } else { exact }
}

/// For a table whose one set has no name.
pub(super) fn refuse_column(wanted: Option<&str>) -> Result<()> {
    match wanted {
        None | Some("1") => Ok(()),
        Some(wanted) => {
            bail!("there is no --column {}: the table holds just one set of weights", quoted(wanted))
        }
    }
}

pub(super) fn listed(names: &[String]) -> String {
    let mut items: Vec<String> = names
        .iter()
        .zip(1..)
        .take(MOST_LISTED)
        .map(|(name, number)| format!("{number} {}", quoted(name)))
        .collect();
    if names.len() > MOST_LISTED {
        items.push("…".into());
    }
    items.join(", ")
}
