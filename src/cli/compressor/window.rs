//! The flags that say how far back repeats are found.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use super::size::parse_size;
use crate::block::{MAX_SIZE, MAX_SPAN};

/// `--long=31`, as in zstd.
const LONGEST_LOG: u32 = 31;

/// What zstd's `--long=N` asks for: 2^N bytes.
#[derive(Clone, Copy)]
pub(crate) enum Long {
    /// No more than a span holds, so this is `--window`.
    Window(usize),
    /// Repeats beyond the span.
    Reach(u64),
}

impl Long {
    pub(super) fn parse(text: &str) -> Result<Self, &'static str> {
        match text.parse() {
            Ok(log) if (MAX_SIZE.ilog2()..=MAX_SPAN.ilog2()).contains(&log) => Ok(Self::Window(1 << log)),
            Ok(log) if (MAX_SPAN.ilog2()..=LONGEST_LOG).contains(&log) => Ok(Self::Reach(1 << log)),
            _ => Err("N is from 17 to 31"),
        }
    }

    pub(super) fn reach(self) -> Option<u64> {
        if let Self::Reach(bytes) = self { Some(bytes) } else { None }
    }
}

/// The size of a span, by the last of the flags that set it. A `--long` that reaches further is not among them.
#[derive(Default)]
pub(crate) struct Window(pub Option<usize>);

impl Args for Window {
    fn augment_args(command: Command) -> Command {
        let window =
            Arg::new("window").long("window").short_alias('B').alias("block-size").value_name("SIZE");
        let help =
            "Find repeats within spans of SIZE, from 128K to 8M; less gives finer seeking and recovery";
        let independent = Arg::new("independent").short('i').long("independent").action(ArgAction::SetTrue);
        command.arg(window.value_parser(parse_window).help(help)).arg(independent.hide(true))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Window {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let sizes = [
            ("window", matches.get_one("window").copied()),
            ("independent", matches.get_flag("independent").then_some(MAX_SIZE)),
            ("long", if let Some(&Long::Window(size)) = matches.get_one("long") { Some(size) } else { None }),
        ];
        let given = sizes.into_iter().filter_map(|(id, size)| Some((matches.index_of(id), size?)));
        Ok(Self(given.max().map(|(_, size)| size)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|window| *self = window)
    }
}

fn parse_window(text: &str) -> Result<usize, &'static str> {
    let size = parse_size(text)?.try_into().ok().filter(|size| (MAX_SIZE..=MAX_SPAN).contains(size));
    size.ok_or("a span holds from one block to 64; use a size from 128K to 8M")
}
