//! `--recover`: telling the user what was lost.

use std::io::Write;
use std::ops::Range;

use super::action::Action;
use super::plan::Plan;
use super::progress::Progress;
use super::source::Source;
use crate::cli::input_name::shown;
use crate::frame::Damage;

#[derive(Default)]
pub(super) struct Loss {
    /// How many bytes of the output stand for lost ones.
    pub zeros: u64,
}

/// Writes what can be saved of `source`, and says what was lost if it was damaged.
pub(super) fn recover(
    mut source: &Source,
    output: &mut dyn Write,
    plan: &Plan,
    progress: &Progress,
) -> crate::Result<Option<Loss>> {
    let name = shown(source.path);
    let mut loss: Option<Loss> = None;
    plan.base().recover(&mut source, output, plan.options, &mut |damage| {
        let loss = loss.get_or_insert_default();
        if let Damage::Zeroed(range) = &damage {
            loss.zeros += range.end - range.start;
        }
        progress.say(format_args!("{name}: {}", describe(damage, plan.action == Action::Recover)));
    })?;
    Ok(loss)
}

fn describe(damage: Damage, is_written: bool) -> String {
    match damage {
        Damage::Mended(offset) => {
            format!("mended a header at archive offset {offset}; nothing was lost there")
        }
        Damage::Skipped(Range { start, end }) => {
            format!("skipped {} bytes at archive offset {start}", end - start)
        }
        Damage::Zeroed(Range { start, end }) => {
            let filled = if is_written { "; they are filled with zeros" } else { "" };
            format!("lost {} bytes at output offset {start}{filled}", end - start)
        }
        Damage::Missing(offset) => {
            format!("an unknown number of bytes may be missing at output offset {offset}")
        }
        Damage::Truncated(offset) => format!("truncated; anything after output offset {offset} is lost"),
    }
}
