//! The subcommands that work on files and archives: compress, decompress, test and list.
//!
//! The arguments become a [`Plan`]. `batch` goes through its inputs. For each, `convert` opens and finishes a
//! `destination`, and `transfer` fills it from the `source`.

mod action;
mod advice;
pub(super) mod args;
mod attributes;
mod base;
mod batch;
mod budget;
mod convert;
mod destination;
pub(crate) mod file_list;
pub(super) mod foreign;
pub(super) mod level;
mod list;
mod live;
mod names;
mod plan;
mod progress;
mod recovery;
mod size;
mod source;
mod sparse;
mod suffix;
mod temporary;
mod train;
mod transfer;
mod window;

use std::process::ExitCode;

pub(super) use action::Action;
pub(super) use plan::{Plan, Request};

pub(super) fn run(plan: &Plan) -> anyhow::Result<ExitCode> {
    match plan.action {
        Action::List { format, verify } => list::run(plan, format, verify),
        Action::Train(max_len) => train::run(plan, max_len),
        _ => batch::run(plan),
    }
}
