//! The flags that choose a level, of which the last one given counts.

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use crate::Level;

/// The flags that override each other. The first ten are in the place of their digit.
const IDS: [&str; 11] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "fast"];

pub(crate) struct LevelFlags(pub Level);

impl Args for LevelFlags {
    fn augment_args(command: Command) -> Command {
        let digits = IDS.into_iter().zip('0'..='9').map(|(id, digit)| {
            let flag = Arg::new(id).short(digit).action(ArgAction::SetTrue).overrides_with_all(IDS);
            match digit {
                '0' => flag.long("huffman").hide(true),
                '1' => flag.help("Plain Huffman coding, as is --fast. Unlike gzip -1 it finds no repeats, so logs and text come out several times larger: use the default"),
                '2' => flag.help("Also suit the coding to numbers, but look for no repeats"),
                '3' => flag.help("Also find repeats (the default)"),
                '6' => flag.help("Search harder; -4, -5, -7 and -8 lie between their neighbours"),
                '9' => flag.long("best").aliases(["max", "ma"]).help("Compress smallest, as does any higher number"),
                _ => flag.hide(true),
            }
        });
        // zstd's `--fast=N` asks for ever more speed, and `-1` is all that there is.
        let fast = Arg::new("fast").long("fast").num_args(0..=1).require_equals(true).overrides_with_all(IDS);
        command
            .args(digits)
            .arg(fast.value_parser(value_parser!(u32)).hide(true))
            .arg(Arg::new("extreme").short('e').long("extreme").action(ArgAction::SetTrue).hide(true))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(match (0..=9).find(|&digit| matches.get_flag(IDS[usize::from(digit)])) {
            _ if matches.get_flag("extreme") => Level::Best,
            Some(digit) => Level::new(digit).unwrap_or(Level::Fast),
            None if matches.contains_id("fast") => Level::Fast,
            None => Level::Default,
        }))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// Rewrites each level above 9 as 9, since clap would read zstd's `-12` as `-1 -2`. Values are left alone.
pub(crate) fn cap_levels(arguments: &mut [OsString], definition: &Command) {
    let with_values = || definition.get_arguments().filter(|flag| flag.get_action().takes_values());
    let takes_value = |letter: char| {
        with_values().any(|flag| {
            flag.get_short() == Some(letter)
                || flag.get_all_short_aliases().is_some_and(|all| all.contains(&letter))
        })
    };
    let mut arguments = arguments.iter_mut().take_while(|argument| *argument != "--");
    while let Some(argument) = arguments.next() {
        let text = argument.to_string_lossy();
        let Some(cluster) = text.strip_prefix('-') else { continue };
        // Of all the values, only a suffix and a range may start with a hyphen.
        let value_follows = match cluster.strip_prefix('-') {
            Some(long) => ["suffix", "range"].iter().any(|flag| flag.starts_with(long)),
            None => {
                let (switches, rest) = cluster.split_at(cluster.find(takes_value).unwrap_or(cluster.len()));
                let (capped, value_follows) = (format!("-{}", cap_numbers(switches)), rest == "S");
                let value = argument.as_encoded_bytes().get(1 + switches.len()..);
                if let Some(value) =
                    value.filter(|_| switches.is_ascii()).and_then(crate::os::name_from_bytes)
                {
                    *argument = OsString::from_iter([capped.as_ref(), value]);
                }
                value_follows
            }
        };
        if value_follows {
            arguments.next();
        }
    }
}

/// `switches`, with one digit for each run of digits.
fn cap_numbers(switches: &str) -> String {
    let runs = switches.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    runs.map(|run| match run.split_last() {
        Some((&last, before)) if before.iter().all(|&digit| digit == b'0') => char::from(last),
        _ => '9',
    })
    .collect()
}
