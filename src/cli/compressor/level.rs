//! The flags `-1` to `-9`, of which the last one given counts.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::Level;

const DIGITS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

pub(crate) struct LevelFlags(pub Level);

impl Args for LevelFlags {
    fn augment_args(command: Command) -> Command {
        command.args(DIGITS.into_iter().zip('1'..).map(|(id, digit)| {
            let flag = Arg::new(id).short(digit).action(ArgAction::SetTrue).overrides_with_all(DIGITS);
            match digit {
                '1' => flag.long("fast").help("Compress fastest, as does -2; -3 to -6 are the default"),
                '9' => flag.long("best").help("Compress smallest, as do -7 and -8"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(match DIGITS.into_iter().find(|id| matches.get_flag(id)) {
            Some("1" | "2") => Level::Fast,
            Some("7" | "8" | "9") => Level::Best,
            _ => Level::Default,
        }))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
