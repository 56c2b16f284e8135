//! The flags of gzip, pigz, xz and zstd that have nothing to do here, and those that cannot be honoured.

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgAction, Command};

use super::size::parse_size;
use crate::cli::report::Usage;

/// Switches that ask for what `huff` does anyway, or for what nobody could notice.
const HARMLESS: [(Option<char>, &str); 15] = [
    (Some('n'), "no-name"),
    (Some('m'), "no-time"),
    (Some('a'), "ascii"),
    (Some('Q'), "no-warn"),
    (None, "no-adjust"),
    (None, "no-check"),
    (None, "ultra"),
    (None, "asyncio"),
    (None, "no-asyncio"),
    (None, "no-dictID"),
    (None, "content-size"),
    (None, "no-content-size"),
    (None, "compress-literals"),
    (None, "mmap-dict"),
    (None, "no-mmap-dict"),
];

/// The spellings of each flag that is refused; then the cause, and what to use instead.
const REFUSED: [(&str, &str); 21] = [
    ("-N --name --time", "an archive holds no name or time; use tar to keep them"),
    (
        "-C --comment -A --alias",
        "an archive holds no comment or name, and its check is always CRC-32; use tar to add notes",
    ),
    (
        "--train --train-cover --train-fastcover --train-legacy",
        "there is one way to train; use huff --train FILE... -o BASE",
    ),
    ("--dictID", "a base is known by its size and its contents; use huff list to see the size"),
    (
        "-F --format -K --zip --zlib -Z --lzw --bits",
        "the only format is huff's own; use that format's program, or -l --format json for a listing",
    ),
    ("-H", "it is help to xz and zstd, but Huffman coding alone to pigz; use --help or -1"),
    (
        "-b --blocksize",
        "blocks have a fixed size, and there is no benchmark mode; use --window for the size of independent parts",
    ),
    (
        "--block-list --target-compressed-block-size",
        "blocks have a fixed size; use --window for the size of independent parts",
    ),
    ("--long", "repeats are found from 128 KiB to 2 GiB back; use --long=17 to --long=31"),
    ("--adapt", "the level never depends on timing; use a level from -1 to -9"),
    (
        "--first -I --iterations -J --maxsplits -O --oneblock -U --rle --lzma1 --lzma2 --filters --filters-help --zstd \
         --no-compress-literals --row-match-finder --no-row-match-finder --show-default-cparams",
        "it tunes another program's method; use a level from -1 to -9",
    ),
    ("--delta", "the layout of numbers is found from the data; use -2 or above"),
    (
        "--x86 --arm --armthumb --arm64 --powerpc --ia64 --sparc --riscv",
        "filters cannot be chosen; use -9 for the smallest archive",
    ),
    ("--check", "the check is always CRC-32; use sha256sum for a stronger one"),
    ("--ignore-check", "data that fails its check is never written; use -d --recover to save the rest"),
    ("--single-stream", "joined archives are always read to their end; use -d --range for a part"),
    (
        "--stream-size",
        "the size of a stream is not declared in advance; use huff list to check it afterwards",
    ),
    ("--robot", "messages have one form; use huff list --format json"),
    ("--info-memory", "memory depends on the flags and the threads; use -M or -T to bound it"),
    ("--trace", "there is no trace log; use -v"),
    ("--priority", "there is no benchmark mode; use nice or chrt"),
];

/// Makes `command` accept the harmless flags.
pub(crate) fn tolerate(command: Command) -> Command {
    let flag = |long| Arg::new(long).long(long).hide(true);
    command
        .args(HARMLESS.map(|(short, long)| flag(long).short(short).action(ArgAction::SetTrue)))
        .arg(flag("check").num_args(0..=1).require_equals(true).value_parser(["crc32", "none"]))
        .arg(flag("long-help").action(ArgAction::HelpLong))
        .arg(flag("auto-threads").value_parser(["physical", "logical"]))
        .arg(flag("size-hint").value_parser(parse_size))
}

/// What to say in place of clap's complaint, if that is about a flag of another compressor.
pub(crate) fn refusal(complaint: &clap::Error) -> Option<Usage> {
    let Some(ContextValue::String(argument)) = complaint.get(ContextKind::InvalidArg) else { return None };
    let typed = argument.split([' ', '=', '[']).next()?;
    let flags = || REFUSED.iter().flat_map(|&(flags, cause)| flags.split(' ').map(move |flag| (flag, cause)));
    let (flag, cause) = match complaint.kind() {
        ErrorKind::InvalidValue | ErrorKind::ValueValidation => flags().find(|&(flag, _)| flag == typed),
        // A long flag may be cut short, but so few letters could as well be the start of one of ours.
        ErrorKind::UnknownArgument => flags()
            .find(|&(flag, _)| flag == typed)
            .or_else(|| flags().find(|(flag, _)| typed.len() >= "--nam".len() && flag.starts_with(typed))),
        _ => None,
    }?;
    Some(Usage(format!("{flag}: {cause}")))
}
