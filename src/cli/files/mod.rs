//! The subcommands that work on files and archives: compress, decompress, test and list.

mod batch;
mod convert;
mod destination;
mod list;
mod names;
mod plan;
mod progress;
mod recovery;
mod source;
mod temporary;

pub(super) use batch::run;
pub(super) use list::run as list;
pub(super) use names::shown;
pub(super) use plan::{Action, Plan, is_standard};
