//! `--recover`: telling the user what was lost.

use std::io::Write;
use std::ops::Range;

use super::progress::Progress;
use super::source::Source;
use crate::Options;
use crate::cli::input_name::shown;
use crate::frame::{self, Damage};

/// Writes what can be saved of `source`, and says whether it was damaged.
pub(super) fn recover(
    mut source: &Source,
    output: &mut dyn Write,
    options: Options,
    progress: &Progress,
) -> crate::Result<bool> {
    let name = shown(source.path);
    let mut damaged = false;
    frame::recover(&mut source, output, options, &mut |damage| {
        damaged = true;
        progress.say(format_args!("{name}: {}", describe(damage)));
    })?;
    Ok(damaged)
}

fn describe(damage: Damage) -> String {
    match damage {
        Damage::Mended(offset) => {
            format!("mended a header at archive offset {offset}; nothing was lost there")
        }
        Damage::Skipped(Range { start, end }) => {
            format!("skipped {} bytes at archive offset {start}", end - start)
        }
        Damage::Zeroed(Range { start, end }) => {
            format!("lost {} bytes at output offset {start}; they are filled with zeros", end - start)
        }
        Damage::Missing(offset) => {
            format!("an unknown number of bytes may be missing at output offset {offset}")
        }
        Damage::Truncated(offset) => format!("truncated; anything after output offset {offset} is lost"),
    }
}
